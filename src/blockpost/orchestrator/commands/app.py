"""The Typer application. Only the module of the command asked for is imported."""

import inspect
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from blockpost import __version__

COMMANDS = (
    *("demo", "run", "check", "examples", "chaos", "explore"),
    *("exercise", "inquiry", "deploy", "post", "import-gtfs"),
)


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
      blockpost demo                         watch a line work through a failure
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
        command = import_module(f"{__package__}.{name.replace('-', '_')}").command
        text = _help(command)
        app.command(name, help=text, short_help=" ".join(text.partition("\n\n")[0].split()))(command)
    return app
