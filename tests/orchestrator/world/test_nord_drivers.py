"""Nord II.1, III and IV: what drivers do at the panels, and what their engines record."""

import pytest

from blockpost.line.layout import Layout
from blockpost.orchestrator.checker.general import notice
from tests.nord import BY_HAND, express, fails, move, run
from tests.support import at, fault

EMERGENCY = (move("06:03:05", "annul-approach"), move("06:03:06", "lock-handle", "closed"))


@pytest.mark.parametrize(
    ("items", "signal", "polarities", "heard"),
    [
        ((), "from-A.2", "--", "puff puff"),
        ((fails("line-wire", "2"),), "from-A.2", "+-", "high"),
        ((fails("broken-rail", "2"),), "from-A.2", "++", "high high"),
        ((fails("broken-rail", "2", start="06:01:55"),), "from-A.2", "++", "high low"),
        (EMERGENCY, "from-A", "+++", "high low high"),
    ],
    ids=[
        "clear",
        "warning",
        "block stop, after a stand",
        "block stop, with no stand",
        "absolute stop, with no stand",
    ],
)
def test_the_polarity_table_and_the_five_rows_of_figure_8(items, signal, polarities, heard):
    done = run(express(), *items)
    assert (done.states(f"crocodiles {signal}"), done.states(f"ledard {signal}")) == ([polarities], [heard])


def test_the_third_crocodile_is_dead_at_a_stations_block_stop():
    assert run(express(), fails("broken-rail", "entry")).states("crocodiles from-A") == ["++"]


def test_an_express_brakes_from_a_warning_at_140_and_stops_at_the_red_panel():
    done = run(express(), fails("broken-rail", "3"))
    braking = done.of("motion", acceleration=-0.6)[0]
    assert done.states("ledard from-A.2") == ["high"]
    assert (braking.kmh, braking.t > done.passing("from-A.2").t) == (140, True)
    assert [m for m, _ in done.stands()] == [4_900]


def test_after_a_warning_he_brakes_until_he_sees_the_next_panel_open():
    done = run(express(), fails("line-wire", "2"))
    resumed = done.of("motion", acceleration=0.4)[1]
    assert (round(resumed.m), done.stands()) == (4_900 - 800, [])


def test_a_train_with_weak_brakes_keeps_to_the_speed_from_which_it_stops_in_one_section():
    done = run(express(braking=0.3), fails("broken-rail", "3"))
    assert max(motion.kmh for motion in done.of("motion")) == pytest.approx(104, abs=0.5)
    assert done.of("overrun") == []


def test_a_short_section_has_its_warning_repeated():
    done = run(express(to="B"), fails("broken-rail", "3"), posts="AB", panels=(2.0, 4.0, 4.5))
    assert [done.states(f"crocodiles {signal}") for signal in ("to-B.1", "from-A.2")] == [["+-"], ["+-"]]
    assert ([m for m, _ in done.stands()], done.of("overrun")) == ([4_500], [])


def test_he_enters_an_occupied_section_with_no_delay_and_no_bulletin_and_stops_short():
    done = run(express(), express("2", "06:04"), fault("stall", "06:02:20", "06:15", train="1"))
    (panel_m, stopped), (behind_m, _) = done.stands("2")[:2]
    passing = done.passing("from-A.2", "2")
    assert (panel_m, passing.state, passing.t - stopped <= 1) == (3_500, "permissive", True)
    assert behind_m == done.stands("1")[0][0] - 200 - 10
    assert max(m.kmh for m in done.of("motion", train="2") if stopped < m.t < at("06:15")) == 30
    assert (done.of("bulletin"), done.of("order"), done.verdict) == ([], [], "safe")


@pytest.mark.parametrize("part", ["2", "entry"])
def test_with_the_oeilleton_out_the_guard_first_reads_the_plate(part):
    done = run(express(), fails("broken-rail", part), fails("oeilleton", part))
    passing = done.passing("from-A" if part == "entry" else "from-A.2")
    assert passing.state == "permissive"
    assert passing.t - done.stands()[0][1] == pytest.approx(45_000, abs=1_100)


def test_a_slow_train_stops_at_a_dark_panel_and_reports_it():
    done = run(express(speed=40), fails("lamp", "2", "clear"))
    assert ([m for m, _ in done.stands()], done.passing("from-A.2").state) == ([3_500], "permissive")
    assert done.of("entry")[0].row["constatation"] == "panneau éteint"


def test_an_express_surprised_by_a_dark_warning_still_stops_before_the_red():
    done = run(express(), fails("lamp", "2", "warning"), fails("broken-rail", "3"))
    assert [(overrun.signal, overrun.late) for overrun in done.of("overrun")] == [("from-A.2", True)]
    assert 3_500 < done.stands()[0][0] < 4_900
    assert done.verdict == "safe"


def test_the_notice_of_a_dark_panel_blames_nobody_for_putting_it_back():
    done = run(express(), fails("lamp", "2", "clear"))
    (overrun,) = done.of("overrun")
    found = notice(Layout(done.outcome.scenario), overrun)
    assert found.text == "panel from-A.2 at B was dark or turned red too late for train 1 to stop"


def test_a_dark_red_is_announced_by_its_warning():
    done = run(express(), fails("lamp", "2", "red"), fails("broken-rail", "2"))
    assert (done.of("overrun"), done.passing("from-A.2").state) == ([], "permissive")


def test_a_dark_entry_panel_that_reads_nf_is_not_passed():
    done = run(express(), fails("battery", "entry"), post=BY_HAND)
    assert (done.state("lamps from-A", "06:10"), done.verdict) == ("NF", "stuck")


def test_a_rear_part_keeps_its_section_at_stop_until_it_is_taken_away():
    done = run(
        express(),
        express("2", "06:05"),
        express("3", "06:40"),
        fault("divide", "06:02:20", "06:30", train="1"),
    )
    assert [done.passing("from-A.2", train).state for train in "23"] == ["permissive", "signal"]
    assert done.passing("from-A.3", "2").t > at("06:30")
    assert done.verdict == "safe"


def test_he_does_not_start_into_a_train_that_stands_just_beyond_the_exit_panel():
    done = run(express(), express("2", "06:02"), fault("stall", "06:00:20", "06:10", train="1"))
    entered = done.of("enter", train="2")[0]
    assert (entered.t > at("06:10"), entered.authority, done.verdict) == (True, "permissive", "safe")


def test_a_dead_posts_panels_are_all_at_stop_and_only_its_entry_is_absolute():
    done = run(express(), fault("kill", "05:59", "06:20", post="B"))
    assert [done.passing(signal).state for signal in ("from-A.2", "from-A.3")] == ["permissive"] * 2
    assert (done.passing("from-A").t > at("06:20"), done.verdict) == (True, "safe")
