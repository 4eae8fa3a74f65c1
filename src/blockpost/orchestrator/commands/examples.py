"""`blockpost examples`."""

import shutil
import sys
import textwrap
from typing import Annotated

import typer

from blockpost.orchestrator.commands.arguments import complete_example


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="One to print.", autocompletion=complete_example)
    ] = None,
) -> None:
    """List the bundled examples, or print one to start from.

    Examples:
      blockpost examples
      blockpost examples demo > line.toml
    """
    from blockpost.orchestrator import examples

    if name is not None:
        # A scenario is UTF-8, whatever the terminal is.
        sys.stdout.buffer.write(examples.path(name).read_bytes())
        return
    indent = max(map(len, examples.names()), default=0) + 2
    width = max(shutil.get_terminal_size().columns, indent + 30) if sys.stdout.isatty() else sys.maxsize
    for each in examples.names():
        text = examples.purpose(each) or "-"
        print(textwrap.fill(text, width, initial_indent=each.ljust(indent), subsequent_indent=" " * indent))
