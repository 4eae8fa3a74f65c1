"""`blockpost demo`."""

import typer

from blockpost.orchestrator.commands.arguments import EngineName, EngineOption, OutOption, SpeedOption


def command(engine: EngineOption = EngineName.GRPC, speed: SpeedOption = None, out: OutOption = None) -> None:
    """Run a bundled line as real processes, narrate it, and write the report.

    Examples:
      blockpost demo
      blockpost demo --speed 120
    """
    from blockpost.orchestrator import examples
    from blockpost.orchestrator.runs.request import Request
    from blockpost.orchestrator.runs.runner import carry_out

    if not carry_out(Request(str(examples.path("demo")), engine=engine.value, speed=speed, out=out)).passed:
        raise typer.Exit(1)
