"""The memory engine, timed as a whole process."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from bench import lines
from bench.measure import BLOCKPOST, Row, seconds, seconds_and_megabytes, side_by_side
from bench.peers import sumo
from blockpost.line.scenario.schema import Scenario

CHAOS_RUNS = 3_000


def _run(scenario: Scenario, folder: Path, name: str) -> list[object]:
    file = lines.save(scenario, folder / f"{name}.toml")
    return [BLOCKPOST, "run", file, "--engine", "memory", "--no-report", "--out", folder / name]


def day(folder: Path) -> Iterator[Row]:
    commands = _run(lines.reference(), folder, "day"), sumo.prepare(lines.reference(), folder)
    ours, theirs = side_by_side(7, *(partial(seconds, *command) for command in commands))
    yield Row("Reference day in memory", ours, theirs, "s", "SUMO", 1.0)


def scaling(folder: Path) -> Iterator[Row]:
    base = _run(lines.reference(), folder, "day")
    bigger = {
        "trains": lines.reference(trains=10 * lines.TRAINS_EACH_WAY),
        "posts": lines.reference(posts=10 * lines.POSTS),
        "days": lines.reference(days=10),
    }
    for name, scenario in bigger.items():
        command = _run(scenario, folder, name)
        samples = [(*seconds_and_megabytes(*command), *seconds_and_megabytes(*base)) for _ in range(3)]
        time, memory, base_time, base_memory = map(median, zip(*samples, strict=True))
        yield Row(f"Ten times the {name}", time, base_time, "s", "the reference day", 12)
        if name == "days":
            yield Row("Peak memory over ten days", memory, base_memory, "MB", "one day", 1.25)


def chaos(folder: Path) -> Iterator[Row]:
    def seeds_a_second(jobs: int) -> float:
        options = ("--runs", CHAOS_RUNS, "--jobs", jobs, "--verify", 0, "--out", folder / "chaos")
        return CHAOS_RUNS / seconds(BLOCKPOST, "chaos", "manual-block", *options)

    two, one = side_by_side(3, partial(seeds_a_second, 2), partial(seeds_a_second, 1))
    yield Row("Chaos campaign on 2 cores", two, one, "seeds/s", "1 core", 1.8, at_least=True)
