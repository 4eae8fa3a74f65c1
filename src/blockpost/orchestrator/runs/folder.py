"""A run's output folder, written as the run goes. `docs/output.md` is its reference."""

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic
from typing import Self

import msgspec

from blockpost.line.errors import BadInput, CannotRun
from blockpost.line.events import Entry, Event
from blockpost.line.scenario.schema import Scenario
from blockpost.line.scenario.write import dumps
from blockpost.orchestrator.runs.claim import InUse, cannot_write, claim, replace_file
from blockpost.orchestrator.runs.judge import Judge
from blockpost.orchestrator.runs.registers import Registers
from blockpost.orchestrator.runs.summary import Summary
from blockpost.orchestrator.simulation import Outcome

_BATCH = 2_000
_FLUSH_S = 1.0
"""While events come, what is on disk is no older than this, even if the process is killed."""
_DEFAULTS_MAX = 100


class RunFolder:
    """Claims the folder when it is made. As a context manager, it keeps whatever a run cut short had."""

    def __init__(self, path: Path, scenario: Scenario, *, engine: str, keep: Collection[str] = ()) -> None:
        self.path = path.absolute()
        self.scenario = scenario
        """Replace it when the scenario changes during the run."""
        self.pids: Mapping[str, int] = {}
        self._engine = engine
        self._judge = Judge(scenario)
        self._registers = Registers(self.path / "registers")
        self._encode = msgspec.json.Encoder().encode_lines
        self._batch: list[Event] = []
        self._flushed_at = monotonic()
        self._written: Scenario | None = None
        with self._writing():
            self._lock = claim(path, keep)
            try:
                self._describe(None)
                (self.path / "registers").mkdir(exist_ok=True)
                self._trace = (self.path / "trace.jsonl").open("wb")
            except BaseException:
                os.close(self._lock)
                raise
        self._finished = False

    @classmethod
    def default(cls, name: str, scenario: Scenario, *, engine: str, spare: Path | None = None) -> Self:
        """The first of `runs/<name>`, `runs/<name>-2`... that is free, and is not the folder to `spare`."""
        for number in range(1, _DEFAULTS_MAX):
            path = Path("runs", name if number == 1 else f"{name}-{number}")
            if spare is None or path.resolve() != spare.resolve():
                with suppress(BadInput, InUse):
                    return cls(path, scenario, engine=engine)
        raise CannotRun(f"no folder runs/{name}-N is free. Give one with --out")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            with self._writing(), self._trace:
                if not self._finished:
                    self.save()
        except CannotRun:
            if kind is None:
                raise
        finally:
            os.close(self._lock)

    def sink(self, events: list[Event]) -> None:
        self._batch += events
        if len(self._batch) >= _BATCH or monotonic() - self._flushed_at >= _FLUSH_S:
            self._write_batch()

    def save(self, outcome: Outcome | None = None) -> Summary:
        """Put everything so far on disk."""
        self._write_batch()
        with self._writing():
            self._registers.flush()
        return self._describe(outcome)

    def finish(
        self,
        outcome: Outcome | None,
        *,
        scenario: Scenario | None = None,
        pids: Mapping[str, int] | None = None,
    ) -> Summary:
        """The run is over. With no outcome, it was cut short."""
        self.scenario = scenario or (outcome.scenario if outcome else self.scenario)
        self.pids = pids or self.pids
        summary = self.save(outcome)
        self._finished = True
        return summary

    def _write_batch(self) -> None:
        events, self._batch = self._batch, []
        with self._writing():
            self._trace.write(self._encode(events))
            self._trace.flush()
            self._judge.sink(events)
            self._registers.add([event for event in events if type(event) is Entry])
            if monotonic() - self._flushed_at >= _FLUSH_S:
                self._registers.flush()
                self._flushed_at = monotonic()

    def _describe(self, outcome: Outcome | None) -> Summary:
        self._judge.scenario = self.scenario
        summary = self._judge.summary(
            engine=self._engine,
            reproducible=outcome is None or outcome.reproducible,
            complete=outcome is not None,
            pids=self.pids,
            extra_trains=outcome.extra_trains if outcome else (),
        )
        replace_file(self.path / "summary.json", msgspec.json.format(msgspec.json.encode(summary)) + b"\n")
        if self._written is not self.scenario:
            replace_file(self.path / "scenario.toml", dumps(self.scenario).encode())
            self._written = self.scenario
        return summary

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise cannot_write(self.path, error) from error
