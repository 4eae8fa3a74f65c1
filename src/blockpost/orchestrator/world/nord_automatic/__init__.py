"""Nord automatic block outside the posts: the track, the drivers and the engines."""

from __future__ import annotations

from itertools import pairwise

from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.events import Device, Hit
from blockpost.line.inputs import Sense
from blockpost.line.scenario.schema import Fault
from blockpost.orchestrator.world.gates import APPROACH_BRAKING, APPROACH_S, BlockGate, Gate, HomeGate
from blockpost.orchestrator.world.nord_automatic.driver import EntryGate, ExitGate, PanelGate
from blockpost.orchestrator.world.nord_automatic.lineside import Lineside
from blockpost.orchestrator.world.track import Body, Leg
from blockpost.orchestrator.world.train import Running
from blockpost.orchestrator.world.world import Plugin, World


class NordWorld(Plugin):
    watches = (Device,)

    def __init__(self, world: World) -> None:
        self.world = world
        layout = world.layout
        self.tracks = {
            ends: [Lineside(world, site, layout.links[ends].spec) for site in siting.panels(layout, *ends)]
            for ends in layout.directions(siting.SYSTEM)
        }
        self._panels = {(p.site.post, p.site.signal): p for track in self.tracks.values() for p in track}
        self._yards: dict[tuple[str, str], set[int]] = {}

    def equip(self, train: Running) -> None:
        gates = {(gate.post, gate.signal): gate for gate in train.gates}
        for index, leg in enumerate(train.legs):
            if not leg.post and (leg.from_, leg.to) in self.tracks:
                for panel in self.tracks[leg.from_, leg.to]:
                    key = panel.site.post, panel.site.signal
                    gates[key] = _gate(train, index, panel, gates.get(key))
                self._keep_to_braking_distance(train, leg)
        train.gates[:] = sorted(gates.values(), key=lambda gate: gate.x)
        station_m = train.gates[-1].x
        for before, gate in reversed(list(pairwise([None, *train.gates]))):
            if isinstance(gate, EntryGate) or (isinstance(gate, ExitGate) and gate.rear.post):
                station_m = gate.x
            if isinstance(gate, PanelGate):
                gate.place(before, station_m)
            if isinstance(gate, EntryGate):
                train.mark(self._announced_at(gate), gate.announce)

    def _keep_to_braking_distance(self, train: Running, leg: Leg) -> None:
        layout = self.world.layout
        section = layout.links[leg.from_, leg.to].spec
        most = siting.speed_allowed_kmh(section, train.spec)
        if most < min(train.spec.speed, section.speed):
            train.limit(leg.start_m, leg.end_m + layout.places[leg.to].loop_m, most / 3.6)

    def _announced_at(self, entry: EntryGate) -> float:
        """Two sections before the entry panel (Nord II.4), or where the train comes in sight if sooner.

        It is never within the station before, where trains may still change their order.
        """
        speed = self.world.layout.links[entry.call.from_, entry.post].spec.speed / 3.6
        in_sight_m = entry.x - speed * APPROACH_S - speed * speed / (2 * APPROACH_BRAKING)
        passed = [gate for gate in entry.train.gates if gate.x < entry.x]
        left = max(n for n, gate in enumerate(passed) if isinstance(gate, ExitGate) and gate.rear.post)
        return max(passed[left].x + 0.01, min(in_sight_m, passed[max(left, len(passed) - 2)].x + 0.01))

    def notice(self, event: Device) -> None:
        device, _, signal = event.device.partition(" ")
        panel = self._panels.get((event.post, signal))
        if panel and device == "lamps":
            panel.show(event.state)
        elif panel and device == "road":
            panel.set_road(int(event.state))

    def post_down(self, post: str) -> None:
        for (owner, _), panel in self._panels.items():
            if owner == post:
                panel.fall()

    def fault(self, index: int, fault: Fault, active: bool) -> None:
        if fault.kind != "nord-shunting" or not fault.section:
            return
        calls = self._yards.setdefault(fault.section, set())
        (calls.add if active else calls.discard)(index)
        if active:
            self.world.emit(Hit(self.world.now, index))
        self.world.tell(fault.section[1], Sense("yard", "wanted" if calls else "done", fault.section[0]))

    def divided(self, index: int, train: Running, rear: Body) -> None:
        for panel, start_m in self._under(rear):
            if start_m < rear.x and rear.x - rear.length_m < start_m + panel.site.length_m:
                panel.enter(rear, "divided")

    def cleared(self, rear: Body) -> None:
        for panel, _ in self._under(rear):
            panel.leave(rear)

    def _under(self, rear: Body) -> list[tuple[Lineside, float]]:
        """The panels of the open line on which a rear part stands, and where each is."""
        leg = rear.legs[0]
        track = self.tracks.get((leg.from_, leg.to), ())
        return [(panel, leg.start_m + panel.site.at_m) for panel in track if not panel.is_entry]


def _gate(train: Running, index: int, panel: Lineside, plain: Gate | None) -> PanelGate:
    """A panel's gate on the train's leg `index`, in place of the plain signal that its post would have."""
    gate: PanelGate
    if isinstance(plain, BlockGate):
        gate = ExitGate(train, plain.x, plain.post, plain.call, index - 1, plain.home)
    elif isinstance(plain, HomeGate):
        gate = EntryGate(train, plain.x, plain.post, plain.call)
    else:
        gate = PanelGate(
            train, train.legs[index].start_m + panel.site.at_m, panel.site.post, panel.site.signal
        )
    gate.panel = panel
    return gate


def install(world: World) -> Plugin:
    return NordWorld(world)
