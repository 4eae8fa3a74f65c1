"""Short ways to set up and read a Belgian section between posts A and B."""

from blockpost.line.layout import Layout
from blockpost.orchestrator.engines.memory import MemoryEngine
from blockpost.orchestrator.simulation import Simulation
from tests.support import at, fault, line, run, train

SECTION = ("A", "B")
SYSTEMS = ("sncb-single", "sncb-telephone", "sncb-telephone-single")
NORMAL = {"R": "red", "T": "white", "D": "red", "C": "white"}
DOWN = train("3020", "A", "B", "06:00")
UP = train("3021", "B", "A", "06:20")
NEXT = train("3022", "A", "B", "06:20")


def single(*items, **keys):
    return run(line("sncb-single", "AB", *items, **keys))


def field(post, name, mode, start, until=None):
    return fault("field", start, until, post=post, toward="B" if post == "A" else "A", field=name, mode=mode)


def mistake(post, name, start="05:58", until="06:50"):
    return fault("mistake", start, until, post=post, mistake=name)


def rows(result, post, register=None):
    entries = result.of("entry", post=post)
    return [tuple(entry.row.values()) for entry in entries if register in (None, entry.register)]


def exchanges(result, post):
    """Each line's announcement, train and answer."""
    return [row[2:5] for row in rows(result, post)]


def said(result):
    return [(event.from_, event.code) for event in result.of("telephone", delivered=True)]


def noticed(result):
    return [(event.post, event.article) for event in result.of("applied", noticed=True)]


def by_hand(result):
    devices = (event for event in result.of("device") if event.device.startswith("hand-"))
    return [(event.post, event.device.removeprefix("hand-"), event.state) for event in devices]


def regimes(result, post):
    return [event.regime for event in result.of("regime", post=post)]


def windows(result, post):
    return NORMAL | {event.field: event.colour for event in result.of("window", post=post)}


def assert_all_well(result):
    """Every train has arrived safely, and the section is as it began."""
    assert (result.verdict, result.outcome.arrived) == ("safe", len(result.outcome.scenario.trains))
    for post in SECTION:
        assert windows(result, post) == NORMAL
        assert regimes(result, post)[-1:] in ([], ["normal"])


def view_at(scenario, post, clock):
    simulation = Simulation(scenario, lambda events: None)
    engine = MemoryEngine(Layout(scenario))
    engine.run(simulation, at(clock))
    return engine.cores[post].view()
