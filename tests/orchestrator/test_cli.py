import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main

from blockpost import __version__
from blockpost.orchestrator import examples
from blockpost.orchestrator.commands import app
from blockpost.orchestrator.runs import runner
from blockpost.orchestrator.runs.request import plain_run
from tests.commandline import blockpost, saved, start
from tests.support import line, train

ONE_TRAIN = line("sncb-telephone", "AB", train("1", "A", "B", "06:00"))
REFERENCE = Path(__file__).parents[2] / "docs" / "commands.md"


def parser(name):
    return typer.main.get_command(app.build([name])).commands[name]


def flags(name):
    options = (parameter for parameter in parser(name).params if not getattr(parameter, "hidden", False))
    return {flag for option in options for flag in option.opts if flag.startswith("--")}


def test_the_version_is_printed():
    assert blockpost("--version") == (0, f"blockpost {__version__}\n", "")


def test_the_help_lists_every_command_and_the_exit_statuses():
    text = blockpost("--help").out

    assert re.findall(r"^  (\S+)", text.partition("Commands:")[2], re.M) == list(app.COMMANDS)
    assert "Exit status" in text


@pytest.mark.parametrize("name", app.COMMANDS)
def test_a_commands_help_has_examples_that_use_its_own_flags(name):
    shown = re.findall(rf"^ +(blockpost {name}\b.*)", blockpost(name, "--help").out, re.M)

    assert shown
    assert {word for each in shown for word in shlex.split(each) if word.startswith("--")} <= flags(name)


@pytest.mark.parametrize("name", app.COMMANDS)
def test_the_reference_has_every_flag_of_a_command(name):
    section = REFERENCE.read_text("utf-8").partition(f"\n## {name}\n")[2].partition("\n## ")[0]

    assert f"blockpost {name}" in section
    assert set(re.findall(r"^\| `(--[\w-]+)", section, re.M)) == flags(name)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("blockpost inq", "inquiry"), ("blockpost run --eng", "--engine"), ("blockpost run dem", "demo")],
)
def test_the_shell_completes_commands_flags_and_examples(typed, offered):
    words = {"COMP_WORDS": typed, "COMP_CWORD": str(typed.count(" "))}
    with start(_BLOCKPOST_COMPLETE="complete_bash", **words) as process:
        assert offered in process.communicate(timeout=60)[0].split()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["dem0"], 'Did you mean the example "demo"?'),
        (["typo.toml"], "typo.toml:4: "),
        (["broken.toml"], "broken.toml:1: "),
        (["."], "a folder with no scenario.toml"),
        (["line.toml", "--engine", "steam"], "steam"),
        (["line.toml", "--speed", "0"], "1 is real time"),
        (["line.toml", "--speed", "nan"], "1 is real time"),
        (["line.toml", "--seed", "-1"], "--seed"),
        (["line.toml", "--wait", "soon"], "--wait"),
        (["line.toml", "--out", "line.toml"], "is a file"),
        (["line.toml", "--out", "line.toml/out"], "line.toml is a file"),
        (["line.toml", "--out", "."], "not part of an earlier run"),
        (["line.toml", "--junit", "line.toml/junit.xml"], "line.toml is a file"),
        (["line.toml", "--junit", "line.toml"], "is not JUnit XML"),
        (["line.toml", "--resume"], "is not a run's folder"),
        (["line.toml", "--resume", "--engine", "memory"], "needs the posts' own processes"),
    ],
)
def test_bad_input_exits_with_2_and_starts_and_writes_nothing(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    started = []
    monkeypatch.setattr(subprocess.Popen, "_execute_child", lambda _, command, *rest: started.append(command))
    saved(ONE_TRAIN, tmp_path)
    Path("typo.toml").write_text('[[post]]\nid = "A"\nkm = 0\nknid = "station"\n')
    Path("broken.toml").write_text("[[post\n")

    result = blockpost("run", *arguments)

    assert (result.status, result.out, started) == (2, "", [])
    assert cause in result.err
    assert sorted(file.name for file in tmp_path.iterdir()) == ["broken.toml", "line.toml", "typo.toml"]


def test_a_bug_is_one_line_and_status_3(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "carry_out", lambda request: 1 / 0)

    result = blockpost("run", "demo")

    assert result.status == 3
    assert result.err.startswith("blockpost: internal error: ZeroDivisionError")


@pytest.mark.parametrize(
    "words", ["--engine memory", "--no-report -q --out a --seed 007 --engine grpc --engine memory --quiet"]
)
def test_the_short_cut_for_a_plain_run_reads_its_words_as_typer_does(words, monkeypatch):
    arguments, asked = ["run", "line.toml", *words.split()], []
    monkeypatch.setattr(runner, "carry_out", lambda request: asked.append(request) or sys.exit(0))

    with pytest.raises(SystemExit):
        app.build(["run"])(arguments)

    assert asked == [plain_run(arguments)]


@pytest.mark.parametrize(
    "words", ["--help", "--out", "--out --quiet", "--seed x", "--speed 2", "extra words"]
)
def test_the_short_cut_leaves_anything_else_to_typer(words):
    assert plain_run(["run", "line.toml", "--engine", "memory", *words.split()]) is None


def test_check_counts_what_a_scenario_holds(tmp_path):
    file = saved(ONE_TRAIN, tmp_path)

    assert blockpost("check", file) == (0, f"{file} is valid: 2 posts, 1 section, 1 train.\n", "")


def test_examples_lists_each_with_its_purpose():
    assert [row.split(None, 1) for row in blockpost("examples").out.splitlines()] == [
        [name, examples.purpose(name)] for name in examples.names()
    ]


def test_a_run_in_memory_with_no_report_imports_nothing_heavy(tmp_path):
    arguments = [
        "run",
        saved(ONE_TRAIN, tmp_path),
        "--engine",
        "memory",
        "--no-report",
        "--out",
        tmp_path / "o",
    ]
    command = [sys.executable, "-X", "importtime", "-m", "blockpost", *arguments]

    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr

    imported = {row.rpartition("|")[2].strip() for row in log.splitlines()}
    assert "msgspec" in imported
    assert not imported & {"trio", "grpc", "jinja2", "rich", "structlog", "sqlite3", "openpyxl", "typer"}
