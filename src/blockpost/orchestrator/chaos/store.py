"""A campaign's folder. Trials are written as they come, so an interrupted campaign resumes."""

import shutil
from pathlib import Path

import msgspec
from msgspec import Struct

from blockpost import __version__
from blockpost.line.errors import BadInput, CannotRun
from blockpost.orchestrator.chaos.trial import Trial

FORMAT = 1
ENTRIES = {"campaign.json", "trials.jsonl", "summary.json", "report.html", "failures", "junit.xml"}


class Settings(Struct, frozen=True):
    """All that decides the result of a seed."""

    scenario: str
    mistakes: bool
    engine: str
    version: str = __version__
    format: int = FORMAT


class Store:
    def __init__(self, path: Path, settings: Settings) -> None:
        self.path = path
        self._trials = path / "trials.jsonl"
        try:
            self._claim(msgspec.json.encode(settings))
        except OSError as error:
            raise CannotRun(f"{path}: cannot be written: {error.strerror}") from error

    def _claim(self, settings: bytes) -> None:
        if self.path.exists() and not self.path.is_dir():
            raise BadInput(f"{self.path} is a file; --out needs a folder")
        self.path.mkdir(parents=True, exist_ok=True)
        names, header = {entry.name for entry in self.path.iterdir()}, self.path / "campaign.json"
        if names - ENTRIES or (names and header.name not in names):
            raise BadInput(f"{self.path} holds files that are not a campaign's; choose another --out")
        # A finished campaign is run afresh: the code under test may have changed since.
        if not names or "summary.json" in names or header.read_bytes() != settings:
            for name in sorted(names - {header.name}, key=lambda name: name == "summary.json"):
                entry = self.path / name
                shutil.rmtree(entry) if entry.is_dir() else entry.unlink()
            header.write_bytes(settings)

    def done(self) -> dict[int, Trial]:
        """The trials of an interrupted campaign. A line that was cut short is dropped, and run again."""
        trials = {}
        for line in self._trials.read_bytes().splitlines() if self._trials.exists() else ():
            try:
                trial = msgspec.json.decode(line, type=Trial)
            except msgspec.DecodeError:
                continue
            trials[trial.seed] = trial
        return trials

    def add(self, trials: list[Trial]) -> None:
        self.write(self._trials.name, b"\n" + b"\n".join(map(msgspec.json.encode, trials)), "ab")

    def write(self, name: str, content: bytes, mode: str = "wb") -> Path:
        path = self.path / name
        try:
            path.parent.mkdir(exist_ok=True)
            with path.open(mode) as file:
                file.write(content)
        except OSError as error:
            raise CannotRun(f"{path}: cannot be written: {error.strerror}") from error
        return path
