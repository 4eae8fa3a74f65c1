"""Four posts and the orchestrator, each in a network namespace, known to the others by name."""

import json
import re
import shutil
import signal
import subprocess
import sys

import pytest

from tests.commandline import ran, summary
from tests.e2e.machines import Machines, call, deployed, four_posts, need, trace, until
from tests.support import fault

HOSTS = {post: f"box-{post.lower()}" for post in "ABCD"}
ADDRESSES = [f"--address={post}={host}" for post, host in HOSTS.items()]

FETCH = """
import ssl, sys, urllib.request as web
secure = web.HTTPSHandler(context=ssl._create_unverified_context())
print(web.build_opener(web.ProxyHandler({}), secure).open(sys.argv[1], timeout=60).read().decode())
"""
CALL_WITH_NO_CERTIFICATE = """
import pathlib, sys, grpc
from blockpost.line.transport.identity import tls_name
trust = grpc.ssl_channel_credentials(pathlib.Path(sys.argv[1]).read_bytes())
options = [("grpc.ssl_target_name_override", tls_name("B")), ("grpc.enable_http_proxy", 0)]
try:
    grpc.secure_channel("box-b:7400", trust, options).unary_unary("/grpc.health.v1.Health/Check")(b"", 60)
except grpc.RpcError as error:
    print(error.code().name)
"""


@pytest.fixture
def machines(tmp_path):
    need("ip", "nft", "unshare", root=True)
    if subprocess.run(["unshare", "--net", "--mount", "true"], capture_output=True, check=False).returncode:
        pytest.skip("root may not make network namespaces here")
    with Machines(tmp_path) as machines:
        machines.build(["desk", *HOSTS.values()])
        yield machines


def start_posts(machines, kits, posts="ABCD", *flags):
    """Each kit is moved away from the others, as it would be to its own machine."""
    moved = {post: shutil.move(kits / "posts" / post, kits.parent / HOSTS[post]) for post in posts}
    return [machines.start(HOSTS[post], "post", kit, *flags) for post, kit in moved.items()]


def test_a_firewall_between_two_posts_brings_degraded_working_until_it_is_lifted(machines, tmp_path):
    kits, out = deployed(four_posts(trains=6), tmp_path, "hosts", *ADDRESSES), tmp_path / "out"
    posts = start_posts(machines, kits)
    run = machines.start("desk", "run", kits / "orchestrator", "--out", out, "--speed", 120)

    run.says(r" 4 +leaves A")
    machines.cut("box-b", "box-c")
    run.says("spaces trains by time toward C")
    machines.mend("box-b")

    assert run.status() == 0, run.said
    assert summary(out)["trains"] == {"planned": 6, "arrived": 6}
    assert (summary(out)["verdict"], summary(out)["reproducible"]) == ("safe", False)
    regimes = [event["regime"] for event in trace(out, "regime", post="B", toward="C")]
    assert "time-interval" in regimes
    assert regimes[-1] == "normal"
    # Both posts kept in touch with the orchestrator, so their messages cannot have been going through it.
    assert trace(out, "fault") == []
    lost = [event for kind in ("current", "bell", "telephone") for event in trace(out, kind, delivered=False)]
    assert {frozenset((event["from"], event["to"])) for event in lost} == {frozenset("BC")}
    assert [post.status() for post in posts] == [0, 0, 0, 0]


def test_posts_started_in_any_order_are_killed_and_frozen_on_schedule(machines, tmp_path):
    scenario = four_posts(
        fault("kill", "06:03", "06:06", post="B"), fault("pause", "06:07", "06:09", post="C")
    )
    kits, out = deployed(scenario, tmp_path, "hosts", *ADDRESSES), tmp_path / "gathered"

    early = start_posts(machines, kits, "DB")
    run = machines.start("desk", "run", kits / "orchestrator", "--out", out)
    run.says(r"Waiting for posts A, C\W+A at box-a:7400")
    stranger = machines.inside("desk", sys.executable, "-c", CALL_WITH_NO_CERTIFICATE)
    assert call(*stranger, kits / "orchestrator/ca.pem") == "UNAVAILABLE\n"
    late = start_posts(machines, kits, "CA")

    assert run.status() == 0, run.said
    assert [post.status() for post in early + late] == [0, 0, 0, 0]
    assert (out / "trace.jsonl").read_bytes() == (ran(scenario, tmp_path) / "trace.jsonl").read_bytes()
    assert {post: len(processes(out / "posts" / post)) for post in HOSTS} == {"A": 1, "B": 2, "C": 1, "D": 1}
    assert "frozen" in late[0].said
    for post in HOSTS:
        assert (out / "posts" / post / "journal.sqlite").stat().st_size


def processes(state):
    lines = map(json.loads, (state / "log.jsonl").read_text().splitlines())
    return {line["pid"] for line in lines if line["event"] == "listening"}


def test_in_an_exercise_each_post_serves_its_panel_on_its_own_machine(machines, tmp_path):
    kits = deployed(four_posts(), tmp_path, "hosts", *ADDRESSES, "--exercise", "desk")
    posts = start_posts(machines, kits, "ABCD", "--stay")
    arguments = re.search(r"blockpost exercise orchestrator (.*)", (kits / "README.txt").read_text())[1]
    exercise = machines.start("desk", "exercise", kits / "orchestrator", *arguments.split())

    exercise.says("The clock stands")
    links = re.findall(r"(https://\S+)/#", exercise.said)
    assert links == [f"https://{host}:{7300 + n}" for n, host in enumerate(["desk", *HOSTS.values()])]
    for link in links:
        assert "<script" in call(*machines.inside("box-a", sys.executable, "-c", FETCH, link))

    exercise.process.send_signal(signal.SIGINT)
    exercise.says("Debrief: ")
    exercise.status()
    # With --stay, each is ready for the next exercise.
    until(lambda: all(len(processes(tmp_path / host / "state")) == 2 for host in HOSTS.values()))
    assert [post.process.poll() for post in posts] == [None] * 4
