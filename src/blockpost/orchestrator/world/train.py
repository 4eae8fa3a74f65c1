"""One train on its journey, and its driver.

The driver knows the state of every signal within his braking distance, as distant signals would tell
him. He plans one phase of motion at a time, and plans again whenever something changes.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable
from math import inf, sqrt
from typing import TYPE_CHECKING

from blockpost.line.clock import SECOND
from blockpost.line.events import Accident, Arrive, Hit, Leave, Motion, Wait
from blockpost.line.inputs import Sight
from blockpost.line.scenario.schema import Train
from blockpost.orchestrator.world.driving import SLACK, Phase, next_phase
from blockpost.orchestrator.world.gates import Gate
from blockpost.orchestrator.world.journey import lay_out
from blockpost.orchestrator.world.lookout import MARGIN_M, Obstacle, look_ahead
from blockpost.orchestrator.world.track import Body, Segment

if TYPE_CHECKING:
    from blockpost.orchestrator.world.world import World

REACTION_MS = SECOND
PULLED_UP_MS = 30 * SECOND
"""How long a train stands after passing a signal at stop, before it goes on at sight."""

Mark = tuple[float, int, Callable[[], None]]


class Running(Body):
    def __init__(self, world: World, spec: Train) -> None:
        super().__init__(spec.id, [], 0.0, spec.length)
        self.world = world
        self.spec = spec
        self.top_speed = spec.speed / 3.6
        self.gates: list[Gate] = []
        """The gates still ahead, nearest first."""
        self.limits: list[tuple[float, float, float]] = []
        """From where to where a speed limit holds, and the limit."""
        self.speed_cap = inf
        self.at_sight = False
        self.on_line = False
        self.stalls: dict[int, bool] = {}
        """Each fault that holds it, and whether it has yet kept it from moving."""
        self.waiting = ""
        self._rates = (spec.acceleration, spec.braking)
        settings = world.layout.settings
        can_stop = sqrt(2 * spec.braking * (settings.sight_distance - MARGIN_M - 2))
        self._sight_speed = min(settings.sight_speed / 3.6, can_stop)
        self._horizon_m = self.top_speed**2 / (2 * spec.braking) + 1
        self._phase: Phase | None = None
        self._head_marks: list[Mark] = []
        self._tail_marks: list[Mark] = []
        self._mark_count = 0
        self._pulling_up = False
        self._resting_until = 0
        self._due: int | None = None
        lay_out(self)

    def at(self, now: int) -> tuple[float, float]:
        return self._phase.at(now) if self._phase else (self.x, 0.0)

    # What gates and plug-ins use.

    def mark(self, x: float, callback: Callable[[], None], *, tail: bool = False) -> None:
        """Call back when the head, or the tail, reaches `x`. All tail marks are reached on arrival."""
        self._mark_count += 1
        heapq.heappush(self._tail_marks if tail else self._head_marks, (x, self._mark_count, callback))

    def limit(self, start_m: float, end_m: float, speed: float) -> None:
        """Keep to `speed` from when the head is at `start_m` until the tail is at `end_m`."""
        self.limits.append((start_m, end_m, speed))
        self.mark(start_m, _nothing)
        self.mark(end_m, _nothing, tail=True)

    def take_track(self, index: int, track: int) -> None:
        leg = self.legs[index]
        leg.track = track
        order = self.world.layout.places[leg.post].neighbours.index
        if leg.from_ and leg.to:
            leg.forward = order(leg.from_) < order(leg.to)
        else:
            leg.forward = order(leg.from_) == 0 if leg.from_ else order(leg.to) != 0
        self._occupy(index, self.world.segment(leg.post, track))

    def take_section(self, index: int, wrong_line: bool) -> None:
        leg = self.legs[index]
        single = self.world.layout.links[leg.from_, leg.to].system.single
        leg.forward = leg.from_ < leg.to if single else not wrong_line
        ends = (leg.from_, leg.to) if leg.forward else (leg.to, leg.from_)
        self._occupy(index, self.world.segment(*ends))

    def berth(self, track: int) -> None:
        self.take_track(0, track)
        self.on_line, self.waiting = True, ""
        self.world.emit(Motion(self.world.now, self.id, round(self.x, 1), 0.0, 0.0))
        self._call_at(self.world.now + 1)

    def pull_up(self) -> None:
        """Brake to a stand, and then go on at sight."""
        self._pulling_up = self.at_sight = True

    def stop_dead(self) -> None:
        self._pulling_up = False
        if self._phase:
            self._follow(None, self.at(self.world.now)[0])

    def wreck(self) -> None:
        self.stop_dead()
        self.wrecked = True
        self.wait("the breakdown gang")

    def wake(self) -> None:
        if self.on_line:
            due = self.world.now + (1 if self._phase else REACTION_MS)
            if self._due is None or due < self._due:
                self._call_at(due)

    def wait(self, text: str, signal: str = "") -> None:
        if text != self.waiting:
            self.waiting = text
            self.world.emit(Wait(self.world.now, self.id, self.gates[0].post, text, signal))

    def finish(self) -> None:
        """Arrive, and leave the line."""
        last = self.legs[-1]
        self._move_tail(last.start_m)
        while self._tail_marks:
            heapq.heappop(self._tail_marks)[2]()
        self.world.emit(Arrive(self.world.now, self.id, last.post))
        self.world.tell(last.post, Sight("ended", self.id, last.from_, last.track))
        self.world.arrived += 1
        self.vanish()

    def vanish(self) -> None:
        for leg in self.legs[self.tail_leg : self.head_leg + 1]:
            if leg.segment is not None:
                leg.segment.remove(self)
        for gate in self.gates:
            gate.mast.watchers.pop(self, None)
        self.on_line, self._due = False, None
        self.release_followers()
        self.world.gone(self)

    # Driving.

    def _occupy(self, index: int, segment: Segment) -> None:
        self.head_leg = index
        self.legs[index].segment = segment
        for other in segment:
            other.wake()
        segment.append(self)

    def _call_at(self, t: int) -> None:
        self._due = t
        self.world.at(t, self._drive)

    def _drive(self) -> None:
        now = self.world.now
        if now != self._due or self.wrecked:
            return
        x, v = self._phase.at(now) if self._phase else (self.x, 0.0)
        if self._phase:
            self._pass_marks(x, self._phase.x1)
        if v <= SLACK:
            v = 0.0
            self._come_to_rest(x)
        self._due = None
        if self.on_line and not self.wrecked:
            self._plan(now, x, v)

    def _pass_marks(self, x: float, bound_for: float) -> None:
        gates, reach = self.gates, x + SLACK
        self._move_tail(reach - self.length_m)
        while gates[0].x <= reach and gates[0].x < bound_for - SLACK and len(gates) > 1:
            gate = gates.pop(0)
            (gate.guard or gate).go_by()
            if self.wrecked:
                return
        marks = self._head_marks
        while marks and marks[0][0] <= reach:
            heapq.heappop(marks)[2]()
        marks, reach = self._tail_marks, reach - self.length_m
        while marks and marks[0][0] <= reach:
            heapq.heappop(marks)[2]()

    def _move_tail(self, tail_m: float) -> None:
        world = self.world
        while self.tail_leg < self.head_leg and (leg := self.legs[self.tail_leg]).end_m <= tail_m:
            self.tail_leg += 1
            onward = self.legs[self.tail_leg]
            if leg.segment is not None:
                leg.segment.remove(self)
            if not leg.post:
                if leg.complete:
                    world.emit(Leave(world.now, self.id, leg.from_, leg.to))
                world.tell(leg.to, Sight("tail_in", self.id, leg.from_, onward.track, leg.complete))
            if not onward.post:
                world.tell(onward.from_, Sight("tail_out", self.id, onward.to, leg.track, leg.complete))
                if world.mishaps.divisions:
                    world.mishaps.try_to_divide(self)

    def _come_to_rest(self, x: float) -> None:
        if self._phase and self._phase.v1 <= SLACK:
            self._follow(None, x)
            if self._pulling_up:
                self._pulling_up, self._resting_until = False, self.world.now + PULLED_UP_MS
        gate = self.gates[0]
        if not gate.stopped and gate.x <= x + SLACK:
            gate.halt()

    def _plan(self, now: int, x: float, v: float) -> None:
        top, goal_x, goal_v = self._goal(now, x)
        segment = self.legs[self.head_leg].segment
        obstacle = look_ahead(self, x, v) if segment and len(segment) > 1 else None
        if obstacle and obstacle.struck:
            self._collide(obstacle.body, v)
            return
        blocked = False
        if obstacle and obstacle.stop_m is not None:
            blocked = obstacle.stop_m < goal_x + goal_v * goal_v / (2 * self._rates[1])
            if blocked:
                goal_x, goal_v = obstacle.stop_m, 0.0
        phase = next_phase(now, x, v, top, goal_x, goal_v, self._rates)
        if phase is None or self.stalls:
            self._follow(None, x)
            self._stand(now, obstacle if blocked else None, stalled=phase is not None)
            return
        self._follow(phase, x)
        gate_x = self.gates[0].x
        next_m = gate_x if gate_x < phase.x1 - SLACK else inf
        if self.tail_leg < self.head_leg:
            next_m = min(next_m, self.legs[self.tail_leg].end_m + self.length_m)
        if self._head_marks:
            next_m = min(next_m, self._head_marks[0][0])
        if self._tail_marks:
            next_m = min(next_m, self._tail_marks[0][0] + self.length_m)
        due = max(now + 1, phase.reaches(next_m))
        self._keep_busy(min(due, now + obstacle.look_again_ms) if obstacle else due)

    def _goal(self, now: int, x: float) -> tuple[float, float, float]:
        """The top speed here, and the place ahead that most restricts the train, with its speed."""
        top = min(self.top_speed, self.speed_cap, self._sight_speed if self.at_sight else inf)
        if self._pulling_up or now < self._resting_until:
            return top, x, 0.0
        horizon = self.gates[0].x + self._horizon_m
        for gate in self.gates:
            if gate.x > horizon:
                break
            gate.mast.watchers[self] = None
            if not gate.is_open(now) or (gate.guard and gate.guard.holds()):
                break
        goal_x, goal_v = gate.x, 0.0
        if self.limits:
            top, goal_x, goal_v = self._restrict(x + SLACK, top, goal_x)
        return top, goal_x, goal_v

    def _restrict(self, x: float, top: float, goal_x: float) -> tuple[float, float, float]:
        self.limits = [limit for limit in self.limits if limit[1] > x - self.length_m]
        top = min([top, *(speed for start, _, speed in self.limits if start <= x)])
        goal_v, braking = 0.0, 2 * self._rates[1]
        for start, _, speed in self.limits:
            if start > x and speed < top and speed * speed + braking * start < goal_v**2 + braking * goal_x:
                goal_x, goal_v = start, speed
        return top, goal_x, goal_v

    def _follow(self, phase: Phase | None, x: float) -> None:
        before, self._phase, self.x = self._phase, phase, x
        if (before and before.acceleration) == (phase and phase.acceleration):
            return
        self.moving = phase is not None
        kmh, acceleration = (round(phase.v0 * 3.6, 1), phase.acceleration) if phase else (0.0, 0.0)
        self.world.emit(Motion(self.world.now, self.id, round(x, 1), kmh, acceleration))
        if phase and not before:
            self.waiting = ""
            self.release_followers()

    def _stand(self, now: int, obstacle: Obstacle | None, *, stalled: bool) -> None:
        gate = self.gates[0]
        if stalled:
            for index, felt in self.stalls.items():
                if not felt:
                    self.stalls[index] = True
                    self.world.emit(Hit(now, index))
            self.wait("its engine to be repaired")
        elif now < (until := max(self._resting_until, gate.ready_at)):
            self._keep_busy(until)
        elif obstacle:
            if obstacle.body.moving:
                self._keep_busy(now + obstacle.look_again_ms)
            else:
                obstacle.body.followers[self] = None
            self.wait(f"train {obstacle.body.id} ahead of it")
            for plugin in self.world.plugins:
                plugin.obstructed(self, obstacle.body)
        else:
            held = gate.guard and gate.is_open(now) and gate.guard.holds()
            self.wait(held or gate.waiting_for(), gate.signal)

    def _keep_busy(self, until: int) -> None:
        self.world.busy_until = max(self.world.busy_until, until)
        if self._due is None or until < self._due:
            self._call_at(until)

    def _collide(self, other: Body, v: float) -> None:
        leg = self.legs[self.head_leg]
        from_, to = (leg.post, leg.post) if leg.post else (leg.from_, leg.to)
        self.world.emit(
            Accident(self.world.now, "collision", self.id, from_, to, round(v * 3.6, 1), other.id)
        )
        if not leg.post:
            for post, side in ((from_, to), (to, from_)):
                self.world.tell(post, Sight("report", self.id, side, text=f"collision with train {other.id}"))
        self.wreck()
        other.wreck()


def _nothing() -> None:
    """A mark that only makes the driver plan again."""
