"""Runs a campaign: the seeds, then the shrinking, then the check against real processes."""

import re
from collections.abc import Callable, Sequence

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from blockpost.line.scenario.check import problems
from blockpost.line.scenario.load import loads
from blockpost.line.scenario.schema import Scenario
from blockpost.line.scenario.write import dumps
from blockpost.line.systems import SYSTEMS
from blockpost.orchestrator.chaos import findings
from blockpost.orchestrator.chaos.draw import draw
from blockpost.orchestrator.chaos.findings import Failure, Findings
from blockpost.orchestrator.chaos.shrink import shrink
from blockpost.orchestrator.chaos.store import FORMAT, Store
from blockpost.orchestrator.chaos.trial import Trial, engines_agree, trial
from blockpost.orchestrator.chaos.workers import Workers

BATCH_MAX = 25
TWIN_RUNS_MAX = 600
"""With mistakes, this many seeds are also run under each other system that the track allows."""

Progress = Callable[[str, int, int], None]
"""The stage, how much of it is done, and how much there is."""


class Campaign(Struct, frozen=True):
    scenario: Scenario
    seeds: range
    mistakes: bool = False
    engine: str = "memory"
    verify: int = 0
    """How many seeds to run under both engines. With 0, shrunk failures are not replayed either."""


def run(campaign: Campaign, store: Store, workers: Workers, progress: Progress) -> Findings:
    scenario, seeds = campaign.scenario, campaign.seeds
    done = {seed: result for seed, result in store.done().items() if seed in seeds}
    progress("Seeds", len(done), len(seeds))
    for batch in workers.each(_run_batch, _batches(campaign, [seed for seed in seeds if seed not in done])):
        store.add(batch)
        done.update((result.seed, result) for result in batch)
        progress("Seeds", len(done), len(seeds))
    trials = [done[seed] for seed in seeds]
    twins = _run_twins(campaign, workers, progress) if campaign.mistakes else []
    failures = _shrink_all(campaign, trials, store, workers, progress)
    sound = [result.seed for result in trials if not result.cause.startswith("crash")]
    compared = tuple(sound[:: max(1, len(sound) // max(1, campaign.verify))][: campaign.verify])
    disagreed = []
    for count, seed in enumerate(compared, 1):
        if not engines_agree(draw(scenario, seed, campaign.mistakes)):
            disagreed.append(seed)
        progress("On real processes", count, len(compared))
    tallies = findings.fault_tallies(scenario, trials)
    effective = any(t.effective for t in tallies if t.kind == "mistake" or not campaign.mistakes)
    return Findings(
        format=FORMAT,
        name=scenario.name,
        verdict="failed" if failures or disagreed else "passed" if effective else "inconclusive",
        runs=len(seeds),
        seed=seeds[0],
        engine=campaign.engine,
        failures=failures,
        faults=tallies,
        articles=findings.article_tallies(scenario, trials),
        regimes=findings.regime_tallies(scenario, trials),
        mistakes=findings.mistake_tallies([*trials, *twins]),
        compared=compared,
        disagreed=tuple(disagreed),
    )


def _batches(campaign: Campaign, seeds: Sequence[int]) -> list[tuple[bytes, Sequence[int], bool, str]]:
    size = 1 if campaign.engine == "grpc" else max(1, min(BATCH_MAX, len(seeds) // 64))
    packed = msgspec.msgpack.encode(campaign.scenario)
    parts = [seeds[start : start + size] for start in range(0, len(seeds), size)]
    return [(packed, part, campaign.mistakes, campaign.engine) for part in parts]


def _run_batch(packed: bytes, seeds: Sequence[int], mistakes: bool, engine: str) -> list[Trial]:
    scenario = msgspec.msgpack.decode(packed, type=Scenario)
    return [trial(draw(scenario, seed, mistakes), engine) for seed in seeds]


def twins(scenario: Scenario) -> list[Scenario]:
    """The same line and trains under each other system, where one system works the whole line."""
    used = {section.system for section in scenario.sections}
    if len(used) > 1 or scenario.actions or any(post.box for post in scenario.posts):
        return []
    own = SYSTEMS[used.pop()]
    others = [s.name for s in SYSTEMS.values() if s.single == own.single and s is not own]
    lines = []
    for name in others:
        sections = tuple(replace(s, system=name, variant="", nord=None) for s in scenario.sections)
        lines.append(replace(scenario, sections=sections, faults=()))
    return [line for line in lines if all(problem.warning for problem in problems(line))]


def _run_twins(campaign: Campaign, workers: Workers, progress: Progress) -> list[Trial]:
    seeds, lines = campaign.seeds[:TWIN_RUNS_MAX], twins(campaign.scenario)
    calls = [c for line in lines for c in _batches(replace(campaign, scenario=line, engine="memory"), seeds)]
    trials: list[Trial] = []
    for batch in workers.each(_run_batch, calls):
        trials += batch
        progress("Under other systems", len(trials), len(seeds) * len(lines))
    return trials


def _shrink_one(text: str, seed: int, mistakes: bool, cause: str) -> tuple[str, str, str]:
    small = shrink(draw(loads(text), seed, mistakes), cause)
    return cause, dumps(replace(small, name=f"{cause} (seed {seed})", briefing="")), trial(small).text


def _shrink_all(
    campaign: Campaign, trials: Sequence[Trial], store: Store, workers: Workers, progress: Progress
) -> tuple[Failure, ...]:
    groups: dict[str, list[Trial]] = {}
    for result in trials:
        if result.cause:
            groups.setdefault(result.cause, []).append(result)
    text = dumps(campaign.scenario)
    calls = [(text, group[0].seed, campaign.mistakes, cause) for cause, group in groups.items()]
    failures = []
    for cause, shrunk, words in workers.each(_shrink_one, calls):
        first, small = groups[cause][0], loads(shrunk)
        file = f"failures/{re.sub('[^a-z0-9]+', '-', cause.lower()).strip('-')}-{first.seed}.toml"
        store.write(file, shrunk.encode())
        replayed = engines_agree(small) if campaign.verify and not cause.startswith("crash") else None
        sizes = (len(small.faults), len(small.trains), len(small.posts))
        failures.append(
            Failure(cause, words or first.text, len(groups[cause]), first.seed, file, *sizes, replayed)
        )
        progress("Shrinking", len(failures), len(calls))
    return tuple(sorted(failures, key=lambda failure: failure.seed))
