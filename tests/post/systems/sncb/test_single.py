"""Interlocked block in normal working (art. 401-417)."""

import pytest

from blockpost.line import catalogue
from blockpost.line.layout import Layout
from blockpost.line.scenario.load import load
from blockpost.line.scenario.schema import Action, Settings
from tests.post.systems.sncb.stage import (
    DOWN,
    NORMAL,
    UP,
    assert_all_well,
    by_hand,
    exchanges,
    noticed,
    rows,
    single,
    view_at,
)
from tests.support import action, line, run, train

MANNED = {"A": {"robot": False}}


def test_one_passage_gives_the_window_table():
    colours = {"A": dict(NORMAL), "B": dict(NORMAL)}
    seconds = {}
    for event in single(DOWN).of("window"):
        colours[event.post][event.field] = event.colour
        # A current takes a tenth of a second, so one operation shows at both posts within the second.
        operation = next((t for t in seconds if event.t - t < 1000), event.t)
        seconds[operation] = " ".join(colours[post][field] for post in "AB" for field in "RTDC")

    assert list(seconds.values()) == [
        "white white red white red red red white",
        "red red red white red red red red",
        "red red red white red red white red",
        "red white red white red white red white",
    ]


def test_c_and_d_are_rung_and_only_d_is_written():
    result = single(DOWN)

    assert [(bell.from_, bell.rhythm) for bell in result.of("bell")] == [
        ("A", "2"),
        ("B", "1"),
        ("B", "3"),
        ("A", "1-1"),
    ]
    assert rows(result, "A") == [
        ("2", "2", "A", "3020", "B", "23", "05:59"),
        ("4", "", "D", "3020", "Dz", "4", "06:04"),
    ]
    assert exchanges(result, "B") == exchanges(result, "A")


def test_the_signal_closes_as_the_train_enters():
    result = single(DOWN)

    assert result.of("signal", signal="to-B", aspect="stop")[0].t == result.of("enter")[0].t


def test_two_trains_that_want_the_line_at_once_take_turns(shared):
    result = run(load(shared / "cases" / "single-line-crossing.toml"))

    assert (result.verdict, result.outcome.arrived) == ("safe", 2)
    assert result.of("enter")[1].t > result.of("leave")[0].t


def test_a_signal_closed_too_soon_needs_its_lever_unsealed():
    result = single(DOWN, action("A", "05:59:30", "close-signal"))

    assert [move.breach for move in result.of("move")] == ["RGS-II 406"]
    assert (noticed(result), by_hand(result)) == ([("A", "RGS-II 406")], [("A", "lever", "free")])
    assert_all_well(result)


@pytest.mark.parametrize(
    ("post", "clock", "do", "keys", "article"),
    [
        ("B", "05:58", "release", {}, "RGS-II 409"),
        ("A", "05:59:08", "block-receiver", {"number": 3}, "RGS-II 408"),
        ("A", "05:59:08", "block-receiver", {}, "RGS-II 409"),
        ("A", "05:59:30", "block-receiver", {}, "RGS-II 407"),
        ("A", "05:59:30", "ring", {"code": "C"}, "RGS-II 415"),
        ("B", "06:03:54.5", "disarm", {}, "RGS-II 415"),
        ("B", "06:01", "disarm", {}, "RGS-II 415"),
        ("B", "06:01", "ring", {"text": "3"}, "RGS-II 416"),
        ("B", "06:01", "unseal", {"part": "D"}, "RGS-II 418"),
        ("A", "05:59:01", "give-order", {}, "RGS-II 418"),
    ],
)
def test_a_move_out_of_turn_is_a_breach(post, clock, do, keys, article):
    result = single(DOWN, action(post, clock, do, **keys))

    assert [move.breach for move in result.of("move")] == [article]


def test_a_receiver_pressed_too_soon_is_blocked_to_the_end():
    released = single(DOWN).of("window", field="R")[0].t
    result = single(DOWN, Action(at=released + 200, post="A", do="block-receiver", number=3))

    assert result.of("window", post="A", field="R", colour="red")[0].t < result.of("enter")[0].t
    assert result.of("enter")[0].authority == "order"
    assert_all_well(result)


def test_a_home_signal_closed_over_the_train_loses_the_pedal():
    on_rail = single(DOWN).of("leave")[0].t - 3000
    result = single(DOWN, Action(at=on_rail, post="B", do="close-home", toward="A"))

    assert [move.breach for move in result.of("move")] == ["RGS-II 410"]
    assert noticed(result) == [("B", "RGS-II 422b")]
    assert_all_well(result)


@pytest.mark.parametrize(("error_ms", "set_right"), [(60_000, []), (-180_000, ["B"])])
def test_clocks_more_than_a_minute_apart_are_set_right(error_ms, set_right):
    result = single(DOWN, post={"B": {"clock": error_ms}})

    assert [event.post for event in result.of("device", device="clock")] == set_right
    if set_right:
        assert [row[-1] for row in rows(result, "B")] == ["05:56", "06:04"]


def test_a_scenario_can_change_the_codes():
    result = single(DOWN, UP, settings=Settings(codes={"C": "6-1"}))

    assert result.of("bell")[0].rhythm == "6-1"
    assert_all_well(result)


@pytest.mark.parametrize(
    ("codes", "text"),
    [
        ({"Q": "7"}, 'no bell code "Q"'),
        ({"C": "two"}, "not a rhythm"),
        ({"C": "3"}, "could be taken for D"),
        ({"C": "2-2-7"}, "could be taken for A"),
    ],
)
def test_a_bad_code_is_refused(codes, text):
    (problem,) = catalogue.problems(Layout(line("sncb-single", "AB", settings=Settings(codes=codes))))

    assert text in problem.text
    assert problem.path == ("settings", "codes", *codes)


@pytest.mark.parametrize(
    ("do", "keys", "text"),
    [
        ("by-hand", {"part": "T"}, "T is sealed"),
        ("unseal", {"part": "Z"}, 'no seal "Z"'),
        ("ring", {"text": "ding"}, "strokes such as"),
        ("ring", {"code": "resume"}, "no bell code"),
        ("announce", {"code": "B"}, "no announcement"),
        ("announce", {"code": "A"}, "must name a train"),
        ("ask", {"code": "A"}, "no question"),
        ("ask", {"code": "sent?"}, "must name a train"),
        ("answer", {"code": "B"}, "nothing that was said"),
        ("free-lever", {}, "no immobilising device"),
        ("give-order", {}, "stands next to leave"),
        ("sign", {}, "needs a name"),
        ("say", {}, "nothing to say"),
    ],
)
def test_a_senseless_move_is_refused_and_changes_nothing(do, keys, text):
    result = single(action("A", "06:00", do, **keys))

    assert text in result.of("refused")[0].text
    assert len(result.events) == 2


def test_the_immobilising_device_holds_the_lever():
    moves = [action("B", "06:00", "release"), action("A", "06:01", "immobilise")]
    result = single(*moves, action("A", "06:02", "open-signal"), post=MANNED)

    assert [refusal.article for refusal in result.of("refused")] == ["RGS-II 419a"]


def test_the_view_shows_the_instrument_and_the_guide():
    scenario = line("sncb-single", "AB", DOWN, post={"B": {"robot": False}})
    view = view_at(scenario, "B", "05:59:10")
    side = view["sides"]["A"]

    assert side["windows"] == NORMAL
    assert [(each["code"], each["train"], each["answers"]) for each in side["incoming"]] == [
        ("A", "3020", ["B", "X", "Y"])
    ]
    assert view["advice"]["move"] == {"do": "answer", "toward": "A", "train": "3020", "code": "B"}


def test_a_long_train_and_a_one_track_post_lock_nothing_up():
    trains = [
        train(str(n), *("AD" if n % 2 else "DA"), "06:00", length=900 if n < 3 else 150) for n in range(1, 7)
    ]
    result = run(line("sncb-single", "AbCD", *trains))

    assert (result.verdict, result.outcome.arrived) == ("safe", 6)
