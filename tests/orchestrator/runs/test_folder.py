import json
import signal
from itertools import takewhile

import pytest

from blockpost.line.errors import BadInput, CannotRun
from blockpost.line.events import Entry
from blockpost.orchestrator.runs.folder import RunFolder
from blockpost.orchestrator.runs.record import Record
from tests.commandline import blockpost, contents, ran, saved, start, summary
from tests.support import fault, line, run, train

MORNING = line(
    "sncb-telephone",
    "AbC",
    train("1", "A", "C", "06:00"),
    train("3", "A", "C", "06:30"),
    fault("stall", "06:02", "06:04", train="1"),
    fault("telephone", "06:20", "06:21", section=("A", "B")),
)


def test_the_folder_holds_the_trace_the_summary_and_each_register(tmp_path):
    out = ran(MORNING, tmp_path)

    names = ["registers", "report.html", "scenario.toml", "summary.json", "trace.jsonl"]
    assert sorted(entry.name for entry in out.iterdir()) == names
    assert (out / "trace.jsonl").read_bytes() == run(MORNING).trace()
    said = summary(out)
    assert (said["format"], said["verdict"], said["violations"]) == (1, "safe", [])
    assert (said["engine"], said["seed"], said["reproducible"]) == ("memory", 1, True)
    assert said["trains"] == {"planned": 2, "arrived": 2}
    assert said["posts"] == [{"id": "A"}, {"id": "B"}, {"id": "C"}]
    assert [(each["kind"], each["hits"] > 0) for each in said["faults"]] == [
        ("stall", True),
        ("telephone", False),
    ]
    rows = next((out / "registers" / "B").glob("carnet*.csv")).read_text("utf-8").splitlines()
    assert rows[0] == "order,announcement_no,announcement,train,answer,answer_no,time"


def test_a_folder_replays_by_itself_with_its_timetable_and_seed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = saved(line("sncb-telephone", "AB", fault("loss", "06:00", "06:20", section=("A", "B"))), tmp_path)
    file.write_text('timetable = "trains.csv"\n' + file.read_text())
    (tmp_path / "trains.csv").write_text("train,from,to,depart\n1,A,B,6:05\n")
    assert blockpost("run", file, "--engine", "memory", "--seed", 7).status == 0
    file.unlink()
    (tmp_path / "trains.csv").unlink()

    assert blockpost("run", "runs/line", "--engine", "memory").status == 0

    assert contents(tmp_path / "runs" / "line-2") == contents(tmp_path / "runs" / "line")
    assert summary(tmp_path / "runs" / "line-2")["seed"] == 7


def test_a_second_run_leaves_nothing_of_the_first(tmp_path):
    ran(MORNING, tmp_path)

    out = ran(line("sncb-telephone", "XY", train("1", "X", "Y", "06:00")), tmp_path, "--no-report")

    assert sorted(post.name for post in (out / "registers").iterdir()) == ["X", "Y"]
    assert not (out / "report.html").exists()


@pytest.mark.parametrize("earlier_run", [False, True])
@pytest.mark.parametrize("name", ["notes.txt", ".git/HEAD", "registers/A/notes.txt", "summary.json"])
def test_a_folder_with_anything_foreign_is_left_as_it_is(name, earlier_run, tmp_path):
    out = ran(MORNING, tmp_path, "--no-report") if earlier_run else tmp_path / "out"
    (out / name).parent.mkdir(parents=True, exist_ok=True)
    (out / name).write_text('{"format": 1}')
    before = contents(out)

    result = blockpost("run", saved(MORNING, tmp_path), "--out", out)

    assert result.status == 2
    assert "Nothing was changed" in result.err
    assert contents(out) == before


def test_a_link_in_a_runs_folder_is_never_followed(tmp_path):
    out, mine = ran(MORNING, tmp_path, "--no-report"), tmp_path / "mine.html"
    mine.write_text("mine")
    (out / "report.html").symlink_to(mine)

    assert blockpost("run", tmp_path / "line.toml", "--engine", "memory", "--out", out).status == 2
    assert mine.read_text() == "mine"


def test_with_no_out_a_foreign_or_busy_folder_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "runs" / "line").mkdir(parents=True)
    (tmp_path / "runs" / "line" / "mine").write_text("mine")
    with RunFolder(tmp_path / "runs" / "line-2", MORNING, engine="memory"):
        result = blockpost("run", saved(MORNING, tmp_path), "--engine", "memory", "--no-report")
        busy = blockpost("run", "line.toml", "--engine", "memory", "--out", "runs/line-2")

    assert result.out.endswith(f"Output: {tmp_path / 'runs' / 'line-3'}\n")
    assert (busy.status, "another run is writing" in busy.err) == (3, True)


def interrupt(arguments, number):
    """Stops a paced run as soon as it tells of its first arrival."""
    with start("run", *arguments, "--speed", 600) as process:
        list(takewhile(lambda told: "arrives" not in told, process.stdout))
        process.send_signal(number)
        said = process.stdout.read()
    return process.returncode, said


LONG = line("sncb-telephone", "AB", train("1", "A", "B", "06:00"), train("3", "A", "B", "23:00"))


@pytest.mark.parametrize(("engine", "number"), [("memory", signal.SIGTERM), ("grpc", signal.SIGINT)])
def test_an_interrupted_run_keeps_what_it_has(engine, number, tmp_path):
    out, junit = tmp_path / "out", tmp_path / "junit.xml"

    status, said = interrupt(
        [saved(LONG, tmp_path), "--engine", engine, "--out", out, "--junit", junit], number
    )

    assert (status, "CUT SHORT" in said) == (130, True), said
    trace = (out / "trace.jsonl").read_bytes()
    assert run(LONG).trace().startswith(trace)
    assert b'"kind":"arrive"' in trace
    kept = summary(out)
    assert (kept["complete"], kept["passed"], kept["trains"]["arrived"]) == (False, False, 1)
    written = sum(len(rows.splitlines()) - 1 for rows in contents(out / "registers").values())
    assert written == trace.count(b'"kind":"entry"') > 0
    assert "Cut short" in (out / "report.html").read_text("utf-8")
    assert 'errors="1"' in junit.read_text("utf-8")


def test_an_interrupted_run_on_processes_is_resumed_to_the_same_trace(tmp_path):
    out = tmp_path / "out"
    _, said = interrupt([saved(LONG, tmp_path), "--out", out, "--no-report"], signal.SIGINT)
    assert f"To go on: blockpost run {out} --resume" in said
    assert "another scenario or seed" in blockpost("run", out, "--resume", "--seed", 9).err

    assert blockpost("run", out, "--resume", "--no-report").status == 0

    assert (out / "trace.jsonl").read_bytes() == run(LONG).trace()
    assert "nothing to resume" in blockpost("run", out, "--resume").err


def test_a_line_cut_off_by_a_crash_is_left_out_but_a_damaged_one_is_refused(tmp_path):
    out = ran(MORNING, tmp_path, "--no-report")
    whole = (out / "trace.jsonl").read_bytes()

    (out / "trace.jsonl").write_bytes(whole[:-9])
    assert len(list(Record(out).events())) == whole.count(b"\n") - 1

    (out / "trace.jsonl").write_bytes(b"{}\n" + whole)
    with pytest.raises(BadInput, match=r"trace.jsonl:1: not an event"):
        list(Record(out).events())


def test_a_newer_format_is_refused(tmp_path):
    out = ran(MORNING, tmp_path, "--no-report")
    (out / "summary.json").write_text(json.dumps(summary(out) | {"format": 2}))

    with pytest.raises(BadInput, match="has format 2"):
        Record(out)


def test_a_register_cannot_be_named_out_of_the_folder(tmp_path):
    with RunFolder(tmp_path / "out", MORNING, engine="memory") as folder:
        folder.sink([Entry(0, "A", "../../../escaped", {"a": "b"})])
        with pytest.raises(CannotRun, match="a name is letters"):
            folder.save()

    assert not list(tmp_path.rglob("escaped*"))
