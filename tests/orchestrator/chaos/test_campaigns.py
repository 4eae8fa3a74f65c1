"""`blockpost chaos`, as a user runs it."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from blockpost.line.scenario.load import load
from blockpost.orchestrator.chaos import campaign
from blockpost.orchestrator.cli import main

HERE = ("--jobs", "1", "--verify", "0")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def blockpost(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    return stop.value.code


def summary(path):
    return json.loads((path / "summary.json").read_text())


@pytest.mark.parametrize(
    "example", ["single-line", "telephone-block", "manual-block", "automatic-block", "junction"]
)
def test_a_short_campaign_passes(example, folder):
    assert blockpost("chaos", example, "--runs", 60, *HERE, "--out", "c", "--junit", "c.xml") == 0

    found = summary(folder / "c")
    assert (found["verdict"], found["runs"], found["failures"]) == ("passed", 60, [])
    assert sum(tally["effective"] for tally in found["faults"]) > 30
    assert any(found["articles"].values())
    assert ElementTree.parse("c.xml").findall(".//failure") == []


def test_mistakes_on_telephone_block_bring_a_danger_that_is_shrunk_and_replays(folder, capsys):
    assert blockpost("chaos", "telephone-block", "--runs", 300, "--mistakes", *HERE, "--out", "c") == 1

    commands = [shlex.split(line) for line in capsys.readouterr().out.splitlines() if "blockpost run" in line]
    found = summary(folder / "c")
    assert [command[2] for command in commands] == [f"c/{failure['file']}" for failure in found["failures"]]
    assert {"sncb-telephone", "sncf-manual"} <= {tally["system"] for tally in found["mistakes"]}
    assert "<svg" in (folder / "c/report.html").read_text()
    file = next(c[2] for c, f in zip(commands, found["failures"], strict=True) if "stuck" not in f["cause"])
    assert len(load(folder / file).faults) <= 3
    assert len(load(folder / file).trains) <= 2
    for engine in ("memory", "grpc"):
        assert blockpost("run", file, "--engine", engine, "--no-report", "--out", engine) == 1
    assert summary(folder / "grpc")["verdict"] == "unsafe"
    assert summary(folder / "grpc")["violations"] == summary(folder / "memory")["violations"]


def test_the_page_leads_to_its_sections_and_claims_no_comparison_that_was_not_made(folder):
    blockpost("chaos", "telephone-block", "--runs", 1, "--seed", 81, "--mistakes", *HERE, "--out", "c")

    page = (folder / "c/report.html").read_text()
    links = re.findall(r'<a href="#([^"]+)"', page)
    assert {"verdict", "faults"} <= set(links)
    assert [link for link in links if f'id="{link}"' not in page] == []
    assert "agreed on real processes" not in page


def test_a_campaign_whose_faults_hit_nothing_is_no_pass(folder, monkeypatch, capsys):
    monkeypatch.setattr(
        campaign, "draw", lambda scenario, seed, _: campaign.replace(scenario, seed=seed, faults=())
    )

    assert blockpost("chaos", "telephone-block", "--runs", 3, *HERE, "--out", "c", "--junit", "c.xml") == 1
    assert "INCONCLUSIVE" in capsys.readouterr().out
    assert len(ElementTree.parse("c.xml").findall(".//failure")) == 1


def test_an_interrupted_campaign_resumes_with_the_same_result(folder, monkeypatch):
    command = ("chaos", "telephone-block", "--runs", 20, *HERE, "--out")
    blockpost(*command, "whole")
    real, tried = campaign.trial, []

    def interrupted(scenario, engine):
        tried.append(scenario.seed)
        if len(tried) == 13:
            raise KeyboardInterrupt
        return real(scenario, engine)

    monkeypatch.setattr(campaign, "trial", interrupted)
    assert blockpost(*command, "cut") == 130
    with (folder / "cut/trials.jsonl").open("a") as file:
        file.write('\n{"seed":13,"cau')
    assert blockpost(*command, "cut") == 0

    assert tried == [*range(1, 14), *range(13, 21)]
    assert summary(folder / "cut") == summary(folder / "whole")


def test_real_processes_give_the_memory_engine_s_results(folder):
    command = ("chaos", "telephone-block", "--runs", 2)
    assert blockpost(*command, "--jobs", 1, "--verify", 1, "--out", "memory") == 0
    assert blockpost(*command, "--jobs", 2, "--verify", 0, "--out", "grpc", "--engine", "grpc") == 0

    assert (summary(folder / "memory")["compared"], summary(folder / "memory")["disagreed"]) == ([1], [])
    assert trials(folder / "grpc") == trials(folder / "memory")


def test_engines_that_disagree_fail_the_campaign(monkeypatch, capsys):
    monkeypatch.setattr("blockpost.orchestrator.engines.grpc.run_grpc", lambda scenario, sink: None)
    assert blockpost("chaos", "telephone-block", "--runs", 9, "--jobs", 1, "--verify", 1) == 1
    assert "different traces for seeds 1." in capsys.readouterr().out


def trials(path):
    return sorted((path / "trials.jsonl").read_text().splitlines())


CLUSTER = """
import sys
from distributed import LocalCluster

if __name__ == "__main__":
    here = "127.0.0.1"
    keys = {"host": here, "dashboard_address": f"{here}:0", "worker_dashboard_address": f"{here}:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **keys) as cluster:
        print(cluster.scheduler_address, flush=True)
        sys.stdin.read()
"""


@pytest.fixture
def scheduler(folder):
    (folder / "cluster.py").write_text(CLUSTER)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "cluster.py"], text=True, start_new_session=True, **pipes
    ) as cluster:
        yield cluster.stdout.readline().strip()
        os.killpg(cluster.pid, signal.SIGKILL)


def test_a_campaign_on_a_dask_cluster_equals_the_same_one_without(folder, scheduler):
    command = ("chaos", "telephone-block", "--runs", "30", "--seed", "70", "--mistakes", *HERE, "--out")
    assert blockpost(*command, "here") == 1
    there = subprocess.run(
        [sys.executable, "-m", "blockpost", *command, "there", "--scheduler", scheduler], check=False
    )

    assert there.returncode == 1
    assert trials(folder / "there") == trials(folder / "here")
    for file in ["summary.json", "report.html", *(f["file"] for f in summary(folder / "here")["failures"])]:
        assert (folder / "there" / file).read_bytes() == (folder / "here" / file).read_bytes()


def test_a_folder_of_other_files_is_left_alone(folder, capsys):
    (folder / "notes.txt").write_text("mine")
    assert blockpost("chaos", "telephone-block", "--runs", 1, "--out", folder) == 2
    assert "not a campaign's" in capsys.readouterr().err
    assert [file.name for file in folder.iterdir()] == ["notes.txt"]
