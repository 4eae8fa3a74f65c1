"""Real days, from the feed to the run's folder, through the command line."""

import json
import subprocess
import sys

import pytest

from tests.support import at

PEAK_FAILURE = """
[[fault]]
kind = "apparatus"
section = ["liancourt-rantigny", "clermont-de-l-oise"]
at = "06:45"
until = "08:15"
"""


def blockpost(folder, *arguments):
    command = [sys.executable, "-m", "blockpost", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900, check=False)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]


def run_day(folder, *options):
    blockpost(folder, "run", "day.toml", "--out", "run", "--no-report", "--quiet", *options)
    return json.loads((folder / "run" / "summary.json").read_bytes())


def assert_all_arrive_safely(summary, trains):
    assert (summary["verdict"], summary["violations"]) == ("safe", [])
    assert (summary["trains"]["planned"], summary["trains"]["arrived"]) == (trains, trains)


@pytest.mark.parametrize("failure", ["", PEAK_FAILURE], ids=["plain", "failure"])
@pytest.mark.parametrize("system", ["nord-automatic", "sncf-manual"])
def test_the_ter_day_runs_over_creil_longueau_as_14_processes(shared, tmp_path, system, failure):
    data = shared / "data"
    blockpost(
        tmp_path,
        *("import-gtfs", data / "gtfs-ter-creil-longueau", "--date", "2025-01-21", "--system", system),
        *("--stations", data / "km-creil-longueau.csv", "--out", "day.toml"),
    )
    with (tmp_path / "day.toml").open("a") as file:
        file.write(failure)

    summary = run_day(tmp_path)

    assert_all_arrive_safely(summary, 61)
    assert (summary["engine"], len({post["pid"] for post in summary["posts"]})) == ("grpc", 14)
    assert [fault["hits"] > 0 for fault in summary["faults"]] == ([True] if failure else [])


def test_the_wkd_day_runs_to_its_end_past_midnight(shared, tmp_path):
    feed = shared / "data" / "gtfs-wkd-2023"
    blockpost(tmp_path, "import-gtfs", feed, "--date", "2023-06-13", "--out", "day.toml")

    summary = run_day(tmp_path, "--engine", "memory")

    assert_all_arrive_safely(summary, 170)
    with (tmp_path / "run" / "trace.jsonl").open("rb") as trace:
        last = max(event["t"] for event in map(json.loads, trace) if event["kind"] == "arrive")
    assert at("24:00") < last < at("26:00")
