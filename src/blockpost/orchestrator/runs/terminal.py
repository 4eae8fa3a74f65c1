"""Lines on standard output; warnings and a progress line on standard error."""

import os
import sys
from time import monotonic
from typing import Literal, TextIO

from blockpost.orchestrator.runs.words import printable

Tone = Literal["", "bold", "dim", "good", "bad", "warn"]

_COLOURS = {"bold": "1", "dim": "2", "good": "1;32", "bad": "1;31", "warn": "33"}
_REDRAW_S = 0.25
_LOG_EVERY_S = 10.0
"""Where standard error is not a terminal, progress is a whole line now and then."""
_BAR = 24


class Terminal:
    def __init__(self) -> None:
        capable = os.environ.get("TERM") != "dumb"
        self._colour = capable and sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        self._live = capable and sys.stderr.isatty()
        self._drawn = False
        self._due = monotonic() + (1.0 if self._live else _LOG_EVERY_S)

    def say(self, text: str, tone: Tone = "") -> None:
        text = printable(text)
        self.clear()
        _write(sys.stdout, f"\x1b[{_COLOURS[tone]}m{text}\x1b[0m\n" if tone and self._colour else text + "\n")

    def warn(self, text: str) -> None:
        self.clear()
        _write(sys.stderr, printable(text) + "\n")

    def wants_progress(self) -> bool:
        return monotonic() >= self._due

    def progress(self, fraction: float, text: str) -> None:
        self._due = monotonic() + (_REDRAW_S if self._live else _LOG_EVERY_S)
        if self._live:
            bar = ("#" * round(_BAR * min(fraction, 1))).ljust(_BAR, ".")
            _write(sys.stderr, f"\r[{bar}] {text}\x1b[K")
            self._drawn = True
        else:
            _write(sys.stderr, text + "\n")

    def clear(self) -> None:
        if self._drawn:
            self._drawn = False
            _write(sys.stderr, "\r\x1b[K")


def _write(stream: TextIO, text: str) -> None:
    try:
        stream.write(text)
        stream.flush()
    except BrokenPipeError:
        # Whoever was reading has had enough, as `head` does. The run still goes to its end.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, stream.fileno())
        os.close(nowhere)
