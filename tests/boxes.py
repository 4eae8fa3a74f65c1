"""Lines with a signal box at J, and a way to work that box by hand."""

from blockpost.line.catalogue import expand
from blockpost.line.scenario.box import Box
from blockpost.line.scenario.schema import Action
from blockpost.orchestrator.engines.memory import MemoryEngine
from blockpost.orchestrator.simulation import Simulation
from tests.support import Run, at, fault, line, train

WORKINGS = ("mechanical", "electric-locks", "electromechanical", "electric", "route-handles", "all-relay")


def station(working, *items, system="sncb-telephone-single", robot=True, **box):
    """A passing loop between A and B. Point 1 is at A's end, and track 2 is the loop."""
    post = {"J": {"box": Box(working=working, **box), "robot": robot}}
    return expand(line(system, "AJB", *items, post=post, start=at("05:50")))


def down(id="1", depart="06:00", **keys):
    return train(id, "A", "B", depart, **keys)


def fails(kind, part="", mode="", start="05:55", until=None, **keys):
    return fault(kind, start, until, post="J", part=part, mode=mode, **keys)


def articles(run):
    """The articles of RGS III that the boxes applied, in order."""
    cited = (event.article for event in run.of("applied"))
    return [article.removeprefix("RGS-III ") for article in cited if article.startswith("RGS-III")]


def states(run, device, post="J"):
    return [event.state for event in run.of("device", post=post, device=device)]


def rows(run, register, post="J"):
    return [event.row for event in run.of("entry", post=post, register=register)]


class Cabin(Run):
    """A run that goes on only when it is told to."""

    def __init__(self, scenario, post="J"):
        self.events, self.post = [], post
        self.simulation = Simulation(scenario, self.events.extend)
        self.engine = MemoryEngine(self.simulation.layout)
        self.wait(1)

    def wait(self, seconds):
        self.engine.run(self.simulation, max(self.simulation.now, at("05:50")) + round(seconds * 1000))

    def until(self, kind, **fields):
        for _ in range(7_200):
            if self.of(kind, **fields):
                return
            self.wait(1)
        raise AssertionError(f"no {kind} {fields} came")

    def do(self, do, part="", post=None, **keys):
        """Make a move. Gives the article that refuses it, or else None."""
        before = len(self.of("refused"))
        self.simulation.add_action(Action(at=0, post=post or self.post, do=do, part=part, **keys))
        self.wait(0.1)
        refusals = self.of("refused")[before:]
        return refusals[0].article.removeprefix("RGS-III ") if refusals else None

    def work(self, *steps):
        """Each step is a move and its part, such as "throw-point 1", or a number of seconds to wait."""
        for step in steps:
            if isinstance(step, str):
                assert self.do(*step.split()) is None, self.of("refused")[-1]
            else:
                self.wait(step)

    def follow_guide(self, until):
        """Make whatever move the guide shows, as a person would."""
        for _ in range(3_600):
            if until():
                return
            if advice := self.engine.cores[self.post].view()["advice"]:
                self.do(**advice["move"])
            self.wait(2)
        raise AssertionError("the guide led nowhere")

    @property
    def view(self):
        return self.engine.cores[self.post].view()["station"]

    def aspect(self, signal):
        return self.engine.cores[self.post].aspects.get(signal, "stop")

    def finish(self):
        """Give the box back to the robot, and run to the end."""
        self.do("hand-back")
        self.engine.run(self.simulation)
        self.outcome = self.simulation.close()
        return self
