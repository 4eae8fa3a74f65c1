import pytest

from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.events import Moved, Refusal
from blockpost.line.scenario.schema import Action
from blockpost.orchestrator import examples
from blockpost.orchestrator.engines.memory import MemoryEngine
from blockpost.orchestrator.simulation import Simulation


@pytest.mark.parametrize("think_s", [5, 30])
@pytest.mark.parametrize("name", ["first-train", "telephone-failure", "double-failure"])
def test_slow_beginners_who_follow_the_guide_bring_every_train_home(name, think_s):
    events = []
    simulation = Simulation(examples.resolve(name), events.extend, open_ended=True)
    engine, start = MemoryEngine(simulation.layout), simulation.layout.start
    for post in engine.cores:
        simulation.add_action(Action(at=start, post=post, do="take-over", text="Learner"))
    for t in range(start, start + 70 * MINUTE, think_s * SECOND):
        engine.run(simulation, t)
        for post, core in engine.cores.items():
            if advice := core.view()["advice"]:
                simulation.add_action(Action(at=t + 1, post=post, **advice["move"]))
    outcome = simulation.close()

    assert (outcome.verdict, outcome.arrived) == ("safe", outcome.planned)
    assert {side.regime for core in engine.cores.values() for side in core.sides.values()} == {"normal"}
    assert [e for e in events if isinstance(e, Refusal) or (isinstance(e, Moved) and e.breach)] == []
