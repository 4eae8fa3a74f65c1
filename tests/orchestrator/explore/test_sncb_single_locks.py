import pytest

from blockpost.line.errors import BadInput
from blockpost.orchestrator.explore.search import search
from blockpost.orchestrator.explore.sncb_single import models
from tests.support import run


def explored(*without):
    (model,) = models(frozenset(without))
    return model, search(model)


def test_the_instruments_keep_trains_apart_whatever_is_done():
    _, found = explored()

    assert (found.broken, found.states) == ("", 8_576)


@pytest.mark.parametrize(
    ("lock", "broken"),
    [
        ("405.1", "opposing"),
        ("405.4", "occupied"),
        ("405.6", "release"),
        ("405.7", "release"),
        ("405.8", "release"),
        ("413", "release"),
        ("403.4", "release"),
    ],
)
def test_a_missing_lock_is_caught_and_its_scenario_is_unsafe(lock, broken):
    model, found = explored(lock)
    result = run(model.scenario(found.steps))

    assert found.broken == broken
    assert (result.verdict, result.of("refused")) == ("unsafe", [])


@pytest.mark.parametrize("lock", ["405.2", "405.3", "405.5"])
def test_these_locks_are_covered_by_the_others(lock):
    assert explored(lock)[1].broken == ""


def test_an_unknown_lock_is_refused():
    with pytest.raises(BadInput, match=r'no lock "405\.9"'):
        models(frozenset({"405.9"}))
