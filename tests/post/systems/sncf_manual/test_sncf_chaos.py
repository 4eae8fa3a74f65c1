"""Robots under random faults, and the bugs that such campaigns must find."""

import pytest

from blockpost.orchestrator.chaos.draw import draw
from blockpost.orchestrator.chaos.trial import trial
from blockpost.post.systems.sncf_manual.dispatch import Dispatch
from blockpost.post.systems.sncf_manual.procedure import Procedure
from blockpost.post.systems.sncf_manual.reception import Reception
from blockpost.post.systems.sncf_manual.single_line import SingleLine
from tests.sncf import random_line, sncf, trains
from tests.support import train


def cause(seed):
    return trial(draw(random_line(seed), seed)).cause


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_robots_stay_safe_every_train_arrives_and_every_section_returns_to_normal(first):
    assert {seed: found for seed in range(first, first + 50) if (found := cause(seed))} == {}


def any_line_clear_will_do(real):
    return lambda self, speech: self.take_as_clear()


def a_current_counts_after_a_bulletin(real):
    return lambda self: self.take_as_clear()


def a_restart_forgets_the_train(real):
    return lambda self: self.take_as_clear()


def no_reconnaissance(real):
    def conclude(self, why):
        real(self, why)
        self.reconnoitre = ""

    return conclude


def no_tunnel_interval(real):
    return property(lambda self: self.due)


def mv_whenever_a_train_waits(real):
    return lambda self, train: bool(self.known.occupied) or real(self, train)


def the_tail_is_not_looked_at(real):
    return lambda self, train, complete: real(self, train, True)


def the_opposing_train_is_not_waited_for(real):
    def hear(self, speech):
        real(self, speech)
        self.after = self.after and ""

    return hear


def the_apparatus_is_never_tried(real):
    return lambda self: None


BUSY = sncf(
    "AbC",
    *trains("A", "C", "06:00", "06:04", "06:08", "06:30"),
    train("2", "C", "A", "06:02"),
    train("4", "C", "A", "06:10"),
    section={"tunnel": True},
    km=4,
)
BUGS = [
    (Dispatch, "_line_clear", any_line_clear_will_do, "early-resumption"),
    (Dispatch, "released", a_current_counts_after_a_bulletin, "early-resumption"),
    (
        Dispatch,
        "restarted",
        a_restart_forgets_the_train,
        ("s-without", "early-res", "interval", "two-trains"),
    ),
    (Dispatch, "conclude_failure", no_reconnaissance, "s-without-line-clear"),
    (Dispatch, "interval_ends", no_tunnel_interval, "interval-cut-short"),
    (Procedure, "_mv_is_due", mv_whenever_a_train_waits, "mv-into-tunnel"),
    (Procedure, "_recover", the_apparatus_is_never_tried, "not-normal"),
    (Reception, "tail", the_tail_is_not_looked_at, "two-trains"),
    (SingleLine, "hear", the_opposing_train_is_not_waited_for, "single-line"),
]


def test_the_busy_line_passes_with_no_bug():
    assert {trial(draw(BUSY, seed)).cause for seed in range(100)} == {""}


@pytest.mark.parametrize(("owner", "name", "bug", "rule"), BUGS, ids=[bug[2].__name__ for bug in BUGS])
def test_a_campaign_catches_a_planted_bug(monkeypatch, owner, name, bug, rule):
    monkeypatch.setattr(owner, name, bug(getattr(owner, name)))

    assert any(trial(draw(BUSY, seed)).cause.startswith(rule) for seed in range(400))
