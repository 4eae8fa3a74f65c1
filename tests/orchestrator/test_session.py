import pytest
import trio

from blockpost.line.scenario.schema import Move
from blockpost.orchestrator.engines.memory import MemoryEngine
from blockpost.orchestrator.session import Session
from blockpost.orchestrator.simulation import Simulation
from tests.support import Run, at, fault, line, run, train

LINE = line("sncb-telephone", "AB", train("1", "A", "B", "06:00"))


def start(speed, **keys):
    traced = Run([], None)
    simulation = Simulation(LINE, traced.events.extend)
    return Session(simulation, MemoryEngine(simulation.layout), speed, **keys), traced


@pytest.mark.parametrize("speed", [None, 60])
async def test_pace_changes_the_wall_time_and_not_the_trace(autojump_clock, speed):
    session, traced = start(speed)
    await session.run()

    simulated_s = (session.simulation.close().end - at("05:58")) / 1000
    assert trio.current_time() == pytest.approx(simulated_s / speed if speed else 0, abs=0.1)
    assert traced.trace() == run(LINE).trace()


async def test_a_pause_holds_the_clock_but_shows_a_move(autojump_clock):
    session, traced = start(10)
    async with trio.open_nursery() as nursery:
        nursery.start_soon(session.run)
        await trio.sleep(3)
        session.set_pace(paused=True)
        await trio.sleep(600)
        session.act("A", Move(do="take-over"))
        await trio.sleep(1)
        assert session.now == pytest.approx(at("05:58:30"), abs=5)
        assert len(traced.of("move")) == 1
        session.stop()


async def test_what_is_done_live_replays_in_lockstep(autojump_clock):
    session, traced = start(30)
    async with trio.open_nursery() as nursery:
        nursery.start_soon(session.run)
        await trio.sleep(1.234)
        index = session.inject(fault("telephone", "00:00", section=("A", "B")))
        session.add_train(train("2", "B", "A", "06:02"))
        session.set_pace(speed=7)
        await trio.sleep(50)
        session.mend(index)

    outcome = session.simulation.close()
    assert (outcome.arrived, outcome.hits[0] > 0) == (2, True)
    assert run(outcome.scenario).trace() == traced.trace()
