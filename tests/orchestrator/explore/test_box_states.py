"""The search of a signal box's states."""

import pytest
from msgspec.structs import replace

from blockpost.line.catalogue.box import LOCKS
from blockpost.line.errors import BadInput
from blockpost.line.scenario.load import load
from blockpost.line.scenario.write import dumps
from blockpost.orchestrator.explore.box import models
from blockpost.orchestrator.explore.search import search
from blockpost.post.box.locks import locks_of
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
        ("junction, mechanical", ["102.1"], "point"),
        ("loop, electric-locks", ["106.a"], "signal"),
        ("junction, route-handles", ["206.b", "206.d"], "conflict"),
        ("loop, electric-locks", ["107.c"], "point"),
        ("loop, electric", ["201.g"], "conflict"),
        ("loop, all-relay", ["214"], "point"),
        ("loop, electric", ["202"], "point"),
        ("junction, all-relay", ["212.5"], "conflict"),
    ],
)
def test_without_a_lock_the_counterexample_runs_into_danger(name, without, broken, tmp_path):
    weakened, file = model(name, *without), tmp_path / "counterexample.toml"
    found = search(weakened)
    file.write_text(dumps(weakened.scenario(found.steps)))
    done = run(load(file))
    assert (found.broken, done.verdict) == (broken, "unsafe")
    assert done.of("hit")
    assert run(replace(load(file), faults=())).verdict != "unsafe"


def test_the_real_frame_refuses_the_counterexample():
    weakened = model("loop, electric-locks", "106.c")
    done = run(replace(weakened.scenario(search(weakened).steps), faults=()))
    assert [refusal.article for refusal in done.of("refused")] == ["RGS-III 106.c"]


@pytest.mark.parametrize("working", LOCKS)
def test_the_catalogue_offers_every_lock_as_a_fault(working):
    fitted = {lock.article for locks in locks_of(working).values() for lock in locks}
    assert set(LOCKS[working].split()) == fitted


def test_an_unknown_lock_is_bad_input():
    with pytest.raises(BadInput, match='no lock "999"'):
        models(frozenset({"999"}))
