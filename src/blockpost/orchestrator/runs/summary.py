"""`summary.json`. `docs/output.md` is its reference."""

from typing import Literal

from msgspec import Struct, field

from blockpost.line.clock import hhmmss

FORMAT = 1

Verdict = Literal["safe", "unsafe", "stuck"]


class Finding(Struct):
    t: int
    rule: str
    text: str
    article: str
    trains: tuple[str, ...]
    post: str

    def __str__(self) -> str:
        return f"{hhmmss(self.t)} {self.rule}: {self.text} [{self.article}]"


class Trains(Struct):
    planned: int
    arrived: int


class ExtraTrain(Struct):
    """A train that is not in the scenario, such as a relief engine."""

    id: str
    from_: str = field(name="from")
    to: str
    depart: int
    assists: str


class PostSummary(Struct, omit_defaults=True):
    id: str
    pid: int | None = None


class FaultSummary(Struct):
    kind: str
    text: str
    at: int
    until: int | None
    hits: int


class Check(Struct):
    """One line of `[expect]`, and how it turned out."""

    name: str
    passed: bool
    text: str


class Summary(Struct):
    format: int
    blockpost: str
    """The version that wrote it. It also marks the folder as a run's."""
    name: str
    verdict: Verdict
    passed: bool
    complete: bool
    """False while the run goes on, and after it was cut short."""
    violations: list[Finding]
    stuck: list[Finding]
    notices: list[Finding]
    expectations: list[Check]
    trains: Trains
    extra_trains: list[ExtraTrain]
    engine: str
    seed: int
    reproducible: bool
    posts: list[PostSummary]
    faults: list[FaultSummary]
    events: int
    last_t: int

    def failures(self) -> list[str]:
        """Why the run did not pass; empty if it did."""
        if self.passed:
            return []
        reasons = [] if self.complete else [f"the run was cut short at {hhmmss(self.last_t)}"]
        reasons += [check.text for check in self.expectations if not check.passed]
        return reasons + [str(finding) for finding in (*self.violations, *self.stuck)]
