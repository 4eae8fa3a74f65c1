"""Faults of one side's equipment, and the weather. The guard learns of them only by what they do."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.clock import SECOND
from blockpost.line.inputs import Defect, Sight

if TYPE_CHECKING:
    from blockpost.post.systems.sncf_manual.side import ManualSide

SPURIOUS_MS = 15 * SECOND
"""A faulty instrument lets go this long after it is blocked."""


class Devices:
    def __init__(self, side: ManualSide) -> None:
        self.side = side
        self.post = side.post
        self.faults: dict[int, tuple[str, str]] = {}
        self.lampless: set[str] = set()
        self._technician_here = False

    def has(self, kind: str, mode: str = "") -> bool:
        return (kind, mode) in self.faults.values()

    def felt(self, kind: str, mode: str = "") -> None:
        for index, fault in self.faults.items():
            if fault == (kind, mode):
                self.post.hit(index)

    def defect(self, defect: Defect) -> None:
        side, fault, instrument = self.side, defect.fault, self.side.instrument
        if fault.kind != "fog" and (
            fault.kind not in ("instrument", "semaphore") or fault.toward != side.neighbour
        ):
            return
        if defect.active:
            self.faults[defect.index] = (fault.kind, fault.mode)
        else:
            self.faults.pop(defect.index, None)
        instrument.stuck = self.has("instrument", "stuck")
        was_open = instrument.arm and instrument.lever
        instrument.set_jam(next((mode for mode in ("closed", "open") if self.has("semaphore", mode)), ""))
        if was_open and instrument.jam == "closed":
            self.felt("semaphore", "closed")
            if not side.switched_out:
                side.dispatch.semaphore_failed("the semaphore has fallen to stop")
        if side.switched_out:
            side.stand_open()
        if defect.active and fault.mode == "spurious":
            self._let_go()
        self._repair()
        side.show()

    def blocked(self) -> None:
        if self.has("instrument", "spurious"):
            self.post.after(SPURIOUS_MS, self._let_go)

    def _let_go(self) -> None:
        side = self.side
        if side.instrument.blocked and self.has("instrument", "spurious"):
            self.felt("instrument", "spurious")
            side.instrument.blocked = False
            side.dispatch.released()
            side.show()

    def call_technician(self) -> None:
        def arrive() -> None:
            self._technician_here = True
            self._repair()

        self.post.after(self.post.layout.settings.technician, arrive)

    def _repair(self) -> None:
        """The technician stays until the fault is mended."""
        side = self.side
        if self._technician_here and not self.has("instrument", "spurious"):
            self._technician_here = side.dispatch.technician = False
            side.dispatch.test_at = self.post.now
            side.applied("SNCF 10.1", "the technician has put the instrument right")
            side.write(True, "", "observation", "", "intervention de l'agent du S.E.S.")

    def lose_lamp(self, train: str, *, lost: bool) -> None:
        if lost:
            self.lampless.add(train)
        else:
            self.lampless.discard(train)

    def tail_lamp(self, sight: Sight) -> bool | None:
        """What can be made out of a train's tail."""
        if self.faults and self.has("fog") and not self.post.place.tracks:
            self.felt("fog")
            return None
        return sight.complete and sight.train not in self.lampless
