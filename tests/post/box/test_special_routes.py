"""Permanent routes, cancellations, movements without signals, and the hump."""

import pytest

from blockpost.line.scenario.box import Rake
from blockpost.line.scenario.schema import Stop
from tests.boxes import WORKINGS, Cabin, articles, down, fails, rows, states, station
from tests.support import action, at, run, train

MAIN = "in-A-2"


def automatic(permanent, *items):
    return station("electric", *items, system="nord-automatic", permanent=permanent)


@pytest.mark.parametrize("permanent", ["aubinage", "handle"])
def test_a_permanent_route_passes_trains_with_nobody_at_the_box(permanent):
    trains = (down(), down("3", "06:10"), down("5", "06:20"))
    done = run(automatic(permanent, *trains, action("J", "06:08", "take-over")))
    assert (done.verdict, done.outcome.arrived) == ("safe", 3)
    assert states(done, f"route {MAIN}") == ["set", "open"]


@pytest.mark.parametrize(
    ("permanent", "approached", "case"),
    [
        ("aubinage", False, "138.1"),
        ("aubinage", True, "138.2"),
        ("handle", False, "138.3"),
        ("handle", True, "138.4"),
    ],
)
def test_the_four_ways_of_cancelling_a_permanent_route(permanent, approached, case):
    cabin = Cabin(automatic(permanent, down(), down("3", "06:10"), action("J", "06:08", "take-over")))
    cabin.until("arrive", train="1")
    assert cabin.aspect("from-A") != "stop" or permanent == "handle"
    assert cabin.do("emergency-replace", MAIN) == "137.2"
    while approached and not any(visit["near"] for visit in cabin.view["trains"]):
        cabin.wait(1)
    cabin.work(f"cancel-permanent {MAIN}")
    assert articles(cabin)[-1] == case
    if approached:
        assert cabin.do("replace-signal", MAIN) == ("138.2" if permanent == "aubinage" else "201.8")
        assert cabin.view["routes"][MAIN]["locked"]
        cabin.until("device", device="throat from-A", state="clear", train="3")
        cabin.wait(5)
    cabin.work(f"replace-signal {MAIN}", f"unlock-route {MAIN}")
    assert (cabin.finish().verdict, rows(cabin, "es-425")) == ("safe", [])


def test_a_train_is_ordered_past_the_failed_signal_of_a_permanent_route():
    done = run(
        automatic("aubinage", down(), down("3", "06:15"), fails("box-signal", "from-A", "stop", "06:10"))
    )
    assert ("139" in articles(done), done.outcome.arrived, done.verdict) == (True, 2, "safe")


def test_an_unused_route_is_free_until_its_signal_has_been_cleared():
    cabin = Cabin(station("electric", robot=False))
    cabin.work("lock-route in-A-1", "unlock-route in-A-1", "lock-route in-A-1", "clear-signal in-A-1")
    cabin.work("emergency-replace in-A-1")
    assert cabin.do("unlock-route", "in-A-1") == "203.b"
    cabin.work("call-master", 181, "press-sealed in-A-1", "unlock-route in-A-1")
    assert (articles(cabin), rows(cabin, "es-425")[0]["reason"]) == (["203.b"], "itinéraire non parcouru")


@pytest.mark.parametrize("working", WORKINGS)
def test_the_robot_cancels_a_route_left_in_the_way_of_a_train(working):
    cabin = Cabin(
        station(working, train("2", "B", "A", "06:00", stops=(Stop(at="J", track=1),)), robot=False)
    )
    bolt = ["bolt-point 1"] * (working == "mechanical")
    steps = {
        "electric-locks": ["press-taster 1", "bolt-point 1", "press-taster in-A-1", "lock-route in-A-1"],
        "electromechanical": ["press-taster in-A-1", "lock-route in-A-1"],
        "route-handles": ["form-route in-A-1", "lock-route in-A-1"],
    }.get(working, [*bolt, "lock-route in-A-1"])
    cabin.work(*(["command-route in-A-1"] if working == "all-relay" else [*steps, "clear-signal in-A-1"]))
    assert (cabin.finish().verdict, states(cabin, "route in-A-1")[-1]) == ("safe", "normal")
    assert bool(rows(cabin, "es-425")) == (working != "mechanical")


def test_a_train_that_stands_on_the_pedal_has_its_route_released_by_the_seal():
    done = run(station("electric", down(length=595, stops=(Stop(at="J", dwell=600_000),))))
    assert ("204.a" in articles(done), rows(done, "es-477"), done.verdict) == (True, [], "safe")


def test_a_route_that_its_train_has_not_cleared_is_protected_before_it_is_released():
    scenario = station(
        "electric", down(length=700, stops=(Stop(at="J", dwell=600_000),)), system="sncb-telephone"
    )
    cabin = Cabin(scenario)
    cabin.until("device", device="throat from-A", state="occupied")
    route = next(name for name, route in cabin.view["routes"].items() if route["train"])
    cabin.work("take-over", 120, f"replace-signal {route}", f"press-sealed {route}", f"unlock-route {route}")
    assert cabin.do("lock-route", MAIN) == "201.e"
    assert rows(cabin, "es-425")[0]["operation"] == "plombage des manettes en protection"
    assert ("204.b" in articles(cabin), cabin.finish().verdict) == (True, "safe")
    assert "déplombage des manettes en protection" in [row["operation"] for row in rows(cabin, "es-425")]
    assert rows(cabin, "es-477")[-1]["finding"] == "manettes en position de protection libérées"


@pytest.mark.parametrize("working", WORKINGS)
def test_a_movement_without_signals_is_secured_made_and_its_points_are_tested(working):
    shunt = action("J", "06:01", "order-shunt", part="shunt-1-3")
    done = run(
        station(
            working, down(), train("2", "B", "A", "06:02"), shunt, system="sncb-telephone", layout="double"
        )
    )
    assert states(done, "handles shunt-1-3") == ["secured", "free"]
    assert states(done, "throat siding-1") == ["occupied", "clear"]
    assert (done.verdict, done.of("refused")) == ("safe", [])
    if working == "all-relay":
        assert states(done, "point 2") == ["moving", "reverse", "moving", "reverse"]


def test_a_movement_without_signals_does_not_hold_up_the_train_on_its_track():
    shunt = action("J", "05:59:30", "order-shunt", part="shunt-2-4")
    done = run(
        station("electric", train("1", "J", "B", "06:00"), shunt, system="sncb-telephone", layout="double")
    )
    assert (done.verdict, states(done, "shunt shunt-2-4")) == ("safe", ["waved"])


def hump(*items, cuts=(3, 1, 4, 2, 2), slow=(), **box):
    rake = Rake(id="R", at=at("06:00"), cuts=cuts, slow=slow)
    return run(station("all-relay", *items, layout="hump", rakes=(rake,), **box))


def sorted_into(done):
    return tuple(int(event.device.split()[1]) for event in done.of("device", state="entered"))


@pytest.mark.parametrize("automatic_hump", [True, False])
def test_each_cut_reaches_its_siding(automatic_hump):
    done = hump(down(), automatic_hump=automatic_hump)
    assert (sorted_into(done), done.verdict) == ((3, 1, 4, 2, 2), "safe")
    assert states(done, "automatic sorting") == (["on", "off"] if automatic_hump else [])


def test_a_cut_that_catches_up_follows_the_one_before_and_is_written_down():
    done = hump(cuts=(2, 1, 4), slow=(1,))
    assert (sorted_into(done), "230.1" in articles(done)) == ((2, 2, 4), True)
    assert "Coupe R/2 dévoyée sur la voie 2, au lieu de la voie 1" in [
        row["text"] for row in rows(done, "es-478")
    ]


def test_a_failed_rail_stops_automatic_sorting_and_the_rest_is_sorted_by_hand():
    done = hump(fails("track-circuit", "zh1", start="06:00:25"))
    assert (sorted_into(done), done.verdict) == ((3, 1, 4, 2, 2), "safe")
    assert ("230.2" in articles(done), rows(done, "es-425")[0]["device"]) == (True, "h1")


def test_a_hump_point_is_locked_by_its_rail_until_its_key_is_unsealed():
    rake = Rake(id="R", at=at("05:51"), cuts=(1,))
    cabin = Cabin(station("electric", robot=False, layout="hump", rakes=(rake,)))
    assert cabin.do("hump-signal") == "230.a"
    cabin.work(60, "hump-list", "hump-signal", 19)
    assert cabin.do("throw-point", "h1") == "229"
    cabin.work("press-sealed h1", "throw-point h1")
    assert [event.rule for event in cabin.of("violation")] == ["derailment"]
