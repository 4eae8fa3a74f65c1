import pytest

from blockpost.line.errors import BadInput
from blockpost.line.scenario.check import problems
from blockpost.orchestrator.explore.nord_automatic import models
from blockpost.orchestrator.explore.search import search
from tests.support import run


def test_keys_are_never_freed_in_front_of_a_train_and_every_train_is_protected():
    found = [search(model) for model in models()]
    assert [(each.broken, each.states > 1_000) for each in found] == [("", True), ("", True)]


def replay(without, index=0):
    model = models(frozenset({without}))[index]
    found = search(model)
    scenario = model.scenario(found.steps)
    assert problems(scenario) == []
    return found.broken, run(scenario)


@pytest.mark.parametrize(
    ("lock", "broken"), [("approach", "approach"), ("check", "keys"), ("keys", "keys"), ("release", "keys")]
)
def test_each_lock_is_needed_and_the_real_one_refuses_the_counterexample(lock, broken):
    found, done = replay(lock)
    assert (found, done.of("refused")[0].article) == (broken, f"Nord II.3 {lock}")
    assert done.verdict != "unsafe"


@pytest.mark.parametrize(
    ("without", "index", "rule"), [("seal", 0, "keys-freed"), ("track-relay", 1, "two-trains")]
)
def test_a_broken_seal_and_a_relay_stuck_up_are_real_dangers(without, index, rule):
    assert replay(without, index)[1].outcome.violations[0].rule == rule


def test_the_other_locks_hold_though_the_handle_may_skip_a_notch():
    assert search(models(frozenset({"handle"}))[0]).broken == ""


def test_an_unknown_lock_is_refused_with_the_names():
    with pytest.raises(BadInput, match=r'no lock "bolt".*approach, check'):
        models(frozenset({"bolt"}))
