"""A post's log: JSON lines in its own file, and the same for people on standard error."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import structlog

from blockpost.line.errors import CannotRun

log: structlog.typing.FilteringBoundLogger = structlog.get_logger()


class _Writer:
    """A full disk must be reported by the journal, which can stop the post safely, not by the log."""

    def __init__(self, path: Path | None) -> None:
        self._file = path.open("ab", buffering=0) if path else None

    def msg(self, machine: str, human: str) -> None:
        with suppress(OSError):
            if self._file:
                self._file.write(machine.encode() + b"\n")
        with suppress(OSError):
            sys.stderr.write(human + "\n")

    debug = info = warning = error = critical = msg


def configure(post: str, path: Path | None) -> None:
    try:
        writer = _Writer(path)
    except OSError as error:
        raise CannotRun(f"post {post} cannot write {path}: {error.strerror}") from None
    machine = structlog.processors.JSONRenderer()
    human = structlog.dev.ConsoleRenderer(colors=False, exception_formatter=structlog.dev.plain_traceback)

    def render(logger: Any, method: str, event: structlog.typing.EventDict) -> Any:
        event["post"] = post
        return (machine(logger, method, event), human(logger, method, event)), {}

    structlog.configure(
        processors=[
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso", utc=True),
            structlog.processors.format_exc_info,
            render,
        ],
        logger_factory=lambda *_: writer,
    )
