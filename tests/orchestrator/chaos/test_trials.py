"""Drawing, judging and shrinking one run."""

from msgspec.structs import replace

from blockpost.line.scenario.check import problems
from blockpost.line.scenario.load import loads
from blockpost.line.scenario.write import dumps
from blockpost.orchestrator.chaos.draw import draw
from blockpost.orchestrator.chaos.shrink import shrink
from blockpost.orchestrator.chaos.trial import trial
from blockpost.post.station import Station
from tests.support import action, fault, line, train

TRAINS = [train(str(n), "A", "D", f"06:{6 * n:02}") for n in range(4)]
LINE = line("sncb-telephone", "AbCD", *TRAINS)


def test_a_seed_always_draws_the_same_sound_scenario_with_every_fault_mended():
    for seed in range(60):
        drawn = draw(replace(LINE, faults=(fault("telephone", "06:00", section=("A", "B")),)), seed, seed % 2)
        assert [problem for problem in problems(drawn) if not problem.warning] == []
        assert loads(dumps(drawn)) == drawn
        assert all(each.until > each.at for each in drawn.faults)
        assert any(each.kind == "mistake" for each in drawn.faults) == bool(seed % 2)
    assert draw(LINE, 7) == draw(LINE, 7) != draw(LINE, 8)


def test_seeds_differ_in_their_mix_and_their_timetable():
    drawn = [draw(LINE, seed) for seed in range(60)]
    assert len({frozenset(each.kind for each in scenario.faults) for scenario in drawn}) > 25
    assert len({scenario.trains for scenario in drawn}) > 25


def test_a_scripted_scenario_keeps_its_timetable():
    scripted = replace(LINE, actions=(action("A", "06:00", "take-over"),))
    assert {draw(scripted, seed).trains for seed in range(10)} == {LINE.trains}


def test_a_run_fails_if_a_train_is_stuck_or_a_section_stays_degraded():
    assert trial(LINE).cause == ""
    assert trial(replace(LINE, faults=(fault("stall", "06:02", train="0"),))).cause.startswith("stuck")
    dead = line(
        "sncb-single", "AB", train("1", "A", "B", "06:00"), fault("apparatus", "05:50", section=("A", "B"))
    )
    assert trial(dead).cause == "not-normal sncb-single telephone"


def test_a_crash_is_a_finding(monkeypatch):
    monkeypatch.setattr(Station, "do_route", lambda self, move: 1 / 0)
    assert trial(LINE).cause.startswith("crash ZeroDivisionError")


def test_shrinking_keeps_only_what_the_failure_needs():
    noise = [
        fault("duplicate", "06:01:17", "06:30", section=("C", "D")),
        fault("pause", "07:00", "07:01", post="A"),
    ]
    failing = replace(LINE, faults=(*noise, fault("stall", "06:13:21", train="2")))
    cause = trial(failing).cause

    small = shrink(failing, cause)

    assert trial(small).cause == cause
    assert (small.faults, len(small.trains), len(small.posts)) == (
        (fault("stall", "06:13", train="2"),),
        1,
        2,
    )
