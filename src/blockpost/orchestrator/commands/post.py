"""`blockpost post`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    kit: Annotated[Path, typer.Argument(metavar="KIT", help="A post's folder from `blockpost deploy`.")],
    state: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder of its journal and log.  [default: KIT/state]"),
    ] = None,
    stay: Annotated[bool, typer.Option("--stay", help="When a run is over, wait for the next.")] = False,
) -> None:
    """Run one post from its deployment kit.

    It waits for the orchestrator, starts the post's process again if that dies, and exits when the run is
    over.

    Examples:
      blockpost post kits/posts/A
      blockpost post /etc/blockpost/A --state /var/lib/blockpost --stay
    """
    from blockpost.post.host.keeper import keep

    raise typer.Exit(keep(kit, state, stay=stay))
