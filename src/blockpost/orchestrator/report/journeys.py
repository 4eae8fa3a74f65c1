"""What each train did, gathered from a trace."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from blockpost.line.events import Arrive, Depart, Event, Motion, Wait
from blockpost.line.layout import Call, Layout
from blockpost.line.scenario.schema import Train

_CURVE_PIECES = 3


@dataclass
class Journey:
    train: Train
    calls: dict[str, Call]
    end: int
    """When it arrived, or else when the trace ends."""
    motions: list[Motion] = field(default_factory=list)
    departed: int | None = None
    arrived: int | None = None
    waits: list[tuple[Wait, int]] = field(default_factory=list)
    """Each wait, and when it ended."""

    @property
    def booked(self) -> int:
        return self.calls[self.train.to].booked

    @property
    def delay(self) -> int | None:
        return None if self.arrived is None else self.arrived - self.booked

    @property
    def longest_wait(self) -> tuple[Wait, int] | None:
        """The wait, and how long it was."""
        return max(((wait, end - wait.t) for wait, end in self.waits), key=lambda w: w[1], default=None)

    def position(self, t: int) -> float:
        """Metres from its first post."""
        index = bisect_right(self.motions, t, key=lambda motion: motion.t) - 1
        return _advance(self.motions[max(0, index)], t)

    def drawn(self, layout: Layout) -> Callable[[float], float]:
        """Where to draw each position, so that a train standing in a station is on that station's line."""
        rests = [m.m for m in self.motions if not m.kmh] + [self.position(self.end)] * (
            self.arrived is not None
        )
        knots = []
        for post, call in self.calls.items():
            half = layout.places[post].loop_m / 2
            inside = (m for m in rests if 1 - half < m - call.at_m <= half + 1) if half else ()
            knots.append((max(inside, default=call.at_m), call.at_m))
        true = [m for m, _ in knots]

        def place(m: float) -> float:
            index = min(max(bisect_right(true, m), 1), len(knots) - 1)
            (m0, at0), (m1, at1) = knots[index - 1], knots[index]
            return at0 + (m - m0) * (at1 - at0) / max(1, m1 - m0)

        return place

    def points(self) -> Iterator[tuple[float, float]]:
        """Times and positions, close enough together to be joined by straight lines."""
        ends = [*(motion.t for motion in self.motions[1:]), self.end]
        for motion, end in zip(self.motions, ends, strict=False):
            pieces = _CURVE_PIECES if motion.acceleration else 1
            for piece in range(pieces):
                t = motion.t + (end - motion.t) * piece / pieces
                yield t, _advance(motion, t)
        if self.motions:
            yield self.end, self.position(self.end)


def _advance(motion: Motion, t: float) -> float:
    seconds, speed = max(0, t - motion.t) / 1000, motion.kmh / 3.6
    if motion.acceleration < 0 <= speed:
        seconds = min(seconds, speed / -motion.acceleration)
    return motion.m + speed * seconds + motion.acceleration * seconds * seconds / 2


def journeys(layout: Layout, events: Sequence[Event]) -> dict[str, Journey]:
    """Those of the trains that were due out, or moved, before the trace ends."""
    last = events[-1].t if events else layout.start
    found: dict[str, Journey] = {}
    waiting: dict[str, Wait] = {}

    def of(train: str) -> Journey:
        if train not in found:
            found[train] = Journey(layout.trains[train], layout.calls(train), last)
        return found[train]

    for event in events:
        if not isinstance(event, Motion | Wait | Depart | Arrive) or event.train not in layout.trains:
            continue
        journey = of(event.train)
        if isinstance(event, Depart):
            journey.departed = event.t
            continue
        if event.train in waiting:
            journey.waits.append((waiting.pop(event.train), event.t))
        if isinstance(event, Motion):
            journey.motions.append(event)
        elif isinstance(event, Wait):
            waiting[event.train] = event
        else:
            journey.arrived = journey.end = event.t
    for train, wait in waiting.items():
        found[train].waits.append((wait, last))
    due = sorted(layout.trains.values(), key=lambda train: train.depart)
    return {train.id: of(train.id) for train in due if train.id in found or train.depart <= last}
