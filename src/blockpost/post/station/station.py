"""The trains at one post, its home signals, and the order in which trains leave.

An intermediate block post is a station with no tracks: it only keeps its list of trains.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from blockpost.line.clock import MINUTE
from blockpost.line.events import Berth, Event, Route
from blockpost.line.inputs import Sight
from blockpost.line.layout import READY_LEAD_MS, block_signal
from blockpost.line.messages import Message, Speech
from blockpost.line.scenario.schema import Move, Train
from blockpost.post.part import SOON, URGENT, Advice, Part, Refused
from blockpost.post.station.tracks import Tracks, Visit, can_wait
from blockpost.post.station.ways import TEXTS, Ways

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

OVERDUE_MS = 10 * MINUTE
"""A train that came in sight this long ago, and is not in yet, loses its turn to one that is ready."""
ARTICLE = "Station working"


class Station(Part):
    def __init__(self, post: PostCore) -> None:
        super().__init__(post)
        self.place = post.place
        self.visits: dict[str, Visit] = {}
        self.tracks = Tracks(post.layout, post.place)
        self.tracks.expect(t for t in post.layout.scenario.trains if t.added is None)
        self.ways = Ways(self)
        self.homes: dict[str, int] = {}
        """The track to which each open home signal leads, by neighbour."""
        self.routed: dict[str, Visit] = {}
        """The train that leaves next, by neighbour."""
        self._spent: set[str] = set()
        """The open home signals that a whole train has passed."""
        self._unplaced: list[Visit] = []
        self._single = [n for n in self.place.neighbours if post.layout.links[post.id, n].system.single]

    # What sides use.

    def visit(self, train: str, from_: str) -> Visit | None:
        """Start expecting a train, if the timetable has it coming from that neighbour."""
        visit = self.visits.get(train) or self._blank(train)
        if visit is None or visit.from_ != from_:
            return None
        self.visits[train] = visit
        return visit

    def track_for(self, train: str, from_: str, wanted: int = 0) -> int:
        """A track on which this train could be taken, or 0. Ask before giving a single line."""
        visit = self.visits.get(train) or self._blank(train)
        if visit is None or visit.from_ != from_:
            return 0
        if not can_wait(self.post.layout, self.post.id, visit.call) and self.ways.needed(visit):
            return 0
        return self.tracks.choose(visit, wanted)

    def accept(self, train: str, from_: str, wanted: int = 0) -> None:
        """The line has been given for this train: keep a track for it."""
        track, visit = self.track_for(train, from_, wanted), self.visit(train, from_)
        if visit and track:
            self.tracks.give(visit, track)

    def withdraw(self, train: str) -> None:
        """The train accepted or announced is not coming for now. An agreed way stays kept for it."""
        visit = self.visits.get(train)
        if visit and visit.near is None and visit.inside is None:
            visit.announced = None
            before = self.post.layout.calls(train).get(visit.from_)
            layout = self.post.layout
            if (
                before
                and can_wait(layout, self.post.id, visit.call)
                and can_wait(layout, visit.from_, before)
            ):
                self.tracks.take_back(visit)
                del self.visits[train]

    def announced(self, train: str, from_: str) -> None:
        """The train is in the section in rear."""
        visit = self.visit(train, from_)
        if visit and visit.announced is None:
            visit.announced = self.post.now

    def next_for(self, toward: str) -> Visit | None:
        """The train for which the line toward this neighbour is wanted now."""
        if self.place.tracks:
            return self.routed.get(toward)
        first: Visit | None = None
        for visit in self.visits.values():
            if visit.toward == toward and not visit.leaving:
                if visit.standing:
                    return visit
                if first is None and visit.announced is not None:
                    first = visit
        if first is None or not self.post.reached((first.announced or 0) + self.place.spec.ask_after):
            return None
        return first

    # Inputs.

    def timetabled(self, train: Train) -> None:
        self.tracks.expect([train])

    def hear(self, sender: str, message: Message) -> bool:
        """Take a message that is for the station and not for a side, and say whether it was."""
        if type(message) is Speech and message.code in TEXTS:
            self.ways.hear(sender, message)
            return True
        return False

    def keeps(self, sight: Sight) -> bool:
        """Whether this is no business of the side, like a train on the wrong line. Asked before `see`."""
        return False

    def observe(self, event: Event) -> None:
        """This post has changed a signal, or handed out a bulletin or an order."""

    def see(self, sight: Sight) -> None:
        what, now = sight.what, self.post.now
        visit = self.visits.get(sight.train)
        if visit is None:
            visit = self._blank(sight.train)
            if visit is None or what in ("cleared", "report", "tail_in"):
                return
            self.visits[sight.train] = visit
        if what == "head_in":
            visit.inside = now
            if sight.track:
                self.tracks.give(visit, sight.track)
        elif what == "head_out":
            visit.leaving, visit.standing, visit.aside = True, False, False
            # The route is used up by whichever train took it.
            self.routed.pop(sight.side, None)
        elif what == "tail_in":
            visit.tail_in = True
            if sight.side in self.homes:
                self._spent.add(sight.side)
        elif what in ("tail_out", "ended"):
            self._gone(visit)
        elif what in ("approach", "halt_in"):
            visit.near = now if visit.near is None else visit.near
        elif what == "halt_out":
            visit.standing = True
            main = self.place.tracks and self.place.tracks_for(visit.from_, visit.toward)[0]
            visit.aside = visit.tail_in and visit.track != main
        elif what == "ready":
            self._unplaced.append(visit)

    def restart(self, since: int) -> None:
        self.homes.clear()
        self._spent.clear()

    def attend(self) -> None:
        """The station master's own work, whoever the signaller is: berthing trains and agreeing ways."""
        if not self.place.tracks:
            return
        for visit in list(self._unplaced):
            self._berth(visit)
        for toward in self._single:
            due = None if toward in self.routed else self._first_due(toward)
            if due and self.ways.needed(due):
                self.ways.seek(due)

    def _berth(self, visit: Visit) -> None:
        track = self.tracks.choose(visit)
        if not track or (not visit.track and self._promised(track)):
            return
        if not can_wait(self.post.layout, self.post.id, visit.call) and self.ways.needed(visit):
            if self.ways.seek(visit):
                self.tracks.give(visit, track)
            return
        self.tracks.give(visit, track)
        self._unplaced.remove(visit)
        visit.inside, visit.tail_in = self.post.now, True
        self.post.emit(Berth(self.post.now, self.post.id, visit.train, track))

    def _promised(self, track: int) -> bool:
        return track in self.homes.values() or any(side.locks(track) for side in self.post.sides.values())

    def _blank(self, train: str) -> Visit | None:
        call = self.post.layout.calls(train).get(self.post.id)
        return None if call is None else Visit(train, call, call.from_, call.toward)

    def _gone(self, visit: Visit) -> None:
        del self.visits[visit.train]
        if self.place.tracks:
            self.tracks.take_back(visit)
            self.tracks.passed(visit.train)
            self.ways.forget(visit.train)

    # Moves.

    def do_open_home(self, move: Move) -> Refused | None:
        """Set the road from `toward` to `track`, and open the home signal."""
        if not self.place.tracks or not move.toward:
            return Refused(ARTICLE, "there is no home signal on that side")
        if move.toward in self.homes:
            return Refused(ARTICLE, "the home signal is already open")
        visit = self.visit(move.train, move.toward) if move.train else self._first_outside(move.toward)
        if visit is None:
            return Refused(ARTICLE, "no such train is expected from that side")
        track = self.tracks.choose(visit, move.track)
        if not track or visit.inside is not None:
            return Refused(ARTICLE, f"{f'track {move.track} is not' if move.track else 'no track is'} free")
        refused = self.post.sides[move.toward].home_moves(True)
        if not refused:
            self.tracks.give(visit, track)
            self.homes[move.toward] = track
            self.post.sides[move.toward].show_home(track)
        return refused

    def do_close_home(self, move: Move) -> Refused | None:
        if move.toward not in self.homes:
            return Refused(ARTICLE, "the home signal is already at stop")
        refused = self.post.sides[move.toward].home_moves(False)
        if not refused:
            del self.homes[move.toward]
            self._spent.discard(move.toward)
            self.post.sides[move.toward].show_home(0)
        return refused

    def do_route(self, move: Move) -> Refused | None:
        """Make `train` the next to leave toward its neighbour."""
        visit = self.visits.get(move.train)
        if visit is None or not visit.track or not visit.toward or visit.leaving:
            return Refused(ARTICLE, f'no train "{move.train}" has a track here and somewhere to go')
        if self.ways.needed(visit):
            return Refused(ARTICLE, "the station master has not yet agreed a way for it")
        self.routed[visit.toward] = visit
        self.post.emit(Route(self.post.now, self.post.id, visit.toward, visit.track))
        return None

    # Advice.

    def advise(self) -> Advice | None:
        if not self.place.tracks or not (self.visits or self.homes):
            return None
        for neighbour in self.place.neighbours:
            if neighbour in self._spent:
                move = Move(do="close-home", toward=neighbour)
                return Advice(move, ARTICLE, "Close the home signal behind the train.", 1_000, URGENT)
        for neighbour in self.place.neighbours:
            advice = self._receive(neighbour) or self._dispatch(neighbour)
            if advice:
                return advice
        return None

    def _receive(self, from_: str) -> Advice | None:
        visit = None if from_ in self.homes else self._first_outside(from_)
        if visit is None or visit.near is None or self.post.sides[from_].holds_home():
            return None
        track = self.tracks.choose(visit)
        if not track:
            return None
        move = Move(do="open-home", toward=from_, train=visit.train, track=track)
        return Advice(move, ARTICLE, "Open the home signal for the train in sight.", rank=SOON)

    def _dispatch(self, toward: str) -> Advice | None:
        current = self.routed.get(toward)
        if current and (current.inside is not None or not self._overdue(current)):
            return None
        if current and self.post.aspects.get(block_signal(toward), "stop") != "stop":
            # Another train would leave on this one's line clear.
            return None
        visit = self._first_due(toward)
        if visit is None or visit is current or self.ways.needed(visit):
            return None
        if current and (not visit.standing or self.ways.agreed(current.train)):
            return None
        move = Move(do="route", toward=toward, train=visit.train)
        return Advice(move, ARTICLE, "Set the road for the next train to leave.", 1_000)

    def _overdue(self, visit: Visit) -> bool:
        locked = visit.from_ and self.post.sides[visit.from_].locks(visit.track)
        return self.post.reached((visit.near or 0) + OVERDUE_MS) and not locked

    def _first_outside(self, from_: str) -> Visit | None:
        """The train that will reach the home signal first."""
        outside = [v for v in self.visits.values() if v.from_ == from_ and v.inside is None]
        return min(outside, key=lambda v: (v.near is None, v.near or v.announced or 1 << 62), default=None)

    def _first_due(self, toward: str) -> Visit | None:
        """The train to send next: one that holds an agreed way, or else the first that is ready."""
        best: tuple[bool, int] | None = None
        first = None
        bound = [v for v in self.visits.values() if v.toward == toward and v.track and not v.leaving]
        if len(bound) > 1:
            highest = max(self.ways.precedence(visit.train) for visit in bound)
            bound = [visit for visit in bound if self.ways.precedence(visit.train) == highest]
        for visit in bound:
            ready = self._ready_at(visit)
            if ready is not None and self.post.reached(ready - READY_LEAD_MS):
                key = (visit.inside is None, ready)
                if best is None or key < best:
                    best, first = key, visit
        return first

    def _ready_at(self, visit: Visit) -> int | None:
        stop = visit.call.stop
        if visit.inside is None:
            admitted = self.homes.get(visit.from_) == visit.track
            if stop or not admitted:
                return None
            after = self.place.spec.ask_after
            return (visit.announced or 0) + after + READY_LEAD_MS if after else visit.near
        if not visit.from_:
            return visit.call.booked
        return max(visit.inside + stop.dwell, stop.depart or 0) if stop else visit.inside

    def view(self) -> dict[str, Any]:
        fields = ("train", "toward", "track", "announced", "near", "inside", "standing", "leaving", "aside")
        return {
            "tracks": self.place.tracks,
            "homes": self.homes,
            "routed": {toward: visit.train for toward, visit in self.routed.items()},
            "trains": [
                {"from": visit.from_, **{name: getattr(visit, name) for name in fields}}
                for visit in self.visits.values()
            ],
        }
