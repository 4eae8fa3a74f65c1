"""Station masters keep a single line moving, whatever its block system."""

from random import Random

import pytest
from msgspec.structs import replace

from blockpost.line.scenario.schema import Stop
from blockpost.orchestrator.chaos.draw import draw
from blockpost.orchestrator.chaos.trial import trial
from tests.support import action, at, line, run, train

SINGLE = "sncb-telephone-single"


def entries(result):
    return [(event.train, event.from_ + event.to) for event in result.of("enter")]


def arrivals(result):
    assert result.verdict == "safe"
    return [event.train for event in result.of("arrive")]


def test_two_trains_cross_at_a_loop():
    result = run(line(SINGLE, "ABC", train("1", "A", "C", "06:00"), train("2", "C", "A", "06:00")))
    assert sorted(entries(result)[:2]) == [("1", "AB"), ("2", "CB")]
    assert sorted(arrivals(result)) == ["1", "2"]


def test_two_trains_never_meet_at_a_post_with_one_track():
    result = run(line(SINGLE, "AbC", train("1", "A", "C", "06:00"), train("2", "C", "A", "06:00")))
    assert [train for train, _ in entries(result)] in (["1", "1", "2", "2"], ["2", "2", "1", "1"])
    assert len(arrivals(result)) == 2


def test_two_trains_longer_than_the_loop_never_meet_there():
    trains = train("1", "A", "C", "06:00", length=500), train("2", "C", "A", "06:00", length=500)
    result = run(line(SINGLE, "ABC", *trains, post={"B": {"loop": 300}}))
    assert [train for train, _ in entries(result)] in (["1", "1", "2", "2"], ["2", "2", "1", "1"])
    assert len(arrivals(result)) == 2


@pytest.mark.parametrize("system", [SINGLE, "sncb-telephone"])
def test_a_fast_train_overtakes_one_that_is_put_aside(system):
    slow = train("1", "A", "C", "06:00", speed=50, stops=(Stop(at="B", depart=at("06:25")),))
    assert arrivals(run(line(system, "ABC", slow, train("2", "A", "C", "06:10", speed=100)))) == ["2", "1"]


@pytest.mark.parametrize(
    ("move", "why"),
    [
        (action("B", "05:59", "open-home", toward="A", train="9"), "no such train"),
        (action("B", "05:59", "close-home", toward="A"), "already at stop"),
        (action("B", "05:59", "open-home", toward="A", train="1", track=7), "track 7 is not free"),
        (action("A", "05:58", "route", train="1"), 'no train "1" has a track'),
        (action("A", "05:59", "whistle"), 'no move "whistle"'),
        (action("A", "05:59", "route", toward="C"), "not a neighbour"),
    ],
)
def test_a_move_that_makes_no_sense_is_refused(move, why):
    [refusal] = run(line(SINGLE, "AB", train("1", "A", "B", "06:00"), move)).of("refused")
    assert why in refusal.text


def awkward_line(seed, system=SINGLE):
    """Stations of any size, trains of any length between any two of them, and all at about one time."""
    rng = Random(seed)
    ids = "ABCDEF"[: rng.randint(3, 6)]
    posts = {id: {"tracks": rng.choice((1, 2, 2, 3)), "loop": rng.choice((250, 600))} for id in ids}
    trains = []
    for number in range(1, rng.randint(3, 9)):
        a, b = rng.sample(ids, 2) if rng.random() < 0.5 else rng.sample((ids[0], ids[-1]), 2)
        between = [id for id in (ids if a < b else ids[::-1]) if min(a, b) < id < max(a, b)]
        stops = tuple(
            Stop(at=id, dwell=rng.choice((30_000, 900_000))) for id in between if rng.random() < 0.3
        )
        keys = {"length": rng.choice((100, 200, 500, 700)), "speed": rng.choice((40, 80)), "stops": stops}
        trains.append(train(str(number), a, b, f"06:{rng.randint(0, 30):02}", **keys))
    return replace(line(system, ids, *trains, km=3, post=posts), seed=seed)


@pytest.mark.parametrize("faults", [False, True])
def test_no_timetable_locks_a_single_line(faults):
    lines = (draw(awkward_line(seed), seed) if faults else awkward_line(seed) for seed in range(40))
    assert [(result.seed, result.text) for result in map(trial, lines) if result.cause] == []


def test_a_road_set_for_the_wrong_train_is_not_kept_for_it():
    first = train("1", "A", "C", "06:00", stops=(Stop(at="B", dwell=1_800_000),))
    wrong = action("B", "06:01", "open-home", toward="A", train="2", track=2)
    result = run(line("sncb-telephone", "ABC", first, train("2", "A", "C", "06:10"), wrong))
    assert sorted(arrivals(result)) == ["1", "2"]
