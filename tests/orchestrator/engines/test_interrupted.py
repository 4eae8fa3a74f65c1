"""`blockpost run`, ended from outside."""

import json
import os
import signal
import socket
import subprocess

import psutil
import pytest

from blockpost.line.errors import BadInput, CannotRun
from blockpost.orchestrator.engines.grpc import lifetime
from tests.orchestrator.engines.rig import live, run_real, saved, small, started, state, until
from tests.support import at, fault, run

RUN = ("-m", "blockpost", "run", "--no-report", "--quiet")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl-C", "killed"])
async def test_no_process_is_left_and_the_run_resumes_to_the_same_trace(number, tmp_path):
    scenario = small(fault("pause", "05:58:01", "06:10", post="B"), start=at("05:58"))
    out = tmp_path / "out"
    with started(*RUN, saved(scenario, tmp_path), "--out", out, "--speed", 5, process_group=0) as first:
        orchestrator = psutil.Process(first.pid)
        await until(lambda: any(state(child.pid) == "T" for child in orchestrator.children()))
        children = [child.pid for child in orchestrator.children()]
        os.killpg(first.pid, number)
        assert first.wait(60) == (130 if number == signal.SIGINT else -number)
    assert len(children) >= 3
    await until(lambda: not any(map(state, children)))

    with started(*RUN, out, "--resume") as second:
        assert second.wait(120) == 0

    assert (out / "trace.jsonl").read_bytes() == run(scenario).trace()
    assert json.loads((out / "summary.json").read_text())["reproducible"]


async def test_an_unscheduled_loss_is_resumed_as_it_happened(tmp_path):
    async with live(small(), tmp_path) as first:
        await first.session.run(until=at("06:02"))
        os.kill(first.engine.pids()["B"], signal.SIGKILL)
        await until(lambda: len(first.said) == 2)
        await first.session.run()

    async with live(small(), tmp_path, resume=True) as second:
        await second.session.run()

    assert second.outcome().trace() == first.outcome().trace() != run(small()).trace()


async def test_with_a_bound_a_lost_post_is_given_up(tmp_path, monkeypatch):
    async def play():
        async with live(small(), tmp_path, wait_s=60) as rig:
            os.kill(rig.engine.pids()["B"], signal.SIGSTOP)
            await rig.session.run()

    miss = lifetime._Supervisor._miss
    monkeypatch.setattr(lifetime._Supervisor, "_miss", lambda self, who, away_s: miss(self, who, away_s + 59))
    with pytest.raises(CannotRun, match="gave up after 60 s without B at 127"):
        await play()


@pytest.mark.parametrize(
    ("harm", "error", "complaint"),
    [
        (lambda data: data.replace(b"rounds 1", b"rounds 2", 1), BadInput, "has format 2"),
        (lambda data: data.replace(b"to-B", b"to-X", 1), CannotRun, "fails its checksum"),
        (lambda data: data, CannotRun, "now gives another run"),
    ],
)
async def test_a_record_that_cannot_be_trusted_is_refused(harm, error, complaint, tmp_path, recorded):
    (tmp_path / "rounds.bin").write_bytes(harm(recorded))

    with pytest.raises(error, match=complaint):
        async with live(small(km=6), tmp_path, resume=True):
            pass


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recorded")
    run_real(small(), folder)
    return (folder / "rounds.bin").read_bytes()


def test_a_port_in_use_gives_status_3_and_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        file = saved(small(post={"B": {"address": f"127.0.0.1:{port}", "command": ("true",)}}), tmp_path)
        with started(*RUN, file, "--out", tmp_path / "out", stderr=subprocess.PIPE, text=True) as process:
            assert f"post B cannot listen on port {port}" in process.stderr.read()
            assert process.wait() == 3
