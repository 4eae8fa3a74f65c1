"""What each trip does on the line."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from msgspec import Struct

from blockpost.line.clock import HOUR, MINUTE, SECOND
from blockpost.line.errors import BadInput
from blockpost.line.scenario.times import format_clock, parse_clock
from blockpost.orchestrator.gtfs.geometry import straight_km
from blockpost.orchestrator.gtfs.line import DETOUR, Place
from blockpost.orchestrator.gtfs.stops import Station
from blockpost.orchestrator.gtfs.trips import StopTime, Trip

_parse_clock = lru_cache(maxsize=8_192)(parse_clock)


class Impossible(Exception):
    """A trip's times cannot be run. The text says why."""


class Call(Struct, frozen=True):
    place: Place
    arrival: int
    departure: int
    passes: bool
    line: int


class Journey(Struct, frozen=True):
    """A run in one direction without leaving the line."""

    number: str
    calls: tuple[Call, ...]
    beyond: bool
    """Its trip starts earlier or ends later."""

    def hops(self) -> Iterator[tuple[float, Call, Call]]:
        """Each run between two calls, after the least speed in km/h that times rounded to a minute allow."""
        for a, b in pairwise(self.calls):
            yield abs(b.place.km - a.place.km) * HOUR / (b.arrival - a.departure + MINUTE), a, b

    def fastest(self) -> tuple[float, Call, Call]:
        return max(self.hops(), key=lambda hop: hop[0])


class Mapper:
    def __init__(self, line: Sequence[Place], stations: dict[str, Station]) -> None:
        self._stations = stations
        places = {place.station: place for place in line}
        self._places = {stop: places[station] for stop, station in stations.items() if station in places}

    def stations_called(self, trip: Trip) -> int:
        return len({self._places[call.stop].km for call in trip.calls if call.stop in self._places})

    def journeys(self, trip: Trip) -> Iterator[Journey]:
        """Raises `Impossible`."""
        times, legs = self._times(trip.calls), self._legs(trip.calls)
        shifts = (start - times[0][1] for starts in trip.starts for start in starts) if trip.starts else (0,)
        for shift in shifts:
            for leg in legs:
                calls = tuple(self._call(trip.calls[at], times[at], shift) for at in leg)
                yield Journey(trip.number, calls, leg[0] > 0 or leg[-1] < len(trip.calls) - 1)

    def _call(self, call: StopTime, times: tuple[int, int], shift: int) -> Call:
        return Call(self._places[call.stop], times[0] + shift, times[1] + shift, call.passes, call.line)

    def _legs(self, calls: list[StopTime]) -> list[list[int]]:
        """The positions of the calls on the line, parted where the train turns back or goes another way."""
        km = {at: self._places[call.stop].km for at, call in enumerate(calls) if call.stop in self._places}
        legs: list[list[int]] = [[min(km)]]
        for a, b in pairwise(km):
            leg = legs[-1]
            if km[a] == km[b] and b == a + 1:
                leg[-1] = b
            elif self._leaves(calls[a : b + 1], abs(km[b] - km[a])):
                legs.append([b])
            elif len(leg) > 1 and (km[b] - km[a]) * (km[a] - km[leg[0]]) < 0:
                legs.append([a, b])
            else:
                leg.append(b)
        return [leg for leg in legs if len(leg) > 1]

    def _leaves(self, calls: list[StopTime], line_km: float) -> bool:
        """Calls between two stations of the line may be at halts that its list leaves out."""
        over_ground = self._over_ground(calls) if len(calls) > 2 else None
        return not line_km or (over_ground is not None and over_ground[-1] > DETOUR * line_km)

    def _over_ground(self, calls: list[StopTime]) -> list[float] | None:
        points = [point for call in calls if (point := self._stations[call.stop].point)]
        return straight_km(points) if len(points) == len(calls) else None

    def _times(self, calls: list[StopTime]) -> list[tuple[int, int]]:
        """Each call's arrival and departure. Blanks are filled in proportion to distance."""
        times = {at: _written(call) for at, call in enumerate(calls) if call.arrival or call.departure}
        for at in (0, len(calls) - 1):
            if at not in times:
                raise Impossible(f"stop_times.txt:{calls[at].line}: its first and last calls need a time")
        for a, b in pairwise(list(times)):
            left, span = times[a][1], times[b][0] - times[a][1]
            if span < 0:
                raise Impossible(
                    f"stop_times.txt:{calls[b].line}: it reaches {self._stations[calls[b].stop].name} at "
                    f"{format_clock(times[b][0])}, before it leaves {self._stations[calls[a].stop].name} "
                    f"at {format_clock(left)}"
                )
            for at, share in enumerate(self._shares(calls[a : b + 1]) if b > a + 1 else (), a + 1):
                t = left + round(span * share / SECOND) * SECOND
                times[at] = (t, t)
        return [times[at] for at in range(len(calls))]

    def _shares(self, calls: list[StopTime]) -> list[float]:
        """How much of the way from the first call to the last is done at each one between."""
        on_line = [self._places[call.stop].km if call.stop in self._places else math.nan for call in calls]
        for marks in (on_line, [_float(call.distance) for call in calls], self._over_ground(calls) or []):
            steps = [b - a for a, b in pairwise(marks)]
            if steps and (
                all(0 < step < math.inf for step in steps) or all(-math.inf < s < 0 for s in steps)
            ):
                return [(mark - marks[0]) / (marks[-1] - marks[0]) for mark in marks[1:-1]]
        return [at / (len(calls) - 1) for at in range(1, len(calls) - 1)]


def _written(call: StopTime) -> tuple[int, int]:
    try:
        arrival = _parse_clock(call.arrival or call.departure)
        departure = _parse_clock(call.departure or call.arrival)
    except BadInput as error:
        raise Impossible(f"stop_times.txt:{call.line}: {str(error).partition('. ')[0]}") from None
    if departure < arrival:
        raise Impossible(
            f"stop_times.txt:{call.line}: it leaves at {call.departure} but arrives at {call.arrival}"
        )
    return arrival, departure


def _float(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
