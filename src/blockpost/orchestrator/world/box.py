"""The ground outside a signal box: trains follow the points as they lie, over track circuits and pedals."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from msgspec.structs import replace

from blockpost.line.box import NORMAL, Path, Plan, plans
from blockpost.line.box.plan import BUFFER, track_circuit, track_of
from blockpost.line.box.yard import yard_of
from blockpost.line.clock import SECOND
from blockpost.line.events import Accident, Berth, Device, Overrun, Signal
from blockpost.line.inputs import Sense
from blockpost.line.layout import WRONG, block_signal, home_signal
from blockpost.orchestrator.world.box_hump import Slope
from blockpost.orchestrator.world.gates import Gate
from blockpost.orchestrator.world.track import Leg, Mast
from blockpost.orchestrator.world.world import Plugin, World

if TYPE_CHECKING:
    from blockpost.orchestrator.world.train import Running

PEDAL_M = 15
"""A route's pedal lies this far beyond its last point."""
SHUNT_MS = 90 * SECOND
SHUNTER = "shunter"
Mishap = Literal["collision", "derailment", "misroute"]


def install(world: World) -> Plugin:
    return Boxes(world)


class Boxes(Plugin):
    watches = (Device, Berth, Signal)

    def __init__(self, world: World) -> None:
        self.grounds = {post: Ground(world, plan) for post, plan in plans(world.layout).items()}
        self.slopes: dict[str, Slope] = {}
        for post in self.grounds:
            box = world.layout.places[post].spec.box
            if box and (yard := yard_of(box)):
                self.slopes[post] = Slope(world, post, yard, box.rakes)

    def equip(self, train: Running) -> None:
        legs = {leg.post: leg for leg in train.legs if leg.post in self.grounds}
        homes: dict[str, Gate] = {}
        for gate in train.gates:
            if leg := legs.get(gate.post):
                if leg.from_ and gate.signal == home_signal(leg.from_):
                    homes[leg.post] = gate
                    gate.guard = Arrival(self.grounds[leg.post], gate, leg)
                elif leg.to and gate.signal == block_signal(leg.to):
                    gate.guard = Departure(self.grounds[leg.post], gate, leg, homes.get(leg.post))

    def notice(self, event: Any) -> None:
        ground = self.grounds.get(event.post)
        if ground is None:
            return
        if event.post in self.slopes:
            self.slopes[event.post].notice(event)
        if type(event) is Berth:
            ground.occupy(track_circuit(event.track), event.train)
        elif type(event) is Device:
            ground.notice(event)

    def gone(self, train: Running) -> None:
        for ground in self.grounds.values():
            ground.forget(train)


class Ground:
    def __init__(self, world: World, plan: Plan) -> None:
        self.world, self.plan, self.post = world, plan, plan.post
        self.lies = dict.fromkeys(plan.points, NORMAL)
        self.starters = {r.path.start: r.signal for r in plan.roads.values() if r.kind == "departure"}
        self._on: dict[tuple[str, str], Path] = {}
        """The way that each vehicle is taking through a throat, by where it came in."""
        self._occupied: dict[str, list[str]] = {}

    def occupy(self, circuit: str, train: str) -> None:
        self._occupied.setdefault(train, []).append(circuit)
        self.world.tell(self.post, Sense(circuit, "occupied", train=train))

    def free(self, circuit: str, train: str) -> None:
        if circuit in self._occupied.get(train, ()):
            self._occupied[train].remove(circuit)
            if circuit not in self._occupied[train]:
                self.world.tell(self.post, Sense(circuit, "free", train=train))

    def forget(self, train: Running) -> None:
        if train.id in self._occupied:
            for name, start in [key for key in self._on if key[0] == train.id]:
                self.leave(name, start)
            for circuit in list(self._occupied[train.id]):
                self.free(circuit, train.id)
            del self._occupied[train.id]

    def notice(self, event: Device) -> None:
        what, _, part = event.device.partition(" ")
        if what == "point" and part in self.lies:
            self.lies[part] = event.state
            for (train, _), path in list(self._on.items()):
                if dict(path.lies).get(part, event.state) != event.state:
                    self.accident("derailment", train, f"point {part} moves under it")
        elif what == "order":
            mast = self.world.mast(self.post, part)
            mast.papers.pop(event.train, None)
            mast.changed()
        elif what == "shunt" and part in self.plan.roads:
            self._shunt(part)

    def _shunt(self, name: str) -> None:
        """An engine draws out of a siding over the points, and sets back into it."""
        start = self.plan.roads[name].path.start
        if self.enter(SHUNTER, start, "", stops_short=True) is None:
            return

        def back() -> None:
            self.leave(SHUNTER, start)
            self.world.tell(self.post, Sense(name, "shunted"))

        self.world.after(SHUNT_MS, back)

    def accident(self, kind: Mishap, name: str, text: str, other: str = "", *, stops: bool = True) -> None:
        world, train = self.world, self.world.trains.get(name)
        if train is None or not train.wrecked:
            kmh = round(train.at(world.now)[1] * 3.6, 1) if train else 5.0
            world.emit(Accident(world.now, kind, name, self.post, self.post, kmh, other, text))
        for each in (name, other) if stops else ():
            if each in world.trains:
                world.trains[each].wreck()

    def enter(self, train: str, start: str, bound: str, *, stops_short: bool = False) -> Path | None:
        """A vehicle runs onto the points. Gives the way that it takes, or None if it is wrecked."""
        world, path = self.world, self.plan.tracery.follow(start, self.lies)
        world.emit(Device(world.now, self.post, f"throat {start}", "occupied", train=train))
        met = next(
            (
                key[0]
                for key, taken in self._on.items()
                if set(taken.parts) & set(path.parts) and key[1] != start
            ),
            "",
        )
        self._on[train, start] = path
        for part in path.parts:
            self.occupy(self.plan.circuit_of[part], train)
        if gaping := [point for point, _ in path.lies if self.lies[point] == "moving"]:
            self.accident("derailment", train, f"the blades of point {gaping[0]} are not home")
        elif met:
            self.accident("collision", train, "their routes cross", met)
        elif path.end == BUFFER and not stops_short:
            self.accident("derailment", train, f"the points lead to a buffer stop, not to {bound}")
        else:
            for point, leg in path.lies:
                if self.lies[point] != leg:
                    world.tell(self.post, Sense(point, "trailed", train=train))
            return path
        return None

    def leave(self, train: str, start: str) -> None:
        if path := self._on.pop((train, start), None):
            self.world.emit(Device(self.world.now, self.post, f"throat {start}", "clear", train=train))
            for part in path.parts:
                self.free(self.plan.circuit_of[part], train)

    def run_through(self, train: Running, x: float, path: Path) -> None:
        """The tail will clear the points, and the track behind them, and then work the pedal."""

        def cleared() -> None:
            self.leave(train.id, path.start)
            if track := track_of(path.start):
                self.free(track_circuit(track), train.id)

        train.mark(x, cleared, tail=True)
        if pedal := self.plan.pedals.get(path.end):
            worked = Sense(pedal, "worked", train=train.id)
            train.mark(x + PEDAL_M, lambda: self.world.tell(self.post, worked), tail=True)


class Arrival:
    def __init__(self, ground: Ground, gate: Gate, leg: Leg) -> None:
        self.ground, self.gate, self.leg = ground, gate, leg

    def holds(self) -> str:
        return ""

    def go_by(self) -> None:
        ground, gate, train = self.ground, self.gate, self.gate.train
        paper = gate.mast.papers.get(train.id)
        meant = (paper and paper.track) or gate.mast.track
        line = ground.plan.line(self.leg.from_, inward=not gate.signal.startswith(WRONG))
        path = ground.enter(train.id, line, f"track {meant}")
        if path is None:
            return
        track = track_of(path.end)
        if track != meant:
            text = f"the points lead to {f'track {track}' if track else path.end}, not to track {meant}"
            ground.accident("misroute", train.id, text, stops=not track)
        if track:
            gate.mast.track = track
            if paper:
                gate.mast.papers[train.id] = replace(paper, track=track)
            gate.go_by()
            ground.occupy(track_circuit(track), train.id)
            ground.run_through(train, gate.x, path)


class Departure:
    """The starting signal, which a train needs as well as the block's authority."""

    def __init__(self, ground: Ground, gate: Gate, leg: Leg, home: Gate | None) -> None:
        self.ground, self.gate, self.leg, self.home = ground, gate, leg, home
        self._watched: list[Mast] = []
        self._seen_open = False

    def _start(self) -> str:
        track = self.leg.track or (self.home.mast.track if self.home else 0)
        return f"{track}{self.ground.plan.sides[self.leg.to]}"

    def holds(self) -> str:
        ground, train = self.ground, self.gate.train
        signal = ground.starters.get(self._start())
        if signal is None:
            return f"a route from {ground.post} to {self.leg.to}"
        mast = ground.world.mast(ground.post, signal)
        if train not in mast.watchers:
            mast.watchers[train] = None
            self._watched.append(mast)
        if mast.aspect == "stop" and not (self.gate.stopped and train.id in mast.papers):
            return f"signal {signal} at {ground.post}"
        self._seen_open = True
        return ""

    def go_by(self) -> None:
        ground, gate, train, start = self.ground, self.gate, self.gate.train, self._start()
        world, seen_open, overrun = ground.world, self._seen_open, bool(self.holds())
        for mast in self._watched:
            mast.watchers.pop(train, None)
            mast.papers.pop(train.id, None)
        if overrun:
            world.emit(Overrun(world.now, train.id, ground.post, ground.starters.get(start, ""), seen_open))
        line = ground.plan.line(self.leg.to, inward=gate.mast.twin is not None)
        path = ground.enter(train.id, start, line)
        if path and path.end != line:
            ground.accident("misroute", train.id, f"the points lead to {path.end}, not to {line}")
        elif path:
            twin, spent = gate.mast.twin, gate.mast.spent
            gate.go_by()
            if twin:
                # It has used the wrong line's signal, and not the block's.
                gate.mast.spent = spent
            ground.run_through(train, gate.x, path)
            if overrun:
                train.pull_up()
