"""What `blockpost run` was asked to do."""

from pathlib import Path
from typing import NamedTuple

from blockpost.line.errors import BadInput
from blockpost.line.scenario.times import parse_duration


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
        try:
            return None if self.wait is None else parse_duration(self.wait) / 1000
        except BadInput as error:
            raise BadInput(f"--wait: {error}") from None
