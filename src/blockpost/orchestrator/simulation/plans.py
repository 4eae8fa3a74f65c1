"""What a scenario plans, in time order, and the changes made to it while it runs.

Plans of one instant are ordered by kind and then by their place in the scenario, never by when they
were made. That is why a run with live changes replays from the amended scenario to the same trace.
"""

import heapq
from enum import IntEnum

from msgspec.structs import replace

from blockpost.line.layout import READY_LEAD_MS, Layout
from blockpost.line.scenario.schema import Action, Fault, Scenario, Train


class Plan(IntEnum):
    MEND = 0
    FAULT = 1
    TIMETABLE = 2
    MAKE_UP = 3
    ACT = 4


class Plans:
    def __init__(self, layout: Layout) -> None:
        self._original = layout.scenario
        self._start = layout.start
        self.heap: list[tuple[int, Plan, int]] = []
        self.faults: list[Fault] = []
        self.trains: list[Train] = []
        self.actions: list[Action] = []
        self.end = self._original.end
        for fault in self._original.faults:
            self.add_fault(fault)
        for train in self._original.trains:
            self.add_train(train)
        for action in self._original.actions:
            self.add_action(action)

    def scenario(self) -> Scenario:
        lists = {"faults": tuple(self.faults), "trains": tuple(self.trains), "actions": tuple(self.actions)}
        amended = replace(self._original, end=self.end, **lists)
        return self._original if amended == self._original else replace(amended, start=self._start)

    def add_fault(self, fault: Fault) -> int:
        index = len(self.faults)
        self.faults.append(fault)
        self._plan(fault.at, Plan.FAULT, index)
        if fault.until is not None:
            self._plan(max(fault.until, self._start + 1), Plan.MEND, index)
        return index

    def mend(self, index: int, t: int) -> None:
        fault = self.faults[index]
        t = max(t, fault.at + 1)
        if fault.until is not None and fault.until <= t:
            return
        if fault.kind in ("stall", "divide") and fault.until is None and fault.relief is None:
            # With no `until`, relief may already have been sent for.
            fault = replace(fault, relief=True)
        self.faults[index] = replace(fault, until=t)
        self.heap[:] = sorted(plan for plan in self.heap if plan[1:] != (Plan.MEND, index))
        self._plan(t, Plan.MEND, index)

    def add_train(self, train: Train) -> None:
        if train.added is not None:
            self._plan(train.added, Plan.TIMETABLE, len(self.trains))
        self._plan(max(train.depart - READY_LEAD_MS, train.added or 0), Plan.MAKE_UP, len(self.trains))
        self.trains.append(train)

    def add_action(self, action: Action) -> None:
        self._plan(action.at, Plan.ACT, len(self.actions))
        self.actions.append(action)

    def _plan(self, t: int, plan: Plan, index: int) -> None:
        heapq.heappush(self.heap, (max(t, self._start), plan, index))
