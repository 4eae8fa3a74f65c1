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


def test_a_release_that_was_given_back_is_none():
    back = action("A", "05:59:30", "block-receiver")

    assert broken("sncb-single", *ASKED, RELEASE, back, without("A", "405.1"), OPEN) == [
        ("no-release", "RGS-II 405")
    ]


def test_a_receiver_blocked_by_hand_holds_no_release():
    back = action("A", "05:59:25", "unseal", part="R"), action("A", "05:59:30", "by-hand", part="R")

    assert broken("sncb-single", *ASKED, RELEASE, *back, without("A", "405.1"), OPEN) == [
        ("no-release", "RGS-II 405")
    ]


ORDER = action("A", "06:01", "give-order")
NO_LINE_CLEAR = [("no-line-clear", "RGS-II 412")]


def test_a_written_order_needs_b_by_telephone_or_taster():
    rung = action("A", "05:59:10", "ring", code="A", train="1"), action("B", "05:59:15", "ring", code="B")

    assert broken("sncb-single", *ASKED, ORDER) == broken("sncb-single", *rung, ORDER) == []
    assert broken("sncb-single", ORDER) == NO_LINE_CLEAR


def test_a_release_cut_short_or_given_back_is_no_line_clear():
    assert broken("sncb-single", action("B", "05:59:20", "release", number=3), ORDER) == NO_LINE_CLEAR
    assert broken("sncb-single", RELEASE, action("A", "05:59:30", "block-receiver"), ORDER) == NO_LINE_CLEAR


def test_a_release_whose_request_was_cancelled_is_no_line_clear():
    cancelled = action("A", "05:59:25", "announce", code="E"), action("B", "05:59:30", "answer", code="Ez")

    assert broken("sncb-single", *ASKED, RELEASE, *cancelled, OPEN) == NO_LINE_CLEAR


def test_a_release_is_not_given_back_by_a_series_cut_short():
    pressed = action("A", "05:59:30", "block-receiver", number=3)

    assert broken("sncb-single", RELEASE, pressed, without("A", "405.5"), OPEN) == []


def test_an_interlocked_signal_is_not_opened_behind_a_train():
    again = without("A", "405.4"), action("A", "06:01", "open-signal")

    assert broken("sncb-single", RELEASE, OPEN, CLOSE, *again) == [("signal-behind-train", "RGS-II 413")]


@pytest.mark.parametrize(("post", "lock"), [("A", "413"), ("B", "405.6")])
def test_no_release_is_sent_into_an_occupied_section(post, lock):
    found = broken("sncb-single", RELEASE, OPEN, CLOSE, without(post, lock), action(post, "06:01", "release"))

    assert found == [("release-when-occupied", "RGS-II 413")]
