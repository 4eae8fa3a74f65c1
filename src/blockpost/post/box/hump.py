"""Sorting wagons over a hump, by hand or automatically (art. 229 and 230)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from blockpost.line.box import NORMAL
from blockpost.line.box.plan import other
from blockpost.line.box.yard import HUMP, Yard, rail
from blockpost.line.clock import SECOND
from blockpost.line.inputs import Sense
from blockpost.line.scenario.schema import Move
from blockpost.post.box.staff import advice
from blockpost.post.box.workings import cite
from blockpost.post.part import URGENT, Advice, Refused

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

_NO_HUMP = Refused(cite("229"), "this station has no hump")


class Hump:
    def __init__(self, box: SignalBox, yard: Yard | None) -> None:
        self.box = box
        self.yard = yard or Yard({}, {})
        self.points = dict.fromkeys(self.yard.forks, NORMAL)
        self.freed: set[str] = set()
        """The points whose sealed key is turned."""
        self.waiting: list[str] = []
        """The rakes behind the hump, the one being sorted first."""
        self.listed = ""
        self.automatic = False
        self.open = False
        """The signal's handle is reversed."""
        self.pushed = 0
        self.sorted: dict[int, list[str]] = {siding: [] for siding in self.yard.ways}
        self.astray: list[int] = []
        """The sidings that hold a cut of this rake which belongs elsewhere."""
        self._cuts = {rake.id: rake.cuts for rake in box.spec.rakes}
        self._bound: dict[str, int] = {}
        """The siding for which each cut on the slope is meant."""
        self._heading: dict[str, list[str]] = {point: [] for point in self.points}
        self._on: dict[str, list[str]] = {rail(point): [] for point in self.points}

    def owns(self, part: str) -> bool:
        return bool(self.points) and (part == HUMP or part in self.points or part in self._on)

    def carries(self, circuit: str) -> bool:
        return bool(self._on.get(circuit))

    def _failed(self, point: str) -> bool:
        return bool(self.box.faults.find("track-circuit", rail(point)))

    def sense(self, sense: Sense) -> None:
        cut = sense.train
        if sense.device == HUMP and sense.state == "ready":
            self.waiting.append(cut)
        elif sense.device == HUMP:
            self._bound[cut] = self._cuts[self.waiting[0]][self.pushed]
            self._heading[self.yard.top].append(cut)
            self.pushed += 1
            if self.pushed == len(self._cuts[self.waiting[0]]):
                self.box.books.block(f"Rame {self.waiting.pop(0)} débranchée")
                self.pushed = 0
        elif sense.state == "free":
            self._on[sense.device].remove(cut)
        else:
            self._pass(sense.device.removeprefix("z"), cut)

    def _pass(self, point: str, cut: str) -> None:
        box, caught = self.box, bool(self._on[rail(point)])
        self._heading[point].remove(cut)
        self._on[rail(point)].append(cut)
        if caught:
            box.applied("230.1", f"Cut {cut} has caught up with the one before.", noticed=True)
        onward = self.yard.forks[point][self.points[point]]
        if isinstance(onward, str):
            self._heading[onward].append(cut)
            return
        self.sorted[onward] = [*self.sorted[onward][-11:], cut]
        if (bound := self._bound.pop(cut)) != onward:
            self.astray.append(onward)
            box.books.block(f"Coupe {cut} dévoyée sur la voie {onward}, au lieu de la voie {bound}")

    def _wanted(self, point: str) -> bool:
        """Whether the point is clear, and lies wrong for the next cut to reach it."""
        if not self._heading[point] or self._on[rail(point)]:
            return False
        lie = self.yard.ways[self._bound[self._heading[point][0]]].get(point)
        return lie is not None and lie != self.points[point]

    def settle(self) -> None:
        if not self.points:
            return
        box = self.box
        self.freed = {point for point in self.freed if self._bound or self.waiting}
        if self.automatic and box.power.whole and not any(map(self._failed, self.points)):
            for point in filter(self._wanted, self.points):
                self._lay(point)
        box.post.show(HUMP, "clear" if self.open and box.power.whole else "stop")

    def _lay(self, point: str) -> None:
        self.points[point] = other(self.points[point])
        self.box.device(f"point {point}", self.points[point])

    # Moves.

    def throw(self, point: str) -> Refused | None:
        if point not in self.points:
            return Refused(cite("229"), f"the points under the hump are {', '.join(self.points)}")
        if self.automatic:
            return Refused(cite("230"), "automatic sorting is switched on")
        if not self.box.power.whole:
            return Refused(cite("254bis"), "the desk has no current")
        if point not in self.freed and (self._on[rail(point)] or self._failed(point)):
            return Refused(cite("229"), "the point is occupied, or shows so")
        self._lay(point)
        return None

    def do_hump_list(self, move: Move) -> Refused | None:
        if not self.waiting:
            return Refused(cite("230.a"), "no rake stands behind the hump")
        self.listed, self.astray = self.waiting[0], []
        self.box.applied(
            "230" if self.box.spec.automatic_hump else "229", f"Rake {self.listed} is to be sorted."
        )
        return None

    def do_hump_automatic(self, move: Move) -> Refused | None:
        if not (self.points and self.box.spec.automatic_hump):
            return Refused(cite("229"), "this station has no automatic sorting")
        if not self.automatic and not (self.waiting and self.listed == self.waiting[0]):
            return Refused(cite("230.a"), "the cuts have not been set up")
        self.automatic = not self.automatic
        self.box.device("automatic sorting", "on" if self.automatic else "off")
        if not self.automatic and any(map(self._failed, self.points)):
            self.box.applied("230.2", "Sorting goes on by hand.")
        return None

    def do_hump_signal(self, move: Move) -> Refused | None:
        if not self.points:
            return _NO_HUMP
        if not self.open and not (self.waiting and self.listed == self.waiting[0]):
            return Refused(cite("230.a"), "the cuts have not been set up")
        self.open = not self.open
        return None

    # Advice.

    def advise(self) -> Advice | None:
        if not (self.waiting or self._bound or self.open or self.automatic):
            return None
        found = self._sort() or self._prepare()
        return found and replace(found, takes_ms=SECOND, rank=URGENT)

    def _sort(self) -> Advice | None:
        failed = [point for point in self.points if self._failed(point)]
        if self.automatic and (failed or not (self.waiting or self._bound)):
            return advice("hump-automatic", "", "230.2" if failed else "230", "Switch automatic sorting off.")
        if self.automatic or not self.box.power.whole:
            return None
        for point in failed:
            if point not in self.freed and (self.waiting or self._bound):
                return advice("press-sealed", point, "229", f"Free point {point} with its sealed key.")
        for point in filter(self._wanted, self.points):
            return advice("throw-point", point, "229", f"Throw point {point}.")
        return None

    def _prepare(self) -> Advice | None:
        if not self.waiting or self.listed != self.waiting[0]:
            if self.open:
                return advice("hump-signal", "", "230", "Put the hump signal back.")
            ready = self.waiting and not self._bound
            return (
                advice("hump-list", "", "230.a", "Set up the cuts from the rake's list.") if ready else None
            )
        if self.open:
            return None
        if self.box.spec.automatic_hump and not self.automatic and not any(map(self._failed, self.points)):
            return advice("hump-automatic", "", "230.b", "Switch automatic sorting on.")
        return advice("hump-signal", "", "230.d", "Clear the hump signal.")

    def view(self) -> dict[str, Any] | None:
        if not self.points:
            return None
        rake = self.waiting[0] if self.waiting else ""
        return {
            "forks": self.yard.forks,
            "points": self.points,
            "occupied": [p for p in self.points if self._on[rail(p)] or self._failed(p)],
            "rake": rake,
            "cuts": self._cuts.get(rake, ())[self.pushed :],
            "listed": bool(rake) and self.listed == rake,
            "fitted": self.box.spec.automatic_hump,
            "automatic": self.automatic,
            "open": self.open,
            "sorted": {str(siding): cuts for siding, cuts in self.sorted.items()},
            "astray": self.astray,
        }
