"""Moves that are wrong, out of order or senseless are refused, absorbed or judged."""

from random import Random

import pytest

from blockpost.line.catalogue.nord_automatic import MOVES
from blockpost.line.scenario.schema import Stop
from tests.nord import BY_HAND, PANELS, express, move, run
from tests.support import action, fault, train

TWO = (express(), express("2", "06:03"))


@pytest.mark.parametrize("posts", ["AB", "ABC"])
@pytest.mark.parametrize("taken_back", [False, True])
def test_a_road_set_for_the_second_train_serves_the_first(posts, taken_back):
    trains = (express(to=posts[-1], speed=20), express("2", "06:01", to=posts[-1]))
    moves = [move("05:59", "open-home", train="2"), move("05:59:10", "close-home")][: 1 + taken_back]
    done = run(*trains, *moves, posts=posts, post={"B": {"tracks": 1}})
    assert (done.refusals(), done.rules()) == ([], [])
    assert [event.train for event in done.of("device", device="section from-A")] == ["1", "2"]


def test_a_road_set_for_the_second_train_while_the_first_waits_serves_the_first():
    moves = (move("05:59", "lock-handle", "closed"), move("06:04", "open-home", train="2", track=2))
    done = run(express(stops=(Stop(at="B", dwell=600_000),)), TWO[1], *moves)
    assert (done.refusals(), done.rules(), done.outcome.arrived) == ([], [], 2)
    assert [route.track for route in done.of("route", post="B")] == [4, 2]


def test_a_post_that_was_down_still_knows_which_train_is_first():
    down = fault("kill", "05:59:30", "06:20", post="B")
    done = run(*TWO, move("05:59", "open-home", train="2"), down)
    assert done.of("route", post="B")[0].t <= done.passing("from-A").t
    assert (done.rules(), [arrival.train for arrival in done.of("arrive")]) == ([], ["1", "2"])


def test_a_train_sent_out_in_front_of_an_express_is_judged():
    local = train("2", "B", "C", "06:03:25")
    done = run(express(), local, action("B", "06:03:20", "route", train="2"))
    assert (done.refusals(), done.rules()[0]) == ([], "two-trains")


def test_the_check_release_does_not_prolong_the_sealed_release():
    moves = (
        move("06:02:05", "annul-approach"),
        move("06:02:30", "annul-check"),
        move("06:02:40", "lock-handle", "closed"),
    )
    assert run(express(), *moves, post=BY_HAND).refusals() == ["Nord II.3 approach"]


@pytest.mark.parametrize("seed", range(20))
def test_no_moves_free_the_keys_in_front_of_a_train_without_an_annulment(seed):
    rng = Random(seed)
    names = [name for name in MOVES if not name.startswith("annul")]
    moves = [
        move(
            f"06:00:{second}",
            rng.choice([*names, "open-home", "close-home", *["lock-handle"] * 6]),
            rng.choice(["open", "closed", "closed", "keys", "keys", "automatic", "sideways"]),
            part=rng.choice(PANELS),
            train=rng.choice(["", "1", "2"]),
        )
        for second in sorted(rng.sample(range(600), 80))
    ]
    done = run(*TWO, *moves)
    assert (done.rules(), done.outcome.arrived) == ([], 2)
    assert done.refusals()
