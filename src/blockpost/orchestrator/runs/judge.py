"""Turns a checked trace into a summary, with no I/O and no memory of the events themselves."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

from blockpost import __version__
from blockpost.line.events import Arrive, Event, Hit, Overrun, Violation
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Scenario, Train
from blockpost.orchestrator.checker.general import STUCK, notice
from blockpost.orchestrator.runs.expect import Expectations
from blockpost.orchestrator.runs.summary import (
    FORMAT,
    ExtraTrain,
    FaultSummary,
    Finding,
    PostSummary,
    Summary,
    Trains,
    Verdict,
)
from blockpost.orchestrator.runs.words import fault_text

_JUDGED = frozenset({Arrive, Hit, Overrun, Violation})


class Judge:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        """Replace it when trains or faults are added during the run."""
        self._expectations = Expectations(scenario.expect)
        self._violations: list[Finding] = []
        self._stuck: list[Finding] = []
        self._notices: list[Finding] = []
        self._hits: Counter[int] = Counter()
        self._arrived = 0
        self._events = 0
        self._last_t = 0

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self.scenario)

    def sink(self, events: list[Event]) -> None:
        if not events:
            return
        self._events += len(events)
        self._last_t = events[-1].t
        self._expectations.watch(events)
        for event in [event for event in events if type(event) in _JUDGED]:
            self._take(event)

    def _take(self, event: Event) -> None:
        if isinstance(event, Hit):
            self._hits[event.index] += 1
        elif isinstance(event, Arrive):
            self._arrived += 1
            if event.train in self.scenario.expect.arrivals:
                self._expectations.arrivals[event.train] = event.t
        elif isinstance(event, Violation):
            (self._stuck if event.rule == STUCK else self._violations).append(_finding(event))
        elif isinstance(event, Overrun) and (found := notice(self._layout, event)):
            self._notices.append(_finding(found))

    def summary(
        self,
        *,
        engine: str,
        reproducible: bool = True,
        complete: bool = True,
        pids: Mapping[str, int] | None = None,
        extra_trains: Sequence[Train] = (),
    ) -> Summary:
        scenario = self.scenario
        verdict: Verdict = "unsafe" if self._violations else "stuck" if self._stuck else "safe"
        checks = self._expectations.checks(verdict)
        return Summary(
            format=FORMAT,
            blockpost=__version__,
            name=scenario.name,
            verdict=verdict,
            passed=complete and all(check.passed for check in checks),
            complete=complete,
            violations=list(self._violations),
            stuck=list(self._stuck),
            notices=list(self._notices),
            expectations=checks,
            trains=Trains(len(scenario.trains) + len(extra_trains), self._arrived),
            extra_trains=[ExtraTrain(t.id, t.from_, t.to, t.depart, t.assists) for t in extra_trains],
            engine=engine,
            seed=scenario.seed,
            reproducible=reproducible,
            posts=[PostSummary(post.id, (pids or {}).get(post.id)) for post in scenario.posts],
            faults=[
                FaultSummary(fault.kind, fault_text(fault), fault.at, fault.until, self._hits[index])
                for index, fault in enumerate(scenario.faults)
            ],
            events=self._events,
            last_t=self._last_t,
        )


def _finding(event: Violation) -> Finding:
    return Finding(event.t, event.rule, event.text, event.article, event.trains, event.post)
