"""Moves that are wrong, out of order or senseless are refused, absorbed or judged."""

from random import Random

import pytest

from blockpost.line.catalogue.nord_automatic import MOVES
from tests.nord import BY_HAND, PANELS, express, move, run

TWO = (express(), express("2", "06:03"))


@pytest.mark.parametrize("posts", ["AB", "ABC"])
@pytest.mark.parametrize("taken_back", [False, True])
def test_a_road_set_for_the_second_train_serves_the_first(posts, taken_back):
    trains = (express(to=posts[-1], speed=40, length=750), express("2", "06:01", to=posts[-1]))
    moves = [move("05:59", "open-home", train="2"), move("05:59:10", "close-home")][: 1 + taken_back]
    done = run(*trains, *moves, posts=posts, post={"B": {"tracks": 1, "loop": 400}})
    assert (done.refusals(), done.rules()) == ([], [])
    assert [arrival.train for arrival in done.of("arrive")] == ["1", "2"]


def test_a_road_set_for_the_second_train_while_the_first_waits_serves_the_first():
    moves = (move("05:59", "lock-handle", "closed"), move("06:04", "open-home", train="2", track=4))
    done = run(*TWO, *moves)
    assert (done.refusals(), done.rules(), done.outcome.arrived) == ([], [], 2)
    assert done.of("route", post="B")[0].track == 4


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
