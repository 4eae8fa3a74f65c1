"""Runs one scenario of a campaign, and says how it failed and what it reached."""

import traceback
from collections.abc import Callable
from hashlib import blake2b
from pathlib import Path

import msgspec
from msgspec import Struct

from blockpost.line.errors import BlockpostError
from blockpost.line.events import Applied, Event, Moved, Refusal, Regime, Stuck
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Scenario
from blockpost.orchestrator.engines.memory import run_memory
from blockpost.orchestrator.simulation import Outcome, Sink


class Trial(Struct, frozen=True, omit_defaults=True):
    seed: int
    cause: str = ""
    """Empty if it passed. Failures with the same cause are taken to be the same failure."""
    text: str = ""
    unsafe: bool = False
    faults: tuple[tuple[str, bool], ...] = ()
    """Each fault's kind, and whether it changed anything."""
    articles: tuple[str, ...] = ()
    changes: tuple[str, ...] = ()
    """Changes of regime, as "system:from:to"."""
    mistakes: tuple[tuple[str, str, str], ...] = ()
    """Each mistake made: the system, the mistake, and "danger", "stuck", "refused" or "harmless"."""


class _Notes:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.articles: set[str] = set()
        self.changes: set[str] = set()
        self.regimes: dict[tuple[str, str], str] = {}
        self.stuck: list[Stuck] = []
        self.slips: dict[tuple[str, str], set[str]] = {}
        """For each post and mistake, the neighbours toward which it was made."""
        self.refused: set[str] = set()

    def sink(self, events: list[Event]) -> None:
        for event in events:
            if type(event) is Applied:
                self.articles.add(event.article)
            elif type(event) is Regime:
                ends = (event.post, event.toward)
                self.changes.add(f"{self.system(ends)}:{self.regimes.get(ends, 'normal')}:{event.regime}")
                self.regimes[ends] = event.regime
            elif type(event) is Stuck:
                self.stuck.append(event)
            elif type(event) is Moved and event.mistake and event.move.toward:
                self.slips.setdefault((event.post, event.mistake), set()).add(event.move.toward)
            elif type(event) is Refusal:
                self.articles.add(event.article)
                self.refused.add(event.post)

    def system(self, ends: tuple[str, str]) -> str:
        return self.layout.links[ends].system.name

    def failure(self, outcome: Outcome) -> tuple[str, str]:
        for violation in outcome.violations:
            if violation.rule != "stuck":
                return f"{violation.rule} {violation.article}".strip(), violation.text
        degraded = sorted((self.system(ends), r, ends) for ends, r in self.regimes.items() if r != "normal")
        state = f" {degraded[0][0]} {degraded[0][1]}" if degraded else ""
        if self.stuck:
            first = self.stuck[0]
            return "stuck" + state, f"train {first.train} waits for {first.text}"
        if degraded:
            _, regime, (post, toward) = degraded[0]
            return "not-normal" + state, f"{post} toward {toward} is left in the {regime} regime"
        return "", ""

    def mistakes(self, outcome: Outcome, cause: str) -> tuple[tuple[str, str, str], ...]:
        found = set()
        for fault, hits in zip(outcome.scenario.faults, outcome.hits, strict=True):
            if fault.kind == "mistake" and hits:
                absorbed = "refused" if fault.post in self.refused else "harmless"
                result = "danger" if outcome.verdict == "unsafe" else "stuck" if cause else absorbed
                sides = self.slips.get((fault.post, fault.mistake), self.layout.places[fault.post].neighbours)
                found |= {(self.system((fault.post, side)), fault.mistake, result) for side in sides}
        return tuple(sorted(found))


def runner(engine: str) -> Callable[[Scenario, Sink], Outcome]:
    if engine == "memory":
        return run_memory
    from blockpost.orchestrator.engines.grpc import run_grpc

    return run_grpc


def trial(scenario: Scenario, engine: str = "memory") -> Trial:
    """It passes if it is safe, every train arrives, and every section ends in normal working."""
    notes = _Notes(Layout(scenario))
    try:
        outcome = runner(engine)(scenario, notes.sink)
    except BlockpostError:
        raise
    except Exception as error:
        # A crash is a finding like any other: it is shrunk, and the campaign goes on.
        where = traceback.extract_tb(error.__traceback__)[-1]
        cause = f"crash {type(error).__name__} {Path(where.filename).stem} {where.name}"
        return Trial(scenario.seed, cause, f"Blockpost itself failed: {error!r}")
    cause, text = notes.failure(outcome)
    return Trial(
        scenario.seed,
        cause,
        text,
        outcome.verdict == "unsafe",
        tuple((fault.kind, hits > 0) for fault, hits in zip(scenario.faults, outcome.hits, strict=True)),
        tuple(sorted(notes.articles - {""})),
        tuple(sorted(notes.changes)),
        notes.mistakes(outcome, cause),
    )


def engines_agree(scenario: Scenario) -> bool:
    """Whether real processes give the same trace as the memory engine."""
    return _digest(scenario, "memory") == _digest(scenario, "grpc")


def _digest(scenario: Scenario, engine: str) -> bytes:
    digest, encoder = blake2b(), msgspec.json.Encoder()
    runner(engine)(scenario, lambda events: digest.update(encoder.encode_lines(events)))
    return digest.digest()
