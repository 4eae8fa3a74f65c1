"""Normal working, on each instrument (art. 1 to 5, 20)."""

import pytest

from blockpost.line.scenario.schema import Stop
from tests.sncf import VARIANTS, authorities, play, said, trains
from tests.support import action, at, fault, train


def window(result, post, field):
    return [event.colour for event in result.of("window", post=post, field=field)]


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_instrument_spaces_trains_both_ways_with_nothing_amiss(variant):
    timetable = [*trains("A", "D", "06:00", "06:01", "06:02"), train("2", "D", "A", "06:00")]
    result = play("AbcD", *timetable, section={"variant": variant})

    assert (result.verdict, result.outcome.arrived) == ("safe", 4)
    assert {event.authority for event in result.of("enter")} == {"signal"}
    assert result.of("enter", train="103")[0].t > result.of("leave", train="101")[0].t
    assert result.of("refused") == result.of("regime") == result.of("applied", noticed=True) == []


def test_the_guard_closes_announces_gives_line_clear_and_reopens_in_that_order():
    result = play("AbC", *trains("A", "C", "06:00"), section={"variant": "ouest"})

    signals = [e for e in result.of("signal", post="B") if e.signal.endswith("C") and e.t > at("06:00")]
    events = sorted([*signals, *result.of("current", from_="B")], key=result.events.index)
    assert [getattr(e, "purpose", None) or (e.signal, e.aspect) for e in events] == [
        ("distant-C", "stop"),
        ("to-C", "stop"),
        "announce",
        "line-clear",
        ("to-C", "clear"),
        ("distant-C", "clear"),
    ]
    assert window(result, "B", "line") == window(result, "B", "announcement") == ["red", "white"]


@pytest.mark.parametrize(("variant", "aspects"), [("sncf", ["clear", "stop"]), ("ouest", ["clear"])])
def test_only_some_semaphores_are_closed_by_the_train(variant, aspects):
    keys = {"section": {"variant": variant}, "post": {"B": {"robot": False}}, "end": at("06:05")}
    result = play("AbC", *trains("A", "C", "06:00"), **keys)

    assert [event.aspect for event in result.of("signal", post="B", signal="to-C")] == aspects
    assert result.of("current", from_="B") == []


def test_on_le_mans_rennes_the_train_announces_itself():
    keys = {"section": {"variant": "le-mans-rennes"}, "post": {"B": {"robot": False}}, "end": at("06:05")}
    result = play("AbC", *trains("A", "C", "06:00"), action("B", "06:04:30", "announce", toward="C"), **keys)

    (current,) = result.of("current", from_="B")
    assert (current.purpose, current.t) == ("announce", result.of("enter", from_="B")[0].t + 100)
    assert [event.text for event in result.of("refused")] == [
        "on this block the train makes the announcement"
    ]


def test_nantes_bordeaux_uses_the_telephone_and_the_three_positions():
    result = play("AB", *trains("A", "B", "06:00"), section={"variant": "nantes-bordeaux"})

    assert [event.text for event in result.of("telephone")] == [
        "A à B - J'annonce train n° 101",
        "B à A - Voie libre derrière train n° 101",
    ]
    dials = [(event.post, event.state) for event in result.of("device", device="dial")]
    assert dials == [("B", "send"), ("A", "receive"), ("B", "wait"), ("A", "wait")]
    assert [event.aspect for event in result.of("signal", signal="to-B")] == ["clear", "stop", "clear"]


@pytest.mark.parametrize(("variant", "refusals"), [("lartigue", 0), ("lartigue-independent", 1)])
def test_only_the_lartigue_crank_closes_blocks_and_announces_at_once(variant, refusals):
    keys = {"section": {"variant": variant}, "post": {"A": {"robot": False}}}
    result = play("AB", action("A", "06:00", "announce"), **keys)

    assert len(result.of("refused")) == refusals
    assert len(result.of("signal", signal="to-B", aspect="stop")) == 1 - refusals
    assert window(result, "A", "line") == window(result, "B", "announcement") == ["red"][refusals:]


def test_a_train_with_no_tail_lamp_gets_no_line_clear_until_its_rear_is_out():
    result = play("AbC", *trains("A", "C", "06:00"), fault("divide", "06:02", "06:30", train="101"))

    assert [event.post for event in result.of("applied", article="SNCF 16", noticed=True)] == ["B", "C"]
    assert min(event.t for event in result.of("current", purpose="line-clear")) >= at("06:30")


@pytest.mark.parametrize("divides", [False, True])
def test_a_train_not_seen_complete_is_asked_about_at_the_next_post(divides):
    broken = [fault("divide", "06:02", "06:30", train="101")] * divides
    result = play("AbC", *trains("A", "C", "06:00"), fault("fog", "06:00", "07:00", post="B"), *broken)

    (line_clear,) = result.of("current", from_="B", purpose="line-clear")
    assert said(result, "ask-complete")[0] == "B à C - Le train n° 101 est-il parvenu complet ?"
    assert line_clear.t > result.of("leave", to="C")[0].t
    assert (line_clear.t >= at("06:30")) == divides


@pytest.mark.parametrize(
    ("keys", "track", "early", "garage"),
    [({}, 2, False, 0), ({}, 4, True, 1), ({"rva": True}, 2, True, 0)],
    ids=["on the main line", "shunted aside", "RVa"],
)
def test_line_clear_behind_a_train_that_stops_at_a_station(keys, track, early, garage):
    stopping = train("1", "A", "C", "06:00", stops=(Stop(at="B", dwell=600_000, track=track),))
    result = play("ABC", stopping, post={"B": keys})

    (line_clear,) = result.of("current", from_="B", purpose="line-clear")
    assert (line_clear.t < result.of("enter", from_="B")[0].t) == early
    assert len(result.of("device", device="garage", post="B")) == garage


def test_a_train_that_starts_at_a_post_waits_for_line_clear_and_is_announced():
    result = play("ABC", train("1", "A", "C", "06:00"), train("3", "B", "C", "06:05"))

    assert authorities(result, "B") == ["signal", "signal"]
    assert result.of("depart", train="3")[0].t > result.of("arrive", train="1")[0].t
    assert len(result.of("current", from_="B", purpose="announce")) == 2


def test_the_register_has_each_train_by_the_posts_own_clock():
    result = play("AbC", *trains("A", "C", "06:00"), post={"B": {"clock": 120_000}})

    assert [",".join(event.row.values()) for event in result.of("entry", post="B")] == [
        "06:05,B,C,101,expédié,,",
        "06:06,A,B,101,voie libre rendue,,",
        "06:10,B,C,101,voie libre reçue,,",
    ]
