import pytest

from blockpost.line.errors import BadInput
from blockpost.line.scenario.load import load
from blockpost.line.scenario.write import dumps
from blockpost.orchestrator.explore.search import search
from blockpost.orchestrator.explore.sncf_manual import Track, models
from blockpost.post.systems.sncf_manual.instrument import VARIANTS, Instrument
from tests.sncf import rules
from tests.support import run


@pytest.mark.parametrize("model", models(), ids=VARIANTS)
def test_every_property_holds_in_every_state(model):
    found = search(model)

    assert found.broken == ""
    assert found.states > 50


@pytest.mark.parametrize(
    ("lock", "variant", "broken"),
    [
        ("blocking", "sncf", "blocked"),
        ("pin", "lartigue", "pinned"),
        ("distant", "sncf", "distant"),
        ("closure", "ouest", "blocked"),
        ("treadle", "sncf", "unearned"),
        ("announcement", "ouest", "unearned"),
        ("garage", "sncf", "garage"),
    ],
)
def test_each_lock_is_needed_and_refuses_the_last_move_of_its_counterexample(lock, variant, broken, tmp_path):
    model = Track(variant, frozenset({lock}))
    found = search(model)
    (tmp_path / "found.toml").write_text(dumps(model.scenario(found.steps)), encoding="utf-8")

    assert found.broken == broken
    assert [event.move.do for event in run(load(tmp_path / "found.toml")).of("refused")] == [
        found.steps[-1].what
    ]


def test_the_counterexample_with_no_seal_puts_two_trains_in_the_section():
    model = Track("sncf", frozenset({"seal"}))
    found = search(model)

    assert found.broken == "one-train"
    assert "two-trains" in rules(run(model.scenario(found.steps)))


def test_a_planted_bug_that_leaves_the_treadle_set_is_found(monkeypatch):
    monkeypatch.setattr(Instrument, "_release", lambda self: setattr(self, "outgoing", "line-clear"))
    model = Track("sncf", frozenset())
    found = search(model)

    assert found.broken == "one-train"
    assert "two-trains" in rules(run(model.scenario(found.steps)))


def test_an_unknown_lock_is_refused_with_the_list():
    with pytest.raises(BadInput, match=r'no lock "405\.1"\. Its locks are blocking, '):
        models(frozenset({"405.1"}))
