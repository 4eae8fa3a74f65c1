"""The places on one train's journey where it may have to stop."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from blockpost.line.clock import SECOND
from blockpost.line.events import Authority, Depart, Enter, Overrun
from blockpost.line.inputs import Sight
from blockpost.line.layout import WRONG, Call, block_signal, home_signal
from blockpost.orchestrator.world.track import Paper

if TYPE_CHECKING:
    from blockpost.orchestrator.world.train import Running

HAND_IN_MS = 20 * SECOND
APPROACH_S = 45
APPROACH_BRAKING = 0.5
"""A train comes in sight this long before one at line speed, with these brakes, would have to slow."""


class Guard(Protocol):
    """What else governs a gate, such as the points beyond it and a signal of their own."""

    def holds(self) -> str:
        """What the train must still wait for, if anything, once the gate itself is open."""

    def go_by(self) -> None:
        """The head reaches the gate. The guard calls the gate's `go_by`, unless it wrecks the train."""


class Gate:
    """A signal. A plug-in subclasses it, and overrides `shows_proceed`, `on_halt` or `on_pass`."""

    def __init__(self, train: Running, x: float, post: str, signal: str) -> None:
        self.train = train
        self.x = x
        self.post = post
        self.signal = signal
        self.mast = train.world.mast(post, signal)
        self.owes_stop = False
        """The train must stop here whatever the signal shows."""
        self.ready_at = 0
        """Having stopped, it does not go on before this."""
        self.stopped = False
        self.seen_open = False
        self.hands_in = 0
        """The number of the MV bulletin to hand in here."""
        self.guard: Guard | None = None

    def shows_proceed(self) -> bool:
        """A driver running at sight does not take a signal that the train ahead has used for his own."""
        mast = self.mast.twin or self.mast
        return mast.aspect != "stop" and not (mast.spent and self.train.at_sight)

    def waiting_for(self) -> str:
        return f"signal {self.signal} at {self.post}"

    def on_halt(self) -> None:
        """The train has come to a stand here."""

    def on_pass(self, authority: Authority, paper: Paper | None) -> None:
        """Its head goes by."""

    def is_open(self, now: int) -> bool:
        if self.owes_stop or now < self.ready_at:
            return False
        if self.mast.papers and self.train.id in self.mast.papers:
            return self.stopped
        if self.shows_proceed():
            self.seen_open = True
            return True
        return False

    def halt(self) -> None:
        self.stopped, self.owes_stop = True, False
        self.on_halt()
        if self.hands_in:
            train = self.train
            self.ready_at = max(self.ready_at, train.world.now + HAND_IN_MS)
            side = train.legs[train.head_leg].from_
            train.world.tell(self.post, Sight("bulletin", train.id, side, number=self.hands_in))

    def go_by(self) -> None:
        train, mast = self.train, self.mast
        paper = mast.papers.pop(train.id, None) if self.stopped else None
        authority: Authority = paper.authority if paper else "signal"
        overrun = paper is None and not self.shows_proceed()
        if overrun:
            train.world.emit(Overrun(train.world.now, train.id, self.post, self.signal, self.seen_open))
            authority = "signal" if self.seen_open else "none"
        mast.watchers.pop(train, None)
        mast.spent = True
        self.on_pass(authority, paper)
        if overrun:
            train.pull_up()
        if mast.watchers:
            mast.changed()


class HomeGate(Gate):
    """The signal between a section and a station's tracks."""

    def __init__(self, train: Running, x: float, post: str, call: Call) -> None:
        super().__init__(train, x, post, home_signal(call.from_))
        self.call = call

    def waiting_for(self) -> str:
        return f"the home signal of {self.post}"

    def on_halt(self) -> None:
        self.train.world.tell(self.post, Sight("halt_in", self.train.id, self.call.from_))

    def leads_to(self, paper: Paper | None) -> int:
        """The track to which the points lie."""
        return (paper and paper.track) or self.mast.track or 1

    def on_pass(self, authority: Authority, paper: Paper | None) -> None:
        train, track = self.train, self.leads_to(paper)
        if paper and paper.at_sight:
            train.at_sight = True
        train.take_track(train.head_leg + 1, track)
        train.world.tell(self.post, Sight("head_in", train.id, self.call.from_, track))


class BlockGate(Gate):
    """The signal that admits a train to a section. `home` is the same post's home signal, if passed."""

    def __init__(self, train: Running, x: float, post: str, call: Call, leg: int, home: HomeGate | None):
        super().__init__(train, x, post, block_signal(call.toward))
        self.call = call
        self.rear = train.legs[leg]
        self.home = home
        self.owes_stop = call.stop is not None or not call.from_
        self.wrong_line = False

    def shows_proceed(self) -> bool:
        return self._has_road() and super().shows_proceed()

    def _has_road(self) -> bool:
        """At a station, the signal speaks only to the train on the track from which its route is set."""
        if not self.rear.post:
            return True
        track = self.rear.track or (self.home.mast.track if self.home else 0)
        return track > 0 and self.mast.track == track

    def is_open(self, now: int) -> bool:
        return super().is_open(now) and not (self.stopped and self._fouled(now))

    def _fouled(self, now: int) -> bool:
        """Whether a train from another track is still drawing out across the points. He waits for it."""
        ends = (self.post, self.call.toward)
        for body in (*self.train.world.segment(*ends), *self.train.world.segment(*ends[::-1])):
            tail = body.legs[body.tail_leg]
            if (tail.post, tail.to) == ends and body is not self.train:
                if body.moving:
                    self.ready_at = now + SECOND
                else:
                    body.followers[self.train] = None
                return True
        return False

    def waiting_for(self) -> str:
        return f"the line from {self.post} to {self.call.toward}"

    def on_halt(self) -> None:
        train, stop = self.train, self.call.stop
        if stop:
            self.ready_at = max(train.world.now + stop.dwell, stop.depart or 0)
        elif not self.call.from_:
            self.ready_at = train.spec.depart
        train.world.tell(self.post, Sight("halt_out", train.id, self.call.toward, self.rear.track))

    def on_pass(self, authority: Authority, paper: Paper | None) -> None:
        train, call, post = self.train, self.call, self.post
        world = train.world
        if self.rear.post:
            self.mast.track = 0
        else:
            world.tell(post, Sight("head_in", train.id, call.from_))
        if not call.from_:
            world.emit(Depart(world.now, train.id, post))
        by_route, self.mast.twin = self.mast.twin is not None, None
        wrong_line = by_route or self.wrong_line or (paper is not None and paper.wrong_line)
        world.emit(Enter(world.now, train.id, post, call.toward, authority, wrong_line))
        world.tell(post, Sight("head_out", train.id, call.toward, self.rear.track))
        train.at_sight = paper is not None and paper.at_sight
        train.take_section(train.head_leg + 1, wrong_line)
        if paper and paper.authority == "bulletin-MV":
            ahead = self._section_end()
            ahead.owes_stop, ahead.hands_in = True, paper.number
        if by_route:
            ahead = self._section_end()
            ahead.mast.watchers.pop(train, None)
            ahead.signal = WRONG + ahead.signal
            ahead.mast = world.mast(ahead.post, ahead.signal)
        if world.layout.places[call.toward].tracks:
            self._plan_approach()

    def _section_end(self) -> Gate:
        train = self.train
        return next(gate for gate in train.gates if gate.x >= train.legs[train.head_leg].end_m)

    def _plan_approach(self) -> None:
        # The distance is the same for every train, so that they come in sight in the order that they run.
        train, toward = self.train, self.call.toward
        speed = train.world.layout.links[self.post, toward].spec.speed / 3.6
        distance = speed * APPROACH_S + speed * speed / (2 * APPROACH_BRAKING)
        sight = Sight("approach", train.id, self.post)
        train.mark(train.legs[train.head_leg].end_m - distance, lambda: train.world.tell(toward, sight))


class EndGate(Gate):
    """The end of the train's track at its last post."""

    def __init__(self, train: Running, x: float, post: str) -> None:
        super().__init__(train, x, post, "")
        self.owes_stop = True

    def shows_proceed(self) -> bool:
        return False

    def on_halt(self) -> None:
        self.train.finish()
