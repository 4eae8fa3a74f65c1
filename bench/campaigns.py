"""A long chaos campaign on each block system, and one on a junction with signal boxes.

Run `python -m bench.campaigns [SEEDS]`. The campaigns' folders are left in `runs/campaigns`.
"""

import json
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

from bench.lines import save
from bench.measure import BLOCKPOST
from blockpost.line.clock import HOUR, MINUTE
from blockpost.line.scenario.schema import Post, Scenario, Section, Stop, Train
from blockpost.line.systems import SYSTEMS

FOLDER = Path("runs/campaigns")


def busy_line(system: str) -> Scenario:
    """Three stations and a block post; trains that follow, cross, overtake and turn short."""
    posts = (
        Post(id="A", km=0, kind="station"),
        Post(id="B", km=4),
        Post(id="C", km=8, kind="station"),
        Post(id="D", km=13, kind="station"),
    )
    six, aside = 6 * HOUR, (Stop(at="C", dwell=8 * MINUTE),)
    trains = (
        Train(id="1", from_="A", to="D", depart=six, speed=60, length=400, stops=aside),
        Train(id="3", from_="A", to="D", depart=six + 7 * MINUTE, speed=100),
        Train(id="5", from_="A", to="C", depart=six + 25 * MINUTE),
        Train(id="2", from_="D", to="A", depart=six + 5 * MINUTE, stops=(Stop(at="C"),)),
        Train(id="4", from_="D", to="A", depart=six + 15 * MINUTE),
    )
    sections = tuple(Section(from_=a.id, to=b.id, system=system) for a, b in pairwise(posts))
    return Scenario(name=system, posts=posts, sections=sections, trains=trains)


def main(seeds: str = "10000") -> int:
    FOLDER.mkdir(parents=True, exist_ok=True)
    lines = {system: str(save(busy_line(system), FOLDER / f"{system}.toml")) for system in SYSTEMS}
    print("| Line | Seeds | Failed | Faults that had an effect | Articles reached |\n|---|---|---|---|---|")
    status = 0
    for name, line in {**lines, "junction": "junction"}.items():
        command = [BLOCKPOST, "chaos", line, "--runs", seeds, "--out", FOLDER / name]
        status |= subprocess.run(list(map(str, command)), stdout=sys.stderr, check=False).returncode
        found = json.loads((FOLDER / name / "summary.json").read_text())
        failed = sum(failure["runs"] for failure in found["failures"])
        effective = sum(each["effective"] for each in found["faults"])
        faults = f"{effective:,} of {sum(each['injected'] for each in found['faults']):,}"
        reached = f"{sum(map(bool, found['articles'].values()))} of {len(found['articles'])}"
        print(f"| `{name}` | {found['runs']:,} | {failed} | {faults} | {reached} |", flush=True)
    return status


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
