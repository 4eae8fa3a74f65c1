"""A Nord line for tests.

Its stations are 7 km apart, so trains from A to B meet the panels `to-B` (km 0.7), `to-B.1` (2.1),
`from-A.2` (3.5), `from-A.3` (4.9) and `from-A` (6.3). An express that leaves A at 06:00 passes them at
06:00:00, 06:01:24, 06:02:01, 06:02:37 and 06:03:13.
"""

from blockpost.line import catalogue
from blockpost.line.scenario.check import problems
from blockpost.line.scenario.nord import Nord
from tests import support

PANELS = ("to-B", "to-B.1", "from-A.2", "from-A.3", "from-A")
BY_HAND = {"B": {"robot": False}}


def line(*items, posts="ABC", km=7, post=None, **equipment):
    section = {"speed": 140, "nord": Nord(**equipment) if equipment else None}
    return catalogue.expand(support.line("nord-automatic", posts, *items, km=km, post=post, section=section))


def express(id="1", depart="06:00", to="C", **keys):
    return support.train(id, "A", to, depart, **{"speed": 140, **keys})


def fails(kind, part="", mode="", start="05:58", until=None):
    return support.fault(kind, start, until, section=("A", "B"), part=part, mode=mode)


def move(time, do, code="", **keys):
    return support.action("B", time, do, toward="A", code=code, **keys)


class Run(support.Run):
    def states(self, device, post=None, **fields):
        """Each state of a device, at the post that owns that panel for trains from A to B."""
        post = post or ("A" if " to-B" in device else "B")
        return [event.state for event in self.of("device", post=post, device=device, **fields)]

    def state(self, device, clock):
        post = "A" if " to-B" in device else "B"
        return [e.state for e in self.of("device", post=post, device=device) if e.t <= support.at(clock)][-1]

    def passing(self, signal, train="1"):
        """The event of a train passing a panel. Its state says how."""
        post = "A" if signal.startswith("to-B") else "B"
        return self.of("device", post=post, device=f"section {signal}", train=train)[0]

    def stands(self, train="1"):
        """Where and when it came to a stand on its way, in whole metres."""
        return [(round(e.m), e.t) for e in self.of("motion", train=train, kmh=0, acceleration=0)[1:-1]]

    def refusals(self):
        return [event.article for event in self.of("refused")]

    def rules(self):
        return [violation.rule for violation in self.outcome.violations]


def run(*items, **keys):
    scenario = line(*items, **keys)
    assert [problem for problem in problems(scenario) if not problem.warning] == []
    done = support.run(scenario)
    return Run(done.events, done.outcome)
