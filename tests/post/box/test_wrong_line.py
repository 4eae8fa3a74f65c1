"""Wrong-line working between two boxes."""

import pytest
from msgspec.structs import replace

from blockpost.line.scenario.box import Box
from tests.boxes import Cabin, articles, fails, rows, states
from tests.support import action, at, fault, line, run, train

ARRIVAL, DEPARTURE = "wrong-line-arrival", "wrong-line-departure"
WORKS = fails("works", toward="K", until="06:30")
TRAINS = (train("1", "J", "K", "06:00"), train("2", "K", "J", "06:02"), train("3", "J", "K", "06:40"))


def pair(fitted, *items, system="sncb-telephone", robot=True):
    post = {name: {"box": Box(working="electric", wrong_line=fitted), "robot": robot} for name in "JK"}
    return line(system, "JK", *items, post=post, start=at("05:50"))


def journeys(done):
    return [(event.train, event.wrong_line) for event in done.of("enter")]


@pytest.mark.parametrize("system", ["sncb-telephone", "sncf-manual"])
@pytest.mark.parametrize(
    ("fitted", "expected"), [("locked", "140 141 142 142"), ("telephone", "146 147 148 148")]
)
def test_a_train_takes_the_wrong_line_while_the_opposing_one_waits(system, fitted, expected):
    done = run(pair(fitted, *TRAINS, WORKS, system=system))
    assert (journeys(done), done.verdict) == ([("1", True), ("2", False), ("3", False)], "safe")
    assert done.of("enter", train="2")[0].t > done.of("leave", train="1")[0].t
    assert articles(done) == expected.split()
    assert bool(done.of("current", purpose=DEPARTURE)) == (fitted == "locked")


def test_the_station_masters_order_does_the_same_as_works():
    orders = [
        action("J", time, "wrong-line-order", code=code)
        for time, code in (("05:55", "start"), ("06:30", "end"))
    ]
    assert journeys(run(pair("locked", *TRAINS, *orders))) == [("1", True), ("2", False), ("3", False)]


def test_the_track_is_not_taken_until_the_last_train_over_it_has_arrived_whole():
    trains = (train("2", "K", "J", "05:57"), train("1", "J", "K", "06:00"))
    done = run(pair("telephone", *trains, WORKS, fault("divide", "05:59", "06:15", train="2")))
    assert (done.of("enter", train="1", wrong_line=True)[0].t > at("06:15"), done.verdict) == (True, "safe")


def test_by_telephone_the_arrival_handle_stays_reversed_until_the_track_is_given_back():
    cabin = Cabin(pair("telephone", *TRAINS, WORKS), post="K")
    cabin.until("enter", train="1")
    assert cabin.do("wrong-line-handle", ARRIVAL) == "148"


def test_a_grant_is_sought_again_if_the_arrival_handle_was_unsealed_and_put_back():
    cabin = Cabin(pair("locked", *TRAINS, WORKS), post="K")
    cabin.until("telephone", code="contrevoie-agreed")
    cabin.work(f"press-sealed {ARRIVAL}", f"wrong-line-handle {ARRIVAL}")
    assert (cabin.finish().verdict, cabin.outcome.arrived) == ("safe", 3)


def test_each_handle_is_locked_until_the_other_box_frees_it():
    cabin = Cabin(pair("locked", robot=False))
    assert cabin.do("wrong-line-handle", DEPARTURE) == "141"
    assert cabin.do("wrong-line-handle", ARRIVAL, post="K") is None
    cabin.wait(1)
    assert cabin.do("wrong-line-handle", DEPARTURE) is None
    assert cabin.do("wrong-line-handle", ARRIVAL, post="K") == "142"
    cabin.work(f"wrong-line-handle {DEPARTURE}", 1)
    assert cabin.do("wrong-line-handle", ARRIVAL, post="K") is None


@pytest.mark.parametrize(
    ("post", "toward", "handle", "article"), [("J", "K", DEPARTURE, "143"), ("K", "J", ARRIVAL, "144")]
)
def test_a_handle_that_is_not_freed_is_unsealed_once_the_boxes_have_agreed(post, toward, handle, article):
    done = run(pair("locked", *TRAINS, WORKS, fault("direction-lock", "05:55", post=post, toward=toward)))
    assert (rows(done, "es-425", post)[0]["device"], article in articles(done)) == (handle, True)
    assert (journeys(done)[0], done.verdict) == (("1", True), "safe")


def test_a_train_is_ordered_past_a_wrong_line_signal_that_does_not_flash():
    dark = fault("box-signal", "05:55", post="K", part="wrong-from-J", mode="stop")
    done = run(pair("locked", *TRAINS, WORKS, dark))
    assert ([order.signal for order in done.of("order")], "145" in articles(done)) == (["wrong-from-J"], True)


@pytest.mark.parametrize("seed", range(4))
def test_lost_messages_only_delay_it(seed):
    scenario = pair("locked", *TRAINS, WORKS, fault("loss", "05:55", "06:45", section=("J", "K")))
    done = run(replace(scenario, seed=seed))
    assert (done.verdict, done.outcome.arrived) == ("safe", 3)
    assert states(done, f"{ARRIVAL} J", "K")[-1] == "normal"
