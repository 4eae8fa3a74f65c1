"""Mistakes, and people who work a post in the robot's place."""

import pytest
from msgspec.structs import asdict, replace

from blockpost.line.scenario.load import load
from blockpost.line.scenario.schema import Action
from blockpost.orchestrator import examples
from blockpost.post.core import PostCore
from tests.post.systems.sncb.stage import (
    DOWN,
    NEXT,
    SECTION,
    SYSTEMS,
    UP,
    assert_all_well,
    field,
    mistake,
    said,
    single,
    view_at,
)
from tests.support import action, fault, line, run, train

STALL = fault("stall", "06:02", "07:00", train="3020")


def rules(result):
    return {violation.rule for violation in result.outcome.violations}


def test_a_false_line_clear_by_telephone_ends_in_a_collision(shared):
    result = run(load(shared / "cases" / "false-line-clear.toml"))

    assert (result.verdict, "collision" in rules(result)) == ("unsafe", True)


def test_the_instrument_refuses_a_false_report():
    result = single(DOWN, NEXT, STALL, mistake("B", "false-line-clear"))

    assert {refusal.article for refusal in result.of("refused")} == {"RGS-II 405.7"}
    assert ("B", "occupied") in said(result)
    assert_all_well(result)


def test_the_instrument_allows_a_false_report_once_half_a_train_has_worked_the_pedal():
    divide = fault("divide", "06:01", "07:00", train="3020")

    assert "collision" in rules(single(DOWN, NEXT, divide, mistake("B", "false-line-clear")))


def test_a_false_b_is_taken_back_when_the_instrument_refuses_the_release():
    asking = (
        action("A", "06:02:20", "take-over"),
        action("A", "06:02:30", "announce", code="A", train="3022"),
        action("A", "06:03", "hand-back"),
    )
    result = single(DOWN, NEXT, STALL, *asking, mistake("B", "false-line-clear", until="06:03"))

    assert said(result)[2:5] == [("A", "A"), ("B", "B"), ("B", "not-released")]
    assert [refusal.article for refusal in result.of("refused")] == ["RGS-II 405.6"]
    assert_all_well(result)


@pytest.mark.parametrize(("name", "rule"), [("broken-seal", "collision"), ("blank-opening", "no-line-clear")])
def test_the_rules_alone_are_not_enough(name, rule):
    assert rule in rules(run(examples.resolve(name)))


def test_the_robot_swings_the_lever_without_starting_the_train_that_waits():
    delayed = fault("partition", "05:58", "06:01", section=SECTION)
    result = single(DOWN, delayed, field("A", "R", "spurious", "05:58:30"))

    assert result.of("enter")[0].t > result.of("telephone", code="B")[0].t
    assert_all_well(result)


@pytest.mark.parametrize("system", SYSTEMS)
def test_no_system_sees_a_tail_lamp_for_the_signaller(system):
    divide = fault("divide", "06:01", "07:00", train="3020")

    assert "collision" in rules(run(line(system, "AB", DOWN, NEXT, divide, mistake("B", "tail-lamp"))))


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("post", SECTION)
@pytest.mark.parametrize("name", ["wrong-train", "forgotten-step"])
def test_a_slip_that_the_other_post_catches_only_delays(system, post, name):
    result = run(line(system, "AB", DOWN, NEXT, train("3021", "B", "A", "06:30"), mistake(post, name)))

    assert result.outcome.hits[0]
    assert_all_well(result)


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_script_can_do_all_that_the_robots_do(system, monkeypatch):
    faults = [fault("telephone", "05:58", "06:01", section=SECTION)]
    if system == "sncb-single":
        faults += [field("A", "R", "spurious", "06:10"), field("B", "R", "stuck", "06:15", "06:30")]
    scenario = line(system, "AB", DOWN, UP, *faults)
    script, perform = [], PostCore._perform

    def recording(core, move, *rest):
        # Each move comes a millisecond later than the last, so that it follows what it answers.
        script.append(Action(at=core.now + len(script), post=core.id, **asdict(move)))
        return perform(core, move, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(PostCore, "_perform", recording)
        robots = run(scenario)
    manned = tuple(replace(post, robot=False) for post in scenario.posts)
    people = run(replace(scenario, posts=manned, actions=tuple(script)))

    assert_all_well(people)
    assert [move for move in people.of("move") if move.breach] == []
    for kind in ("window", "signal", "order", "regime", "device"):
        assert [replace(e, t=0) for e in people.of(kind)] == [replace(e, t=0) for e in robots.of(kind)]


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("post", SECTION)
def test_a_post_can_change_hands_at_any_point_of_a_passage(system, post):
    for t in {event.t for event in run(line(system, "AB", DOWN)).events if hasattr(event, "delivered")}:
        taking, leaving = (
            Action(at=t, post=post, do="take-over"),
            Action(at=t + 150_000, post=post, do="hand-back"),
        )
        assert_all_well(run(line(system, "AB", DOWN, UP, taking, leaving)))


def test_the_guide_shows_a_step_that_the_robot_forgot():
    scenario = line(
        "sncb-single", "AB", DOWN, mistake("A", "forgotten-step"), action("A", "06:01", "take-over")
    )

    assert view_at(scenario, "A", "06:01:10")["advice"]["move"]["do"] == "block-receiver"
