"""Arguments that several commands take."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class EngineName(StrEnum):
    GRPC = "grpc"
    MEMORY = "memory"


def complete_example(incomplete: str) -> list[str]:
    from blockpost.orchestrator import examples

    return [name for name in examples.names() if name.startswith(incomplete)]


def complete_scenario(incomplete: str) -> list[str]:
    folder, slash, start = incomplete.rpartition("/")
    found = sorted(p for p in Path(folder + slash).glob("*") if p.name.startswith(start))
    paths = [folder + slash + p.name + "/" * p.is_dir() for p in found if p.is_dir() or p.suffix == ".toml"]
    return [*complete_example(incomplete), *paths]


def _sound_speed(speed: float | None) -> float | None:
    if speed is not None and not 0.01 <= speed <= 1e6:
        raise typer.BadParameter("give a number from 0.01 to 1000000; 1 is real time")
    return speed


ScenarioArgument = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO",
        help="A scenario file, the name of a bundled example, or an earlier run's folder.",
        autocompletion=complete_scenario,
    ),
]
EngineOption = Annotated[
    EngineName, typer.Option(help="One process per post, or all in one. The trace is the same.")
]
SpeedOption = Annotated[
    float | None,
    typer.Option(
        metavar="X",
        callback=_sound_speed,
        help="Keep to X times the wall clock, in place of jumping from event to event.",
    ),
]
OutOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The output folder.  [default: runs/NAME]")
]
