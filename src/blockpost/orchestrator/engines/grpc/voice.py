"""What the engine tells the user, and its log."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import structlog

from blockpost.line.errors import CannotRun

REMEMBERED_MAX = 256


class Voice:
    def __init__(self, path: Path, say: Callable[[str], None]) -> None:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("ab", buffering=0)
        except OSError as error:
            raise CannotRun(f"cannot write {path}: {error.strerror}") from None
        self._say = say
        self._said: set[str] = set()
        processors = structlog.processors
        self.log = structlog.wrap_logger(
            self,
            [processors.add_log_level, processors.TimeStamper("iso", utc=True), processors.JSONRenderer()],
            structlog.BoundLogger,
        )

    def say(self, text: str) -> None:
        """Some of it may be a foreign post's own words, which must not steer the terminal."""
        self.log.warning(text)
        self._say("".join(each if each.isprintable() else " " for each in text[:1_000]))

    def say_once(self, text: str) -> None:
        if text not in self._said and len(self._said) < REMEMBERED_MAX:
            self._said.add(text)
            self.say(text)

    def close(self) -> None:
        self._file.close()

    def info(self, line: str) -> None:
        """structlog writes here. A full disk is reported by the files that the run cannot do without."""
        with suppress(OSError):
            self._file.write(line.encode() + b"\n")

    warning = error = info
