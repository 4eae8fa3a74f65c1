"""The grpc engine."""

from collections.abc import Iterator
from hashlib import blake2b
from pathlib import Path
from statistics import median
from tempfile import mkdtemp
from time import perf_counter
from typing import NamedTuple

import msgspec
import trio

from bench import lines, panel_latency
from bench.measure import Row, resident_megabytes, side_by_side
from bench.peers import bare, helics_ring, mosaik_ring
from blockpost.line.events import Event
from blockpost.line.scenario.schema import Scenario
from blockpost.orchestrator.engines.grpc import open_grpc
from blockpost.orchestrator.engines.memory import run_memory
from blockpost.orchestrator.session import Session
from blockpost.orchestrator.simulation import Simulation

RING, HOPS = 5, 3_000
MOSAIK_HOPS = 300
"""mosaik slows down as a run grows, so it is given a short one."""


class Timed(NamedTuple):
    start_up_s: float
    run_s: float
    megabytes: float
    """The largest post, at the end."""
    events: list[Event]


def _timed(scenario: Scenario, folder: Path) -> Timed:
    """Run on real processes, and check the trace against the memory engine's."""
    events: list[Event] = []
    simulation = Simulation(scenario, events.extend)

    async def play() -> Timed:
        start = perf_counter()
        async with open_grpc(simulation, Path(mkdtemp(dir=folder))) as engine:
            ready = perf_counter()
            await Session(simulation, engine).run()
            run_s = perf_counter() - ready
            return Timed(ready - start, run_s, max(map(resident_megabytes, engine.pids().values())), events)

    timed = trio.run(play)
    outcome, expected = simulation.close(), []
    run_memory(scenario, expected.extend)
    if outcome.arrived != outcome.planned or _digest(events) != _digest(expected):
        raise SystemExit("the run on real processes did not end with the memory engine's trace")
    return timed


def _digest(events: list[Event]) -> bytes:
    return blake2b(msgspec.json.encode(events)).digest()


def sections(folder: Path) -> Iterator[Row]:
    scenario = lines.reference()
    before, ours, after = bare.measure(), _timed(scenario, folder), bare.measure()
    each_ms = 1000 * ours.run_s / len(scenario.trains) / len(scenario.sections)
    trip_ms = 1000 * (before.round_trip_s + after.round_trip_s) / 2
    yield Row("A train through a section, on processes", each_ms, trip_ms, "ms", "a bare round trip", 20)
    yield Row("A post's memory after the day", ours.megabytes, after.megabytes, "MB", "a bare server", 1.5)


def start_up(folder: Path) -> Iterator[Row]:
    """A line has two posts at least, so ours is the time for two, started together."""
    scenario = lines.reference(posts=2, trains=1)
    ours, theirs = side_by_side(
        9, lambda: _timed(scenario, folder).start_up_s, lambda: bare.measure(trips=1).start_up_s
    )
    yield Row("A post's start-up", ours, theirs, "s", "a bare server", 2.5)


def ring(folder: Path) -> Iterator[Row]:
    def hops_a_second() -> float:
        timed = _timed(lines.ring(RING, HOPS), folder)
        return sum(getattr(event, "delivered", False) for event in timed.events) / timed.run_s

    ours, helics, mosaik = side_by_side(
        3,
        hops_a_second,
        lambda: helics_ring.hops_a_second(RING, HOPS),
        lambda: mosaik_ring.hops_a_second(RING, MOSAIK_HOPS),
    )
    for name, theirs in (("HELICS", helics), ("mosaik", mosaik)):
        yield Row("Hand-overs round a ring of 5", ours, theirs, "/s", name, 1.0, at_least=True)


def hundred(folder: Path) -> Iterator[Row]:
    scenario = lines.reference(posts=100, trains=10)
    timed = _timed(scenario, folder)
    each_ms = 1000 * timed.run_s / len(scenario.trains) / len(scenario.sections)
    trip_ms = 1000 * median(bare.measure().round_trip_s for _ in range(3))
    name = f"A train through a section, on 100 processes (up in {timed.start_up_s:.0f} s)"
    yield Row(name, each_ms, trip_ms, "ms", "a bare round trip", 20)


def panel(_: Path) -> Iterator[Row]:
    found = panel_latency.measure()
    name = f"A move shown on the neighbour's panel, worst of {found['moves']}"
    yield Row(name, found["worst_ms"], found["target_ms"], "ms", "the limit", 1.0)
