"""What the `blockpost` fixture is: it starts lines, and stops them all."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from os import PathLike
from pathlib import Path

import trio

from blockpost.line.errors import BadInput, BlockpostError
from blockpost.line.scenario.load import loads
from blockpost.orchestrator import examples
from blockpost.testing.driver import Driver
from blockpost.testing.line import AsyncLine, Line

Source = str | PathLike[str]


class Launcher:
    def __init__(self, new_folder: Callable[[], Path], engine: str, *, always_report: bool) -> None:
        self._new_folder = new_folder
        self._engine = engine
        self._always_report = always_report
        self._drivers: list[Driver] = []

    def start(self, scenario: Source, *, engine: str | None = None) -> Line:
        """Start a line, with its clock stopped. `scenario` is a path, an example's name, or TOML text."""
        return Line(self._start(scenario, engine or self._engine))

    async def start_async(self, scenario: Source, *, engine: str | None = None) -> AsyncLine:
        """The same for a trio test. The line's methods are awaited, and let other tasks run."""
        driver = await trio.to_thread.run_sync(partial(self._start, scenario, engine or self._engine))
        return AsyncLine(driver)

    def _start(self, source: Source, engine: str) -> Driver:
        if engine not in ("grpc", "memory"):
            raise BadInput(f'engine "{engine}" is neither "grpc" nor "memory"')
        if isinstance(source, str) and "\n" in source:
            scenario = loads(source, folder=Path())
        else:
            scenario = examples.resolve(source if isinstance(source, str) else Path(source))
        driver = Driver(scenario, engine, self._new_folder())
        self._drivers.append(driver)
        driver.open()
        return driver

    def failures(self, scenario: Path) -> list[str]:
        """Run a scenario to its end, and say why it did not pass."""
        return self._start(scenario, self._engine).finish().failures()

    def explain(self) -> Iterator[tuple[Path, str]]:
        """Stop every line, and give its report with a few lines about its end."""
        for driver in self._drivers:
            try:
                driver.close()
                page = driver.report()
            except BlockpostError:
                # The test has failed already, most likely with this very error.
                continue
            yield page, f"{driver.last_events()}\nReport: {page}\nReplay: {driver.replay_command()}"

    def close(self) -> None:
        with ExitStack() as stack:
            for driver in self._drivers:
                if self._always_report:
                    stack.callback(driver.report)
                stack.callback(driver.close)
