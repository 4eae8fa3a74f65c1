"""The conductor. An engine calls `next_time`, `begin` and `finish` in turn, and only steps the posts."""

import heapq
from collections.abc import Mapping

from msgspec.structs import replace

from blockpost.line import catalogue
from blockpost.line.clock import HOUR, MINUTE
from blockpost.line.errors import BadInput
from blockpost.line.events import Event, FaultEvent, Hit, Violation
from blockpost.line.inputs import Act, Defect, Heard, Input, Reply, Restarted
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Action, Fault, Move, Scenario, Train
from blockpost.orchestrator.checker import Checker
from blockpost.orchestrator.simulation.plans import Plan, Plans
from blockpost.orchestrator.simulation.records import Change, Outcome, Round, Sink, Verdict
from blockpost.orchestrator.simulation.wires import Wires
from blockpost.orchestrator.world.world import World

STUCK_MS = 2 * HOUR
"""Trains are stuck once nothing has moved for this long and nothing more is planned."""
SETTLE_MS = 30 * MINUTE
"""How long the posts may go on after the last arrival and the last plan."""
BATCH = 2_048
NEVER = 1 << 62
UNSCHEDULED = -1
"""The index of a fault that is not in the scenario."""


class Simulation:
    def __init__(self, scenario: Scenario, sink: Sink, *, open_ended: bool = False) -> None:
        """With `open_ended`, time goes on until the scenario's `end` or `close`, even with nothing to do."""
        self.layout = layout = Layout(scenario)
        self.now = layout.start - 1
        self.open_ended = open_ended
        self.reproducible = True
        self.down: dict[str, set[int]] = {}
        """The posts that are down, each with the faults that keep it so."""
        self._sink = sink
        self._events: list[Event] = []
        self._inputs: dict[str, list[Input]] = {post: [] for post in layout.places}
        self._stepping: dict[str, list[Input]] = {}
        self._backlog: dict[str, list[Input]] = {}
        self._down_since: dict[str, int] = {}
        self._order = {post: number for number, post in enumerate(layout.places)}
        self._wakes: list[tuple[int, str]] = []
        self._wake_at: dict[str, int | None] = {}
        self._hits: dict[int, int] = {}
        self._violations: list[Violation] = []
        self._kinds = catalogue.kinds(scenario) if scenario.faults else {}
        self._checker = Checker(layout)
        self._plans = Plans(layout)
        self.world = World(layout, self._events.append, self._tell)
        self._wires = Wires(layout, self.world, self.down)
        periods = (period.until for post in scenario.posts for period in post.closed)
        self._last_reopening = max(periods, default=0)

    @property
    def scenario(self) -> Scenario:
        return self._plans.scenario()

    @property
    def end(self) -> int | None:
        return self._plans.end

    @property
    def awaited(self) -> list[str]:
        """The posts that went down when nobody had planned it."""
        return [post for post, causes in self.down.items() if UNSCHEDULED in causes]

    def next_time(self) -> int | None:
        """When the next round is, or None if there is none."""
        wakes, plans, world = self._wakes, self._plans, self.world
        while wakes and self._wake_at[wakes[0][1]] != wakes[0][0]:
            heapq.heappop(wakes)
        t = self.now + 1 if self._inputs else NEVER
        for heap in (wakes, self._wires.flights, world.agenda, plans.heap):
            if heap and heap[0][0] < t:
                t = heap[0][0]
        if plans.end is not None:
            return t if t <= plans.end else None
        if plans.heap or t <= world.busy_until or self.open_ended or self.awaited:
            return None if t == NEVER else t
        return t if t <= self._patience() else None

    def begin(self, t: int | None = None) -> Round:
        """Start the next round. `t` only saves asking `next_time` again."""
        now = t if t is not None else self.next_time()
        if now is None:
            raise RuntimeError("the run is over")
        world, wakes = self.world, self._wakes
        self.now = world.now = now
        heap = self._plans.heap
        changes = self._follow_plans() if heap and heap[0][0] <= now else ()
        if world.agenda and world.agenda[0][0] <= now:
            world.run_due()
        if self._wires.flights:
            self._wires.deliver(now)
        steps = self._inputs
        while wakes and wakes[0][0] <= now:
            wake, post = heapq.heappop(wakes)
            if self._wake_at[post] == wake and post not in steps:
                steps[post] = []
        if len(steps) > 1:
            steps = {post: steps[post] for post in sorted(steps, key=self._order.__getitem__)}
        self._inputs, self._stepping = {}, steps
        return Round(now, steps, changes)

    def finish(self, replies: Mapping[str, Reply]) -> None:
        """A post with no reply has not taken its step, and is down until `regain`."""
        missed: list[tuple[str, int]] = []
        for post, inputs in self._stepping.items():
            if post not in replies:
                self.lose(post, untaken=inputs)
            elif replies[post].missed:
                missed += replies[post].missed
                self.reproducible = False
        self._wires.record(self.now, missed)
        for post in self._stepping:
            if post in replies:
                self._apply(post, replies[post])
        if len(self._events) >= BATCH:
            self.flush()

    def flush(self) -> None:
        """Check the events so far, and give them to the sink."""
        if self._events:
            events = self._checker.review(self._events)
            self._events.clear()
            for event in events:
                if type(event) is Hit:
                    self._hits[event.index] = self._hits.get(event.index, 0) + 1
                elif type(event) is Violation:
                    self._violations.append(event)
            self._sink(events)

    def idle_until(self, t: int) -> None:
        """Let time pass. No round may be due by then."""
        self.now = self.world.now = max(self.now, t)

    def close(self) -> Outcome:
        """End the run. One that is cut short records that as its scenario's `end`."""
        plans, world = self._plans, self.world
        if self.next_time() is not None or self.awaited or self.open_ended:
            plans.end = max(self.now, self.layout.start)
        if plans.end is not None:
            self.idle_until(plans.end)
        given_up = plans.end is None or (not plans.heap and plans.end >= self._patience())
        stuck = world.stuck() if given_up else []
        self._events += stuck
        self.flush()
        verdict: Verdict = "stuck" if stuck else "safe"
        if any(violation.rule != "stuck" for violation in self._violations):
            verdict = "unsafe"
        return Outcome(
            self.scenario,
            verdict,
            tuple(self._violations),
            len(plans.trains) + len(world.extra_trains),
            world.arrived,
            tuple(self._hits.get(index, 0) for index in range(len(plans.faults))),
            self.reproducible,
            self.now,
            tuple(world.extra_trains),
        )

    # Live changes. Each takes effect at its own time, or in the next millisecond if that has passed.

    def add_action(self, action: Action) -> None:
        self._plans.add_action(replace(action, at=max(action.at, self.now + 1)))

    def add_fault(self, fault: Fault) -> int:
        """Returns the fault's index."""
        at = max(fault.at, self.now + 1)
        until = None if fault.until is None else max(fault.until, at + 1)
        self._kinds = self._kinds or catalogue.kinds(self.layout.scenario)
        return self._plans.add_fault(replace(fault, at=at, until=until))

    def mend(self, index: int, at: int = 0) -> None:
        self._plans.mend(index, max(at, self.now + 1))

    def add_train(self, train: Train) -> None:
        for post in (train.from_, train.to):
            if not self.layout.places[post].tracks:
                raise BadInput(f'train {train.id} cannot start or end at "{post}", which has no tracks')
        added = max(train.added or 0, self.now + 1)
        self._plans.add_train(replace(train, added=added, depart=max(train.depart, added)))

    # Posts that go down.

    def lose(self, post: str, untaken: list[Input] | None = None) -> None:
        """A post cannot be reached, and nobody planned that."""
        if post not in self.awaited:
            self.reproducible = False
            self._events.append(
                FaultEvent(max(self.now, self.layout.start), "unreachable", "start", -1, post)
            )
            self._inputs[post] = [*(untaken or ()), *self._inputs.get(post, ())]
            self._take_down(post, UNSCHEDULED)

    def regain(self, post: str) -> None:
        if post in self.awaited:
            self._events.append(FaultEvent(self.now, "unreachable", "end", UNSCHEDULED, post))
            self.world.busy_until = max(self.world.busy_until, self.now)
            self._bring_up(post, UNSCHEDULED)

    def _take_down(self, post: str, cause: int) -> None:
        first = post not in self.down
        self.down.setdefault(post, set()).add(cause)
        held = (item for item in self._inputs.pop(post, ()) if type(item) is not Heard)
        self._backlog.setdefault(post, []).extend(held)
        if first:
            self._down_since[post], self._wake_at[post] = self.now, None
            self.world.post_down(post)
            self._wires.post_down(post)

    def _bring_up(self, post: str, cause: int) -> None:
        self.down[post].discard(cause)
        if not self.down[post]:
            del self.down[post]
            backlog = self._backlog.pop(post)
            seen = [item for item in backlog if type(item) is not Act]
            moves = [item for item in backlog if type(item) is Act]
            self._inputs[post] = [*seen, Restarted(self._down_since.pop(post)), *moves]
            self._wires.check_steady()

    # One round.

    def _tell(self, post: str, item: Input) -> None:
        if post in self._inputs:
            self._inputs[post].append(item)
        elif post not in self.down:
            self._inputs[post] = [item]
        elif type(item) is not Heard:
            self._backlog[post].append(item)

    def _patience(self) -> int:
        if self.world.trains:
            return max(self.world.busy_until, self._last_reopening) + STUCK_MS
        return self.world.busy_until + SETTLE_MS

    def _follow_plans(self) -> tuple[Change, ...]:
        plans, world, changes = self._plans, self.world, []
        world.busy_until = max(world.busy_until, self.now)
        while plans.heap and plans.heap[0][0] <= self.now:
            _, plan, index = heapq.heappop(plans.heap)
            if plan is Plan.MAKE_UP:
                world.make_up(plans.trains[index])
            elif plan is Plan.TIMETABLE:
                world.timetable(plans.trains[index])
            elif plan is Plan.ACT:
                action = plans.actions[index]
                move = Move(**{name: getattr(action, name) for name in Move.__struct_fields__})
                self._tell(action.post, Act(move, action.instead))
            else:
                change = Change(index, plans.faults[index], plan is Plan.FAULT)
                if self._change(change) in ("network", "process"):
                    changes.append(change)
        return tuple(changes)

    def _change(self, change: Change) -> str:
        index, fault, active = change.index, change.fault, change.active
        self._events.append(FaultEvent(self.now, fault.kind, "start" if active else "end", index))
        acts_on = self._kinds[fault.kind].acts_on
        if acts_on in ("wire", "network"):
            self._wires.change(self.now, index, fault, active)
        elif acts_on == "process" and active:
            self._events.append(Hit(self.now, index))
            self._take_down(fault.post, index)
        elif acts_on == "process":
            self._bring_up(fault.post, index)
        elif acts_on in ("device", "signaller"):
            for post in (fault.post,) if fault.post else fault.section or ():
                # A post must not know when its fault will end: in a live run, nobody does.
                self._tell(post, Defect(index, replace(fault, until=None), active))
        self.world.fault(index, fault, active)
        return acts_on

    def _apply(self, post: str, reply: Reply) -> None:
        if reply.events:
            followers, emit = self.world.followers, self._events.append
            for event in reply.events:
                emit(event)
                if type(event) in followers:
                    for follow in followers[type(event)]:
                        follow(event)
        for sent in reply.sent:
            self._wires.send(self.now, post, sent)
        wake = reply.wake
        if wake is not None and wake != self._wake_at.get(post):
            wake = max(wake, self.now + 1)
            heapq.heappush(self._wakes, (wake, post))
        self._wake_at[post] = wake
