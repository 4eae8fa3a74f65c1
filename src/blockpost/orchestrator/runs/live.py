"""The runs that need trio: those on real processes, and those held to the wall clock."""

from collections.abc import Callable

import trio

from blockpost.line.scenario.schema import Scenario
from blockpost.orchestrator.engines.memory import MemoryEngine
from blockpost.orchestrator.runs.folder import RunFolder
from blockpost.orchestrator.runs.request import Request
from blockpost.orchestrator.session import Session
from blockpost.orchestrator.simulation import Outcome, Simulation, Sink


def play_memory(scenario: Scenario, sink: Sink, speed: float | None) -> Outcome:
    simulation = Simulation(scenario, sink)
    trio.run(Session(simulation, MemoryEngine(simulation.layout), speed).run)
    return simulation.close()


def play_grpc(folder: RunFolder, sink: Sink, request: Request, say: Callable[[str], None]) -> Outcome:
    from blockpost.line.transport.kit import read_kit
    from blockpost.orchestrator.engines.grpc import open_grpc

    simulation = Simulation(folder.scenario, sink)
    kit = read_kit(request.kit) if request.kit else None

    async def play() -> None:
        async with open_grpc(
            simulation, folder.path, kit=kit, resume=request.resume, say=say, wait_s=request.wait_s
        ) as engine:
            # The summary names the processes from the start, for whoever watches the run.
            folder.pids = engine.pids()
            folder.save()
            try:
                await Session(simulation, engine, request.speed).run()
            finally:
                folder.pids = engine.pids()

    trio.run(play)
    return simulation.close()
