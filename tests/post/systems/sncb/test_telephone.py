"""Telephone block (1920 § II-VIII)."""

import csv

import pytest
from msgspec.structs import replace

from blockpost.line.scenario.schema import Action, Stop
from blockpost.orchestrator import examples
from tests.post.systems.sncb.stage import (
    DOWN,
    SECTION,
    SYSTEMS,
    UP,
    assert_all_well,
    exchanges,
    noticed,
    regimes,
    rows,
    said,
)
from tests.support import action, at, fault, line, run, train

CLOSE_BEHIND = train("3022", "A", "B", "06:01")


def double(*items, posts="AB", **keys):
    return run(line("sncb-telephone", posts, *items, **keys))


@pytest.mark.parametrize("post", ["I", "II", "III"])
def test_the_posts_write_the_printed_carnets(shared, post):
    with (shared / "cases" / "carnet-1920" / f"{post}.csv").open(encoding="utf-8") as file:
        printed = list(csv.DictReader(file))
    written = [entry.row for entry in run(examples.resolve("carnet-1920")).of("entry", post=post)]

    first = written.index(printed[0])
    assert written[first : first + len(printed)] == printed


def test_each_direction_has_its_carnet_and_its_numbers_wrap():
    result = double(DOWN, UP, post={"A": {"first_number": 98}})

    assert [row[0] for row in rows(result, "A", "carnet-even")] == ["98", "100", "2"]
    assert [row[0] for row in rows(result, "A", "carnet-odd")] == ["99", "1", "3"]


def test_each_line_holds_the_numbers_of_both_posts():
    result = double(DOWN)

    assert [row[1:] for row in rows(result, "A")] == [row[1:] for row in rows(result, "B")]
    assert [(row[1], row[5]) for row in rows(result, "A")] == [("2", "24"), ("4", "26"), ("28", "6")]


def test_a_block_post_announces_c_before_d_and_covers_the_train_first():
    result = double(train("1", "A", "C", "06:00", length=20), posts="AbC")

    assert [code for post, code in said(result) if post == "B" and code in "CD"] == ["C", "D"]
    assert result.of("signal", post="B", aspect="stop")[0].t < result.of("telephone", code="D")[0].t


def test_the_line_ahead_is_asked_for_on_hearing_c():
    spoken = said(double(train("1", "A", "C", "06:00"), posts="AbC"))

    assert spoken[2:5] == [("A", "C"), ("B", "Cz"), ("B", "A")]


def test_no_request_is_made_before_d_and_a_late_d_is_enquired_after():
    result = double(DOWN, CLOSE_BEHIND, fault("stall", "06:02", "06:12", train="3020"))

    spoken = [code for _, code in said(result) if code in ("A", "late", "occupied", "D")]
    assert spoken == ["A", *["late", "occupied"] * 3, "D", "A", "D"]
    assert noticed(result)[0] == ("A", "1920 VI")
    assert_all_well(result)


def test_a_request_behind_a_train_is_a_breach_and_gets_x():
    result = double(DOWN, CLOSE_BEHIND, action("A", "06:02", "announce", code="A", train="3022"))

    assert result.of("move")[0].breach == "1920 VI"
    assert ("A", "3022", "X") in exchanges(result, "B")
    assert_all_well(result)


def test_a_short_section_answers_y_and_is_asked_again_at_once():
    trains = train("1", "A", "C", "06:00"), train("3", "A", "C", "06:02")
    result = double(*trains, posts="AbC", section={"short": True})

    assert [row[2] for row in exchanges(result, "A") if row[:2] == ("A", "3")] == ["Y", "B"]
    assert result.of("telephone", code="B", train="3")[0].t - result.of("telephone", code="Y")[0].t < 10_000


@pytest.mark.parametrize("beyond", SYSTEMS)
def test_y_is_given_whichever_belgian_system_works_the_section_beyond(beyond):
    trains = train("1", "A", "C", "06:00"), train("5", "A", "C", "06:06")
    scenario = line("sncb-single", "ABC", *trains, section={"short": True})
    first, second = scenario.sections
    result = run(replace(scenario, sections=(first, replace(second, system=beyond))))

    assert [row[2] for row in exchanges(result, "A") if row[:2] == ("A", "5")] == ["Y", "B"]


def test_y_for_an_occupied_section_is_a_breach():
    moves = (
        action("A", "06:02", "announce", code="A", train="3022"),
        action("B", "06:02:01", "answer", code="Y"),
    )

    assert double(DOWN, CLOSE_BEHIND, *moves).of("move", post="B")[0].breach == "1920 II"


def test_a_request_before_d_and_dz_is_a_breach_on_a_single_line():
    out = run(line("sncb-telephone-single", "AB", DOWN)).of("leave")[0].t
    early = Action(at=out + 500, post="B", do="announce", code="A", train="3021")

    assert run(line("sncb-telephone-single", "AB", DOWN, UP, early)).of("move")[0].breach == "1920 VIII"


def test_an_answer_for_another_train_is_refused():
    result = double(
        DOWN, action("B", "05:59:30", "answer", code="B", train="9"), post={"B": {"robot": False}}
    )

    assert "not the train" in result.of("refused")[0].text
    assert result.of("enter") == []


@pytest.mark.parametrize("system", SYSTEMS)
def test_an_x_after_a_b_takes_the_line_clear_away(system):
    moves = (
        action("A", "05:59", "take-over"),
        action("A", "05:59:05", "route", train="3020"),
        action("A", "05:59:10", "announce", code="A"),
        action("B", "05:59:20", "take-over"),
        action("A", "05:59:25", "announce", code="A"),
        action("B", "05:59:30", "answer", code="X"),
        action("A", "05:59:35", "hand-back"),
        action("B", "06:05", "hand-back"),
    )
    result = run(line(system, "AB", DOWN, *moves))

    assert [row[2] for row in exchanges(result, "B")[:2]] == ["B", "X"]
    assert result.of("enter")[0].t > at("06:05")
    assert_all_well(result)


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_request_that_cannot_be_used_is_cancelled(system):
    early = (
        action("A", "05:59", "take-over"),
        action("A", "06:00", "announce", code="A", train="9"),
        action("A", "06:01", "hand-back"),
    )
    result = run(line(system, "AB", UP, train("9", "A", "B", "07:00"), *early))

    assert exchanges(result, "B")[:2] == [("A", "9", "B"), ("E", "9", "Ez")]
    assert_all_well(result)


def test_a_numbered_track_that_is_taken_gets_x_and_an_offer():
    def calling(id, depart, dwell):
        return train(id, "A", "C", depart, stops=(Stop(at="B", track=2, dwell=dwell),))

    result = double(calling("1", "06:00", 900_000), calling("3", "06:06", 30_000), posts="ABC")

    requests = [row for row in exchanges(result, "A") if row[0].startswith("A")]
    assert requests == [("A-2", "1", "B-2"), ("A-2", "3", "X-2"), ("A-4", "3", "B-4")]
    assert [event.track for event in result.of("signal", signal="from-A", aspect="clear")] == [2, 4]


def test_a_single_line_has_one_carnet_even_at_one_end_and_odd_at_the_other():
    result = run(line("sncb-telephone-single", "AB", DOWN, train("3021", "B", "A", "06:00")))

    assert {(e.register, int(e.row["order"]) % 2) for e in result.of("entry")} == {
        ("carnet-to-B", 0),
        ("carnet-to-A", 1),
    }
    assert next(row for row in exchanges(result, "A") if row[1] == "3021") == ("A", "3021", "X")
    assert result.of("telephone", code="B", train="3021")[0].t > result.of("telephone", code="Dz")[0].t
    assert_all_well(result)


def test_signatures_and_cancelled_lines_take_their_places():
    moves = [
        action("B", "06:00", "take-over", text="Anna"),
        action("B", "06:01", "sign", toward="A", code="visit", text="Chef"),
        action("B", "06:02", "cancel-lines", toward="A", number=2, text="Chef"),
        action("B", "06:03", "hand-back"),
    ]
    result = double(*moves, posts="AbC")

    for register, first in (("carnet-odd", 23), ("carnet-even", 24)):
        assert [(int(row[0]) - first, *row[2:4]) for row in rows(result, "B", register)] == [
            (0, "Prise de service", "Anna"),
            (2, "Visa", "Chef"),
            (4, "Ligne annulée", "Chef"),
            (6, "Ligne annulée", "Chef"),
            (8, "Fin de service", "Anna"),
        ]


def test_a_dead_telephone_holds_the_line_and_takes_one_line_of_the_carnet():
    result = double(DOWN, fault("telephone", "05:58", "06:30", section=SECTION))

    assert regimes(result, "A") == ["held", "normal"]
    assert [row[:5] for row in rows(result, "A")[:2]] == [
        ("2", "2", "A", "3020", "sans réponse"),
        ("4", "2", "A", "3020", "B"),
    ]
    assert result.of("enter")[0].t > at("06:30")


def test_an_announcement_whose_answer_is_lost_is_written_once():
    result = double(DOWN, fault("partition", "05:58", "05:59:30", section=("B", "A"), one_way=True))

    assert len(result.of("telephone", code="A", delivered=True)) > 1
    assert [row[1:6] for row in rows(result, "A")] == [row[1:6] for row in rows(result, "B")]


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_train_with_no_tail_lamp_keeps_the_section(system):
    result = run(line(system, "AB", DOWN, CLOSE_BEHIND, fault("divide", "06:01", "06:30", train="3020")))

    assert "no tail lamp" in result.of("applied", post="B", noticed=True)[0].text
    assert result.of("enter", train="3022")[0].t > at("06:30")
    assert_all_well(result)


def test_a_block_post_asks_only_once_for_a_train_that_divided():
    result = double(train("1", "A", "C", "06:00"), fault("divide", "06:01", "06:30", train="1"), posts="AbC")

    assert len(result.of("telephone", from_="B", code="A")) == 1


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_train_announced_that_never_left_is_asked_after_and_struck_off(system):
    result = run(line(system, "AB", action("A", "05:50", "announce", code="C", train="9"), DOWN))

    assert ("A", "not-sent") in said(result)
    assert_all_well(result)


def test_a_train_long_gone_that_is_announced_again_is_struck_off():
    again = (
        action("A", "06:09", "take-over"),
        action("B", "06:09", "take-over"),
        action("A", "06:10", "announce", code="A", train="3020"),
        action("B", "06:11", "answer", code="B"),
        action("A", "06:12", "announce", code="C", train="3020"),
        action("A", "06:13", "hand-back"),
        action("B", "06:13", "hand-back"),
    )
    result = double(DOWN, train("3022", "A", "B", "06:20"), *again, end=at("08:00"))

    assert ("A", "not-sent") in said(result)
    assert_all_well(result)


@pytest.mark.parametrize("system", SYSTEMS)
def test_an_enquiry_has_a_home_signal_left_open_put_back_before_d(system):
    moves = (
        action("B", "06:03:50", "take-over"),
        action("B", "06:04:10", "close-home"),
        action("B", "06:04:20", "open-home", train="3022"),
        action("B", "06:04:30", "hand-back"),
    )
    result = run(line(system, "AB", DOWN, train("3022", "A", "B", "06:20"), *moves, end=at("08:00")))

    closed = result.of("signal", signal="from-A", aspect="stop")[1].t
    assert result.of("telephone", code="late")[0].t < closed < at("06:10")
    assert_all_well(result)
