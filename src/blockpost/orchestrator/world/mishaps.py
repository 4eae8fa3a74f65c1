"""Stalled trains and broken couplings."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.events import Hit, Leave
from blockpost.line.inputs import Sight
from blockpost.line.scenario.schema import Fault
from blockpost.orchestrator.world.track import Body

if TYPE_CHECKING:
    from blockpost.orchestrator.world.train import Running
    from blockpost.orchestrator.world.world import World


class Mishaps:
    def __init__(self, world: World) -> None:
        self.world = world
        self.stalls: dict[int, str] = {}
        self.divisions: dict[int, str] = {}
        """Couplings that will break as soon as the rear half of their train is running in one section."""
        self.rear_parts: dict[int, Body] = {}

    def start(self, index: int, fault: Fault) -> None:
        train = self.world.trains.get(fault.train)
        if fault.kind == "stall":
            self.stalls[index] = fault.train
            if train:
                train.stalls[index] = False
                train.stop_dead()
                train.wake()
        elif fault.kind == "divide":
            self.divisions[index] = fault.train
            if train and train.moving:
                self.try_to_divide(train)

    def end(self, index: int) -> None:
        """Mend a fault. A relief engine's work may do so before its time."""
        self.divisions.pop(index, None)
        train = self.world.trains.get(self.stalls.pop(index, ""))
        if train:
            train.stalls.pop(index, None)
            train.wake()
        if index in self.rear_parts and not self.rear_parts[index].wrecked:
            self._take_away(self.rear_parts.pop(index))

    def equip(self, train: Running) -> None:
        train.stalls.update((index, False) for index, name in self.stalls.items() if name == train.id)

    def try_to_divide(self, train: Running) -> None:
        index = next((index for index, name in self.divisions.items() if name == train.id), None)
        leg, half = train.legs[train.tail_leg], train.length_m / 2
        middle = train.at(self.world.now)[0] - half
        if index is None or leg.segment is None or leg.post or not leg.complete or middle >= leg.end_m:
            return
        del self.divisions[index]
        train.length_m, leg.complete = half, False
        rear = self.rear_parts[index] = Body(train.id, [leg], middle, half)
        leg.segment.append(rear)
        self.world.emit(Hit(self.world.now, index))
        for plugin in self.world.plugins:
            plugin.divided(index, train, rear)
        for body in leg.segment:
            body.wake()

    def _take_away(self, rear: Body) -> None:
        world, leg = self.world, rear.legs[0]
        segment = leg.segment or []
        segment.remove(rear)
        leg.complete = True
        # While the front part is still in the section, no post has seen anything amiss.
        if not any(body.id == rear.id for body in segment):
            world.emit(Leave(world.now, rear.id, leg.from_, leg.to))
            world.tell(leg.to, Sight("cleared", rear.id, leg.from_))
            world.tell(leg.from_, Sight("cleared", rear.id, leg.to))
        for plugin in world.plugins:
            plugin.cleared(rear)
        rear.release_followers()
