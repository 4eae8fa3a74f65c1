"""Runs the `blockpost` command, in this process or as one of its own."""

import io
import json
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from blockpost.line.scenario.write import dumps
from blockpost.orchestrator.cli import main


class Result(NamedTuple):
    status: int
    out: str
    err: str


def blockpost(*arguments):
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    status = 0
    with redirect_stdout(out), redirect_stderr(err):
        try:
            main([str(each) for each in arguments])
        except SystemExit as stop:
            status = stop.code or 0
    return Result(status, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())


def start(*arguments, **environment):
    return subprocess.Popen(
        [sys.executable, "-m", "blockpost", *map(str, arguments)],
        env={**os.environ, **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )


def saved(scenario, folder):
    file = folder / "line.toml"
    file.write_text(dumps(scenario), "utf-8")
    return file


def ran(scenario, folder, *flags):
    """The output folder of a run in memory, whatever its verdict."""
    result = blockpost("run", saved(scenario, folder), "--engine", "memory", "--out", folder / "out", *flags)
    assert result.status in (0, 1), result.err
    return folder / "out"


def summary(folder):
    return json.loads((folder / "summary.json").read_text("utf-8"))


def contents(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*") if file.is_file()}
