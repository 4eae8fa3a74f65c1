"""`blockpost run`."""

from pathlib import Path
from typing import Annotated

import typer

from blockpost.orchestrator.commands.arguments import (
    EngineName,
    EngineOption,
    OutOption,
    ScenarioArgument,
    SpeedOption,
)


def command(
    scenario: ScenarioArgument,
    engine: EngineOption = EngineName.GRPC,
    seed: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=2**63 - 1, help="In place of the scenario's seed.")
    ] = None,
    speed: SpeedOption = None,
    out: OutOption = None,
    junit: Annotated[
        Path | None, typer.Option(metavar="FILE", dir_okay=False, help="Also write the result as JUnit XML.")
    ] = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Leave out report.html.")] = False,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Print only the result.")] = False,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on with the interrupted grpc run in the output folder.")
    ] = False,
    wait: Annotated[
        str | None,
        typer.Option(
            metavar="DURATION",
            help="How long to wait for a post.  "
            "[default: at the start 1m and 5s a post, or 10m with a kit; then for ever]",
        ),
    ] = None,
) -> None:
    """Run a scenario, judge it, and write its output folder.

    SCENARIO may also be the orchestrator's kit from `blockpost deploy`, whose posts run elsewhere.

    Examples:
      blockpost run carnet-1920
      blockpost run line.toml --engine memory --out out --junit junit.xml --quiet
      blockpost run line.toml --speed 60
      blockpost run runs/line --resume
    """
    from blockpost.orchestrator.runs.request import Request
    from blockpost.orchestrator.runs.runner import carry_out

    request = Request(
        scenario,
        engine=engine.value,
        seed=seed,
        speed=speed,
        out=out,
        junit=junit,
        report=not no_report,
        quiet=quiet,
        resume=resume,
        wait=wait,
    )
    if not carry_out(request).passed:
        raise typer.Exit(1)
