"""The stations of the line, from a list or from a route."""

import re
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

from msgspec import Struct

from blockpost.line.errors import BadInput
from blockpost.line.scenario import limits
from blockpost.line.suggest import listed, nearest, place_key, quote
from blockpost.line.tabular import Columns, Row, read_table
from blockpost.line.tabular.text import Warn
from blockpost.orchestrator.gtfs.feed import Feed
from blockpost.orchestrator.gtfs.geometry import Point, along_shape_km, distance_km, point, straight_km
from blockpost.orchestrator.gtfs.stops import Station
from blockpost.orchestrator.gtfs.trips import Trip

COLUMNS: Columns = {
    "name": ("station", "stop", "station name", "stop name", "nom", "gare", "nom de la gare", "libellé"),
    "km": ("pk", "bk", "kilometre", "kilometer", "kilometre point", "point kilométrique", "distance"),
    "uic": ("code", "stop id", "uic code", "code uic"),
    "tracks": ("voies",),
}
_LEAST_KM = 2 * limits.OPEN_LINE_M / 1000
"""Station tracks take up to half of a short section."""
DETOUR = 1.2
"""A station is on the way between two others if going by it is at most this many times as far."""


class Place(Struct, frozen=True):
    name: str
    km: float
    station: Station | None
    tracks: int | None = None


def read_list(path: Path, warn: Warn) -> list[Row]:
    rows = read_table(path, COLUMNS, ("name", "km"), warn)
    if len(rows) < 2:
        raise BadInput(f"{path}: a line needs two stations or more. Add a row for each.")
    return rows


def listed_line(rows: list[Row], stations: Iterable[Station], warn: Warn) -> list[Place]:
    """The listed stations in the order of their kilometre points."""
    index: dict[str, list[Station]] = {}
    for station in dict.fromkeys(stations):
        tails = {re.split(r"[^0-9A-Za-z]|(?<=\D)(?=\d+$)", code)[-1] for code in station.codes}
        for key in {"name " + place_key(station.name), *("code " + c for c in station.codes | tails if c)}:
            index.setdefault(key, []).append(station)
    places = [_place(row, index, warn) for row in rows]
    seen: dict[object, Place] = {}
    for row, place in zip(rows, places, strict=True):
        for mark, what in ((place.km, "is at the same km as"), (place.station, "is the same station as")):
            if mark is not None and (other := seen.setdefault(mark, place)) is not place:
                raise row.error(f"{quote(place.name)} {what} {quote(other.name)}. Correct or remove one.")
    ordered = sorted(places, key=lambda place: place.km)
    for a, b in pairwise(ordered):
        if not _LEAST_KM <= b.km - a.km <= limits.SECTION_KM:
            raise rows[places.index(b)].error(
                f"{quote(b.name)} is {b.km - a.km:g} km from {quote(a.name)}, and a section takes "
                f"{_LEAST_KM:g} to {limits.SECTION_KM:,} km. Check that the figures are kilometres."
            )
    if places not in (ordered, ordered[::-1]):
        warn(
            f"{rows[0].header.source}: the stations are not in the order of their km, and were sorted by it."
        )
    if sum(place.station is not None for place in places) < 2:
        raise BadInput(f"{rows[0].header.source}: the day's trains call at fewer than two of these stations.")
    return ordered


def _place(row: Row, index: dict[str, list[Station]], warn: Warn) -> Place:
    name = row.parse("name", str)
    matches = index.get("code " + row.label("uic")) or index.get("name " + place_key(name), [])
    if len(matches) > 1:
        codes = listed(min(station.codes) for station in matches)
        raise row.error(f"{quote(name)} could be any of {codes}. Put the one you mean in a stop_id column.")
    if not matches:
        guess = nearest(name, (station.name for stations in index.values() for station in stations))
        advice = f" Did you mean {quote(guess)}?" if guess else ""
        warn(f"{row.place}: no train of the day calls at {quote(name)}, so all will pass it.{advice}")
    surveyed = re.fullmatch(r"(\d{1,5})\s*\+\s*(\d{3})", row["km"])
    km = float(f"{surveyed[1]}.{surveyed[2]}") if surveyed else row.number("km", "km")
    tracks = row.integer("tracks") if row["tracks"] else None
    if tracks is not None and not 1 <= tracks <= limits.TRACKS:
        raise row.error(f"a station has 1 to {limits.TRACKS} tracks, not {tracks}. Correct it.")
    return Place(name, km, next(iter(matches), None), tracks)


def route_line(feed: Feed, trains: list[Trip], stations: dict[str, Station]) -> tuple[list[Place], str]:
    """The stations of the train that calls at most, and those between them; and how they were measured."""
    patterns = {tuple(dict.fromkeys(stations[call.stop] for call in trip.calls)): trip for trip in trains}
    longest = max(patterns, key=len)
    if len(longest) < 2:
        raise BadInput(f"{feed.path}: no train of the day calls at two stations. Choose another --date.")
    line = list(longest)
    for pattern in patterns:
        if patterns[pattern].route == patterns[longest].route:
            _add_skipped(line, pattern)
    points = [_point(station) for station in line]
    along = along_shape_km(points, _shape(feed, patterns[longest].shape))
    marks = along or straight_km(points)
    places = [Place(station.name, round(km, 3), station) for station, km in zip(line, marks, strict=True)]
    route = patterns[longest].route
    how = "along its shape" if along else "in straight lines between stations"
    return places, f"The line is that of route {quote(route.names[0] or route.id)}, measured {how}."


def _point(station: Station) -> Point:
    if station.point is None:
        raise BadInput(f"stops.txt does not say where {quote(station.name)} is. Give its km with --stations.")
    return station.point


def _add_skipped(line: list[Station], pattern: tuple[Station, ...]) -> None:
    known = [at for at, station in enumerate(pattern) if station in line]
    for station in pattern[known[0] : known[-1]] if known else ():
        if station not in line:
            ratio, at = min((_detour(a, station, b), at) for at, (a, b) in enumerate(pairwise(line), 1))
            if ratio <= DETOUR:
                line.insert(at, station)


def _detour(a: Station, by: Station, b: Station) -> float:
    return straight_km([_point(a), _point(by), _point(b)])[-1] / max(0.001, distance_km(_point(a), _point(b)))


def _shape(feed: Feed, shape: str) -> list[Point]:
    if not (shape and feed.has("shapes.txt")):
        return []
    rows = feed.rows("shapes.txt", ("shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon"))
    own = [(row[1].zfill(20), point(row[2], row[3])) for _, row in rows if row[0] == shape]
    return [each for _, each in sorted(own, key=lambda pair: pair[0]) if each]
