"""The feed's stations: each with all its platforms."""

from msgspec import Struct, field

from blockpost.line.suggest import place_key, quote
from blockpost.orchestrator.gtfs.feed import Feed
from blockpost.orchestrator.gtfs.geometry import Point, distance_km, point
from blockpost.orchestrator.gtfs.trips import Trip

_SAME_STATION_KM = 0.5


class Station(Struct, eq=False):
    name: str
    point: Point | None
    codes: set[str] = field(default_factory=set)
    """Its own ids and codes, and those of its platforms."""


def read_stations(feed: Feed, trips: list[Trip]) -> dict[str, Station]:
    """The station of each stop at which a train calls, and of the stops that share it."""
    optional = ("stop_name", "stop_lat", "stop_lon", "parent_station", "stop_code")
    stops = {row[0]: row for _, row in feed.rows("stops.txt", ("stop_id",), optional)}
    served = {call.stop: call.line for trip in trips if trip.is_train for call in trip.calls}
    by_name: dict[str, list[Station]] = {}
    roots: dict[str, Station] = {}
    for stop, line in served.items():
        if stop not in stops:
            raise feed.error("stop_times.txt", line, f"stop {quote(stop)} is not in stops.txt. Add it there.")
        if (root := _root(stop, stops)) not in roots:
            _, name, latitude, longitude, *_ = stops[root]
            station = Station(name or root, point(latitude, longitude) or point(*stops[stop][2:4]))
            roots[root] = _merged(station, by_name.setdefault(place_key(station.name), []))
    stations = {stop: roots[root] for stop in stops if (root := _root(stop, stops)) in roots}
    for stop, station in stations.items():
        station.codes |= {stop, stops[stop][5]} - {""}
    return stations


def _root(stop: str, stops: dict[str, list[str]]) -> str:
    """A boarding area is in a platform, which is in a station."""
    for _ in range(2):
        stop = stops[stop][4] if stops[stop][4] in stops else stop
    return stop


def _merged(station: Station, namesakes: list[Station]) -> Station:
    """Platforms that have no parent are one station if they share a name and a place."""
    for other in namesakes:
        if not (station.point and other.point) or distance_km(station.point, other.point) < _SAME_STATION_KM:
            return other
    namesakes.append(station)
    return station
