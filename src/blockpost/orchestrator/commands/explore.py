"""`blockpost explore`."""

from importlib import import_module
from pathlib import Path
from typing import Annotated, Literal

import typer

from blockpost.line.errors import CannotRun

System = Literal["sncb-single", "sncf-manual", "nord-automatic", "box"]


def command(
    system: Annotated[
        System, typer.Argument(metavar="SYSTEM", help="A block system with interlocks, or a signal box.")
    ],
    without: Annotated[
        list[str] | None, typer.Option(metavar="LOCK", help="Take this lock out, to see what it is for.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the counterexample here, not to the screen.")
    ] = None,
) -> None:
    """Check every state that a system's apparatus can reach.

    If a safety property fails, it prints a shortest counterexample as a scenario, and the exit status is 1.

    Examples:
      blockpost explore sncb-single
      blockpost explore sncb-single --without 405.1 --out counterexample.toml
    """
    from blockpost.line.scenario.write import dumps
    from blockpost.orchestrator.explore.search import search

    module = import_module("blockpost.orchestrator.explore." + system.replace("-", "_"))
    for model in module.models(frozenset(without or ())):
        found = search(model)
        print(f"{model.name}: {found.states:,} states, {found.transitions:,} transitions")
        if not found.broken:
            for text in model.properties.values():
                print(f"  holds: {text}")
            continue
        print(f"  FAILS: {model.properties[found.broken]}")
        for number, step in enumerate(found.steps, 1):
            print(f"  {number:3}. {step}")
        _show(dumps(model.scenario(found.steps)), out)
        raise typer.Exit(1)


def _show(scenario: str, out: Path | None) -> None:
    if out is None:
        print(f"\n{scenario}")
        return
    try:
        out.write_text(scenario, encoding="utf-8")
    except OSError as error:
        raise CannotRun(f"{out}: cannot be written: {error.strerror}") from error
    print(f"The counterexample is in {out}")
