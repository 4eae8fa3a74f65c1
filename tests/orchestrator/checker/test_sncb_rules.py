"""Each Belgian rule fails on a run that breaks it."""

import pytest

from tests.support import action, fault, line, run, train

MANNED = {"A": {"robot": False}, "B": {"robot": False}}
FIRST = train("1", "A", "B", "06:00"), action("A", "05:59:05", "route", train="1")
ASKED = action("A", "05:59:10", "announce", code="A", train="1"), action("B", "05:59:15", "answer", code="B")
OPEN, CLOSE = action("A", "05:59:40", "open-signal"), action("A", "06:00:30", "close-signal")
RELEASE = action("B", "05:59:20", "release")


def broken(system, *items):
    violations = run(line(system, "AB", *FIRST, *items, post=MANNED)).outcome.violations
    return [(each.rule, each.article) for each in violations if each.rule != "stuck"]


def without(post, lock):
    return fault("interlock", "05:58", post=post, toward="B" if post == "A" else "A", part=lock)


def test_a_train_needs_b():
    assert broken("sncb-telephone", *ASKED, OPEN) == []
    assert broken("sncb-telephone", OPEN) == [("no-line-clear", "1920 III")]


def test_a_cancelled_b_is_no_line_clear():
    cancelled = action("A", "05:59:20", "announce", code="E"), action("B", "05:59:25", "answer", code="Ez")

    assert broken("sncb-telephone", *ASKED, *cancelled, OPEN) == [("no-line-clear", "1920 III")]


def test_a_signal_is_not_opened_behind_a_train():
    again = action("A", "06:01", "open-signal")

    assert broken("sncb-telephone", *ASKED, OPEN, CLOSE, again) == [("signal-behind-train", "1920 VI")]


def test_a_train_on_the_signal_needs_a_release():
    assert broken("sncb-single", RELEASE, OPEN) == []
    assert broken("sncb-single", *ASKED, without("A", "405.1"), OPEN) == [("no-release", "RGS-II 405")]


@pytest.mark.parametrize(("post", "lock"), [("A", "413"), ("B", "405.6")])
def test_no_release_is_sent_into_an_occupied_section(post, lock):
    found = broken("sncb-single", RELEASE, OPEN, CLOSE, without(post, lock), action(post, "06:01", "release"))

    assert found == [("release-when-occupied", "RGS-II 413")]
