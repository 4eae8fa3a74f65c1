import pytest
import trio

from tests.orchestrator.exercise.room import held, single_line, until
from tests.support import action, at, fault


async def test_a_robot_works_the_post_that_nobody_holds(jumping, tmp_path):
    async with held(single_line(), tmp_path) as room:
        ada = await room.sit("A", "Ada")
        room.take.pace(running=True)
        await room.follow_guide(ada, lambda: room.of("arrive"))

    assert {event.post for event in room.of("move")} == {"A"}
    assert room.take.summary.verdict == "safe"


async def test_hands_change_in_mid_procedure_and_both_sign(jumping, tmp_path):
    async with held(single_line(), tmp_path) as room:
        ada = await room.sit("A", "Ada")
        room.take.pace(running=True)
        await room.follow_guide(ada, lambda: room.of("telephone", code="A"))
        await ada.send(do="hand-back")
        await until(lambda: room.of("enter"))
        bo = await room.sit("B", "Bo")
        await room.follow_guide(bo, lambda: room.of("telephone", code="Dz"))

    lines = [(e.post, e.row["announcement"], e.row["train"]) for e in room.of("entry")]
    assert [line for line in lines if "service" in line[1]] == [
        ("A", "Prise de service", "Ada"),
        ("A", "Fin de service", "Ada"),
        ("B", "Prise de service", "Bo"),
    ]


async def test_the_robot_takes_over_after_the_stated_absence(jumping, tmp_path):
    async with held(single_line(), tmp_path, speed=1, absence_s=30) as room:
        ada = await room.sit("A", "Ada")
        room.take.pace(running=True)
        await ada.close()
        left_at = room.take.clock.t
        (relief,) = await until(lambda: [e for e in room.of("move") if e.move.do == "hand-back"])
        back = await room.open(room.exercise.seats["A"].link(), "Ada")

        assert relief.t - left_at == pytest.approx(30_000, abs=1_000)
        await until(lambda: back.state["relieved"] == "Ada")
        assert await back.error(do="open-signal") == "Take over the post first."


async def test_a_page_that_comes_back_in_time_keeps_its_post(jumping, tmp_path):
    async with held(single_line(), tmp_path, speed=1, absence_s=30) as room:
        ada = await room.sit("A", "Ada")
        room.take.pace(running=True)
        await ada.close()
        await trio.sleep(25)
        back = await room.open(room.exercise.seats["A"].link(), "Ada")
        await trio.sleep(25)

        assert back.state["view"]["holder"] == "Ada"


async def test_a_pause_of_ten_minutes_drops_nobody(jumping, tmp_path):
    async with held(single_line(), tmp_path) as room:
        ada, bo, desk = await room.sit("A", "Ada"), await room.sit("B", "Bo"), await room.desk()
        await desk.order(do="pace", running=True)
        await room.follow_guide(ada, lambda: room.of("telephone", code="A"))
        await desk.order(do="pace", running=False)
        paused_at = room.take.clock.t
        await bo.close()
        jumping.autojump_threshold = 0
        await trio.sleep(600)
        jumping.autojump_threshold = 0.001

        assert (ada.closed, desk.closed, room.take.clock.t) == (None, None, paused_at)
        assert not any(message.get("cut_off") for message in ada.messages)
        assert {post: seat["holder"] for post, seat in desk.state["seats"].items()} == {"A": "Ada", "B": "Bo"}


async def test_a_scripted_name_is_not_relieved(jumping, tmp_path):
    scenario = single_line(action("A", "05:58", "take-over", text="Dupont"))
    async with held(scenario, tmp_path, absence_s=5) as room:
        room.take.pace(running=True)
        await trio.sleep(10)

        assert room.exercise.seats["A"].holder == "Dupont"


async def test_the_instructor_can_relieve_a_signaller(jumping, tmp_path):
    async with held(single_line(), tmp_path) as room:
        ada, desk = await room.sit("A", "Ada"), await room.desk()
        await desk.order(do="relieve", post="A")

        await until(lambda: ada.state["view"]["holder"] == "" and ada.state["relieved"] == "Ada")


async def test_a_post_that_is_down_takes_no_move_and_keeps_its_signaller(jumping, tmp_path):
    async with held(single_line(fault("kill", "05:58:10", "06:10", post="A")), tmp_path, absence_s=5) as room:
        ada = await room.sit("A", "Ada")
        room.take.pace(running=True)
        await until(lambda: ada.state["down"])
        assert "out of touch" in await ada.error(do="open-signal")
        await ada.close()
        await until(lambda: room.take.clock.t > at("06:09"))

        assert room.exercise.seats["A"].holder == "Ada"


@pytest.mark.parametrize(
    ("move", "why"),
    [
        ({"do": "fly"}, "no such move"),
        ({"do": "open-signal", "toward": "Z"}, "no such move"),
        ({"do": "open-signal", "colour": "red"}, "unknown field"),
        ({"do": "announce", "code": "A", "track": -1}, "out of range"),
        ({"do": "sign", "text": "x" * 301}, "one line"),
        ({"do": "sign", "text": "two\nlines"}, "one line"),
        ({"do": "take-over", "text": " Robot "}, "a name of your own"),
        ({"do": "open-signal"}, "clock is stopped"),
    ],
)
async def test_a_bad_move_is_refused_and_not_recorded(jumping, tmp_path, move, why):
    async with held(single_line(), tmp_path) as room:
        ada = await room.sit("A", "Ada")

        assert why in await ada.error(**move)
        assert [each.do for each in room.take.simulation.scenario.actions] == ["take-over"]
