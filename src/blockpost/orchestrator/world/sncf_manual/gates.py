"""Intermediate posts as a driver meets them on the wrong line (art. 17) or switched out (art. 19)."""

from collections.abc import Collection
from typing import TypeVar

from blockpost.line.events import Authority, Enter
from blockpost.orchestrator.world.gates import BlockGate
from blockpost.orchestrator.world.track import Mast, Paper
from blockpost.orchestrator.world.train import Running

G = TypeVar("G", bound=BlockGate)


def swap(train: Running, posts: Collection[str], kind: type[G]) -> list[G]:
    """Put another kind of gate in place of this train's semaphores at these intermediate posts."""
    made = []
    for position, gate in enumerate(train.gates):
        if gate.post in posts and isinstance(gate, BlockGate):
            leg = next(n for n, each in enumerate(train.legs) if each is gate.rear)
            gate.mast.watchers.pop(train, None)
            made.append(kind(train, gate.x, gate.post, gate.call, leg, None))
            train.gates[position] = made[-1]
    return made


class WrongLineGate(BlockGate):
    """The semaphore is for the other track, and its guard has nothing to do with this train."""

    def is_open(self, now: int) -> bool:
        return not self.owes_stop and now >= self.ready_at

    def on_halt(self) -> None:
        if stop := self.call.stop:
            self.ready_at = max(self.train.world.now + stop.dwell, stop.depart or 0)

    def go_by(self) -> None:
        train, toward = self.train, self.call.toward
        self.mast.watchers.pop(train, None)
        self.mast = Mast()
        train.world.emit(Enter(train.world.now, train.id, self.post, toward, "order", wrong_line=True))
        train.take_section(train.head_leg + 1, wrong_line=True)
        if train.world.layout.places[toward].tracks:
            self._plan_approach()


class TemporaryGate(BlockGate):
    """A driver who stops and finds nobody to take his MV bulletin runs on at sight to the next post."""

    switched_out: Collection[str] = ()
    _carried = 0

    def is_open(self, now: int) -> bool:
        if self.post in self.switched_out:
            self.mast.spent = False
        return super().is_open(now)

    def halt(self) -> None:
        if self.post in self.switched_out:
            self._carried, self.hands_in = self.hands_in, 0
        super().halt()

    def on_pass(self, authority: Authority, paper: Paper | None) -> None:
        if self._carried and paper is None:
            authority, paper = "bulletin-MV", Paper("bulletin-MV", True, self._carried)
        if self.post in self.switched_out:
            self.mast.spent = False
        super().on_pass(authority, paper)
