import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockpost.line.events import Bulletin, Order, Signal
from blockpost.line.scenario.schema import Stop
from blockpost.orchestrator.world.driving import next_phase
from tests.orchestrator.world.stage import Stage
from tests.support import at, fault, train


def open_line(posts="AB", *others, track=1, speed=72, line_speed=100, **keys):
    first = train("1", "A", posts[-1], "06:00", speed=speed, acceleration=0.5, braking=0.5, **keys)
    stage = Stage(posts, first, *others, section={"speed": line_speed})
    stage.ready("1")
    for here, there in zip(posts.upper(), posts.upper()[1:], strict=False):
        stage.open(here, "to-" + there)
    stage.open(posts[-1], "from-" + posts[-2].upper(), track)
    return stage


def test_a_run_takes_the_time_that_its_rates_give():
    stage = open_line()
    stage.until("07:00")

    # 40 s and 400 m to reach 20 m/s, as much to stop, and 4,200 m between.
    assert stage.of("arrive")[0].t == pytest.approx(at("06:00") + 290_000, abs=5)


def test_line_speed_holds_a_faster_train():
    stage = open_line(speed=140, line_speed=60)
    stage.until("07:00")

    assert max(motion.kmh for motion in stage.of("motion")) == 60


def test_each_post_sees_head_and_tail_in_order():
    stage = open_line("AbC")
    stage.until("07:00")

    assert stage.seen("A") == ["ready", "halt_out", "head_out", "tail_out"]
    assert stage.seen("B") == ["head_in", "head_out", "tail_in", "tail_out"]
    assert stage.seen("C") == ["approach", "head_in", "tail_in", "ended"]


def test_the_tail_leaves_a_section_one_length_after_the_head():
    stage = open_line("AbC", length=400)
    stage.until("07:00")

    assert stage.of("leave", to="B")[0].t - stage.of("enter", to="C")[0].t == pytest.approx(20_000, abs=2)


def test_a_train_waits_at_a_signal_and_goes_when_it_clears():
    stage = open_line("AbC")
    stage.do(Signal, "B", "to-C", "stop")
    stage.until("06:20")
    assert stage.state("1") == (5000, 0)
    assert [wait.text for wait in stage.of("wait")] == ["the line from B to C"]

    stage.open("B", "to-C")
    stage.until("06:30")
    assert stage.of("arrive")
    assert not stage.of("overrun")


def test_a_stop_lasts_its_dwell_and_never_ends_before_its_time():
    for stop, earliest in (
        (Stop(at="B", dwell=120_000), "06:06:35"),
        (Stop(at="B", depart=at("06:30")), "06:30"),
    ):
        stage = open_line("AbC", stops=(stop,))
        stage.until("07:00")

        assert stage.of("enter", to="C")[0].t == pytest.approx(at(earliest), abs=10)


def test_a_train_does_not_take_a_signal_whose_route_is_from_another_track():
    stage = open_line("AB", train("2", "A", "B", "05:59"))
    stage.world.make_up(stage.world.layout.trains["2"])
    stage.world.trains["2"].berth(3)
    stage.until("06:30")

    assert [enter.train for enter in stage.of("enter")] == ["1"]


def test_a_signal_put_back_too_late_is_passed_and_reported_as_such():
    stage = open_line("AbC")
    stage.until("06:04:10")
    stage.do(Signal, "B", "to-C", "stop")
    stage.until("07:00")

    assert [(o.post, o.late) for o in stage.of("overrun")] == [("B", True)]
    assert max(m.kmh for m in stage.of("motion") if m.m > 5_000) == 30
    assert stage.of("arrive")


def behind_a_stalled_train(send):
    stage = open_line("AB", train("2", "A", "B", "06:05", speed=90))
    stage.until("06:03")
    stage.world.fault(0, fault("stall", "06:03", train="1"), True)
    stage.ready("2")
    stage.do(Signal, "A", "to-B", "stop")
    send(stage)
    stage.until("06:30")
    return stage


def test_a_train_at_sight_stops_short_follows_and_hands_its_bulletin_in():
    stage = behind_a_stalled_train(lambda stage: stage.do(Bulletin, "A", "2", "MV", 7, "B"))
    assert stage.state("2") == (stage.state("1")[0] - 210, 0)

    stage.world.fault(0, fault("stall", "06:03", train="1"), False)
    stage.until("07:00")
    assert stage.seen("B", "2") == ["approach", "halt_in", "bulletin"]
    assert stage.sights[-1][1].number == 7
    assert not stage.of("accident")


def test_the_same_train_at_line_speed_hits_it():
    stage = behind_a_stalled_train(lambda stage: stage.do(Order, "A", "2", "to-B", "Go"))

    (accident,) = stage.of("accident")
    assert (accident.type, accident.train, accident.other) == ("collision", "2", "1")
    assert accident.kmh > 60


def test_opposing_trains_on_a_single_line_meet():
    stage = Stage("AB", train("1", "A", "B", "06:00"), train("2", "B", "A", "06:01"), system="sncb-single")
    for name, here, there in (("1", "A", "B"), ("2", "B", "A")):
        stage.ready(name)
        stage.open(here, "to-" + there)
    stage.until("06:30")

    assert len(stage.of("accident")) == 1
    assert abs(stage.state("1")[0] + stage.state("2")[0] - 5_000) < 5


def test_a_rear_part_keeps_the_section_until_it_is_taken_away():
    stage, broken = open_line(), fault("divide", "06:02", train="1")
    stage.until("06:02")
    stage.world.fault(0, broken, True)
    stage.until("06:20")
    assert [s.complete for _, s in stage.sights if s.what == "tail_in"] == [False]
    assert not stage.of("leave")

    stage.world.fault(0, broken, False)
    assert len(stage.of("leave")) == 1
    assert (stage.seen("A")[-1], stage.seen("B")[-1]) == ("cleared", "cleared")


def test_a_stall_that_ends_before_departure_changes_nothing():
    stage, early = open_line(), fault("stall", "05:58", train="1")
    stage.world.fault(0, early, True)
    stage.until("05:59:30")
    stage.world.fault(0, early, False)
    stage.until("07:00")

    assert stage.of("arrive")
    assert not stage.of("hit")


@given(st.floats(0.5, 2e6), st.floats(1.4, 111), st.floats(0.05, 3), st.floats(0.05, 3))
def test_a_driver_stops_on_the_mark_in_at_most_three_phases(distance, top, acceleration, braking):
    now, x, v, phases = 0, 0.0, 0.0, 0
    while (phase := next_phase(now, x, v, top, distance, 0.0, (acceleration, braking))) and phases < 9:
        now, x, v, phases = phase.end, phase.x1, phase.v1, phases + 1
        assert v <= top + 1e-6

    assert (x, v) == (distance, 0)
    assert phases <= 3


def test_a_driver_with_a_bulletin_waits_for_the_train_that_is_still_drawing_out():
    stage = Stage("AB", train("1", "A", "B", "06:00", length=500), train("2", "A", "B", "06:00"))
    stage.ready("1")
    stage.open("A", "to-B")
    stage.until("06:00:10")
    stage.ready("2", track=2)
    stage.do(Bulletin, "A", "2", "MV", 1, "B")
    stage.until("06:02")

    assert stage.of("accident") == []
    assert stage.of("enter", train="2")[0].t > at("06:00:50")
