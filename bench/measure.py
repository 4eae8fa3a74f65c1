"""Timing processes, and the rows of the result."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

BLOCKPOST = Path(sys.executable).with_name("blockpost")
ROOT = Path(__file__).resolve().parents[1]

# A child's peak memory counts from that of its parent at the fork, so a small parent is put in between.
_PEAK = (
    "import os, sys; pid = os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]);"
    "_, status, usage = os.wait4(pid, 0); print(usage.ru_maxrss); sys.exit(bool(status))"
)


class Row(NamedTuple):
    name: str
    ours: float
    theirs: float
    unit: str
    beside: str
    target: float
    at_least: bool = False

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs

    @property
    def met(self) -> bool:
        return self.ratio >= self.target if self.at_least else self.ratio <= self.target


def call(*command: object) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def seconds(*command: object) -> float:
    start = perf_counter()
    call(*command)
    return perf_counter() - start


def seconds_and_megabytes(*command: object) -> tuple[float, float]:
    start = perf_counter()
    output = call(sys.executable, "-S", "-c", _PEAK, *command)
    return perf_counter() - start, int(output.split()[-1]) / 1024


def resident_megabytes(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.partition("VmRSS:")[2].split()[0]) / 1024


def side_by_side(repeats: int, *measures: Callable[[], float]) -> list[float]:
    """The median of each. They take turns, so that a slow spell falls on all alike."""
    samples = [[each() for each in measures] for _ in range(repeats)]
    return [median(column) for column in zip(*samples, strict=True)]
