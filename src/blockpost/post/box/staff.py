"""The station master and the technician, who take time to come and time to work."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from blockpost.line.box import Road
from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.scenario.schema import Move
from blockpost.post.box.levers import unknown
from blockpost.post.box.symptoms import SYMPTOMS
from blockpost.post.box.troubles import Trouble
from blockpost.post.box.workings import cite
from blockpost.post.part import ROUTINE, Advice, Refused

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

STAY_MS = 5 * MINUTE
"""The station master goes back to his office this long after he was last needed."""
_SMALL_JOBS = (("point", "obstructed"), ("point", "fuse"), ("detection", "fuse"))


def advice(do: str, part: str, article: str, why: str, rank: int = ROUTINE, code: str = "") -> Advice:
    return Advice(Move(do=do, part=part, code=code), cite(article), why, 2 * SECOND, rank)


class Staff:
    def __init__(self, box: SignalBox) -> None:
        self.box = box
        self.master = self.technician = "away"
        """Each is `away`, `coming` or `here`."""
        self.job = ""
        """What the station master is doing on the ground."""
        self._needed_at = 0

    # The station master.

    def do_call_master(self, move: Move) -> Refused | None:
        if self.master != "away":
            return Refused(cite("103"), "the station master has already been called")
        self._master("coming")
        self.box.later(self.box.spec.master, self._master_comes)
        return None

    def _master(self, state: str) -> None:
        self.master = state
        self.box.device("station master", state)

    def _master_comes(self) -> None:
        self._master("here")
        self.box.seals.reseal()
        self.keep_master()

    def keep_master(self) -> None:
        if self.master == "here":
            self._needed_at = self.box.post.now
            self.box.later(STAY_MS, self._master_goes)

    def _master_goes(self) -> None:
        idle = self.box.post.now >= self._needed_at + STAY_MS and not (self.job or self.box.frame.secured)
        if idle and self.master == "here":
            self.box.seals.reseal()
            self._master("away")

    def work(self, job: str, takes_ms: int, done: Callable[[], None]) -> None:
        def finish() -> None:
            self.job = ""
            self.keep_master()
            done()

        self.job = job
        self.box.later(takes_ms, finish)

    def with_master(self, then: Advice) -> Advice | None:
        """This advice once the station master is at hand."""
        if self.master == "away":
            return Advice(Move(do="call-master"), then.article, "Call the station master.", rank=then.rank)
        return then if self.master == "here" and not self.job else None

    # The technician.

    def do_send_for_technician(self, move: Move) -> Refused | None:
        if self.technician != "away":
            return Refused(cite("243"), "the technician has already been called")
        self._technician("coming")
        self.box.applied("243", "The technician is called out.")
        self.box.later(self.box.post.layout.settings.technician, self._technician_comes)
        return None

    def _technician(self, state: str) -> None:
        self.technician = state
        self.box.device("technician", state)

    def _technician_comes(self) -> None:
        self._technician("here")
        self.examine()

    def examine(self) -> None:
        """He puts small things right himself, and stays until every urgent fault has been mended."""
        if self.technician != "here":
            return
        box = self.box
        for trouble in list(box.troubles.open.values()):
            self._attend_to(trouble)
        if not any(map(box.troubles.urgent, box.troubles.open.values())):
            self._technician("away")

    def _attend_to(self, trouble: Trouble) -> None:
        box, kind, part = self.box, trouble.kind, trouble.part
        if kind == "point":
            for fault, mode in _SMALL_JOBS:
                box.faults.cure(fault, part, mode)
        causes = (cause.split() for cause in SYMPTOMS[kind].causes)
        mended = not any(box.faults.find(fault, part or None, *modes) for fault, *modes in causes)
        if kind == "fire":
            box.power.authorised = mended
        if not mended or (kind == "fire" and box.power.cut):
            return
        if kind == "lost":
            box.frame.lost = False
        elif kind in ("point", "trailed"):
            box.ground.mend(part)
        box.troubles.close(kind, part)

    def do_hang_medallion(self, move: Move) -> Refused | None:
        troubles = [trouble for trouble in self.box.troubles.open.values() if trouble.part]
        if refused := unknown(move.part, dict.fromkeys(trouble.part for trouble in troubles)):
            return refused
        for trouble in troubles:
            trouble.medallion |= trouble.part == move.part
        self.box.device(f"medallion {move.part}", "on")
        self.box.applied("244", f"A red medallion is hung on {move.part}, and the technician is not called.")
        return None

    # Advice.

    def advise(self, wanted: list[Road]) -> Advice | None:
        box = self.box
        for trouble in box.troubles.open.values():
            if found := self._see_to(trouble, wanted):
                return found
        for point in self.mended():
            if not (box.frame.holders(point) or box.ground.fouled(point)):
                why = f"Give point {point} back to its lever."
                return self.with_master(advice("reconnect-point", point, box.remedies.by_hand, why))
        if self.master == "away" and box.seals.broken and box.seals.due():
            return advice("call-master", "", "114", "Call the station master to replace the seal.")
        return None

    def mended(self) -> list[str]:
        """The points that are still worked by hand, though nothing is now known to be wrong with them."""
        box, kinds = self.box, ("point", "lock", "trailed")
        points = sorted(box.frame.by_hand) if box.frame.powered else []
        return [point for point in points if not any(box.troubles.has(kind, point) for kind in kinds)]

    def _see_to(self, trouble: Trouble, wanted: list[Road]) -> Advice | None:
        box, part = self.box, trouble.part
        if trouble.kind == "point" and (remedy := box.troubles.remedy(trouble)):
            if remedy == "change-fuse":
                return advice(remedy, part, "232", f"Change the fuses of point {part}.")
            return advice(remedy, part, trouble.article, f"Work point {part} to and fro.")
        if trouble.kind == "lamp":
            return self.with_master(advice("replace-lamp", part, "130", f"Have the lamp of {part} replaced."))
        if box.troubles.urgent(trouble):
            if self.technician == "away":
                return advice("send-for-technician", "", "243", "Call the technician out.")
            return None
        # A point that a train is waiting for may yet need the technician.
        undecided = trouble.kind == "point" and any(road.needs.get(part) == trouble.lie for road in wanted)
        if part and not (trouble.medallion or undecided):
            return advice("hang-medallion", part, "244", f"Hang a red medallion on {part}.")
        return None
