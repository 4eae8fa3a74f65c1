"""Posts that a scenario names by `command` or `address`."""

import sys

import pytest
import trio

from blockpost.line.errors import CannotRun
from blockpost.line.generated.control_pb2 import Open
from tests.orchestrator.engines.rig import free_ports, helper, live, run_real, small, started, until
from tests.support import run


@pytest.mark.parametrize(
    ("how", "complaint"),
    [
        ("babbles", r"\[unreadable\] by post B at 05:58:00"),
        ("raises", r"\[failed-call\] by post B.*a bug of its own"),
        ("dies", r"\[no-answer\] by post B.*5 steps in a row"),
    ],
)
def test_a_post_that_talks_nonsense_ends_the_run_with_a_named_violation(how, complaint, tmp_path):
    with pytest.raises(CannotRun, match=complaint):
        run_real(small(post={"B": {"command": helper("foreign_post.py", how)}}), tmp_path)

    told = Open.FromString((tmp_path / "posts/B/open.bin").read_bytes())
    assert [(call.train, getattr(call, "from"), call.toward) for call in told.setup.timetable] == [
        ("1", "A", "C"),
        ("2", "C", "A"),
    ]
    assert [(each.post, each.higher) for each in told.neighbours] == [("A", False), ("C", True)]


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        (("./no-such-program",), 'cannot start post B as "./no-such-program"'),
        (
            (sys.executable, "-c", "exit('no such gem')"),
            "post B exited with status 1, after saying: no such gem",
        ),
    ],
)
def test_a_command_that_does_not_start_is_explained(command, complaint):
    with pytest.raises(CannotRun, match=complaint):
        run_real(small(post={"B": {"command": command}}))


async def test_a_post_with_an_address_is_waited_for(tmp_path):
    scenario, said = small(post={"B": {"address": f"127.0.0.1:{free_ports(1)[0]}"}}), []

    async def start_it():
        await until(lambda: "Waiting for post B:" in said)
        with started("-m", "blockpost.post", tmp_path / "posts/B/kit") as process:
            assert await trio.to_thread.run_sync(process.wait, abandon_on_cancel=True) == 0

    async with trio.open_nursery() as nursery:
        nursery.start_soon(start_it)
        async with live(scenario, tmp_path, said=said) as rig:
            await rig.session.run()

    assert rig.outcome().trace() == run(scenario).trace()
    assert (tmp_path / "posts/B/journal.sqlite").exists()


async def test_an_address_off_loopback_is_left_for_deployments(tmp_path):
    async with live(small(post={"B": {"address": "box-b.invalid:7400"}}), tmp_path) as rig:
        assert rig.engine.host("B") == "127.0.0.1"

    assert "box-b.invalid:7400, is for `blockpost deploy`" in rig.said[0]
