"""What SNCF manual block needs outside its posts: assistance, wrong-line running and switched-out posts."""

from itertools import pairwise
from typing import Any

from blockpost.line.catalogue.sncf_manual import SYSTEM, stretch
from blockpost.line.events import Device, Hit, Order
from blockpost.line.inputs import Sense
from blockpost.line.layout import block_signal
from blockpost.line.scenario.schema import Fault
from blockpost.orchestrator.world.sncf_manual.gates import TemporaryGate, WrongLineGate, swap
from blockpost.orchestrator.world.sncf_manual.relief import Relief
from blockpost.orchestrator.world.track import Body
from blockpost.orchestrator.world.train import Running
from blockpost.orchestrator.world.world import Plugin, World


class ManualBlock(Plugin):
    watches = (Device, Order)

    def __init__(self, world: World) -> None:
        self.world = world
        self.relief = Relief(world, self.cleared)
        places = world.layout.places
        self._temporary = [
            post
            for post, place in places.items()
            if place.spec.closed and not place.tracks and self._ours(post, place.neighbours[0])
        ]
        self._switched_out: set[str] = set()
        self._closures: dict[int, Fault] = {}
        self._lampless: dict[tuple[str, str], tuple[list[Body], list[tuple[str, str]]]] = {}
        """By train and next station: its rear parts, and the later sections that it leaves with no lamp."""

    def _ours(self, post: str, toward: str) -> bool:
        link = self.world.layout.links.get((post, toward))
        return link is not None and link.system.name == SYSTEM

    def equip(self, train: Running) -> None:
        self.relief.equip(train)
        if self._temporary:
            for gate in swap(train, self._temporary, TemporaryGate):
                gate.switched_out = self._switched_out

    def notice(self, event: Any) -> None:
        if type(event) is Order:
            if event.wrong_line:
                self._wrong_line(event)
        elif event.device == "service":
            (self._switched_out.add if event.state == "closed" else self._switched_out.discard)(event.post)

    def _wrong_line(self, order: Order) -> None:
        world, toward = self.world, order.signal.removeprefix(block_signal(""))
        train = world.trains.get(order.train)
        if train and self._ours(order.post, toward):
            swap(train, stretch(world.layout, order.post, toward)[1:-1], WrongLineGate)
            for index, fault in self._closures.items():
                if (fault.post, fault.toward) == (order.post, toward):
                    world.emit(Hit(world.now, index))

    def fault(self, index: int, fault: Fault, active: bool) -> None:
        if fault.kind in ("stall", "divide"):
            self.relief.fault(index, fault, active)
        elif fault.kind == "single-line":
            if active:
                self._closures[index] = fault
            else:
                del self._closures[index]
            self.world.tell(fault.post, Sense("single-line", "start" if active else "end", fault.toward))

    def obstructed(self, train: Running, by: Body) -> None:
        self.relief.obstructed(train, by)

    def divided(self, index: int, train: Running, rear: Body) -> None:
        leg = rear.legs[0]
        if self._ours(leg.from_, leg.to):
            sections = list(pairwise(stretch(self.world.layout, leg.from_, leg.to)))
            rears, told = self._lampless.setdefault((rear.id, sections[-1][1]), ([], []))
            rears.append(rear)
            told += sections[1:]
            self._tell_lamp(rear.id, sections[1:], "start")
            self.relief.divided(index, rear)

    def cleared(self, rear: Body) -> None:
        for key, (rears, told) in list(self._lampless.items()):
            if rear in rears:
                rears.remove(rear)
            if not rears:
                del self._lampless[key]
                self._tell_lamp(rear.id, told, "end")

    def _tell_lamp(self, train: str, sections: list[tuple[str, str]], state: str) -> None:
        for from_, post in sections:
            self.world.tell(post, Sense("no-tail-lamp", state, from_, train))


def install(world: World) -> Plugin:
    return ManualBlock(world)
