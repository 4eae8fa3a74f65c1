import os

import pytest
import trio

from blockpost.line.errors import BadInput, CannotRun
from blockpost.line.scenario.load import load
from tests.support import run

LINE = """
post = [{ id = "A", km = 0, kind = "station" }, { id = "B", km = 6, kind = "station" }]
section = [{ from = "A", to = "B", system = "sncb-single" }]
train = [
    { id = "1", from = "A", to = "B", depart = "06:00" },
    { id = "2", from = "A", to = "B", depart = "06:30" },
]
"""


@pytest.fixture
def line(blockpost):
    return blockpost.start(LINE, engine="memory")


def test_the_clock_moves_only_when_the_test_moves_it(line):
    assert (line.now, line.events("depart")) == ("05:58:00", [])
    assert line.windows("A", toward="B") == {"R": "red", "T": "white", "D": "red", "C": "white"}
    line.advance("3m")
    assert (line.now, [event["train"] for event in line.events("enter", from_="A")]) == ("06:01:00", ["1"])
    line.advance_to("09:00")
    assert (line.now, len(line.events("arrive"))) == ("09:00:00", 2)


def test_each_wait_takes_the_next_event(line):
    line.advance_to("07:00")
    assert [line.wait_for("arrive")["train"] for _ in range(2)] == ["1", "2"]
    with pytest.raises(AssertionError, match=r'no event \{"kind":"arrive"\} came between 07:00:00 and 07:10'):
        line.wait_for("arrive", within="10m")


def test_events_before_a_change_are_not_waited_for(line):
    line.advance_to("06:20")
    line.inject("bell", section=["A", "B"], until="06:21")
    assert line.wait_for("arrive")["train"] == "2"


def test_what_a_test_did_replays_from_the_folder(line):
    line.wait_for("arrive")
    fault = line.inject("apparatus", section=["A", "B"])
    line.wait_for("enter", train="2")
    line.act("A", "take-over")
    line.advance("20s")
    line.act("A", "hand-back")
    line.mend(fault)

    assert line.finish()["faults"][0]["hits"] > 0
    assert run(load(line.folder / "scenario.toml")).trace() == (line.folder / "trace.jsonl").read_bytes()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda line: line.inject("aparatus", section=["A", "B"]), 'Did you mean "apparatus"'),
        (lambda line: line.act("C", "open-signal"), '"C"'),
        (lambda line: line.wait_for("arival"), 'Did you mean "arrive"'),
        (lambda line: line.windows("A", toward="A"), "not a neighbour"),
        (lambda line: line.registers("Z"), "not a post"),
        (lambda line: line.advance_to("05:00"), "already 05:58:00"),
        (lambda line: line.mend(3), "no fault 3"),
    ],
)
def test_a_wrong_call_says_what_is_wrong(line, call, message):
    with pytest.raises(BadInput, match=message):
        call(line)


def test_an_unknown_engine_is_refused(blockpost):
    with pytest.raises(BadInput, match="neither"):
        blockpost.start(LINE, engine="steam")


def test_a_finished_line_can_be_read_but_not_moved(line):
    assert line.finish() == line.finish()
    assert line.signal("A", "to-B") == "stop"
    with pytest.raises(CannotRun, match="stopped"):
        line.advance("1m")


async def test_cancelling_a_wait_leaves_the_line_usable(blockpost):
    line = await blockpost.start_async(LINE)
    assert all(os.getpgid(pid) for pid in line.pids.values())

    async with trio.open_nursery() as nursery:
        nursery.start_soon(line.advance, "3h")
        await trio.lowlevel.checkpoint()
        nursery.cancel_scope.cancel()

    assert (await line.finish())["trains"] == {"planned": 2, "arrived": 2}
