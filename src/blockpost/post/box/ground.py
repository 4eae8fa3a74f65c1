"""The apparatus outside the cabin: points as they really lie, their motors, and what is wrong with them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msgspec import Struct

from blockpost.line.box import NORMAL
from blockpost.line.box.plan import other
from blockpost.line.clock import SECOND
from blockpost.line.inputs import Defect
from blockpost.line.scenario.schema import Fault

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

MOVING = "moving"
MOTOR_MS = 3 * SECOND
SNOW_THROWS = 2
"""How many strokes it takes to crush what obstructs the blades."""


class Faults:
    """The faults in force. Only apparatus, and the people who examine it, may ask."""

    def __init__(self, box: SignalBox) -> None:
        self._box = box
        self.active: dict[str, dict[int, Fault]] = {}
        """By kind, and then by their place in the scenario."""
        self._felt: set[int] = set()

    def take(self, defect: Defect) -> None:
        if defect.active:
            self.active.setdefault(defect.fault.kind, {})[defect.index] = defect.fault
        else:
            self._end(defect.fault.kind, defect.index)
        self._box.stirred = True

    def _end(self, kind: str, index: int) -> None:
        self._felt.discard(index)
        if self.active.get(kind, {}).pop(index, None) and not self.active[kind]:
            del self.active[kind]

    def find(self, kind: str, part: str | None = None, *modes: str) -> list[int]:
        if kind not in self.active:
            return []
        return [
            index
            for index, fault in self.active[kind].items()
            if part in (None, fault.part or fault.toward) and (not modes or fault.mode in modes)
        ]

    def parts(self, kind: str, *modes: str) -> set[str]:
        return {self.active[kind][index].part for index in self.find(kind, None, *modes)}

    def bite(self, kind: str, part: str | None = None, *modes: str) -> bool:
        """Whether such a fault is in force, at a moment when it changes something."""
        found = self.find(kind, part, *modes)
        for index in found:
            self._box.post.hit(index)
        return bool(found)

    def felt(self, kind: str, part: str | None = None, *modes: str) -> bool:
        """The same for a lasting effect, which counts once."""
        if kind not in self.active:
            return False
        found = self.find(kind, part, *modes)
        for index in found:
            if index not in self._felt:
                self._felt.add(index)
                self._box.post.hit(index)
        return bool(found)

    def cure(self, kind: str, part: str, *modes: str) -> None:
        """A new fuse or lamp ends a fault before its time."""
        for index in self.find(kind, part, *modes):
            self._end(kind, index)
            self._box.stirred = True


class Blades(Struct):
    lie: str = NORMAL
    rested: str = NORMAL
    """Where it last lay."""
    running: int = 0
    """The number of the stroke under way, or 0."""
    ammeter: str = ""
    """After a failed stroke: `brake` if the needle stays up, `still` if it never moved."""
    strokes: int = 0
    """Strokes made against an obstruction."""
    by_hand: bool = False
    clamped: bool = False
    fuse_out: bool = False
    trailed: bool = False


class Ground:
    def __init__(self, box: SignalBox) -> None:
        self.box = box
        self.points = {point: Blades() for point in box.plan.points}
        self.under: dict[str, set[str]] = {}
        """The vehicles on each occupied track circuit."""
        self._strokes = 0

    def fouled(self, point: str) -> bool:
        return self.box.plan.circuit_of[point] in self.under

    def occupy(self, circuit: str, vehicle: str, on: bool) -> None:
        vehicles = self.under.setdefault(circuit, set())
        (vehicles.add if on else vehicles.discard)(vehicle)
        if not vehicles:
            del self.under[circuit]

    def shown_occupied(self) -> set[str]:
        """A frame with no track circuits has a locking bar at each point, which only a wheel can hold."""
        box = self.box
        if not box.working.detection:
            return {c for c in self.under if c in box.plan.circuit_of.values()}
        if not box.power.control:
            return set(box.plan.circuits)
        failed = [c for c in sorted(box.faults.parts("track-circuit")) if box.faults.felt("track-circuit", c)]
        return {*self.under, *failed}

    def detected(self, point: str) -> str:
        """The position that the cabin is told of, or nothing."""
        box, blades = self.box, self.points[point]
        if blades.trailed or (blades.by_hand and not blades.clamped):
            return ""
        if not box.working.detection:
            return blades.lie if blades.by_hand else box.frame.levers[point]
        if blades.lie == MOVING or not box.power.control or box.faults.felt("detection", point):
            return ""
        return blades.lie

    def lay(self, point: str, lie: str) -> None:
        blades = self.points[point]
        if lie != MOVING:
            blades.rested = lie
        if lie != blades.lie:
            blades.lie, self.box.stirred = lie, True
            self.box.device(f"point {point}", lie)

    def drive(self, point: str) -> None:
        """The rodding or the motor sets about bringing the point to where its lever is."""
        box, blades = self.box, self.points[point]
        if blades.by_hand or blades.trailed:
            return
        if not box.working.motors:
            if not box.faults.bite("point", point, "rod"):
                self.lay(point, box.frame.levers[point])
            return
        if blades.fuse_out or not box.power.motor or box.faults.bite("point", point, "fuse", "rod"):
            blades.running, blades.ammeter = 0, "still"
            return
        self._strokes += 1
        stroke = blades.running = self._strokes
        blades.ammeter = ""
        self.lay(point, MOVING)
        box.later(MOTOR_MS, lambda: self._arrive(point, stroke))

    def _arrive(self, point: str, stroke: int) -> None:
        blades, wanted = self.points[point], self.box.frame.levers[point]
        if blades.running != stroke:
            return
        blades.running = 0
        if wanted != blades.rested and self.resists(point):
            blades.ammeter = "brake"
        else:
            self.lay(point, wanted)

    def resists(self, point: str) -> bool:
        """Whether this stroke fails. Each one wears an obstruction down."""
        faults, blades = self.box.faults, self.points[point]
        if faults.bite("point", point, "obstructed"):
            blades.strokes += 1
            if blades.strokes < SNOW_THROWS:
                return True
            blades.strokes = 0
            faults.cure("point", point, "obstructed")
        return faults.bite("point", point, "jammed")

    def resume(self) -> None:
        """Current comes back to the motors that were waiting for it."""
        for point, blades in self.points.items():
            if blades.ammeter == "still" and blades.lie != self.box.frame.levers[point]:
                self.drive(point)

    def suffer(self) -> None:
        """A `trailing` fault is a vehicle that runs through the point as soon as no route holds it."""
        box = self.box
        for point in sorted(box.faults.parts("trailing")):
            blades = self.points[point]
            if not (box.frame.holders(point) or self.fouled(point) or blades.by_hand or blades.lie == MOVING):
                box.faults.bite("trailing", point)
                box.faults.cure("trailing", point)
                self.trail(point)

    def mend(self, point: str) -> None:
        """The technician passes a point. One that was trailed stays off its lever until it is given back."""
        blades = self.points[point]
        if blades.trailed:
            blades.trailed = False
            self.disconnect(point)
        elif not (blades.by_hand or blades.running) and blades.lie != self.box.frame.levers[point]:
            blades.fuse_out = False
            self.drive(point)

    def trail(self, point: str) -> None:
        """A vehicle forces the blades over."""
        blades = self.points[point]
        blades.trailed, blades.running, blades.clamped = True, 0, False
        self.box.device(f"blades {point}", "trailed")
        self.lay(point, other(blades.rested))

    def disconnect(self, point: str) -> None:
        blades = self.points[point]
        blades.by_hand, blades.running = True, 0
        self.box.stirred = True

    def clamp(self, point: str, on: bool) -> None:
        if self.points[point].clamped != on:
            self.points[point].clamped = on
            self.box.device(f"clamp {point}", "on" if on else "off")

    def reconnect(self, point: str) -> None:
        """The point goes back to its lever."""
        self.clamp(point, False)
        blades = self.points[point]
        blades.by_hand = blades.fuse_out = blades.trailed = False
        blades.ammeter = ""
        if blades.lie != self.box.frame.levers[point]:
            self.drive(point)
