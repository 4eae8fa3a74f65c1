"""Runs the benchmarks named, or all of them. The exit status is 1 if a target is missed."""

import argparse
import os
import platform
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from bench import gtfs, in_memory, processes
from bench.measure import Row

BENCHMARKS: dict[str, Callable[[Path], Iterator[Row]]] = {
    "day": in_memory.day,
    "sections": processes.sections,
    "hundred": processes.hundred,
    "ring": processes.ring,
    "start-up": processes.start_up,
    "scaling": in_memory.scaling,
    "chaos": in_memory.chaos,
    "panel": processes.panel,
    "gtfs": gtfs.national,
}


def main() -> int:
    parser = argparse.ArgumentParser("python -m bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := [name for name in names if name not in BENCHMARKS]:
        parser.error(f"there is no benchmark {unknown[0]}; choose from {', '.join(BENCHMARKS)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Measure | Blockpost | Beside | Ratio | Target |\n|---|---|---|---|---|", flush=True)
    missed = False
    for name in names:
        with TemporaryDirectory() as folder:
            for row in BENCHMARKS[name](Path(folder)):
                print(_line(row), flush=True)
                missed |= not row.met
    return int(missed)


def _line(row: Row) -> str:
    def figure(value: float) -> str:
        return f"{value:,.0f} {row.unit}" if value >= 100 else f"{value:.3g} {row.unit}"

    target = f"{'≥' if row.at_least else '≤'} {row.target:g}" + ("" if row.met else ", **missed**")
    cells = (row.name, figure(row.ours), f"{row.beside}, {figure(row.theirs)}", f"{row.ratio:.2f}", target)
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    raise SystemExit(main())
