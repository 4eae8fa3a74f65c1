"""The trips of one day, with their calls as the feed writes them."""

from collections.abc import Iterator
from sys import intern

from msgspec import Struct, field

from blockpost.line.errors import BadInput
from blockpost.line.scenario import limits
from blockpost.line.scenario.times import parse_clock
from blockpost.line.suggest import fold, quote, suggest
from blockpost.orchestrator.gtfs.feed import Feed

_RAILWAY = {2, *range(100, 200), 300}
_OTHER_RAIL = {0, 1, 5, 7, 12, *range(400, 700), *range(900, 1000), 1400}
_SNCF_COACH = "OCECar"
"""SNCF types its coaches as rail, and marks them only in the ids of their stops."""


class Route(Struct, frozen=True):
    id: str
    names: tuple[str, str]
    type: int


class StopTime(Struct, frozen=True, order=True, gc=False):
    sequence: int
    stop: str
    arrival: str
    departure: str
    distance: str
    passes: bool
    """Nobody gets on or off: it is only a timing point."""
    line: int


class Trip(Struct):
    id: str
    number: str
    route: Route
    shape: str
    is_train: bool
    calls: list[StopTime] = field(default_factory=list)
    starts: list[range] = field(default_factory=list)
    """The times at which it is repeated, if it runs by frequency."""


def read_routes(feed: Feed) -> dict[str, Route]:
    routes = {}
    rows = feed.rows("routes.txt", ("route_id", "route_type"), ("route_short_name", "route_long_name"))
    for line, (route, kind, short, long) in rows:
        routes[route] = Route(route, (short, long), _whole(feed, "routes.txt", line, "route_type", kind))
    return routes


def routes_named(routes: dict[str, Route], name: str) -> set[str]:
    found = {name} & routes.keys() or {
        r.id for r in routes.values() if fold(name) in map(fold, filter(None, r.names))
    }
    on_rails = {route.id: route for route in routes.values() if route.type in _RAILWAY | _OTHER_RAIL}
    if not found & on_rails.keys():
        choices = (route.names[0] or route.id for route in on_rails.values())
        raise BadInput(
            f"--route: the feed has no route {quote(name)} that runs on rails.{suggest(name, choices)}"
        )
    return found & on_rails.keys()


def read_trips(feed: Feed, services: set[str], routes: dict[str, Route], chosen: set[str]) -> list[Trip]:
    """Trams and metros count as trains where their route is `chosen`, or the feed has no railway."""
    types = {routes[route].type for route in chosen} | _RAILWAY
    if not any(route.type in _RAILWAY for route in routes.values()):
        types = _OTHER_RAIL
    trips: dict[str, Trip] = {}
    optional = ("trip_short_name", "trip_headsign", "shape_id")
    for line, row in feed.rows("trips.txt", ("trip_id", "service_id", "route_id"), optional):
        trip, service, route, short, headsign, shape = row
        if service not in services:
            continue
        if route not in routes:
            raise feed.error("trips.txt", line, f"route {quote(route)} is not in routes.txt. Add it there.")
        number = short or (headsign if headsign.isdigit() else trip)
        trips[trip] = Trip(trip, number, routes[route], shape, routes[route].type in types)
    _read_calls(feed, trips)
    for trip, starts in _frequencies(feed, trips):
        trips[trip].starts.append(starts)
    for each in trips.values():
        each.calls.sort()
        each.is_train = each.is_train and not any(_SNCF_COACH in call.stop for call in each.calls)
    return list(trips.values())


def _read_calls(feed: Feed, trips: dict[str, Trip]) -> None:
    required = ("trip_id", "stop_sequence", "stop_id", "arrival_time", "departure_time")
    for line, row in feed.rows(
        "stop_times.txt", required, ("shape_dist_traveled", "pickup_type", "drop_off_type")
    ):
        if trip := trips.get(row[0]):
            _, sequence, stop, arrival, departure, distance, pickup, drop_off = row
            number = _whole(feed, "stop_times.txt", line, "stop_sequence", sequence)
            passes = pickup == drop_off == "1"
            trip.calls.append(
                StopTime(number, intern(stop), intern(arrival), intern(departure), distance, passes, line)
            )


def _frequencies(feed: Feed, trips: dict[str, Trip]) -> Iterator[tuple[str, range]]:
    if not feed.has(file := "frequencies.txt"):
        return
    for line, (trip, start, end, headway) in feed.rows(
        file, ("trip_id", "start_time", "end_time", "headway_secs")
    ):
        if trip not in trips or not trips[trip].is_train:
            continue
        step_ms = 1000 * _whole(feed, file, line, "headway_secs", headway)
        try:
            starts = range(parse_clock(start), parse_clock(end), step_ms or 1)
        except BadInput as error:
            raise feed.error(file, line, str(error)) from None
        if not step_ms or len(starts) > limits.COUNTS["train"]:
            raise feed.error(
                file, line, f"a train every {headway} seconds is too many. Correct headway_secs."
            )
        yield trip, starts


def _whole(feed: Feed, file: str, line: int, column: str, text: str) -> int:
    if not (text.isdecimal() and len(text) < 19):
        raise feed.error(file, line, f"{column} is {quote(text)}. It must be a whole number.")
    return int(text)
