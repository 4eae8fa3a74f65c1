"""Assistance, temporary single line and temporary posts (art. 16, 17, 19)."""

import pytest
from msgspec.structs import replace

from blockpost.line import catalogue
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Period, Stop
from tests.sncf import VARIANTS, authorities, play, regimes, said, sncf, trains
from tests.support import at, fault, train

CLOSED = {"B": {"closed": (Period(at=at("06:00"), until=at("08:00")),)}}
WORKS = fault("single-line", "05:50", "07:30", post="A", toward="B")


@pytest.mark.parametrize("tunnel", [False, True])
@pytest.mark.parametrize("kind", ["stall", "divide"])
@pytest.mark.parametrize("when", ["06:02", "06:06"])
def test_a_relief_engine_fetches_the_train_or_its_rear_part(kind, when, tunnel):
    result = play(
        "AbC", *trains("A", "C", "06:00", "07:20"), fault(kind, when, train="101"), section={"tunnel": tunnel}
    )

    (coupled,) = result.of("device", device="relief")
    assert coupled.train == "SEC-101"
    assert result.of("enter", train="SEC-101", from_=coupled.post)[0].authority == "bulletin-MV"
    assert coupled.t < result.of("leave", train="101", from_=coupled.post)[0].t < at("07:00")
    assert (result.verdict, result.outcome.arrived) == ("safe", 3)
    assert [event.authority for event in result.of("enter", train="103")] == ["signal", "signal"]


def test_the_next_train_assists_if_it_gets_there_first():
    result = play("AbC", *trains("A", "C", "06:00", "06:05"), fault("stall", "06:06", train="101"))

    assert [event.train for event in result.of("device", device="relief")] == ["103"]
    assert result.of("bulletin", train="103")[0].t < at("06:12")
    assert (result.verdict, result.outcome.arrived) == ("safe", result.outcome.planned)


def test_a_scenario_may_run_its_own_relief_engine():
    engine = train("HLP", "A", "B", "06:20", length=20, assists="101")
    result = play("AB", *trains("A", "B", "06:00"), engine, fault("stall", "06:02", train="101"))

    assert [event.train for event in result.of("device", device="relief")] == ["HLP"]
    assert (result.outcome.arrived, result.outcome.extra_trains) == (2, ())


def test_with_no_relief_a_failed_train_is_stuck():
    result = play("AB", *trains("A", "B", "06:00"), fault("stall", "06:02", train="101", relief=False))

    assert result.verdict == "stuck"


@pytest.mark.parametrize("faults", [(), (fault("loss", "05:50", "07:00", section=("B", "C")),)])
def test_wrong_line_trains_go_by_telephone_and_the_others_keep_the_block(faults):
    down = [train("2", "D", "A", "06:00"), train("4", "D", "A", "06:10")]
    up = trains("A", "D", "06:00", "06:01", "08:00", stops=(Stop(at="B"),))
    result = play("AbcD", *up, *down, WORKS, *faults, km=3)

    assert (result.verdict, result.outcome.arrived) == ("safe", 5)
    assert {e.train for e in result.of("enter", wrong_line=True)} == {"101", "103"}
    assert result.of("enter", train="103")[0].t > result.of("leave", train="101", to="D")[0].t
    assert [e.t > at("08:00") for e in result.of("current", from_="A", purpose="announce")] == [True]
    assert len(result.of("current", from_="D", purpose="announce")) == 2
    assert "D à A - Voie libre derrière train n° 101" in said(result, "wrong-line-clear")
    assert regimes(result, "A") == ["telephone", "normal"]


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_switched_out_post_makes_one_section_of_two(variant):
    timetable = trains("A", "C", "06:10", "06:11", "08:10", "08:11")
    result = play("AbC", *timetable, post=CLOSED, section={"variant": variant})

    assert [event.state for event in result.of("device", device="service")] == ["closed", "open"]
    assert result.of("depart", train="103")[0].t > result.of("leave", train="101", to="C")[0].t
    assert result.of("depart", train="107")[0].t < result.of("leave", train="105", to="C")[0].t
    assert (result.verdict, result.of("applied", noticed=True)) == ("safe", [])


def test_a_post_does_not_switch_out_until_its_sections_are_clear():
    result = play("AbC", *trains("A", "C", "05:58"), post=CLOSED)

    assert result.of("device", state="closed")[0].t > result.of("leave", to="C")[0].t


def test_an_mv_bulletin_is_carried_past_a_switched_out_post():
    stall = fault("stall", "06:16", "07:00", train="101")
    result = play("AbC", *trains("A", "C", "06:10", "06:11", "07:30"), stall, post=CLOSED)

    assert authorities(result, "A") == authorities(result, "B") == ["signal", "bulletin-MV", "signal"]
    assert [event.post for event in result.of("applied", article="SNCF 9")] == ["C"]
    assert result.verdict == "safe"


def test_a_post_that_cannot_be_temporary_is_refused_with_the_reason():
    def problem(scenario):
        return catalogue.problems(Layout(scenario))[0].text

    mixed = sncf("AbC", post=CLOSED)
    mixed = replace(mixed, sections=(mixed.sections[0], replace(mixed.sections[1], variant="ouest")))
    assert "different instruments" in problem(mixed)
    assert "is a station" in problem(sncf("ABC", post=CLOSED))
    assert "tunnel" in problem(sncf("AbC", post=CLOSED, section={"tunnel": True}))
    assert "neighbour" in problem(sncf("AbcD", post={**CLOSED, "C": CLOSED["B"]}))
    assert "rva changes nothing" in problem(sncf("AbC", post={"B": {"rva": True}}))
