"""The `blockpost` command, and its exit status."""

import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from blockpost.line.errors import BlockpostError, CannotRun
from blockpost.orchestrator.runs.request import plain_run

INTERRUPTED = 130
TRACEBACK_VARIABLE = "BLOCKPOST_TRACEBACK"


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line and exit."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        _dispatch(given)
    except (Exception, KeyboardInterrupt, BaseExceptionGroup) as error:
        if os.environ.get(TRACEBACK_VARIABLE):
            raise
        _fail(error)


def _dispatch(given: list[str]) -> None:
    if request := plain_run(given):
        from blockpost.orchestrator.runs.runner import carry_out

        sys.exit(0 if carry_out(request).passed else 1)
    from blockpost.orchestrator.commands.app import COMMANDS, build

    build(given[:1] if given and given[0] in COMMANDS else COMMANDS)(given, prog_name="blockpost")


def _fail(error: BaseException) -> NoReturn:
    from blockpost.orchestrator.runs.words import printable

    while isinstance(error, BaseExceptionGroup):
        error = (error.subgroup(BlockpostError) or error).exceptions[0]
    if isinstance(error, KeyboardInterrupt):
        sys.exit(INTERRUPTED)
    if isinstance(error, BlockpostError):
        text = str(error)
    elif isinstance(error, OSError):
        text = f"blockpost: {error}"
    else:
        text = (
            f"blockpost: internal error: {type(error).__name__}: {error}\n"
            f"This is a bug in Blockpost. Set {TRACEBACK_VARIABLE}=1 to see where it happened."
        )
    print(printable(text), file=sys.stderr)
    sys.exit(error.exit_status if isinstance(error, BlockpostError) else CannotRun.exit_status)
