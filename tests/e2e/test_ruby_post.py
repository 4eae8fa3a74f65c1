"""The post in examples/ruby-post, between two of ours."""

import csv
import secrets
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import grpc
import pytest
from msgspec.structs import replace

from blockpost.line.transport import WORK
from blockpost.line.transport.identity import dial, headers
from blockpost.line.transport.kit import read_kit
from tests.commandline import blockpost, saved, summary
from tests.e2e.machines import BLOCKPOST, call, deployed, need, running, trace
from tests.support import action, fault, line, train

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = "examples/ruby-post"


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    need("ruby", "grpc_tools_ruby_protoc")
    if subprocess.run(["ruby", "-rgrpc", "-e", ""], capture_output=True, check=False).returncode:
        pytest.skip("ruby-grpc is not installed")
    copy = tmp_path_factory.mktemp("ruby")
    for folder in ("proto", EXAMPLE):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("generated", "runs"))
    call(copy / EXAMPLE / "generate.sh")
    return copy / EXAMPLE


def with_ruby(example, *items, system="sncb-telephone"):
    return line(system, "AbC", *items, post={"B": {"command": ("ruby", str(example / "post.rb"))}})


def on_loopback(scenario, folder):
    """At an address of its own, so that the usual ports are free."""
    host = ".".join(["127", *(str(1 + secrets.randbelow(254)) for _ in range(3))])
    return deployed(scenario, folder, "hosts", *(f"--address={post}={host}" for post in "ABC"))


def carnet(out, name):
    with (out / "registers/B" / f"{name}.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_example_runs_and_its_carnets_agree_with_its_neighbours(example, tmp_path, monkeypatch):
    monkeypatch.chdir(example)
    out = tmp_path / "out"

    result = blockpost("run", "line.toml", "--out", out)

    assert result.status == 0, result.out + result.err
    assert summary(out)["trains"] == {"planned": 3, "arrived": 3}
    assert '"step"' in (out / "posts/B/journal.jsonl").read_text()
    assert [each["announcement"] + each["answer"] for each in carnet(out, "carnet-odd")] == [
        *("AB", "CCz", "AB", "CCz", "DDz", "DDz")
    ]
    # It was killed in between, and no number is used twice.
    assert [int(each["order"]) for each in carnet(out, "carnet-even")] == list(range(2, 26, 2))
    assert "nobody at fault" in blockpost("inquiry", out).out


def test_it_keeps_trains_apart_on_bad_wires(example, tmp_path):
    trains = [train(str(2 * n + 2), "A", "C", f"06:{n:02}", speed=40 + 20 * n) for n in range(4)]
    faults = [
        fault("stall", "06:10", "06:25", train="2"),
        fault("loss", "06:04", "06:45", section=("A", "B"), rate=0.3),
        fault("loss", "06:04", "06:45", section=("B", "C"), rate=0.3),
        fault("pause", "06:30", "06:32", post="B"),
    ]
    too_soon = action("A", "06:02", "announce", toward="B", code="A", train="4")
    scenario = with_ruby(example, *trains, train("1", "C", "A", "06:00"), too_soon, *faults)

    result = blockpost("run", saved(scenario, tmp_path), "--out", tmp_path / "out")

    assert result.status == 0, result.out + result.err
    assert summary(tmp_path / "out")["trains"] == {"planned": 5, "arrived": 5}
    assert trace(tmp_path / "out", "telephone", delivered=False, to="B")
    assert trace(tmp_path / "out", "telephone", code="X", to="A")


def test_it_runs_from_a_kit_with_mutual_tls(example, tmp_path):
    scenario = with_ruby(example, train("2", "A", "C", "06:00"), fault("kill", "06:01", "06:02", post="B"))
    kits = on_loopback(scenario, tmp_path)
    with ExitStack() as stack:
        posts = [
            stack.enter_context(
                running([*BLOCKPOST, "post", kits / "posts" / post], tmp_path / f"{post}.log")
            )
            for post in "ABC"
        ]

        result = blockpost("run", kits / "orchestrator", "--out", tmp_path / "out")

        assert result.status == 0, result.out + result.err + posts[1].said
        assert [post.status() for post in posts] == [0, 0, 0]
    assert summary(tmp_path / "out")["reproducible"]
    assert len(carnet(tmp_path / "out", "carnet-even")) == 6


def test_it_reports_its_health_and_takes_control_only_from_its_orchestrator(example, tmp_path):
    kits = on_loopback(with_ruby(example, train("2", "A", "C", "06:00")), tmp_path)
    a, b, orchestrator = (read_kit(kits / name) for name in ("posts/A", "posts/B", "orchestrator"))

    def refusal(holder, **claims):
        metadata = headers(replace(holder, **claims))
        with dial(holder, b.listen, b.identity) as channel, pytest.raises(grpc.RpcError) as error:
            next(channel.stream_stream(WORK)(iter([b""]), 60, metadata, wait_for_ready=True))
        return error.value.details()

    with running([*BLOCKPOST, "post", kits / "posts/B"], tmp_path / "B.log"):
        assert refusal(a) == "only the orchestrator works a post"
        assert refusal(a, identity=orchestrator.identity) == "your certificate names another caller"
        assert refusal(orchestrator, line="another") == "post B belongs to another line"
        call(sys.executable, "-m", "blockpost.post", "--check", kits / "posts/B")


def test_it_declines_a_line_that_it_cannot_work(example, tmp_path):
    scenario = with_ruby(example, train("2", "A", "C", "06:00"), system="sncf-manual")

    result = blockpost("run", saved(scenario, tmp_path), "--out", tmp_path / "out")

    assert result.status == 3
    assert "sncb-telephone" in result.err
