"""One run of an exercise, with its own record. Going back to an earlier moment begins another."""

from collections.abc import Callable, Mapping
from contextlib import AbstractAsyncContextManager
from typing import Protocol

import msgspec
import trio
from msgspec.structs import replace

from blockpost.line import catalogue
from blockpost.line import events as ev
from blockpost.line.errors import CannotRun
from blockpost.line.scenario import limits
from blockpost.line.scenario.schema import Fault, Move
from blockpost.orchestrator.engines import Engine
from blockpost.orchestrator.exercise import levels
from blockpost.orchestrator.exercise.local import open_local
from blockpost.orchestrator.exercise.request import Request
from blockpost.orchestrator.exercise.script import FILE, Deed, Script
from blockpost.orchestrator.exercise.seats import Seat
from blockpost.orchestrator.runs.claim import replace_file
from blockpost.orchestrator.runs.folder import RunFolder
from blockpost.orchestrator.runs.summary import Summary
from blockpost.orchestrator.session import Session
from blockpost.orchestrator.simulation import Simulation
from blockpost.post.panel.notes import HEARTBEAT_S, Clock, Orders, Phase, Played, Report, Terms

TICK_S = HEARTBEAT_S / 4
AUTOSAVE_S = 10.0
PANELS_S = 120.0
"""How long the panels may take to open."""
FAREWELL_S = 0.5
"""For the panels to tell their pages that the exercise is over."""


class Panels(Engine, Protocol):
    def tell(self, post: str, note: bytes) -> None: ...
    async def heard(self) -> tuple[str, bytes]: ...


class Take:
    session: Session
    _engine: Panels

    def __init__(
        self, script: Script, folder: RunFolder, seats: Mapping[str, Seat], request: Request, speed: float
    ) -> None:
        self.folder, self.seats, self.speed = folder, seats, speed
        self.notes = script.notes
        self.events: list[ev.Event] = []
        self.simulation = Simulation(script.scenario, self._record, open_ended=True)
        self.phase: Phase = "replaying"
        self.summary: Summary | None = None
        self.changed: Callable[[], None] = lambda: None
        self._request = request
        self._people = script.people
        self._moves = catalogue.moves(script.scenario)
        self._room = limits.COUNTS["action"] - len(script.scenario.actions)
        self._answered = trio.Event()
        self._saved_at: int | None = None
        for seat in seats.values():
            seat.vacate()

    @property
    def live(self) -> bool:
        return self.phase not in ("replaying", "finished")

    @property
    def clock(self) -> Clock:
        t = self.session.now if self.live else max(self.simulation.now, self.simulation.layout.start)
        return Clock(t, self.speed, self.phase)

    async def run(
        self, say: Callable[[str], None], opened: Callable[[], None], going_on: Callable[[], bool]
    ) -> None:
        """Wind forward to the script's moment, call `opened`, and play until stopped or at the end."""
        try:
            async with self._open_engine(say) as self._engine, trio.open_nursery() as nursery:
                self.session = Session(self.simulation, self._engine)
                self.folder.pids = self._engine.pids()
                nursery.start_soon(self._listen)
                nursery.start_soon(self._keep_time)
                await self._await_panels()
                await self.session.run(until=self.notes.at)
                self.session.set_pace(speed=self.speed, paused=True)
                self._enter("ready" if self.notes.at == self.simulation.layout.start else "paused")
                self.save()
                opened()
                await self.session.run()
                if self.simulation.now <= self.simulation.layout.start:
                    # A record must end after it starts.
                    await self.session.run(until=self.simulation.layout.start + 1)
                self._enter("replaying" if going_on() else "finished")
                await trio.sleep(FAREWELL_S)
                nursery.cancel_scope.cancel()
            self.summary = self.folder.finish(self.simulation.close())
        finally:
            if self.summary is None:
                self.save()
            else:
                self._write_notes()

    def _open_engine(self, say: Callable[[str], None]) -> AbstractAsyncContextManager[Panels]:
        if self._request.engine == "memory":
            return open_local(self.simulation.layout)
        from blockpost.orchestrator.engines.grpc import open_grpc

        return open_grpc(self.simulation, self.folder.path, kit=self._request.kit, say=say)

    async def _await_panels(self) -> None:
        with trio.move_on_after(PANELS_S):
            while self._silent():
                self._answered = trio.Event()
                await self._answered.wait()
        if self._silent():
            raise CannotRun(f"the panel of post {self._silent()[0]} did not open; its log may say why")

    def _silent(self) -> list[str]:
        return [post for post, seat in self.seats.items() if not seat.answered]

    # What the instructor does.

    def pace(self, *, speed: float | None = None, running: bool | None = None) -> None:
        self.speed = speed or self.speed
        self.session.set_pace(speed=self.speed, paused=None if running is None else not running)
        self._enter(self.phase if running is None else "running" if running else "paused")

    def inject(self, fault: Fault) -> None:
        """A fault for later is kept back until its time."""
        if fault.at > self.session.now:
            self.plan(*self.notes.upcoming, fault)
        else:
            self._start(fault)

    def plan(self, *upcoming: Fault) -> None:
        self.notes = replace(self.notes, upcoming=tuple(sorted(upcoming, key=lambda fault: fault.at)))

    def mend(self, index: int) -> None:
        self._note(Deed(self.session.now, index, self.simulation.scenario.faults[index]))
        self.session.mend(index)

    def set_level(self, level: levels.Level) -> None:
        self.notes = replace(self.notes, level=level)
        self.plan(*levels.surprises(self.simulation.layout, level, self.session.now))
        self.set_guide(levels.PRESETS[level].guide)

    def set_guide(self, offered: bool) -> None:
        self.notes = replace(self.notes, guide=offered)
        self._give_orders()

    def relieve(self, post: str) -> None:
        seat = self.seats[post]
        seat.relieved, seat.absent_s = seat.holder, 0.0
        self.session.act(post, Move(do="hand-back"))

    def save(self) -> None:
        """Put the exercise on disk as it stands. The folder replays to this moment, and resumes from it."""
        self.simulation.flush()
        self._saved_at = self.clock.t
        scenario = self.simulation.scenario
        if self._saved_at >= self.notes.at and self._saved_at > self.simulation.layout.start:
            scenario = replace(scenario, end=self._saved_at)
        self.folder.scenario = scenario
        self.folder.save()
        self._write_notes()

    def script(self) -> Script:
        scenario = replace(self.simulation.scenario, end=self.notes.end)
        return Script(scenario, replace(self.notes, at=max(self.clock.t, self.notes.at)))

    def _write_notes(self) -> None:
        content = msgspec.json.format(msgspec.json.encode(self.script().notes))
        replace_file(self.folder.path / FILE, content + b"\n")

    def _start(self, fault: Fault) -> None:
        self._note(Deed(self.session.now, self.session.inject(fault)))

    def _note(self, deed: Deed) -> None:
        self.notes = replace(self.notes, deeds=(*self.notes.deeds, deed))

    def _enter(self, phase: Phase) -> None:
        self.phase = phase
        self._give_orders()
        self.changed()

    # The panels.

    def _give_orders(self) -> None:
        scenario, clock = self.simulation.layout.scenario, self.clock
        terms = Terms(scenario.name, scenario.briefing, self.notes.guide, self._request.absence_s)
        for post, seat in self.seats.items():
            orders = Orders(seat.door, seat.tokens, clock, terms, post in self.simulation.down, seat.relieved)
            self._engine.tell(post, msgspec.json.encode(orders))

    async def _listen(self) -> None:
        decode = msgspec.json.Decoder(Report).decode
        while True:
            post, note = await self._engine.heard()
            report = decode(note)
            if isinstance(report, Played):
                self._play(post, report.move)
                continue
            if report.trouble and not self.seats[post].answered:
                raise CannotRun(f"post {post}: {report.trouble}")
            self.seats[post].hear(report, trio.current_time())
            self._answered.set()
            self.changed()

    def _play(self, post: str, move: Move) -> None:
        """Only what a scenario file may hold is played, or the record would not load."""
        neighbours = ("", *self.simulation.layout.places[post].neighbours)
        if self.live and self._room > 0 and move.do in self._moves and move.toward in neighbours:
            self._room -= 1
            if move.do == "take-over":
                self._people.add(move.text)
            self.session.act(post, move)

    async def _keep_time(self) -> None:
        ordered_at = saved_at = -AUTOSAVE_S + trio.current_time()
        while True:
            now_s = trio.current_time()
            if self.phase == "running":
                self._spring_surprises()
                self._count_absences(now_s)
            if now_s - ordered_at >= HEARTBEAT_S or self._silent():
                ordered_at = now_s
                self._give_orders()
            if self.live and now_s - saved_at >= AUTOSAVE_S and self.clock.t != self._saved_at:
                saved_at = now_s
                self.save()
            await trio.sleep(TICK_S)

    def _spring_surprises(self) -> None:
        horizon = self.session.now + 2 * TICK_S * 1000 * self.speed
        while self.notes.upcoming and self.notes.upcoming[0].at <= horizon:
            first, *rest = self.notes.upcoming
            self.plan(*rest)
            self._start(first)

    def _count_absences(self, now_s: float) -> None:
        for post, seat in self.seats.items():
            if seat.holder not in self._people or seat.holder in seat.presence(now_s).signallers:
                seat.absent_s = 0.0
            elif post not in self.simulation.down:
                seat.absent_s += TICK_S
                if seat.absent_s >= self._request.absence_s:
                    self.relieve(post)

    def _record(self, events: list[ev.Event]) -> None:
        self.folder.sink(events)
        self.events += events
        for event in events:
            if type(event) is ev.Moved and event.post in self.seats:
                seat = self.seats[event.post]
                if event.move.do == "take-over":
                    seat.holder, seat.relieved = event.by, ""
                elif event.move.do == "hand-back":
                    seat.holder = ""
        self.changed()
