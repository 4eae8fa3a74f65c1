"""Trains follow the points as they lie."""

from blockpost.line.scenario.schema import Stop
from blockpost.orchestrator.examples import resolve
from tests.boxes import Cabin, down, fails, states, station
from tests.support import run, train


def rules(done):
    return [event.rule for event in done.of("violation") if event.rule != "stuck"]


def halted():
    """Train 1 stands at the home signal, and the station master is at hand."""
    cabin = Cabin(station("electric", down()))
    cabin.until("enter", train="1")
    cabin.work(20, "take-over", "call-master")
    cabin.until("wait", train="1", signal="from-A")
    return cabin


def test_a_point_that_ignores_its_lever_misroutes_a_train_where_nothing_detects_it():
    done = run(station("mechanical", down(stops=(Stop(at="J", track=2),)), fails("point", "1", "rod")))
    assert (rules(done), done.verdict) == (["unsafe-signal", "misroute"], "unsafe")
    assert done.of("accident")[0].text == "the points lead to track 1, not to track 2"


def test_a_misrouted_train_runs_into_the_one_that_stands_there():
    standing = train("2", "B", "A", "05:55", stops=(Stop(at="J", track=1, dwell=1_200_000),))
    done = run(station("mechanical", down(speed=100, stops=()), standing, fails("point", "1", "rod")))
    assert rules(done) == ["unsafe-signal", "misroute", "collision"]


def test_a_train_ordered_over_a_moving_point_is_derailed():
    cabin = halted()
    cabin.work("throw-point 1", "write-order in-A-2", 5)
    assert cabin.of("accident", type="derailment")[0].text == "the blades of point 1 are not home"
    assert cabin.of("move")[-1].breach == "RGS-III 226"


def test_a_point_thrown_under_a_train_derails_it():
    cabin = halted()
    cabin.work("write-order in-A-1", 5)
    assert cabin.do("throw-point", "1") == "201.1"
    cabin.work("press-sealed 1", "throw-point 1")
    assert rules(cabin) == ["point-under-train", "derailment"]


def test_a_train_trails_a_point_that_lies_against_it():
    cabin = Cabin(station("electric", train("1", "J", "B", "06:00"), robot=False))
    cabin.follow_guide(lambda: cabin.aspect("to-B") == "clear")
    cabin.work("call-master", 181, "write-order out-B-2", 5)
    assert (rules(cabin), states(cabin, "blades 2")) == (["trailed-point"], ["trailed"])
    assert [trouble["kind"] for trouble in cabin.view["troubles"]] == ["trailed"]


def test_a_train_stays_where_it_is_once_its_order_is_withdrawn():
    cabin = halted()
    cabin.work("write-order in-A-1", "withdraw-order in-A-1", 60)
    assert states(cabin, "throat from-A") == []


def test_an_engine_waved_over_points_that_were_not_set_stops_in_the_trap():
    cabin = Cabin(station("electric", system="sncb-telephone", layout="double", robot=False))
    cabin.work("call-master", 181, "wave-on shunt-1-3", 5)
    assert [name for name, occupied in cabin.view["circuits"].items() if occupied] == ["z2"]
    assert rules(cabin) == []


def test_trains_take_their_own_branch_at_a_junction():
    done = run(resolve("junction"))
    assert {event.train: event.to for event in done.of("enter", from_="J")} == {
        "101": "B", "102": "A", "751": "C", "752": "A", "103": "B",
    }  # fmt: skip
