"""`blockpost exercise`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from blockpost.orchestrator.commands.arguments import EngineName, EngineOption, ScenarioArgument


def command(
    scenario: ScenarioArgument,
    from_: Annotated[
        str | None, typer.Option("--from", metavar="TIME", help="Start at this moment, such as 06:12:30.")
    ] = None,
    speed: Annotated[float, typer.Option(metavar="X", help="The clock's first speed; 1 is real time.")] = 1.0,
    absence: Annotated[
        str,
        typer.Option(
            metavar="DURATION", help="How long a signaller may be away before the robot takes over."
        ),
    ] = "60s",
    listen: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Where the pages are served; 0.0.0.0 is every interface.")
    ] = "127.0.0.1",
    host: Annotated[
        str | None, typer.Option(metavar="NAME", help="This machine's name or address in the links.")
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, max=65_535, help="The desk's port; the panels follow.  [default: free ones]"
        ),
    ] = None,
    tls: Annotated[bool, typer.Option("--tls", help="Serve HTTPS, with a self-signed certificate.")] = False,
    certificate: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Serve HTTPS with this key and certificate chain, as PEM."),
    ] = None,
    kit: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The orchestrator's kit, to go on with a record on deployed posts."),
    ] = None,
    forwarded: Annotated[
        bool, typer.Option("--forwarded", help="With a kit: every panel's port is forwarded to --host.")
    ] = False,
    engine: EngineOption = EngineName.GRPC,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The record's folder.  [default: a new one in runs/]")
    ] = None,
) -> None:
    """Work a line as a team, with a panel for each post and a desk for the instructor.

    It prints a link for each. SCENARIO may be the folder of an earlier exercise, which goes on from where it
    stopped, or the orchestrator's kit from `blockpost deploy`.

    Examples:
      blockpost exercise first-train
      blockpost exercise line.toml --listen 0.0.0.0 --tls
      blockpost exercise runs/first-train --from 06:04
    """
    from blockpost.line.errors import BadInput
    from blockpost.line.scenario.times import parse_duration
    from blockpost.orchestrator.exercise.console import carry_out
    from blockpost.orchestrator.exercise.request import SPEED_MAX, SPEED_MIN, Request

    if not SPEED_MIN <= speed <= SPEED_MAX:
        raise BadInput(f"--speed: give a number from {SPEED_MIN:g} to {SPEED_MAX:g}; 1 is real time")
    for flag, value in (("--listen", listen), ("--host", host)):
        if value is not None and not re.fullmatch(
            r"[A-Za-z0-9_.-]+|[0-9A-Fa-f.]*:[0-9A-Fa-f.]*:[0-9A-Fa-f:.]*", value
        ):
            raise BadInput(f"{flag}: give a host name or an IP address, with no port")
    try:
        absence_s = parse_duration(absence) / 1000
    except BadInput as error:
        raise BadInput(f"--absence: {error}") from None
    if absence_s < 5:
        raise BadInput('--absence: give at least "5s", so that a page has time to reload')
    request = Request(
        out=out,
        engine=engine.value,
        speed=speed,
        listen=listen,
        host=host or "",
        port=port or 0,
        forwarded=forwarded,
        kit_folder=kit,
        tls=tls,
        certificate=certificate,
        absence_s=absence_s,
    )
    if not carry_out(scenario, from_, request):
        raise typer.Exit(1)
