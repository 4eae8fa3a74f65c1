"""Reads a run's folder back."""

from collections.abc import Iterator
from pathlib import Path

import msgspec

from blockpost.line.errors import BadInput
from blockpost.line.events import Event
from blockpost.line.layout import Layout
from blockpost.line.scenario.load import load
from blockpost.line.scenario.schema import Train
from blockpost.orchestrator.runs.summary import FORMAT, Summary


class _Version(msgspec.Struct):
    format: int


class Record:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.summary = _summary(path / "summary.json")
        self.scenario = load(path / "scenario.toml")
        self.layout = Layout(self.scenario)
        for extra in self.summary.extra_trains:
            self.layout.trains[extra.id] = Train(**msgspec.structs.asdict(extra))

    def events(self) -> Iterator[Event]:
        """The trace. A last line that was cut off by a crash is left out."""
        decode, trace = msgspec.json.Decoder(Event).decode, self.path / "trace.jsonl"
        try:
            with trace.open("rb") as file:
                for number, line in enumerate(file, 1):
                    try:
                        yield decode(line)
                    except msgspec.DecodeError as error:
                        if line.endswith(b"\n"):
                            raise BadInput(f"{trace}:{number}: not an event: {error}") from error
        except OSError as error:
            raise BadInput(f"{trace}: {error.strerror}") from error


def _summary(file: Path) -> Summary:
    try:
        content = file.read_bytes()
        version = msgspec.json.decode(content, type=_Version).format
        if version != FORMAT:
            raise BadInput(f"{file} has format {version}; this version of Blockpost reads format {FORMAT}")
        return msgspec.json.decode(content, type=Summary)
    except OSError as error:
        raise BadInput(f"{file.parent} is not a run's folder: {file.name}: {error.strerror}") from error
    except msgspec.DecodeError as error:
        raise BadInput(f"{file} is not a run's summary: {error}") from error
