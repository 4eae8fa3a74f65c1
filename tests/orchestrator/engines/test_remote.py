"""Posts that run from kits, under their keepers, with mutual TLS."""

import shutil
import socket
import subprocess
import threading
from contextlib import ExitStack, contextmanager, suppress
from functools import partial

import psutil
import pytest
import trio

from blockpost.line.errors import BadInput, CannotRun
from blockpost.line.transport.kit import read_kit, split_address
from blockpost.orchestrator.engines.grpc import engine, opening
from blockpost.orchestrator.engines.grpc.kits import write_kits
from tests.orchestrator.engines.rig import deploy, keeper, live, logged, small, started, state, until
from tests.support import at, fault, line, run, train


async def test_any_start_order_scheduled_faults_and_gathering(tmp_path):
    faults = (fault("kill", "06:01", "06:05", post="A"), fault("pause", "06:01", "06:05", post="B"))
    scenario, said = small(*faults, fault("kill", "06:30", post="C")), []
    deploy(scenario, tmp_path, "localhost")
    with ExitStack() as stack:
        keepers = {post: stack.enter_context(keeper(tmp_path / "posts" / post)) for post in "CA"}

        def process_of(post):
            children = psutil.Process(keepers[post].pid).children()
            return [state(child.pid) for child in children if "blockpost.post" in child.cmdline()]

        async def start_the_last():
            await until(lambda: "Waiting for post B:" in said)
            keepers["B"] = stack.enter_context(keeper(tmp_path / "posts/B"))

        async with trio.open_nursery() as nursery:
            nursery.start_soon(start_the_last)
            async with live(
                scenario, tmp_path / "out", kit=read_kit(tmp_path / "orchestrator"), said=said
            ) as rig:
                await rig.session.run(until=at("06:02"))
                assert (process_of("A"), process_of("B")) == ([], ["T"])
                with started("-m", "blockpost.post", "--check", tmp_path / "posts/A") as dead:
                    assert dead.wait(60) == 3
                with started("-m", "blockpost.post", "--check", tmp_path / "posts/C") as alive:
                    assert alive.wait(60) == 0
                await rig.session.run()

        assert [process.wait(60) for process in keepers.values()] == [0, 0, 0]
    assert rig.outcome().trace() == run(scenario).trace()
    for post in "ABC":
        assert logged(tmp_path / "out/posts" / post)[0]["post"] == post
        assert (tmp_path / "out/posts" / post / "journal.sqlite").read_bytes().startswith(b"SQLite")


async def test_posts_outlive_their_orchestrator_and_are_resumed(tmp_path):
    scenario = small(fault("pause", "06:02", "06:06", post="B"))
    deploy(scenario, tmp_path)
    kit = read_kit(tmp_path / "orchestrator")
    with ExitStack() as stack:
        for post in "ABC":
            stack.enter_context(keeper(tmp_path / "posts" / post))
        with trio.CancelScope() as scope:
            async with live(scenario, tmp_path / "out", kit=kit) as rig:
                await rig.session.run(until=at("06:04"))
                scope.cancel()
                await trio.lowlevel.checkpoint()
        # The last rounds were answered, and never wholly recorded.
        record = tmp_path / "out/rounds.bin"
        record.write_bytes(record.read_bytes()[:-5])

        async with live(scenario, tmp_path / "out", kit=kit, resume=True) as rig:
            await rig.session.run()

    assert rig.outcome().trace() == run(scenario).trace()


async def test_those_that_never_come_are_named_with_the_reason(tmp_path):
    remotes, said = deploy(small(), tmp_path), []
    write_kits(small(km=6), tmp_path / "other", remotes)
    kit = read_kit(tmp_path / "orchestrator")

    async def wait(**keys):
        async with live(small(), tmp_path / "out", kit=kit, **keys):
            pass

    with pytest.raises(CannotRun, match=r"waiting for posts A, B, C:\n  A at .*: nothing is listening there"):
        await wait(wait_s=2)

    with started("-m", "blockpost.post", tmp_path / "other/posts/B"):
        async with trio.open_nursery() as nursery:
            nursery.start_soon(partial(wait, said=said))
            reason = "its kit is from another deployment, or another line"
            await until(lambda: f"  B at {remotes['B'].address}: {reason}" in said)
            nursery.cancel_scope.cancel()


async def test_a_deployment_goes_on_without_a_post_whose_journal_is_damaged(tmp_path):
    scenario = small(fault("kill", "06:02", "06:04", post="B"))
    deploy(scenario, tmp_path)
    state_folder = tmp_path / "posts/B/state"
    with ExitStack() as stack, pytest.MonkeyPatch.context() as patch:
        keepers = {post: stack.enter_context(keeper(tmp_path / "posts" / post)) for post in "ABC"}
        patch.setattr(engine, "REVIVAL_S", 1)
        async with live(scenario, tmp_path / "out", kit=read_kit(tmp_path / "orchestrator")) as rig:
            await rig.session.run(until=at("06:03"))
            shutil.move(state_folder, tmp_path / "good")
            state_folder.mkdir()
            (state_folder / "journal.sqlite").write_bytes(b"rubbish" * 999)
            await rig.session.run(until=at("06:04:30"))
            assert (rig.session.simulation.awaited, keepers["B"].wait(60)) == (["B"], 3)
            assert "is damaged" in logged(state_folder)[-1]["why"]

            shutil.copytree(tmp_path / "good", state_folder, dirs_exist_ok=True)
            stack.enter_context(keeper(tmp_path / "posts/B"))
            await rig.session.run()
    result = rig.outcome()

    assert (result.verdict, result.outcome.arrived) == ("safe", 2)


async def test_kits_of_another_line_are_refused(tmp_path):
    deploy(small(km=6), tmp_path)

    with pytest.raises(BadInput, match="made for another line"):
        async with live(small(), tmp_path / "out", kit=read_kit(tmp_path / "orchestrator")):
            pass


def test_a_deployed_post_names_a_port_in_use(tmp_path):
    host, port = split_address(deploy(small(), tmp_path)["A"].address)

    with (
        socket.create_server((host, port)),
        started("-m", "blockpost.post", tmp_path / "posts/A", stderr=subprocess.PIPE, text=True) as post,
    ):
        assert f"cannot listen on port {port}" in post.stderr.read()
        assert post.wait() == 3


@contextmanager
def cable(target):
    """A relay that holds everything back while its event is clear, as TCP does across a firewall."""
    whole = threading.Event()
    whole.set()

    def pump(source, sink):
        with suppress(OSError), source:
            while data := source.recv(65_536):
                whole.wait()
                sink.sendall(data)
            sink.shutdown(socket.SHUT_RDWR)

    def accept():
        with suppress(OSError):
            while True:
                with (
                    listener.accept()[0] as near,
                    suppress(OSError),
                    socket.create_connection(target()) as far,
                ):
                    for source, sink in ((near, far), (far, near)):
                        ends = (source.dup(), stack.enter_context(sink.dup()))
                        threading.Thread(target=pump, args=ends, daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as listener, ExitStack() as stack:
        stack.callback(whole.set)
        threading.Thread(target=accept, daemon=True).start()
        yield f"127.0.0.1:{listener.getsockname()[1]}", whole


async def test_what_a_cut_link_holds_back_never_acts_afterwards(tmp_path, monkeypatch):
    """Only B's link to A is cut, so this also shows that posts do not talk through the orchestrator."""
    scenario = line("sncb-single", "AB", train("1", "A", "B", "06:00"), train("2", "A", "B", "06:20"))
    real, describe = {}, opening._neighbour
    with cable(lambda: split_address(real["A"])) as (address, whole):

        def by_cable(layout, post, other):
            neighbour = describe(layout, post, other)
            real[other.post] = other.address
            neighbour.address = address if other.post == "A" else other.address
            return neighbour

        monkeypatch.setattr(opening, "_neighbour", by_cable)
        async with live(scenario, tmp_path) as rig:
            await rig.session.run(until=at("06:15"))
            with monkeypatch.context() as hurried:
                hurried.setattr(engine, "WIRE_WAIT_MS", 200)
                hurried.setattr(engine, "CUT_WIRE_WAIT_MS", 200)
                whole.clear()
                await rig.session.run(until=at("06:25"))
            whole.set()
            await rig.session.run()
    result = rig.outcome()

    from_b = [e for e in result.events if getattr(e, "from_", "") == "B" and hasattr(e, "delivered")]
    assert {e.delivered for e in from_b if at("06:15") < e.t <= at("06:25")} == {False}
    assert result.of("enter", train="2")[0].t > at("06:25")
    assert (result.verdict, result.outcome.arrived, result.outcome.reproducible) == ("safe", 2, False)
    assert [text[:38] for text in rig.said] == [
        "Messages from post B are not reaching ",
        "Messages from post B reach A again, at",
    ]
