import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress

import pytest
import trio

from tests.commandline import blockpost, summary
from tests.orchestrator.exercise.room import Room, until


@contextmanager
def holding(folder, *arguments):
    """The command in a process group of its own, as in a terminal, with all that it prints at the start."""
    command = [sys.executable, "-m", "blockpost", "exercise", *arguments]
    keys = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen(command, cwd=folder, start_new_session=True, **keys) as process:
        try:
            printed = ""
            while "Ctrl-C finishes" not in printed:
                line = process.stdout.readline()
                assert line, printed
                printed += line
            yield (
                process,
                printed,
                dict(re.findall(r"^  (Desk|Post \w+).* (http\S+)$", printed, re.MULTILINE)),
            )
        finally:
            process.kill()


async def test_it_prints_links_finishes_on_ctrl_c_and_starts_again_from_any_moment(tmp_path):
    async with trio.open_nursery() as nursery:
        room = Room(None, nursery)
        with holding(tmp_path, "first-train", "--speed", "120") as (process, _, links):
            assert list(links) == ["Desk", "Post A", "Post B"]
            desk = await room.open(links["Desk"])
            await desk.order(do="pace", running=True)
            await until(lambda: any(event["kind"] == "arrive" for event in desk.events))
            os.killpg(process.pid, signal.SIGINT)
            said = await trio.to_thread.run_sync(process.stdout.read)

            assert process.wait() == 0, said
        first = tmp_path / "runs" / "first-train"
        assert f"Debrief: {first / 'debrief.html'}" in said
        assert summary(first)["reproducible"]

        with holding(tmp_path, "runs/first-train", "--from", "06:01", "--engine", "memory") as started:
            process, printed, links = started
            assert "The clock stands at 06:01:00" in printed
            panel, desk = await room.open(links["Post B"]), await room.open(links["Desk"])
            assert panel.state["view"]["sides"]["A"]["inward"]["inside"] == ["3020"]
            await desk.send(do="close")
            await until(lambda: panel.state["clock"]["phase"] == "finished")

            assert await trio.to_thread.run_sync(process.wait) == 0
        assert sorted(folder.name for folder in first.parent.iterdir()) == ["first-train", "first-train-2"]


@pytest.mark.parametrize(
    ("flags", "why"),
    [
        (["--from", "noon-ish"], '--from: "noon-ish" is not a time'),
        (["--from", "05:00"], "--from: The exercise begins at 05:58:45"),
        (["--speed", "0"], "--speed: give a number"),
        (["--speed", "nan"], "--speed: give a number"),
        (["--absence", "60"], "--absence:"),
        (["--absence", "1s"], "--absence: give at least"),
        (["--host", "localhost:80"], "--host: give a host name"),
        (["--port", "65535"], "--port: the desk and the panels need 3 ports"),
        (["--certificate", "none.pem"], "none.pem: No such file"),
        (["--kit", "nowhere"], "A kit is a folder"),
    ],
)
def test_a_bad_flag_is_named_and_nothing_is_written(tmp_path, monkeypatch, flags, why):
    monkeypatch.chdir(tmp_path)
    result = blockpost("exercise", "first-train", *flags)

    assert (result.status, list(tmp_path.iterdir())) == (2, [])
    assert why in result.err


def after_a_free_port():
    """A listener whose port follows one that nothing uses."""
    while True:
        with socket.create_server(("127.0.0.1", 0)) as free, suppress(OSError, OverflowError):
            return socket.create_server(("127.0.0.1", free.getsockname()[1] + 1))


@pytest.mark.parametrize(("offset", "who"), [(0, "cannot serve pages"), (1, "post A: cannot serve pages")])
def test_a_port_in_use_is_named(tmp_path, offset, who):
    with after_a_free_port() as taken:
        port = taken.getsockname()[1]
        flags = ["--port", port - offset, "--engine", "memory", "--out", tmp_path]
        result = blockpost("exercise", "first-train", *flags)

    assert result.status == 3
    assert f"{who} on 127.0.0.1, port {port}" in result.err
