"""Each way of working takes a movement in its article's order, and in no other."""

import pytest

from tests.boxes import WORKINGS, Cabin, down, fails, rows, states, station
from tests.support import run, train

ROUTE = "in-A-2"

# Each row is a step, and the moves that are refused just before it, with their articles.
SETTING = {
    "mechanical": [
        ("throw-point 1", {"lock-route": "101.a", "clear-signal": "101.d", "clear-distant": "101.e"}),
        ("bolt-point 1", {"lock-route": "101.b", "clear-signal": "101.d", "clear-distant": "101.e"}),
        ("lock-route", {"clear-signal": "101.d", "clear-distant": "101.e", "throw-point 1": "102"}),
        ("clear-signal", {"clear-distant": "101.e", "throw-point 1": "101.c", "unbolt-point 1": "102"}),
        ("clear-distant", {"unlock-route": "102"}),
    ],
    "electric-locks": [
        ("press-taster 1", {"throw-point 1": "106.b", "lock-route": "106.a"}),
        ("throw-point 1", {"clear-signal": "106.a"}),
        ("press-taster 1", {"bolt-point 1": "106.b", "lock-route": "106.a"}),
        ("bolt-point 1", {"clear-distant": "106.a"}),
        ("press-taster", {"lock-route": "106.c", "clear-signal": "106.a"}),
        ("lock-route", {"clear-signal": "106.a"}),
        ("clear-signal", {"clear-distant": "106.a", "throw-point 1": "106.a", "unlock-route": "107.c"}),
        ("clear-distant", {"unlock-route": "107.a"}),
    ],
    "electromechanical": [
        ("press-taster 1", {"throw-point 1": "106.b", "lock-route": "106.a"}),
        ("throw-point 1", {"clear-signal": "136", "bolt-point 1": "135"}),
        (4, {"lock-route": "135"}),
        ("press-taster", {"lock-route": "106.c"}),
        ("lock-route", {"clear-signal": "136"}),
        ("clear-signal", {"throw-point 1": "106.a", "unlock-route": "107.c"}),
    ],
    "electric": [
        ("throw-point 1", {"lock-route": "201.a", "clear-signal": "201.g"}),
        (4, {"lock-route": "201.c", "clear-signal": "201.g"}),
        ("lock-route", {"clear-signal": "201.g"}),
        ("clear-signal", {"throw-point 1": "202", "lock-route in-B-2": "201.e"}),
        (0, {"replace-signal": "201.8", "unlock-route": "202"}),
    ],
    "route-handles": [
        ("form-route", {"lock-route": "206.b", "clear-signal": "206.f"}),
        (4, {"lock-route": "206.c", "clear-signal": "206.f", "form-route in-A-1": "206.b"}),
        ("lock-route", {"clear-signal": "206.f", "throw-point 1": "206.4"}),
        ("clear-signal", {"unlock-route": "207.b"}),
    ],
    "all-relay": [
        ("command-route", {"clear-signal": "212", "unlock-route": "214"}),
        (4, {"command-route": "212", "command-route in-A-1": "212.5"}),
        (0, {"throw-point 1": "212.1", "unlock-route": "214"}),
    ],
}
RESTORING = {
    "mechanical": [
        ("replace-distant", {"replace-signal": "102", "unlock-route": "102", "unbolt-point 1": "102"}),
        ("replace-signal", {"unlock-route": "102", "unbolt-point 1": "102", "throw-point 1": "101.c"}),
        ("unlock-route", {"unbolt-point 1": "102", "throw-point 1": "101.c"}),
        ("unbolt-point 1", {"throw-point 1": "102"}),
        ("throw-point 1", {}),
    ],
    "electric-locks": [
        ("replace-distant", {"replace-signal": "107.a", "unlock-route": "107.a"}),
        ("replace-signal", {"unlock-route": "107.a"}),
        ("unlock-route", {"clear-signal": "107.c", "unbolt-point 1": "107.a"}),
        ("press-taster 1", {"unbolt-point 1": "106.b"}),
        ("unbolt-point 1", {"throw-point 1": "107.a"}),
    ],
    "electromechanical": [("replace-signal", {"unlock-route": "107.a"}), ("unlock-route", {})],
    "electric": [
        ("replace-signal", {"unlock-route": "202", "throw-point 1": "202"}),
        ("unlock-route", {"clear-signal": "201.3", "throw-point 1": "202"}),
        ("throw-point 1", {}),
    ],
    "route-handles": [
        ("replace-signal", {"unlock-route": "207.a"}),
        ("unlock-route", {"clear-signal": "201.3"}),
    ],
    "all-relay": [(0, {"unlock-route": "214"})],
}


def whole(step):
    return f"{step} {ROUTE}" if isinstance(step, str) and " " not in step else step


def follow(cabin, table):
    for step, early in table:
        before = cabin.view
        assert {move: cabin.do(*whole(move).split()) for move in early} == early, f"before {step}"
        assert cabin.view == before
        cabin.work(whole(step))


def approached(working, *items, **box):
    """The robot has accepted train 1, and a person takes the box over before it comes in sight."""
    cabin = Cabin(station(working, down(), *items, **box))
    cabin.until("enter", train="1")
    cabin.work(20, "take-over")
    return cabin


@pytest.mark.parametrize("working", WORKINGS)
def test_a_movement_is_worked_in_order_and_each_step_out_of_order_is_refused_with_its_article(working):
    cabin = approached(working)
    follow(cabin, SETTING[working])
    cabin.until("signal", post="J", signal="from-A", aspect="clear", track=2)
    cabin.until("wait", train="1", post="J", signal="to-B")
    follow(cabin, RESTORING[working])

    assert cabin.view["routes"][ROUTE]["stage"] == "normal"
    assert cabin.view["trains"][0]["track"] == 2
    assert cabin.finish().verdict == "safe"
    assert rows(cabin, "es-425") == []


@pytest.mark.parametrize("working", WORKINGS)
def test_the_robot_crosses_two_trains_with_no_refusal_and_no_seal_broken(working):
    done = run(station(working, down(), train("2", "B", "A", "06:00")))
    tracks = {event.track for event in done.of("signal", post="J", aspect="clear") if "from" in event.signal}
    assert (done.verdict, tracks, done.of("refused"), rows(done, "es-425")) == ("safe", {1, 2}, [], [])
    assert len(rows(done, "es-478")) == 4


@pytest.mark.parametrize("working", WORKINGS)
def test_a_person_who_follows_the_guide_gets_a_train_past_a_jammed_point(working):
    trouble = (fails("point", "2", "jammed"), fails("box-signal", "from-B", "stop"))
    cabin = Cabin(station(working, train("2", "B", "A", "06:00"), down(), *trouble, robot=False))
    cabin.follow_guide(lambda: len(cabin.of("arrive")) == 2)
    assert [event for event in cabin.of("move") if event.breach] == []
    assert cabin.of("order", train="2", signal="from-B")
    assert cabin.of("violation") == []


def test_a_starting_signal_needs_the_blocks_release():
    cabin = Cabin(station("electric", train("1", "J", "B", "06:00"), robot=False))
    cabin.until("berth", track=2)
    cabin.work("throw-point 2", 4, "lock-route out-B-2")
    assert cabin.do("clear-signal", "out-B-2") == "201.b"
    cabin.follow_guide(lambda: cabin.aspect("to-B") == "clear")
    cabin.wait(120)
    assert cabin.of("enter") == []
    cabin.work("clear-signal out-B-2", 5)
    assert cabin.of("enter", train="1", authority="signal")


def test_the_taster_rings_both_bells_and_whitens_the_route_window():
    cabin = Cabin(station("electromechanical", robot=False))
    assert (cabin.view["bells"], cabin.view["routes"]["in-A-1"]["window"]) == ([], "green")
    cabin.work("press-taster in-A-1")
    assert (cabin.view["bells"], cabin.view["routes"]["in-A-1"]["window"]) == (
        ["invitation", "detection"],
        "white",
    )
    cabin.work("lock-route in-A-1")
    assert (cabin.view["bells"], cabin.view["routes"]["in-A-1"]["window"]) == ([], "green")


def test_the_detection_bell_rings_while_a_motor_runs():
    cabin = Cabin(station("electric", robot=False))
    cabin.work("throw-point 1")
    assert (cabin.view["bells"], cabin.view["points"]["1"]["detected"]) == (["detection"], "")
    cabin.wait(4)
    assert (cabin.view["bells"], cabin.view["points"]["1"]["detected"]) == ([], "reverse")


def test_a_closing_key_reserves_the_signal_and_leaves_the_route_free_to_cancel():
    cabin = Cabin(station("all-relay", robot=False))
    cabin.work("hold-signal from-A", "command-route in-A-1")
    assert (cabin.view["routes"]["in-A-1"]["stage"], cabin.aspect("from-A")) == ("set", "stop")
    cabin.work("unlock-route in-A-1", "free-signal from-A", "command-route in-A-1")
    assert (cabin.aspect("from-A"), cabin.do("unlock-route", "in-A-1")) == ("clear", "214")


def test_a_desk_with_no_lost_command_device_keeps_a_conflicting_command():
    cabin = Cabin(station("all-relay", robot=False, lost_commands=False))
    cabin.work("hold-signal from-A", "command-route in-A-1", "command-route in-A-2")
    assert states(cabin, "route in-A-2") == []
    cabin.work("unlock-route in-A-1", 4)
    assert states(cabin, "route in-A-2") == ["formed", "set"]


def test_a_part_that_the_box_does_not_have_is_refused_with_those_that_it_has():
    cabin = Cabin(station("electric", robot=False))
    assert cabin.do("throw-point", "9") == ""
    assert cabin.of("refused")[0].text == 'part "9" is not one of: 1, 2'
