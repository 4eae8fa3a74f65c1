import pytest
from msgspec.structs import replace

from blockpost.line.errors import BadInput
from blockpost.line.messages import WIRE_MS
from blockpost.orchestrator.engines.memory import MemoryEngine
from blockpost.orchestrator.simulation import Simulation
from tests.support import Run, action, at, fault, line, run, train

AB = ("A", "B")


def talk(*items, times=("06:00",), **keys):
    """Two unmanned posts, of which A speaks at these times."""
    words = [action("A", time, "say", toward="B", text=str(n)) for n, time in enumerate(times)]
    quiet = {post: {"robot": False} for post in AB}
    return run(line("sncb-telephone", "AB", *words, *items, post=quiet, **keys))


def heard(result):
    return [(event.t - at("06:00"), event.delivered) for event in result.of("telephone", from_="A")]


def test_a_message_takes_its_moment():
    assert heard(talk()) == [(WIRE_MS, True)]


@pytest.mark.parametrize("kind", ["telephone", "partition"])
def test_a_message_on_a_cut_wire_is_lost_and_never_comes_later(kind):
    result = talk(fault(kind, "05:59", "06:00:00.05", section=AB))
    assert (heard(result), result.outcome.hits) == ([(WIRE_MS, False)], (1,))


def test_a_message_in_flight_is_lost_when_the_wire_is_cut():
    assert heard(talk(fault("telephone", "06:00:00.02", "06:00:00.04", section=AB))) == [(WIRE_MS, False)]


@pytest.mark.parametrize(("section", "delivered"), [(AB, False), (AB[::-1], True)])
def test_a_one_way_partition_spares_the_other_way(section, delivered):
    result = talk(fault("partition", "05:59", section=section, one_way=True))
    assert (heard(result), result.outcome.hits) == ([(WIRE_MS, delivered)], (int(not delivered),))


def test_delays_add_up_until_the_moment_is_missed():
    slow = fault("delay", "05:59", section=AB, delay=1_500)
    assert heard(talk(slow)) == [(WIRE_MS + 1_500, True)]
    assert heard(talk(slow, slow)) == [(WIRE_MS, False)]


def test_a_message_never_overtakes_a_slow_one():
    slow = fault("delay", "05:59", "06:00:00.1", section=AB, delay=1_500)
    result = talk(slow, times=("06:00", "06:00:00.2"))
    assert [event.text for event in result.of("telephone")] == ["0", "1"]


def test_a_repeat_is_heard_once():
    result = talk(fault("duplicate", "05:59", section=AB, rate=1))
    assert (heard(result), result.outcome.hits) == ([(WIRE_MS, True)], (1,))


def test_losses_follow_the_seed():
    times = [f"06:{minute:02}" for minute in range(40)]
    first, again, other = (
        heard(talk(fault("loss", "05:59", section=AB), times=times, seed=n)) for n in (1, 1, 2)
    )
    assert first == again != other
    assert 10 < sum(delivered for _, delivered in first) < 30


@pytest.mark.parametrize("kind", ["kill", "pause"])
def test_a_post_that_is_down_hears_nothing(kind):
    assert heard(talk(fault(kind, "05:59", "06:01", post="B"))) == [(WIRE_MS, False)]


def test_a_post_is_down_until_its_last_fault_ends():
    faults = fault("kill", "05:50", "06:10", post="A"), fault("pause", "05:55", "06:05", post="A")
    assert heard(talk(*faults)) == [(at("00:10") + WIRE_MS, True)]


def test_a_train_that_nothing_will_move_is_stuck_with_what_it_waits_for():
    result = run(
        line("sncb-telephone", "AB", train("1", "A", "B", "06:00"), fault("kill", "05:59:01", post="B"))
    )
    assert result.verdict == "stuck"
    assert [(event.train, event.text) for event in result.of("stuck")] == [("1", "the line from A to B")]


def test_a_run_that_ends_early_is_not_stuck():
    result = run(line("sncb-telephone", "AB", train("1", "A", "B", "06:00"), end=at("06:02")))
    assert (result.verdict, result.outcome.arrived) == ("safe", 0)


class Live(Run):
    def __init__(self, posts="AB"):
        self.events = []
        scenario = line("sncb-telephone", posts, train("1", "A", posts[-1], "06:00"))
        self.simulation = Simulation(scenario, self.events.extend)
        self.engine = MemoryEngine(self.simulation.layout)

    def until(self, clock):
        self.engine.run(self.simulation, at(clock))

    def end(self):
        self.engine.run(self.simulation)
        self.outcome = self.simulation.close()


def test_live_changes_replay_from_the_amended_scenario():
    live = Live()
    live.until("06:01")
    index = live.simulation.add_fault(fault("telephone", "06:00", section=AB))
    live.simulation.add_train(train("2", "A", "B", "06:03"))
    live.until("06:20")
    live.simulation.mend(index)
    live.simulation.add_action(action("B", "06:21", "say", toward="A", text="Enfin"))
    live.end()

    assert live.outcome.arrived == 2
    assert live.outcome.scenario.faults == (
        replace(fault("telephone", "06:01:00.001", "06:20:00.001"), section=AB),
    )
    assert run(live.outcome.scenario).trace() == live.trace()


def test_an_extra_train_needs_a_post_with_tracks():
    with pytest.raises(BadInput, match='"B", which has no tracks'):
        Live("AbC").simulation.add_train(train("2", "B", "C", "07:00"))


def test_an_unplanned_loss_is_traced_and_spoils_reproducibility():
    live = Live()
    live.until("06:01")
    live.simulation.lose("B")
    live.until("09:00")
    live.simulation.regain("B")
    live.end()

    assert [(event.fault, event.state, event.post) for event in live.of("fault")] == [
        ("unreachable", "start", "B"),
        ("unreachable", "end", "B"),
    ]
    assert (live.verdict, live.outcome.arrived, live.outcome.reproducible) == ("safe", 1, False)
