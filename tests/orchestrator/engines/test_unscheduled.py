"""Faults that nobody scheduled."""

import os
import signal
import sqlite3
import zlib
from collections import Counter
from contextlib import closing

import msgspec
import pytest

from blockpost.line.errors import CannotRun
from blockpost.line.layout import Layout
from blockpost.orchestrator.engines.grpc import contact, engine
from blockpost.post.core import PostCore
from blockpost.post.host.journal import Journal
from tests.orchestrator.engines.fragile_post import MOMENTS
from tests.orchestrator.engines.rig import helper, live, logged, run_real, small, until
from tests.support import at, fault, line, run, train


async def test_a_post_killed_by_hand_is_named_and_rejoins(tmp_path):
    async with live(small(), tmp_path) as rig:
        await rig.session.run(until=at("06:02"))
        os.kill(rig.engine.pids()["B"], signal.SIGKILL)
        await rig.session.run()
    result = rig.outcome()

    assert [(each.post, each.state) for each in result.of("fault")] == [("B", "start"), ("B", "end")]
    assert (result.verdict, result.outcome.arrived, result.outcome.reproducible) == ("safe", 2, False)
    assert rig.said[0].startswith("Post B is lost at 06:0")
    assert rig.said[-1].startswith("Post B is back")


@pytest.mark.parametrize("idle", [True, False], ids=["idle", "in a step"])
async def test_a_frozen_post_is_noticed_and_rejoins_when_thawed(idle, tmp_path):
    async with live(small(), tmp_path) as rig:
        simulation, pid = rig.session.simulation, rig.engine.pids()["B"]
        await rig.session.run(until=at("06:02"))
        os.kill(pid, signal.SIGSTOP)
        if idle:
            await until(lambda: rig.said)
        await rig.session.run(done=lambda: simulation.awaited)
        assert "Post B is lost" in rig.said[0]
        assert f"has not answered for {contact.ANSWER_S:g} s" in rig.said[0] or not idle

        os.kill(pid, signal.SIGCONT)
        await rig.session.run()
        assert rig.engine.pids()["B"] == pid
    result = rig.outcome()

    assert (result.verdict, result.outcome.arrived) == ("safe", 2)


def rebuilt(scenario, folder, post):
    """The register lines that a post's journal holds."""
    core = PostCore(Layout(scenario), post)
    with closing(Journal(folder / "posts" / post / "journal.sqlite", survive_power_cut=False)) as journal:
        events = [event for step in journal.steps() for event in core.step(step.t, step.inputs).events]
    return [event for event in events if event.__struct_config__.tag == "entry"]


def test_200_kills_at_random_moments_lose_no_entry_and_break_no_rule(tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "WIRE_WAIT_MS", 1_000)
    tally = tmp_path / "kills.txt"
    ways = [("A", "D"), ("D", "A")]
    trains = [train(str(n), *ways[n % 2], f"{6 + n // 4}:{n % 4 * 15}") for n in range(16)]
    fragile = {post: {"command": helper("fragile_post.py", "kills", post, 50, tally)} for post in "ABCD"}
    scenario = line("sncf-manual", "AbCD", *trains, post=fragile)

    result = run_real(scenario, tmp_path)

    kills = Counter(tally.read_text().splitlines())
    assert (kills.total(), set(kills)) == (200, set(MOMENTS))
    assert (result.outcome.violations, result.outcome.arrived) == ((), 16)
    for post in "ABCD":
        assert rebuilt(scenario, tmp_path, post) == result.of("entry", post=post) != []
        assert any(entry["event"] == "unanswered steps undone" for entry in logged(tmp_path / "posts" / post))
    numbers = [(each.post, each.toward, each.type, each.number) for each in result.of("bulletin")]
    assert len(set(numbers)) == len(numbers) > 0


def test_a_full_disk_stops_the_post_and_keeps_its_journal(tmp_path):
    scenario = small(post={"B": {"command": helper("fragile_post.py", "full", 80_000)}})

    with pytest.raises(CannotRun, match=r"post B has stopped: cannot write the journal .* disk full"):
        run_real(scenario, tmp_path)

    assert len(rebuilt(scenario, tmp_path, "B")) < len(run(scenario).of("entry", post="B"))
    with closing(sqlite3.connect(tmp_path / "posts/B/journal.sqlite")) as db:
        assert db.execute("SELECT count(*) FROM step").fetchone()[0] > 0


@pytest.mark.parametrize(
    ("sql", "complaint"),
    [
        ("UPDATE step SET t = t + 1 WHERE number = 2", "step 2 is missing or fails its checksum"),
        ("DELETE FROM step WHERE number > 2", r"it holds 2 steps of the \d+ answered"),
    ],
)
async def test_a_damaged_journal_stops_the_post_and_is_kept(sql, complaint, tmp_path):
    path = tmp_path / "posts/B/journal.sqlite"

    async def play():
        async with live(small(fault("kill", "06:05", "06:07", post="B")), tmp_path) as rig:
            await rig.session.run(until=at("06:06"))
            with closing(sqlite3.connect(path, isolation_level=None)) as db:
                db.execute(sql)
            await rig.session.run()

    with pytest.raises(CannotRun, match=f"post B .*is damaged: {complaint}. The file is kept"):
        await play()
    assert path.stat().st_size > 0


def test_a_post_is_not_told_of_the_faults_to_come(tmp_path):
    run_real(small(fault("telephone", "06:01", "06:02", section=("A", "B"))), tmp_path)

    with closing(Journal(tmp_path / "posts/A/journal.sqlite", survive_power_cut=False)) as journal:
        known = msgspec.json.decode(zlib.decompress(journal.take_up().scenario))
    assert "train" in known
    assert "fault" not in known
