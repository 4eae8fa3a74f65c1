"""The `blockpost` command. Only the module of the command asked for is imported."""

import inspect
import io
import os
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated, NoReturn

import typer

from blockpost import __version__
from blockpost.line.errors import BlockpostError, CannotRun

COMMANDS = (
    *("demo", "run", "check", "examples", "chaos", "explore"),
    *("exercise", "inquiry", "deploy", "post", "import-gtfs"),
)
INTERRUPTED = 130
TRACEBACK_VARIABLE = "BLOCKPOST_TRACEBACK"


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"blockpost {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Emulate a railway line worked by block posts, one process per post.

    Examples:
      blockpost demo                         watch a line through a morning's failures
      blockpost examples demo > line.toml    start a scenario of your own
      blockpost run line.toml                run it, and write its report

    Exit status: 0 passed; 1 unsafe, stuck or an expectation failed; 2 bad input; 3 could not be run.
    """


def _help(function: object) -> str:
    """A docstring as help. Paragraphs with indented lines or commands are marked not to be rewrapped."""

    def laid_out(paragraph: str) -> bool:
        return any(line.startswith((" ", "blockpost ", "$ ")) for line in paragraph.splitlines())

    paragraphs = (inspect.getdoc(function) or "").split("\n\n")
    return "\n\n".join("\b\n" + p if laid_out(p) and "\b" not in p else p for p in paragraphs)


def build(names: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        name="blockpost",
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback(help=_help(_root))(_root)
    for name in names:
        path = f"{__package__}.commands.{name.replace('-', '_')}"
        if find_spec(path) is None:
            continue
        command = import_module(path).command
        text = _help(command)
        app.command(name, help=text, short_help=" ".join(text.partition("\n\n")[0].split()))(command)
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line and exit."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        build(given[:1] if given and given[0] in COMMANDS else COMMANDS)(given, prog_name="blockpost")
    except (Exception, KeyboardInterrupt, BaseExceptionGroup) as error:
        if os.environ.get(TRACEBACK_VARIABLE):
            raise
        _fail(error)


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
