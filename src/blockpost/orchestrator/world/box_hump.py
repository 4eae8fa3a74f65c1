"""Cuts of wagons rolling down from a hump."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from blockpost.line.box import NORMAL
from blockpost.line.box.yard import HUMP, Yard, rail
from blockpost.line.clock import SECOND
from blockpost.line.events import Accident, Device, Event, Signal
from blockpost.line.inputs import Sense
from blockpost.line.scenario.box import Rake

if TYPE_CHECKING:
    from blockpost.orchestrator.world.world import World

PUSH_MS = 12 * SECOND
"""The time between two cuts at the crest."""
ROLL_MS = 6 * SECOND
RAIL_MS = 3 * SECOND
"""How long a cut takes from one point to the next, and to cross an insulated rail."""
SLOW = 2


class Slope:
    def __init__(self, world: World, post: str, yard: Yard, rakes: tuple[Rake, ...]) -> None:
        self.world, self.post, self.yard = world, post, yard
        self.lies = dict.fromkeys(yard.forks, NORMAL)
        self._cuts: list[tuple[str, int, bool]] = []
        """Those behind the crest: each one's name, how much slower it runs, and whether it ends its rake."""
        self._on: dict[str, list[str]] = {point: [] for point in yard.forks}
        self._last_due = dict.fromkeys(yard.forks, 0)
        self._due: int | None = None
        for rake in rakes:
            world.after(rake.at - world.now, partial(self._bring, rake))

    def _bring(self, rake: Rake) -> None:
        count = len(rake.cuts)
        self._cuts += [
            (f"{rake.id}/{n}", SLOW if n in rake.slow else 1, n == count) for n in range(1, count + 1)
        ]
        self.world.tell(self.post, Sense(HUMP, "ready", train=rake.id))

    def notice(self, event: Event) -> None:
        if type(event) is Signal and event.signal == HUMP:
            self._due = None
            if event.aspect != "stop":
                self._push()
        elif type(event) is Device and (point := event.device.removeprefix("point ")) in self.lies:
            self.lies[point] = event.state
            for cut in self._on[point]:
                text = f"point {point} moves under it"
                self.world.emit(Accident(event.t, "derailment", cut, self.post, self.post, 15.0, "", text))

    def _push(self) -> None:
        self._due = self.world.now + PUSH_MS
        self.world.after(PUSH_MS, self._crest)

    def _crest(self) -> None:
        if self._due != self.world.now or not self._cuts:
            return
        cut, slowness, last = self._cuts.pop(0)
        self.world.tell(self.post, Sense(HUMP, "cut", train=cut))
        self._roll(cut, slowness, self.yard.top)
        if not last:
            self._push()

    def _roll(self, cut: str, slowness: int, point: str) -> None:
        """A cut cannot pass the one ahead: it closes up to it."""
        world = self.world
        due = self._last_due[point] = max(world.now + ROLL_MS * slowness, self._last_due[point] + SECOND)
        world.after(due - world.now, partial(self._reach, cut, slowness, point))

    def _reach(self, cut: str, slowness: int, point: str) -> None:
        world, onward = self.world, self.yard.forks[point][self.lies[point]]
        self._on[point].append(cut)
        world.tell(self.post, Sense(rail(point), "occupied", train=cut))
        world.after(RAIL_MS * slowness, partial(self._clear, cut, point))
        if isinstance(onward, str):
            self._roll(cut, slowness, onward)
        else:
            world.emit(Device(world.now, self.post, f"siding {onward}", "entered", train=cut))

    def _clear(self, cut: str, point: str) -> None:
        self._on[point].remove(cut)
        self.world.tell(self.post, Sense(rail(point), "free", train=cut))
