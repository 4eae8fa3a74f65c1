"""What a campaign found. `Findings` is its `summary.json`."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal

from msgspec import Struct

from blockpost.line import catalogue
from blockpost.line.catalogue.common import MISTAKES
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Scenario
from blockpost.orchestrator.chaos.trial import Trial


class Failure(Struct, frozen=True):
    cause: str
    text: str
    runs: int
    seed: int
    """The first seed that failed so."""
    file: str
    faults: int
    trains: int
    posts: int
    replayed: bool | None
    """Whether the shrunk scenario gave the same trace on real processes; null if it was not tried."""


class FaultTally(Struct, frozen=True):
    kind: str
    injected: int
    effective: int


class MistakeTally(Struct, frozen=True):
    """Of the runs in which this mistake was really made, how many ended each way."""

    system: str
    mistake: str
    refused: int
    harmless: int
    stuck: int
    danger: int


class Findings(Struct, frozen=True, kw_only=True):
    format: int
    name: str
    verdict: Literal["passed", "failed", "inconclusive"]
    runs: int
    seed: int
    engine: str
    failures: tuple[Failure, ...]
    faults: tuple[FaultTally, ...]
    articles: dict[str, int]
    """In how many runs each article was applied, with 0 for those never reached."""
    regimes: dict[str, int]
    """The same for each change of regime, named as "system:from:to"."""
    mistakes: tuple[MistakeTally, ...]
    compared: tuple[int, ...]
    """The seeds that were run under both engines."""
    disagreed: tuple[int, ...]


def fault_tallies(scenario: Scenario, trials: Sequence[Trial]) -> tuple[FaultTally, ...]:
    counts = Counter(fault for trial in trials for fault in trial.faults)
    kinds = {target.fault.kind for target in catalogue.targets(Layout(scenario)) if target.safe_side}
    kinds |= {kind for kind, _ in counts}
    return tuple(FaultTally(k, counts[k, True] + counts[k, False], counts[k, True]) for k in sorted(kinds))


def article_tallies(scenario: Scenario, trials: Sequence[Trial]) -> dict[str, int]:
    counts = Counter(article for trial in trials for article in trial.articles)
    return {article: counts[article] for article in catalogue.articles(scenario)}


def regime_tallies(scenario: Scenario, trials: Sequence[Trial]) -> dict[str, int]:
    counts = Counter(change for trial in trials for change in trial.changes)
    systems = {link.system for link in Layout(scenario).links.values()}
    possible = {f"{s.name}:{a}:{b}" for s in systems for a in s.regimes for b in s.regimes if a != b}
    return {change: counts[change] for change in sorted(possible | set(counts))}


def mistake_tallies(trials: Iterable[Trial]) -> tuple[MistakeTally, ...]:
    counts = Counter(mistake for trial in trials for mistake in trial.mistakes)
    results = MistakeTally.__struct_fields__[2:]
    return tuple(
        MistakeTally(system, mistake, *(counts[system, mistake, result] for result in results))
        for system in sorted({system for system, _, _ in counts})
        for mistake in MISTAKES
    )
