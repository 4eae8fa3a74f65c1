"""A running line, as a test sees it. Its clock moves only when the test moves it."""

from collections.abc import Callable, Coroutine
from functools import partial, wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar, get_args

import msgspec
import trio

from blockpost.line.clock import hhmmss
from blockpost.line.errors import BadInput
from blockpost.line.events import Entry, Event, Refusal, Window
from blockpost.line.scenario.live import read_action, read_fault
from blockpost.line.scenario.times import parse_clock, parse_duration
from blockpost.line.suggest import suggest
from blockpost.orchestrator.runs.expect import matches
from blockpost.orchestrator.session import Session
from blockpost.post.core import PostCore
from blockpost.testing.driver import Driver

P = ParamSpec("P")
T = TypeVar("T")
Json = dict[str, Any]

_KINDS = [str(kind.__struct_config__.tag) for kind in get_args(Event)]


class _Facts:
    """What is known without asking the posts. It stays readable after the line has stopped."""

    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._layout = driver.simulation.layout

    @property
    def now(self) -> str:
        """The simulated time, as "06:05:30"."""
        return hhmmss(self._driver.simulation.now)

    @property
    def folder(self) -> Path:
        """The run's output folder."""
        return self._driver.path

    @property
    def pids(self) -> dict[str, int]:
        """Each post's process; empty under the memory engine."""
        return dict(self._driver.pids)

    def events(self, kind: str | None = None, /, **fields: Any) -> list[Json]:
        """The lines of the trace so far that have these fields. Write `from_` for `from`."""
        pattern = _pattern(kind, fields)
        return [_json(event) for event in self._driver.events if matches(event, pattern)]

    def windows(self, post: str, toward: str) -> dict[str, str]:
        """The colour of each window of one instrument, by field."""
        self._known(post, toward)
        shown = (event for event in self._driver.events if type(event) is Window)
        changed = {e.field: e.colour for e in shown if (e.post, e.toward) == (post, toward)}
        # The trace has only the changes from the normal position, which a new post shows.
        return {**PostCore(self._layout, post).sides[toward].view().get("windows", {}), **changed}

    def signal(self, post: str, signal: str) -> str:
        """The aspect of a signal, such as "to-B" or "from-A"."""
        self._known(post)
        return str([{"aspect": "stop"}, *self.events("signal", post=post, signal=signal)][-1]["aspect"])

    def regime(self, post: str, toward: str) -> str:
        self._known(post, toward)
        return str([{"regime": "normal"}, *self.events("regime", post=post, toward=toward)][-1]["regime"])

    def registers(self, post: str) -> dict[str, list[dict[str, str]]]:
        """The rows of each register that a post has written in, by the name of its CSV file."""
        self._known(post)
        books: dict[str, list[dict[str, str]]] = {}
        for event in self._driver.events:
            if type(event) is Entry and event.post == post:
                books.setdefault(event.register, []).append(dict(event.row))
        return books

    def _known(self, post: str, toward: str | None = None) -> None:
        if post not in self._layout.places:
            raise BadInput(f'"{post}" is not a post.{suggest(post, self._layout.places)}')
        neighbours = self._layout.places[post].neighbours
        if toward is not None and toward not in neighbours:
            raise BadInput(f'"{toward}" is not a neighbour of "{post}".{suggest(toward, neighbours)}')


class Line(_Facts):
    def __init__(self, driver: Driver) -> None:
        super().__init__(driver)
        self._seen = 0

    def advance(self, duration: str) -> None:
        """Let simulated time pass, such as "5m"."""
        self._run(self._driver.simulation.now + parse_duration(duration))

    def advance_to(self, clock: str) -> None:
        if parse_clock(clock) // 1000 < self._driver.simulation.now // 1000:
            raise BadInput(f"it is already {self.now}, which is later than {clock}")
        self._run(parse_clock(clock))

    def inject(self, kind: str, /, **keys: Any) -> int:
        """Start a fault, with the keys of a `[[fault]]` table. The result is for `mend`."""
        fault = read_fault({"kind": kind, "at": self.now, **keys}, self._driver.simulation.scenario)
        return self._change(lambda session: session.inject(fault))

    def mend(self, fault: int) -> None:
        """End a fault: one that `inject` returned, or the scenario's own by its place, from 0."""
        if not 0 <= fault < len(self._driver.simulation.scenario.faults):
            raise BadInput(f"there is no fault {fault}")
        self._change(lambda session: session.mend(fault))

    def act(self, post: str, do: str, /, **keys: Any) -> Json | None:
        """Make a move, with the keys of an `[[action]]` table. Returns its `refused` event, if any."""
        table = {"post": post, "do": do, "at": self.now, **keys}
        action = read_action(table, self._driver.simulation.scenario)
        self._change(lambda session: session.simulation.add_action(action))
        refusals = (event for event in self._driver.events[self._seen :] if type(event) is Refusal)
        return next((_json(e) for e in refusals if (e.post, e.move.do) == (post, do)), None)

    def wait_for(self, kind: str, /, *, within: str = "2h", **fields: Any) -> Json:
        """Run until this event, and return it; fail the test if `within` of simulated time passes first.

        Events count from the last one waited for, or from the last `inject`, `mend` or `act`.
        """
        __tracebackhide__ = True
        pattern, events, since = _pattern(kind, fields), self._driver.events, self.now
        position = self._seen

        def found() -> bool:
            nonlocal position
            while position < len(events) and not matches(events[position], pattern):
                position += 1
            return position < len(events)

        self._run(self._driver.simulation.now + parse_duration(within), found)
        if not found():
            wanted = msgspec.json.encode(pattern).decode()
            raise AssertionError(f"no event {wanted} came between {since} and {self.now}")
        self._seen = position + 1
        return _json(events[position])

    def finish(self) -> Json:
        """Run to the end, stop the posts, and return the content of `summary.json`."""
        return _json(self._driver.finish())

    def _run(self, until: int, done: Callable[[], bool] | None = None) -> None:
        self._driver.call(lambda session: session.run(until, done))

    def _change(self, change: Callable[[Session], T]) -> T:
        """Make a change, and let its millisecond pass so that it shows."""

        async def job(session: Session) -> T:
            result = change(session)
            await session.run(session.simulation.now + 1)
            return result

        self._seen = len(self._driver.events)
        return self._driver.call(job)


def _awaited(
    method: Callable[Concatenate[Line, P], T],
) -> Callable[Concatenate["AsyncLine", P], Coroutine[Any, Any, T]]:
    @wraps(method)
    async def awaited(self: "AsyncLine", /, *args: P.args, **keys: P.kwargs) -> T:
        __tracebackhide__ = True
        try:
            call = partial(method, self._line, *args, **keys)
            return await trio.to_thread.run_sync(call, abandon_on_cancel=True)
        except trio.Cancelled:
            self._driver.interrupt()
            raise

    return awaited


class AsyncLine(_Facts):
    """A `Line` whose clock-moving methods are awaited. Cancelling one stops the clock where it is."""

    def __init__(self, driver: Driver) -> None:
        super().__init__(driver)
        self._line = Line(driver)

    advance = _awaited(Line.advance)
    advance_to = _awaited(Line.advance_to)
    inject = _awaited(Line.inject)
    mend = _awaited(Line.mend)
    act = _awaited(Line.act)
    wait_for = _awaited(Line.wait_for)
    finish = _awaited(Line.finish)


def _pattern(kind: str | None, fields: Json) -> Json:
    if kind is not None and kind not in _KINDS:
        raise BadInput(f'"{kind}" is not a kind of event.{suggest(kind, _KINDS)}')
    pattern = {key.removesuffix("_"): value for key, value in fields.items()}
    return pattern if kind is None else {"kind": kind, **pattern}


def _json(value: object) -> Json:
    decoded: Json = msgspec.json.decode(msgspec.json.encode(value))
    return decoded
