"""Runs one line under trio in a thread of its own, so that any kind of test can call into it."""

import shlex
import threading
from collections.abc import AsyncIterator, Awaitable, Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import asynccontextmanager
from math import inf
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import trio

from blockpost.line.clock import hhmmss
from blockpost.line.errors import CannotRun
from blockpost.line.events import Event, Motion
from blockpost.line.scenario.schema import Scenario
from blockpost.orchestrator.engines import Engine
from blockpost.orchestrator.engines.memory import MemoryEngine
from blockpost.orchestrator.runs.folder import RunFolder
from blockpost.orchestrator.runs.summary import Summary
from blockpost.orchestrator.session import Session
from blockpost.orchestrator.simulation import Simulation

T = TypeVar("T")
Job = tuple[Callable[[Session], Awaitable[Any]], Future[Any]]

EVENTS_SHOWN = 12


class Driver:
    def __init__(self, scenario: Scenario, engine: str, path: Path) -> None:
        self.path = path
        self.events: list[Event] = []
        self.pids: dict[str, int] = {}
        self.summary: Summary | None = None
        """Set once the line has stopped."""
        self.simulation = Simulation(scenario, self._sink, open_ended=True)
        self._engine = engine
        self._folder = RunFolder(path, scenario, engine=engine)
        self._jobs, self._queue = trio.open_memory_channel[Job](inf)
        self._opened: Future[None] = Future()
        self._ended: Future[Any] = Future()
        self._token: trio.lowlevel.TrioToken | None = None
        self._busy: Session | None = None
        self._closing = False
        self._thread = threading.Thread(target=self._main, name="blockpost", daemon=True)

    def open(self) -> None:
        """Returns when every post is up and shows its normal position."""
        self._thread.start()
        self._opened.result()
        self.call(lambda session: session.run(self.simulation.layout.start))

    def call(self, job: Callable[[Session], Awaitable[T]]) -> T:
        """Run a job in the line's thread, after those asked for before it."""
        result: Future[Any] = Future()
        if not self._closing and self._soon(lambda: self._jobs.send_nowait((job, result))):
            wait([result, self._ended], return_when=FIRST_COMPLETED)
        if not result.done():
            raise CannotRun("this line has stopped")
        value: T = result.result()
        return value

    def interrupt(self) -> None:
        """Make the job in hand return after its round."""
        self._soon(lambda: self._busy.stop() if self._busy else None)

    def finish(self) -> Summary:
        """Run to the end, and stop."""
        if not self._closing:
            self.call(self._run_out)
            self.close()
        if self.summary is None:
            raise CannotRun("this line has stopped")
        return self.summary

    def close(self) -> None:
        """Stop where the line is, and end its processes."""
        if not self._closing:
            self._closing = True
            self._soon(self._jobs.close)
            self.interrupt()
            self._thread.join()
            if self._opened.exception() is None:
                self._ended.result()

    def report(self) -> Path:
        from blockpost.orchestrator import report

        return report.write(self.path)

    def replay_command(self) -> str:
        return shlex.join(["blockpost", "run", str(self.path / "scenario.toml")])

    def last_events(self) -> str:
        told = [event for event in self.events[-20 * EVENTS_SHOWN :] if type(event) is not Motion]
        lines = [f"{hhmmss(e.t)} {msgspec.json.encode(e).decode()}" for e in told[-EVENTS_SHOWN:]]
        return "\n".join(["The last events:", *lines])

    def _soon(self, action: Callable[[], object]) -> bool:
        try:
            if self._token:
                self._token.run_sync_soon(action)
        except trio.RunFinishedError:
            return False
        return self._token is not None

    def _sink(self, events: list[Event]) -> None:
        self.events += events
        self._folder.sink(events)

    async def _run_out(self, session: Session) -> None:
        self.simulation.open_ended = False
        await session.run()

    def _main(self) -> None:
        try:
            with self._folder:
                trio.run(self._serve)
                self.summary = self._folder.finish(self.simulation.close(), pids=self.pids)
        except BaseException as error:
            cause = _innermost(error)
            if not self._opened.done():
                self._opened.set_exception(cause)
            self._ended.set_exception(cause)
        else:
            self._ended.set_result(None)

    async def _serve(self) -> None:
        self._token = trio.lowlevel.current_trio_token()
        async with self._open_engine() as engine:
            session, self.pids = Session(self.simulation, engine), engine.pids()
            self._opened.set_result(None)
            async for job, result in self._queue:
                self._busy = session
                try:
                    value = await job(session)
                except Exception as error:
                    result.set_exception(error)
                else:
                    self.pids = engine.pids()
                    result.set_result(value)
                self._busy = None

    @asynccontextmanager
    async def _open_engine(self) -> AsyncIterator[Engine]:
        if self._engine == "memory":
            yield MemoryEngine(self.simulation.layout)
            return
        from blockpost.orchestrator.engines.grpc import open_grpc

        async with open_grpc(self.simulation, self.path) as engine:
            yield engine


def _innermost(error: BaseException) -> BaseException:
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    return error
