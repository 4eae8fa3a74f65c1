"""Assistance (art. 16): a failed train, or a rear part, is fetched by whatever comes up behind it.

The crew's request reaches the post in rear, whose guard may then send the next train in at once. If
nothing stands behind the casualty yet, a relief engine sets out from the station in rear.
"""

from collections.abc import Callable
from math import inf

from blockpost.line.catalogue.sncf_manual import SYSTEM, stretch
from blockpost.line.clock import MINUTE
from blockpost.line.events import Arrive, Device, Leave, Motion
from blockpost.line.inputs import Sense, Sight
from blockpost.line.scenario.schema import Fault, Train
from blockpost.orchestrator.world.track import Body, Leg
from blockpost.orchestrator.world.train import Running
from blockpost.orchestrator.world.world import World

CALL_MS = 5 * MINUTE
"""From the mishap to the request for assistance."""
STEAM_MS = 8 * MINUTE
COUPLING_MS = 3 * MINUTE
AT_HAND_MS = 15 * MINUTE
"""A train that fails in a station is seen to by the engine that is there."""
OTHER_WAY_MS = 90 * MINUTE
"""If nothing can get in behind it, the casualty is drawn out from the far end after this long."""
ENGINE_M = 20.0
ROOM_M = 15.0


class Relief:
    def __init__(self, world: World, accounted_for: Callable[[Body], None]) -> None:
        """`accounted_for` is told of a rear part that a helper has taken in charge."""
        self.world = world
        self._accounted_for = accounted_for
        self._wanted: dict[int, str] = {}
        """The faults that call for relief, each with its train."""
        self._asked: dict[int, Leg] = {}
        self._coupling: set[Body] = set()

    def fault(self, index: int, fault: Fault, active: bool) -> None:
        if not active:
            self._withdraw(index)
        elif fault.relief or (fault.relief is None and fault.until is None):
            self._wanted[index] = fault.train
            stalled = fault.kind == "stall" and fault.train in self.world.trains
            if stalled or index in self.world.mishaps.rear_parts:
                self._call_soon(index)

    def equip(self, train: Running) -> None:
        for index in train.stalls:
            if index in self._wanted:
                self._call_soon(index)

    def divided(self, index: int, rear: Body) -> None:
        if index in self._wanted:
            self._call_soon(index)

    def _call_soon(self, index: int) -> None:
        self.world.at(self.world.now + CALL_MS, lambda: self._call(index))

    def _withdraw(self, index: int) -> None:
        train, leg = self._wanted.pop(index, ""), self._asked.pop(index, None)
        if leg:
            self.world.tell(leg.from_, Sense("distress", "end", leg.to, train))

    def _mend(self, index: int) -> None:
        self._withdraw(index)
        self.world.mishaps.end(index)

    # Sending for help.

    def _call(self, index: int) -> None:
        world, name = self.world, self._wanted.get(index, "")
        body = world.mishaps.rear_parts.get(index) or world.trains.get(name)
        if not name or body is None or body.wrecked:
            return
        if isinstance(body, Running) and not body.on_line:
            self._call_soon(index)
            return
        leg, layout = body.legs[body.tail_leg], world.layout
        ends = (
            [(leg.post, n) for n in layout.places[leg.post].neighbours] if leg.post else [(leg.from_, leg.to)]
        )
        if all(layout.links[each].system.name != SYSTEM for each in ends):
            return
        world.at(world.now + (AT_HAND_MS if leg.post else OTHER_WAY_MS), lambda: self._mend(index))
        if leg.post or not leg.forward:
            return
        self._asked[index] = leg
        if body.followers:
            self.obstructed(next(iter(body.followers)), body)
            return
        world.emit(Device(world.now, leg.from_, "distress", "start", leg.to, name))
        world.tell(leg.from_, Sense("distress", "start", leg.to, name))
        planned = (train for train in layout.scenario.trains if train.depart >= world.now)
        if all(train.assists != name for train in (*planned, *(t.spec for t in world.trains.values()))):
            self._send_engine(name, leg)

    def _send_engine(self, casualty: str, leg: Leg) -> None:
        layout = self.world.layout
        route = [*stretch(layout, leg.to, leg.from_)[:0:-1], *stretch(layout, leg.from_, leg.to)[1:]]
        name = f"SEC-{casualty}"
        while name in layout.trains:
            name += "b"
        engine = Train(
            id=name,
            from_=route[0],
            to=route[-1],
            via=tuple(route[1:-1]),
            depart=self.world.now + STEAM_MS,
            speed=60,
            length=ENGINE_M,
            added=self.world.now,
            assists=casualty,
        )
        self.world.add_train(engine)

    # Coupling up.

    def _troubles(self, body: Body) -> list[int]:
        if isinstance(body, Running):
            return list(body.stalls)
        return [index for index, rear in self.world.mishaps.rear_parts.items() if rear is body]

    def obstructed(self, helper: Running, body: Body) -> None:
        troubles, leg = self._troubles(body), helper.legs[helper.head_leg]
        if not troubles or leg.post or body in self._coupling:
            return
        if helper.spec.assists == body.id or any(index in self._asked for index in troubles):
            self._coupling.add(body)
            self.world.after(COUPLING_MS, lambda: self._coupled(helper, body))

    def _coupled(self, helper: Running, body: Body) -> None:
        world, troubles = self.world, self._troubles(body)
        self._coupling.discard(body)
        if not troubles or helper not in body.followers or not helper.on_line or helper.moving:
            return
        if helper.stalls or helper.wrecked or body.wrecked:
            return
        leg = helper.legs[helper.head_leg]
        world.emit(Device(world.now, leg.from_, "relief", f"coupled to {body.id}", leg.to, helper.id))
        if not isinstance(body, Running):
            self._propel(helper, body, troubles[0])
            return
        for index in troubles:
            self._mend(index)
        self._creep(body)
        manned = not world.layout.places[leg.to].spec.closed
        light = helper.length_m == helper.spec.length and helper.tail_leg == helper.head_leg
        if helper.spec.assists == body.id and light and manned:
            self._join(helper, body)

    def _creep(self, train: Running) -> None:
        """It is pushed to the end of the section at the speed for running at sight."""

        def free() -> None:
            train.speed_cap = inf

        train.speed_cap = self.world.layout.settings.sight_speed / 3.6
        train.mark(train.legs[train.tail_leg].end_m, free, tail=True)

    def _join(self, engine: Running, train: Running) -> None:
        """The engine becomes part of the train, as far as its own destination."""
        world, name, home = self.world, engine.id, engine.spec.to
        leg, number = train.legs[train.tail_leg], engine.gates[0].hands_in
        last_leg = next((each for each in train.legs[train.tail_leg :] if each.to == home), train.legs[-1])
        engine.vanish()
        world.tell(home, Sight("ended", name, engine.legs[-1].from_))
        train.length_m += engine.length_m
        gate = train.gates[0]
        if gate.x <= leg.end_m and not gate.stopped:
            gate.owes_stop = True

        def out_of_section() -> None:
            world.emit(Leave(world.now, name, leg.from_, leg.to))
            world.tell(leg.to, Sight("bulletin" if number else "head_in", name, leg.from_, number=number))
            # The train has stopped at the post, so its crew vouch for the engine even in fog.
            for what in ("tail_in", "cleared", "ended"):
                world.tell(leg.to, Sight(what, name, leg.from_))

        def at_station() -> None:
            train.length_m = min(train.length_m, train.spec.length)
            world.arrived += 1
            world.emit(Arrive(world.now, name, home))
            if last_leg is not leg and not last_leg.post:
                world.tell(home, Sense("relief", "arrived", last_leg.from_, name))

        train.mark(leg.end_m, out_of_section, tail=True)
        train.mark(last_leg.end_m, at_station, tail=True)

    def _propel(self, helper: Running, rear: Body, index: int) -> None:
        """The rear part becomes the helper's front, and is left at the next station."""
        world, leg, own = self.world, helper.legs[helper.head_leg], rear.legs[0]
        segment, head_m = own.segment or [], rear.span(leg, world.now)[1]
        others = (other.span(leg, world.now) for other in segment if other is not rear)
        if any(high > head_m and low < head_m + ROOM_M for low, high, _ in others):
            # Its own front part stands just ahead, so the two are simply coupled up again.
            self._mend(index)
            return
        self._withdraw(index)
        del world.mishaps.rear_parts[index]
        segment.remove(rear)
        helper.length_m += head_m - helper.x
        helper.x = head_m
        world.emit(Motion(world.now, helper.id, round(head_m, 1), 0.0, 0.0))
        rear.release_followers()
        self._accounted_for(rear)

        def out_of_section() -> None:
            own.complete = True
            world.emit(Leave(world.now, rear.id, leg.from_, leg.to))
            world.tell(leg.to, Sight("cleared", rear.id, leg.from_))
            world.tell(leg.from_, Sight("cleared", rear.id, leg.to))
            for plugin in world.plugins:
                plugin.cleared(rear)

        def at_station() -> None:
            helper.length_m = min(helper.length_m, helper.spec.length)

        station = next(each for each in helper.legs[helper.head_leg :] if each.post)
        helper.mark(leg.end_m, out_of_section, tail=True)
        helper.mark(station.start_m, at_station, tail=True)
