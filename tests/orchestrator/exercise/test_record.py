import json
import shutil

import pytest
import trio

from blockpost.line.errors import BadInput
from blockpost.line.scenario.load import load
from blockpost.orchestrator.exercise import Request, Script
from blockpost.orchestrator.exercise.local import LocalEngine
from tests.orchestrator.exercise.room import held, single_line, until
from tests.support import action, at, fault, run

TELEPHONE = {"kind": "telephone", "section": ["A", "B"]}


def saved(folder):
    return Script.read(load(folder / "scenario.toml"), folder / "scenario.toml")


def trace_until(events, t):
    return [event for event in events if event.t <= t]


async def eventful(room):
    """A person, a fault that is mended, an extra train, a pause and a change of speed."""
    ada, desk = await room.sit("A", "Ada"), await room.desk()
    await desk.order(do="pace", running=True)
    await room.follow_guide(ada, lambda: room.take.clock.t > at("05:58:30"))
    await desk.order(do="inject", fault=TELEPHONE)
    await room.follow_guide(ada, lambda: room.take.clock.t > at("06:01"))
    await desk.order(do="pace", running=False)
    await desk.order(do="mend", index=1)
    await desk.order(do="extra", train={"id": "901", "from": "B", "to": "A", "depart": "06:08"})
    await desk.order(do="pace", running=True, speed=40)
    await room.follow_guide(ada, lambda: room.of("arrive", train="901"))
    return ada, desk


PLANNED = single_line(
    fault("loss", "06:09", "06:10", section=("A", "B")), action("B", "06:07", "sign", text="Chef")
)


async def test_an_exercise_replays_to_the_same_trace(jumping, tmp_path):
    async with held(PLANNED, tmp_path) as room:
        await eventful(room)

    assert run(load(tmp_path / "scenario.toml")).trace() == (tmp_path / "trace.jsonl").read_bytes()
    assert {"debrief.html", "report.html", "exercise.json"} <= {file.name for file in tmp_path.iterdir()}


async def test_a_change_of_pace_during_a_round_does_not_alter_the_trace(jumping, tmp_path, monkeypatch):
    play = LocalEngine.play

    async def slowly(engine, round_):
        await trio.sleep(0.05)
        room.take.pace(speed=60)
        return await play(engine, round_)

    async with held(single_line(), tmp_path) as room:
        monkeypatch.setattr(LocalEngine, "play", slowly)
        room.take.pace(running=True)
        await until(lambda: room.of("arrive"))

    assert run(load(tmp_path / "scenario.toml")).trace() == (tmp_path / "trace.jsonl").read_bytes()


async def test_going_back_keeps_the_past_the_plan_and_the_links_and_drops_the_rest(jumping, tmp_path):
    async with held(PLANNED, tmp_path / "run") as room:
        _, desk = await eventful(room)
        first, link = room.take, room.exercise.seats["A"].link()
        await desk.order(do="back", to="06:00")
        await until(lambda: room.take is not first and desk.state["clock"]["phase"] == "paused")
        ada = await room.open(link, "Ada")
        scenario = room.take.simulation.scenario

        assert room.take.events == trace_until(first.events, at("06:00"))
        assert [(each.kind, each.until) for each in scenario.faults] == [
            ("loss", at("06:10")),
            ("telephone", None),
        ]
        assert [each.id for each in scenario.trains] == ["1"]
        assert [each.text for each in scenario.actions if each.at > at("06:00") + 1] == ["Chef"]
        assert ada.state["view"]["holder"] == "Ada"
        await until(lambda: max(event["t"] for event in desk.events) <= at("06:00"))

    assert saved(tmp_path / "run").notes.at > at("06:08")
    assert saved(tmp_path / "run-2").notes.at == at("06:00")
    assert len(saved(tmp_path / "run").at(at("05:58:10")).scenario.faults) == 1


async def test_an_exercise_that_is_never_finished_resumes_from_its_own_last_save(jumping, tmp_path):
    async with held(single_line(), tmp_path / "run", speed=5) as room:
        desk = await room.desk()
        await desk.order(do="inject", fault=TELEPHONE, after="1h")
        await desk.order(do="pace", running=True)
        await until(lambda: room.take.clock.t > at("06:01:30"))
        shutil.copytree(tmp_path / "run", tmp_path / "crashed")
    script = saved(tmp_path / "crashed")

    async with held(script, tmp_path / "again") as again:
        assert at("06:00:30") < again.take.clock.t <= at("06:01:31")
        assert again.take.events == trace_until(room.take.events, again.take.clock.t)
        assert [each.kind for each in again.take.notes.upcoming] == ["telephone"]
        again.take.pace(running=True)
        await until(lambda: again.of("arrive"))


async def test_an_exercise_finishes_at_its_scenarios_end(jumping, tmp_path):
    async with held(single_line(end=at("06:05")), tmp_path, speed=120) as room:
        desk = await room.desk()
        await desk.order(do="pace", running=True)
        await until(lambda: room.take.summary)

        assert await desk.error(do="save") == "The exercise is over."
    with pytest.raises(BadInput, match="ends at 06:05"):
        saved(tmp_path).at(at("06:05"))


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"format": 2}, "has format 2; this version of Blockpost reads format 1"),
        ({"at": "noon"}, "cannot be read"),
        ({"actions": 5}, "does not belong"),
        ({"deeds": [{"t": 0, "index": 3}]}, "does not belong"),
        ({"upcoming": [{"kind": "stall", "at": 0, "train": "none"}]}, "does not belong"),
    ],
)
def test_a_damaged_or_newer_record_is_refused(tmp_path, change, why):
    notes = {"format": 1, "at": at("06:00"), "end": None, "trains": 1, "actions": 0}
    (tmp_path / "exercise.json").write_text(json.dumps(notes | change))

    with pytest.raises(BadInput, match=why):
        Script.read(single_line(), tmp_path / "scenario.toml")


def test_an_earlier_record_is_replaced_only_when_asked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "runs" / "line").mkdir(parents=True)

    assert Request(name="line").folder(first=True).name == "line-2"
    assert Request(out=tmp_path / "runs" / "line").folder(first=True).name == "line"
    assert Request(out=tmp_path / "runs" / "line").folder(first=False).name == "line-2"
