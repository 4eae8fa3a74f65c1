"""`blockpost deploy`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from blockpost.orchestrator.commands.arguments import ScenarioArgument, SpeedOption


class Target(StrEnum):
    HOSTS = "hosts"
    COMPOSE = "compose"
    KUBERNETES = "kubernetes"


def command(
    scenario: ScenarioArgument,
    target: Annotated[Target, typer.Option(help="Where the posts will run.")],
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="A new or empty folder, or an earlier deployment to replace.")
    ],
    address: Annotated[
        list[str] | None,
        typer.Option(metavar="POST=HOST[:PORT]", help="On hosts, where a post runs. Repeat it for each."),
    ] = None,
    image: Annotated[
        list[str] | None,
        typer.Option(metavar="[POST=]NAME", help="The containers' image, or one post's. It can be repeated."),
    ] = None,
    speed: SpeedOption = None,
    exercise: Annotated[
        str | None,
        typer.Option(metavar="HOST", help="Hold an exercise in place of a run, with the desk on this host."),
    ] = None,
) -> None:
    """Write everything needed to run each post on its own machine or in its own container.

    Each post and the orchestrator get a kit, with certificates made for this deployment. It prints the
    commands that start them.

    Examples:
      blockpost deploy line.toml --target hosts --out kits --address A=box-a --address B=box-b
      blockpost deploy line.toml --target compose --out line
      blockpost deploy line.toml --target compose --out class --exercise localhost
      blockpost deploy line.toml --target kubernetes --out line --image example.org/blockpost:1
    """
    from blockpost.orchestrator.deploy.deployment import deploy

    deploy(
        scenario,
        target.value,
        out,
        addresses=address or (),
        images=image or (),
        speed=speed,
        exercise=exercise,
    )
