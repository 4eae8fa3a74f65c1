"""The SNCF rules, on traces written out here with no post behind them."""

import pytest

from blockpost.line.clock import MINUTE
from blockpost.line.events import (
    Applied,
    Bulletin,
    CurrentEvent,
    Device,
    Enter,
    Leave,
    Signal,
    TelephoneEvent,
)
from blockpost.line.layout import Layout
from blockpost.orchestrator.checker import Checker
from tests.sncf import sncf, trains


def found(*events, tunnel=False, posts="AB"):
    checker = Checker(
        Layout(sncf(posts, *trains("A", posts[-1], "06:00", "06:10"), section={"tunnel": tunnel}))
    )
    checker.review(list(events))
    return [(violation.rule, violation.article) for violation in checker.violations]


def hears(code, train, quotes=0, delivered=True):
    return TelephoneEvent(0, "B", "A", delivered, code, train, "", quotes=quotes)


def hands(kind, minutes=0, number=1, train="103"):
    return Bulletin(minutes * MINUTE, "A", train, kind, number, "B")


FIRST, GONE = Enter(0, "101", "A", "B", "signal"), Leave(0, "101", "A", "B")
ASKS = TelephoneEvent(0, "A", "B", True, "enquiry", "101", "")
OPENS = Signal(0, "A", "to-B", "clear")


@pytest.mark.parametrize(
    "news",
    [
        CurrentEvent(0, "B", "A", True, "line-clear"),
        hears("left", "101"),
        hears("clear", "99"),
        hears("clear", "101", delivered=False),
    ],
)
def test_an_s_needs_line_clear_by_telephone_behind_the_last_train(news):
    assert found(FIRST, GONE, news, hands("S")) == [("s-without-line-clear", "SNCF 11")]
    assert found(FIRST, GONE, hears("clear", "101"), hands("S")) == []


@pytest.mark.parametrize(("quotes", "wanted"), [(7, []), (6, [("early-resumption", "SNCF 8")])])
def test_dispatch_resumes_on_the_right_bulletin_number_only(quotes, wanted):
    sent = hands("MV", number=7, train="101"), Enter(0, "101", "A", "B", "bulletin-MV")

    assert found(*sent, GONE, hears("clear", "101", quotes), OPENS) == wanted


def test_a_current_does_not_end_telephone_block():
    sent = Enter(0, "101", "A", "B", "bulletin-S")
    current = CurrentEvent(0, "B", "A", True, "line-clear")

    assert found(sent, GONE, current, OPENS) == [("early-resumption", "SNCF 12")]


def test_an_mv_into_an_occupied_tunnel_is_only_to_assist_or_to_reconnoitre():
    occupied = FIRST, ASKS, hears("occupied", "101")

    assert found(*occupied, hands("MV", 30), tunnel=True) == [("mv-into-tunnel", "SNCF 15")]
    assert found(*occupied, hands("MV", 30)) == []
    for ground in (
        Device(0, "A", "distress", "start", "B"),
        Applied(0, "A", "SNCF 18", "", "B", noticed=True),
    ):
        assert found(*occupied, ground, hands("MV", 30), tunnel=True) == []


def test_the_tunnel_interval_is_only_for_a_guard_whose_call_went_unanswered():
    second = ASKS, hands("MV", 15), Enter(15 * MINUTE, "103", "A", "B", "bulletin-MV")

    assert found(FIRST, hands("MV", 30), tunnel=True) == [("mv-into-tunnel", "SNCF 15")]
    assert found(FIRST, *second, hands("MV", 30, 2, "105"), tunnel=True) == []


def test_telephone_block_behind_an_mv_calls_for_no_second_reconnaissance():
    substitutes = hears("occupied", "101"), TelephoneEvent(0, "A", "B", True, "substitute", "", "")
    at_sight = hands("MV", train="101"), Enter(0, "101", "A", "B", "bulletin-MV")

    assert found(FIRST, *substitutes, hands("MV", 30), tunnel=True) == []
    assert found(*at_sight, *substitutes, hands("MV", 30, 2), tunnel=True) == [("mv-into-tunnel", "SNCF 15")]


@pytest.mark.parametrize(
    ("tunnel", "short", "enough", "article"), [(False, 6, 7, "SNCF 13"), (True, 14, 15, "SNCF 15")]
)
def test_an_interval_cut_short_is_caught(tunnel, short, enough, article):
    assert found(FIRST, GONE, ASKS, hands("MV", short), tunnel=tunnel) == [("interval-cut-short", article)]
    assert found(FIRST, GONE, ASKS, hands("MV", enough), tunnel=tunnel) == []


def test_a_bulletin_number_is_used_once():
    assert found(hands("MV"), hands("MV")) == [("bulletin-number", "SNCF 8")]


def test_a_wrong_line_train_has_the_track_from_station_to_station():
    wrong, opposing = Enter(0, "101", "A", "B", "order", wrong_line=True), Enter(0, "2", "C", "B", "signal")

    assert (
        found(opposing, wrong, posts="AbC")
        == found(wrong, opposing, posts="AbC")
        == [("single-line", "SNCF 17")]
    )
    assert found(opposing, Leave(0, "2", "B", "A"), wrong, posts="AbC") == []
