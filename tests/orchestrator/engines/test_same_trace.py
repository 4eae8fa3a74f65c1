"""Scheduled faults are real under the grpc engine, and give the memory engine's trace."""

import socket
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from blockpost.line.systems import SYSTEMS
from tests.orchestrator.engines.rig import live, logged, run_real, small, state
from tests.support import at, fault, run, train

AB, BC = {"section": ("A", "B")}, {"section": ("B", "C")}
STACKED = (
    train("3", "A", "C", "06:25"),
    train("4", "C", "A", "06:40"),
    fault("delay", "05:58", "06:30", **AB, delay=700),
    fault("delay", "06:02", "06:20", **AB, delay=900, one_way=True),
    fault("delay", "06:24", "06:26", **AB, delay=1_900),
    fault("duplicate", "05:58", "06:50", **AB, rate=1.0),
    fault("loss", "06:01", "06:45", **BC, rate=0.3),
    fault("partition", "06:04", "06:09", **BC, one_way=True),
    fault("partition", "06:07", "06:12", **BC),
    fault("pause", "06:05", "06:11", post="B"),
    fault("kill", "06:08", "06:10", post="B"),
    fault("kill", "06:27", "06:33", post="A"),
    fault("pause", "06:30", "06:31", post="A"),
    fault("pause", "06:41", "06:43", post="C"),
)


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_process_and_network_fault_at_once(system, tmp_path):
    scenario = small(*STACKED, system=system)

    real = run_real(scenario, tmp_path)

    assert real.trace() == run(scenario).trace()
    assert real.outcome.reproducible


def test_network_faults_act_on_the_connection(tmp_path):
    run_real(small(*STACKED), tmp_path)

    deeds = {entry["event"] for post in "ABC" for entry in logged(tmp_path / "posts" / post)}
    assert deeds >= {"message dropped", "message held back", "message repeated", "repeat dropped"}


async def test_kill_and_pause_are_signals(tmp_path):
    scenario = small(fault("kill", "06:01", "06:05", post="A"), fault("pause", "06:01", "06:05", post="B"))
    async with live(scenario, tmp_path) as rig:
        before = rig.engine.pids()
        await rig.session.run(until=at("06:02"))
        assert (state(before["A"]), state(before["B"])) == ("", "T")

        await rig.session.run()
        after = rig.engine.pids()
        assert (after["A"] == before["A"], after["B"] == before["B"]) == (False, True)
    assert [state(pid) for pid in after.values()] == ["", "", ""]


def test_a_post_may_be_down_from_the_start_or_to_the_end():
    scenario = small(
        fault("kill", "05:58", "06:02", post="A"), fault("pause", "06:04", post="C"), start=at("05:58")
    )

    assert run_real(scenario).trace() == run(scenario).trace()


def test_two_runs_side_by_side_with_a_proxy_set(monkeypatch):
    scenarios = [small(), small(train("3", "A", "C", "06:20"))]
    with socket.socket() as deaf, ThreadPoolExecutor(2) as pool:
        deaf.bind(("127.0.0.1", 0))
        for name in ("no_proxy", "no_grpc_proxy"):
            monkeypatch.delenv(name, raising=False)
        for name in ("http_proxy", "https_proxy", "grpc_proxy"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{deaf.getsockname()[1]}")

        traces = [each.trace() for each in pool.map(run_real, scenarios)]

    assert traces == [run(scenario).trace() for scenario in scenarios]


async def test_a_post_stays_under_70_megabytes_and_can_be_looked_into(tmp_path):
    async with live(small(), tmp_path) as rig:
        await rig.session.run()

        assert max(psutil.Process(pid).memory_info().rss for pid in rig.engine.pids().values()) < 70e6
        assert list((await rig.engine.view("B"))["sides"]) == ["A", "C"]


async def test_a_paced_run_gives_the_same_trace(tmp_path):
    scenario = small(fault("kill", "06:01", "06:05", post="A"))
    async with live(scenario, tmp_path) as rig:
        rig.session.set_pace(speed=1_000)
        await rig.session.run()

    assert rig.outcome().trace() == run(scenario).trace()
