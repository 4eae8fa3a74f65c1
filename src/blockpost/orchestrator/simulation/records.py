"""What a simulation hands to engines and to reports."""

from collections.abc import Callable
from typing import Literal

from msgspec import Struct

from blockpost.line.events import Event, Violation
from blockpost.line.inputs import Input
from blockpost.line.scenario.schema import Fault, Scenario, Train

Sink = Callable[[list[Event]], None]
Verdict = Literal["safe", "unsafe", "stuck"]


class Change(Struct, frozen=True):
    """A fault starts or ends."""

    index: int
    fault: Fault
    active: bool


class Round(Struct):
    """One instant. Its posts cannot affect one another, so they may step together."""

    t: int
    steps: dict[str, list[Input]]
    faults: tuple[Change, ...] = ()
    """The process and network faults that an engine must apply before the steps."""


class Outcome(Struct, frozen=True):
    scenario: Scenario
    """With every live change, so that it replays to the same trace."""
    verdict: Verdict
    violations: tuple[Violation, ...]
    planned: int
    arrived: int
    hits: tuple[int, ...]
    """For each of the scenario's faults, how often it changed something."""
    reproducible: bool
    end: int
    extra_trains: tuple[Train, ...] = ()
    """Relief engines and the like. They count as planned."""
