"""Every post core in this process."""

from collections.abc import Iterable
from typing import Any

from blockpost.line.inputs import Reply
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Scenario
from blockpost.orchestrator.simulation import Outcome, Round, Simulation, Sink
from blockpost.post.core import PostCore


class MemoryEngine:
    name = "memory"

    def __init__(self, layout: Layout) -> None:
        self.cores = {post: PostCore(layout, post) for post in layout.places}

    def run(self, simulation: Simulation, until: int | None = None) -> None:
        """Play every round up to `until`, or to the end."""
        cores = self.cores
        while (t := simulation.next_time()) is not None and (until is None or t <= until):
            replies = {}
            for post, inputs in simulation.begin(t).steps.items():
                replies[post] = cores[post].step(t, inputs)
            simulation.finish(replies)
        if until is not None:
            simulation.idle_until(until)
        simulation.flush()

    async def play(self, round_: Round) -> dict[str, Reply]:
        return {post: self.cores[post].step(round_.t, inputs) for post, inputs in round_.steps.items()}

    async def view(self, post: str) -> dict[str, Any]:
        return self.cores[post].view()

    def news(self) -> Iterable[tuple[str, bool]]:
        return ()

    def pids(self) -> dict[str, int]:
        return {}


def run_memory(scenario: Scenario, sink: Sink) -> Outcome:
    simulation = Simulation(scenario, sink)
    MemoryEngine(simulation.layout).run(simulation)
    return simulation.close()
