"""The receivers that bring the block's release into the interlocking, and their lamps (art. 225 and 242)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.box import Road
from blockpost.post.box.staff import advice
from blockpost.post.part import SOON, Advice

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox


def button(neighbour: str) -> str:
    return f"slot-{neighbour}"


class Slots:
    def __init__(self, box: SignalBox) -> None:
        self.box = box
        self.buttons = [button(n) for n in box.place.neighbours] if box.working.automatic else []
        self.pressed: set[str] = set()
        """The sealed buttons that stand in for their receiver, each for one train."""

    def _needed_by(self, road: Road) -> bool:
        return road.kind == "departure" and not road.wrong_line and road.id not in self.box.frame.permanent

    def receives(self, road: Road) -> bool:
        """Whether a release that has been given gets through to this route."""
        box, toward = self.box, road.neighbour
        if "box-slot" not in box.faults.active or not self._needed_by(road) or button(toward) in self.pressed:
            return True
        if box.faults.felt("box-slot", toward, "receiver"):
            box.troubles.notice("slot", toward)
            return False
        return True

    def watch(self) -> None:
        """A lamp always shows red or white, so a dark one is seen at once."""
        faults, troubles = self.box.faults, self.box.troubles
        for toward in self.box.place.neighbours:
            troubles.follow("slot-lamp", faults.felt("box-slot", toward, "lamp"), toward)
            if not faults.find("box-slot", toward, "receiver"):
                troubles.close("slot", toward)

    def needs_order(self, road: Road) -> bool:
        has, toward = self.box.troubles.has, road.neighbour
        failed = has("slot-lamp", toward) or (has("slot", toward) and not self.buttons)
        return failed and self._needed_by(road)

    def needs_button(self, road: Road) -> bool:
        failed = self.box.troubles.has("slot", road.neighbour) and self._needed_by(road)
        return failed and button(road.neighbour) not in self.pressed

    def press(self, road: Road) -> Advice | None:
        part = button(road.neighbour)
        why = f"The block has given the line: use the sealed button of {part}."
        return self.box.staff.with_master(advice("press-sealed", part, "225", why, SOON))

    def view(self) -> dict[str, str]:
        """The colour of each neighbour's lamp."""
        box = self.box
        lamps = dict.fromkeys(box.place.neighbours if box.working.detection else (), "red")
        for road in box.plan.roads.values():
            if road.neighbour in lamps and self._needed_by(road) and box.traffic.slot(road):
                deaf = box.faults.find("box-slot", road.neighbour, "receiver")
                if not deaf or button(road.neighbour) in self.pressed:
                    lamps[road.neighbour] = "white"
        for toward in lamps:
            if box.faults.find("box-slot", toward, "lamp") or not box.power.control:
                lamps[toward] = "dark"
        return lamps
