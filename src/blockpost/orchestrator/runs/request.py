"""What `blockpost run` was asked to do."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from blockpost.line.errors import BadInput


class Request(NamedTuple):
    source: str
    engine: str = "grpc"
    seed: int | None = None
    speed: float | None = None
    out: Path | None = None
    junit: Path | None = None
    report: bool = True
    quiet: bool = False
    resume: bool = False
    wait: str | None = None

    @property
    def kit(self) -> Path | None:
        return Path(self.source) if Path(self.source, "kit.json").is_file() else None

    @property
    def wait_s(self) -> float | None:
        from blockpost.line.scenario.times import parse_duration

        try:
            return None if self.wait is None else parse_duration(self.wait) / 1000
        except BadInput as error:
            raise BadInput(f"--wait: {error}") from None


def plain_run(arguments: Sequence[str]) -> Request | None:
    """A run in memory, if it is asked for in the usual words. Anything else, and every error, is Typer's.

    Loading Typer and its validators takes longer than a short run itself, and scripts that sweep over
    seeds or scenarios would pay for it each time.
    """
    if len(arguments) < 2 or arguments[0] != "run" or arguments[1].startswith("-"):
        return None
    request, words = Request(arguments[1]), iter(arguments[2:])
    for word in words:
        if word == "--no-report":
            request = request._replace(report=False)
        elif word in ("--quiet", "-q"):
            request = request._replace(quiet=True)
        elif not (value := next(words, "")) or value.startswith("-"):
            return None
        elif word == "--engine":
            request = request._replace(engine=value)
        elif word == "--out":
            request = request._replace(out=Path(value))
        elif word == "--seed" and value.isascii() and value.isdecimal() and len(value) < 19:
            request = request._replace(seed=int(value))
        else:
            return None
    return request if request.engine == "memory" else None
