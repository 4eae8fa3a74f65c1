"""The search of a signal box's states."""

import pytest

from blockpost.line.errors import BadInput
from blockpost.orchestrator.explore.box import models
from blockpost.orchestrator.explore.search import search
from tests.support import run


def model(name, *without):
    return next(each for each in models(frozenset(without)) if each.name == name)


@pytest.mark.parametrize("name", [each.name for each in models()])
def test_with_the_seals_intact_no_routes_conflict_and_no_point_moves_under_a_train(name):
    found = search(model(name))
    assert (found.broken, found.states > 500) == ("", True)


@pytest.mark.parametrize(
    ("name", "without", "broken"),
    [
        ("loop, mechanical", ["101.c"], "conflict"),
        ("loop, mechanical", ["102.1"], "point"),
        ("junction, electric", ["201.c", "201.f"], "point"),
        ("junction, route-handles", ["206.b", "206.d"], "conflict"),
        ("loop, electric", ["202"], "point"),
        ("junction, all-relay", ["212.5"], "conflict"),
    ],
)
def test_each_lock_is_there_for_a_reason(name, without, broken):
    assert search(model(name, *without)).broken == broken


def test_the_real_frame_refuses_the_counterexample():
    weakened = model("loop, electric-locks", "106.c")
    done = run(weakened.scenario(search(weakened).steps))
    assert [refusal.article for refusal in done.of("refused")] == ["RGS-III 106.c"]


def test_an_unknown_lock_is_bad_input():
    with pytest.raises(BadInput, match='no lock "999"'):
        models(frozenset({"999"}))
