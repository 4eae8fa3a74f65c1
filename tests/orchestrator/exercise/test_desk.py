import json

import pytest

from blockpost.line.layout import Layout
from blockpost.orchestrator.exercise.levels import surprises
from tests.orchestrator.exercise.room import held, single_line, until
from tests.support import at, line, run, train

TELEPHONE = {"kind": "telephone", "section": ["A", "B"]}


async def test_a_fault_is_injected_and_mended_unseen_by_the_players(jumping, tmp_path):
    async with held(single_line(), tmp_path) as room:
        desk, watcher = await room.desk(), await room.open(room.exercise.seats["B"].link("observer"))
        before = dict(watcher.state)
        await desk.order(do="inject", fault=TELEPHONE)
        await until(lambda: room.of("fault"))
        count = len(watcher.messages)
        await until(lambda: len(watcher.messages) > count + 2)
        assert {key for key in watcher.state if watcher.state[key] != before[key]} <= {"clock"}

        await desk.order(do="pace", running=True)
        (wait,) = await until(lambda: [event for event in desk.events if event["kind"] == "wait"])
        await desk.order(do="mend", index=0)
        await until(lambda: room.of("arrive"))

    assert wait["text"] == "the line from A to B"
    assert [event.state for event in room.of("fault")] == ["start", "end"]
    assert "fault" not in json.dumps(watcher.messages)


async def test_a_fault_for_later_begins_on_time_unless_it_is_called_off(jumping, tmp_path):
    async with held(single_line(), tmp_path) as room:
        desk, start = await room.desk(), room.take.clock.t
        await desk.order(do="inject", fault=TELEPHONE, after="1m", lasts="2m")
        await desk.order(do="inject", fault={"kind": "stall", "train": "1"}, after="2m")
        await desk.order(do="cancel", kind="stall", at=start + 120_000)
        await desk.order(do="pace", running=True)
        await until(lambda: room.of("arrive"))

    assert [(e.fault, e.t - start) for e in room.of("fault")] == [
        ("telephone", 60_000),
        ("telephone", 180_000),
    ]


async def test_an_extra_train_reaches_the_timetables_and_runs(jumping, tmp_path):
    async with held(single_line(), tmp_path, speed=60) as room:
        desk, panel = await room.desk(), await room.open(room.exercise.seats["B"].link())
        await desk.order(do="extra", train={"id": "901", "from": "B", "to": "A", "depart": "06:05"})
        await desk.order(do="pace", running=True)
        await until(lambda: room.of("arrive", train="901"))

        assert [call["train"] for call in panel.state["place"]["timetable"]] == ["1", "901"]
        assert list(desk.state["line"]["trains"]) == ["1", "901"]


async def test_the_expert_preset_takes_the_guide_away_and_lays_surprises(jumping, tmp_path):
    async with held(single_line(), tmp_path) as room:
        desk, ada = await room.desk(), await room.sit("A", "Ada")
        await desk.order(do="difficulty", level="expert")
        await desk.order(do="pace", running=True)
        assert desk.state["upcoming"]
        await until(lambda: desk.state["seats"]["A"]["next"])
        assert (ada.state["terms"]["guide"], ada.state["advice"]) == (False, None)

        await desk.order(do="difficulty", level="learner")
        await until(lambda: ada.state["advice"] and not desk.state["upcoming"])


@pytest.mark.parametrize("system", ["sncb-telephone", "sncb-single", "sncf-manual"])
@pytest.mark.parametrize(("level", "count"), [("learner", 0), ("qualified", 1), ("expert", 3)])
def test_robots_come_safely_through_each_presets_surprises(system, level, count):
    trains = [train("1", "A", "C", "06:00"), train("2", "C", "A", "06:12")]
    for seed in range(2):
        faults = surprises(Layout(line(system, "ABC", *trains, seed=seed)), level, at("05:58"))
        result = run(line(system, "ABC", *trains, *faults))

        assert (len({fault.kind for fault in faults}), result.verdict, result.outcome.arrived) == (
            count,
            "safe",
            2,
        )


@pytest.mark.parametrize(
    ("order", "why"),
    [
        ({"do": "inject", "fault": {"kind": "telephone", "section": ["A", "Z"]}}, "no section joins"),
        ({"do": "inject", "fault": TELEPHONE, "lasts": "soon"}, "not a duration"),
        ({"do": "mend", "index": 0}, "no such fault"),
        ({"do": "cancel", "kind": "stall", "at": 0}, "already begun"),
        ({"do": "extra", "train": {"id": "1", "from": "A", "to": "B", "depart": "07:00"}}, "already a train"),
        ({"do": "extra", "train": {"id": "2", "from": "A", "to": "B", "depart": "05:00"}}, "has passed"),
        ({"do": "extra", "train": {"id": "2", "from": "A", "to": "A", "depart": "07:00"}}, "train 2"),
        ({"do": "pace", "speed": 0}, ">= 0.1"),
        ({"do": "relieve", "post": "Z"}, "no such post"),
        ({"do": "back", "to": "07:00"}, "not come yet"),
        ({"do": "back", "to": "05:00"}, "begins at 05:58"),
        ({"do": "dance"}, "dance"),
    ],
)
async def test_a_bad_order_is_refused_and_changes_nothing(jumping, tmp_path, order, why):
    async with held(single_line(), tmp_path) as room:
        assert why in await (await room.desk()).error(**order)
        assert (room.take.simulation.scenario, room.take.phase) == (single_line(), "ready")
