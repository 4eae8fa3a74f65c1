"""A temporary post (art. 19). While it is switched out its signals stand open and its wires run through.

The rulebook leaves the conditions to local instructions. Ours: it switches, either way, only when both
neighbours have just said that they have line clear and normal working, and no train has come since.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.events import Device
from blockpost.post.part import Advice

if TYPE_CHECKING:
    from blockpost.post.systems.sncf_manual.side import ManualSide

FRESH_MS = 30 * SECOND
ASK_AGAIN_MS = 2 * MINUTE


class Temporary:
    """One for the whole post."""

    def __init__(self, side: ManualSide) -> None:
        self.post = side.post
        self.first = side
        self.out = False
        self.agreed: dict[str, int] = {}
        self.asked: dict[str, int] = {}

    @property
    def sides(self) -> tuple[ManualSide, ManualSide]:
        return self.first, self.first.other

    def quiet(self) -> bool:
        return self.out or all(
            side.dispatch.may_open and side.shows_clear and not side.reception.arrivals for side in self.sides
        )

    def may_switch(self) -> bool:
        return self.quiet() and all(self._agrees(side) for side in self.sides)

    def _agrees(self, side: ManualSide) -> bool:
        return side.neighbour in self.agreed and self.post.now < self.agreed[side.neighbour] + FRESH_MS

    def advise(self) -> Advice | None:
        post = self.post
        wanted = any(post.reached(p.at) and not post.reached(p.until) for p in post.place.spec.closed)
        if wanted == self.out or not self.quiet():
            return None
        if self.may_switch():
            do = "switch-out" if wanted else "switch-in"
            return self.first.advice(do, "SNCF 19", f"Both neighbours agree: {do.replace('-', ' ')}.")
        for side in self.sides:
            asked = self.asked.get(side.neighbour)
            if asked is None or post.reached(asked + ASK_AGAIN_MS):
                return side.speak("ask-switch", "SNCF 19", "Ask whether the post may switch now.")
        return None

    def has_asked(self, neighbour: str) -> None:
        now = self.post.now
        # Both are asked together, so that both answers are fresh together.
        if any(now > at + FRESH_MS for at in self.asked.values()):
            self.asked.clear()
        self.asked[neighbour] = now

    def switch(self, *, out: bool) -> None:
        post = self.post
        self.out = out
        self.agreed.clear()
        self.asked.clear()
        post.emit(Device(post.now, post.id, "service", "closed" if out else "open"))
        self.first.applied("SNCF 19", "switches out of the block" if out else "switches back in")
        for side in self.sides:
            side.tell("switched-out" if out else "switched-in")
            side.switched(out=out)
