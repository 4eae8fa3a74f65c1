"""One day of a feed as a scenario, with an account of what was left out."""

import datetime
from pathlib import Path
from statistics import median

from msgspec import Struct

from blockpost.line.errors import BadInput
from blockpost.line.scenario import limits
from blockpost.line.scenario.schema import Scenario
from blockpost.line.scenario.times import format_clock
from blockpost.line.suggest import listed, quote, suggest
from blockpost.line.systems import SYSTEMS
from blockpost.line.tabular.text import Warn
from blockpost.orchestrator.gtfs import build
from blockpost.orchestrator.gtfs.calendar import services_on
from blockpost.orchestrator.gtfs.feed import open_feed
from blockpost.orchestrator.gtfs.journeys import Impossible, Journey, Mapper
from blockpost.orchestrator.gtfs.line import listed_line, read_list, route_line
from blockpost.orchestrator.gtfs.stops import read_stations
from blockpost.orchestrator.gtfs.trips import Trip, read_routes, read_trips, routes_named

_CREDIBLE_KMH = (200, 350)
"""With no line speed given, a run may be half as fast again as the median train's, within these bounds."""

_NOT_TRAINS = "by bus, coach or other vehicle"
_ONE_CALL = "with only one call on the line"
_ELSEWHERE = "with no call on the line"
_OTHER_WAY = "taking another way between the line's stations"
_REPEATS = "repeating another's number and times"
_IMPOSSIBLE = "with an impossible time"


class Imported(Struct, frozen=True):
    scenario: Scenario
    left_out: dict[str, list[str]]
    """The numbers of the trips that are not in the scenario, by reason."""
    impossible: list[str]
    notes: list[str]

    def account(self) -> list[str]:
        lines = list(self.notes)
        for reason, numbers in self.left_out.items():
            which = "" if reason == _ELSEWHERE else f": {listed(numbers, 6)}"
            lines.append(f"Left out {counted(len(numbers), 'trip')} {reason}{which}.")
        return lines + self.impossible


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def import_feed(
    path: Path,
    date: datetime.date,
    *,
    stations: Path | None = None,
    route: str = "",
    system: str = "sncf-manual",
    speed_kmh: float | None = None,
    warn: Warn = lambda _: None,
) -> Imported:
    """The line is the list of `stations`, or else that of `route`, or else that of the longest trip."""
    if system not in SYSTEMS:
        raise BadInput(f"--system: {quote(system)} is not a block system.{suggest(system, SYSTEMS)}")
    rows = read_list(stations, warn) if stations else []
    notes = []
    with open_feed(path) as feed:
        routes = read_routes(feed)
        chosen = routes_named(routes, route) if route else set()
        trips = read_trips(feed, services_on(feed, date), routes, chosen)
        trains = [trip for trip in trips if trip.is_train and (not chosen or trip.route.id in chosen)]
        if not trains:
            raise BadInput(
                f"{path}: no train runs on {date}{' on that route' * bool(route)}. Try another --date."
            )
        stops = read_stations(feed, trips)
        if rows:
            line = listed_line(rows, stops.values(), warn)
        else:
            line, how = route_line(feed, trains, stops)
            notes.append(how)
    sorter = _Sorter(Mapper(line, stops), trips)
    limit_kmh = speed_kmh or sorter.credible_kmh()
    journeys = sorter.runnable(limit_kmh)
    posts = build.posts(line)
    built = tuple(build.trains(journeys, posts, limit_kmh))
    scenario = Scenario(
        name=f"{line[0].name} – {line[-1].name}, {date}",
        date=date.isoformat(),
        posts=posts,
        sections=build.sections(posts, system, speed_kmh or max((t.speed for t in built), default=100)),
        trains=built,
    )
    result = Imported(scenario, sorter.left_out, sorter.impossible, notes + _changes(journeys, scenario))
    if not built:
        raise BadInput(
            "\n".join([f"{path}: no train can be run on this line on {date}.", *result.account()[:12]])
        )
    return result


def _changes(journeys: list[Journey], scenario: Scenario) -> list[str]:
    notes = []
    if beyond := sum(journey.beyond for journey in journeys):
        its, it_runs = ("its", "it runs") if beyond == 1 else ("their", "they run")
        notes.append(f"Cut to {its} calls on the line, as {it_runs} beyond: {counted(beyond, 'train')}.")
    pairs = zip(scenario.trains, journeys, strict=True)
    if renamed := [train.id for train, journey in pairs if train.id != journey.number]:
        notes.append(f"Renumbered, so that each train has its own id: {listed(renamed, 6)}.")
    return notes


class _Sorter:
    """Parts the day's trips into journeys and those that are left out."""

    def __init__(self, mapper: Mapper, trips: list[Trip]) -> None:
        self.left_out: dict[str, list[str]] = {}
        self.impossible: list[str] = []
        self._journeys: list[Journey] = []
        for trip in trips:
            called = mapper.stations_called(trip)
            if not trip.is_train:
                self._leave(_NOT_TRAINS, trip.number)
            elif called < 2:
                self._leave(_ONE_CALL if called else _ELSEWHERE, trip.number)
            else:
                self._take(trip, mapper)

    def _leave(self, reason: str, number: str) -> None:
        self.left_out.setdefault(reason, []).append(number)

    def _flag(self, number: str, why: str) -> None:
        self._leave(_IMPOSSIBLE, number)
        self.impossible.append(f"Train {quote(number)}, {''.join(filter(str.isprintable, why))}.")

    def _take(self, trip: Trip, mapper: Mapper) -> None:
        before, most = len(self._journeys), limits.COUNTS["train"]
        try:
            for journey in mapper.journeys(trip):
                self._journeys.append(journey)
                if len(self._journeys) > most:
                    raise BadInput(
                        f"the line has more than the limit of {most:,} trains. Choose a shorter one."
                    )
        except Impossible as why:
            self._flag(trip.number, str(why))
        else:
            if len(self._journeys) == before:
                self._leave(_OTHER_WAY, trip.number)

    def credible_kmh(self) -> float:
        usual = median([journey.fastest()[0] for journey in self._journeys] or [0])
        return min(max(_CREDIBLE_KMH[0], round(1.5 * usual, -1)), _CREDIBLE_KMH[1])

    def runnable(self, limit_kmh: float) -> list[Journey]:
        """In order of departure."""
        kept: dict[object, Journey] = {}
        for journey in sorted(self._journeys, key=lambda each: (each.calls[0].departure, each.number)):
            kmh, a, b = journey.fastest()
            key = (journey.number, *((call.place.km, call.departure) for call in journey.calls))
            if kmh > limit_kmh:
                self._flag(
                    journey.number,
                    f"stop_times.txt:{b.line}: from {a.place.name} at {format_clock(a.departure)} to "
                    f"{b.place.name} at {format_clock(b.arrival)} needs {kmh:,.0f} km/h or more, and "
                    f"the line allows {limit_kmh:g}. Check the times, the km and --speed",
                )
            elif kept.setdefault(key, journey) is not journey:
                self._leave(_REPEATS, journey.number)
        return list(kept.values())
