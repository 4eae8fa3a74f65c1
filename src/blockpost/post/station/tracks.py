"""Which train may have which track, so that a single line never locks up.

A train is let toward a single-line station only with a track kept for it there, and a station is
never filled with trains that all leave the same way. So a waiting train always waits for one that is
going somewhere else, and on a line with no ring that chain ends. The one exception is a booked
overtaking, allowed only to a train that started before every opposing train still to come: of two
stations that face each other, at most one can satisfy that.
"""

from collections.abc import Iterable
from functools import partial

from msgspec import Struct

from blockpost.line.clock import MINUTE
from blockpost.line.layout import Call, Layout, Place
from blockpost.line.scenario.schema import Train

SIDING_DWELL_MS = 3 * MINUTE
"""A train that stands this long is put aside, off the main line."""


class Visit(Struct):
    """A train that the signaller expects or can see. It is forgotten once its tail has gone."""

    train: str
    call: Call
    from_: str
    toward: str
    track: int = 0
    announced: int | None = None
    """When he learnt that it is in the section in rear."""
    near: int | None = None
    """When it came in sight."""
    inside: int | None = None
    """When its head passed the post's first signal, or it was put on its track."""
    tail_in: bool = False
    standing: bool = False
    """It stands at the block signal, where it can be handed a bulletin or an order."""
    leaving: bool = False
    """Its head has passed the block signal."""
    aside: bool = False
    """It stands whole on a track other than the main line."""


def can_wait(layout: Layout, post_id: str, call: Call) -> bool:
    """Whether the train can stand at this post while opposing trains get by."""
    place = layout.places[post_id]
    return not call.toward or not ((place.shared and place.tracks == 1) or _overhangs(layout, place, call))


def _overhangs(layout: Layout, place: Place, call: Call) -> bool:
    """Whether its tail would block one single line while it waits for another."""
    return call.train.length > place.loop_m and all(
        side and layout.links[place.id, side].system.single for side in (call.from_, call.toward)
    )


class Tracks:
    def __init__(self, layout: Layout, place: Place) -> None:
        self.layout = layout
        self.place = place
        self.held: dict[int, Visit] = {}
        self._to_come: dict[str, Call] = {}

    def expect(self, trains: Iterable[Train]) -> None:
        if self.place.shared:
            for train in trains:
                if self.place.id in self.layout.route(train):
                    self._to_come[train.id] = self.layout.calls(train.id)[self.place.id]

    def choose(self, visit: Visit, wanted: int = 0) -> int:
        """A track that this train may have, or 0. With `wanted`, that track or none."""
        if visit.track and wanted in (0, visit.track):
            return visit.track
        free = [n for n in self.place.tracks_for(visit.from_, visit.toward) if n not in self.held]
        if not free or (not visit.track and not self._leaves_a_way(visit)):
            return 0
        if wanted:
            return wanted if wanted in free else 0
        stop = visit.call.stop
        if stop and stop.track in free:
            return stop.track
        long_stop = stop is not None and (stop.dwell >= SIDING_DWELL_MS or self._waits_long(visit))
        return free[-1] if long_stop or not visit.from_ else free[0]

    def give(self, visit: Visit, track: int) -> None:
        self.take_back(visit)
        other = self.held.get(track)
        if other is not None and other.inside is None:
            # A train has taken the road that was set for another.
            other.track = 0
        visit.track = track
        self.held[track] = visit

    def take_back(self, visit: Visit) -> None:
        if self.held.get(visit.track) is visit:
            del self.held[visit.track]
        visit.track = 0

    def passed(self, train: str) -> None:
        self._to_come.pop(train, None)

    def _waits_long(self, visit: Visit) -> bool:
        call = visit.call
        before = self.layout.calls(visit.train)[call.from_].booked
        running = self.layout.usual_ms(call.from_, self.place.id, visit.train) - self.layout.settings.margin
        return call.booked - before - running >= SIDING_DWELL_MS

    def _leaves_a_way(self, visit: Visit) -> bool:
        others = list(self.held.values())
        overhangs = partial(_overhangs, self.layout, self.place)
        if overhangs(visit.call) and any(overhangs(other.call) for other in others):
            return False
        if not visit.toward or not self.place.shared or self.place.tracks == 1:
            return True
        ahead = [other for other in others if other.toward == visit.toward]
        if len(ahead) < self.place.tracks - 1:
            return True
        started = (visit.call.train.depart, visit.train)
        return any(other.call.booked > visit.call.booked for other in ahead) and all(
            (call.train.depart, train) > started and call.booked > visit.call.booked
            for train, call in self._to_come.items()
            if call.from_ == visit.toward
        )
