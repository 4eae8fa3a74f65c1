"""Drives a simulation on an engine under trio, in lockstep or held to the wall clock."""

from collections.abc import Callable
from math import inf

import trio
from msgspec.structs import asdict, replace

from blockpost.line.scenario.schema import Action, Fault, Move, Train
from blockpost.orchestrator.engines import Engine
from blockpost.orchestrator.simulation import Simulation

AWAITING_SPEED = 60.0
"""While a post is unreachable, a lockstep run is held to this pace, so that it can come back in time."""
NEWS_S = 0.1
ROUNDS_PER_TURN = 64


class Session:
    def __init__(
        self, simulation: Simulation, engine: Engine, speed: float | None = None, *, paused: bool = False
    ) -> None:
        """With no `speed` the run is in lockstep. Other tasks may call any method while `run` runs."""
        self.simulation = simulation
        self.engine = engine
        self.speed = speed
        self.paused = paused
        self.on_pace: Callable[[], None] = lambda: None
        """Called when the speed changes, or the run is paused or goes on."""
        self._anchor: tuple[float, int] | None = None
        self._changed = trio.Event()
        self._stopping = False
        self._playing = False

    @property
    def now(self) -> int:
        """The simulated time on the wall. It runs ahead of the rounds only while they are being played."""
        t = max(self.simulation.now, self.simulation.layout.start)
        if self._anchor and (pace := self._pace()):
            t = max(t, self._anchor[1] + int((trio.current_time() - self._anchor[0]) * 1000 * pace))
        return t

    def set_pace(self, *, speed: float | None = None, paused: bool | None = None) -> None:
        self._catch_up()
        self.speed = self.speed if speed is None else speed
        self.paused = self.paused if paused is None else paused
        self._changed.set()
        self.on_pace()

    def stop(self) -> None:
        """Make `run` return after the round in hand."""
        self._stopping = True
        self._changed.set()

    def act(self, post: str, move: Move) -> None:
        self.simulation.add_action(Action(at=self._stamp(), post=post, **asdict(move)))

    def inject(self, fault: Fault) -> int:
        return self.simulation.add_fault(replace(fault, at=max(fault.at, self._stamp())))

    def mend(self, index: int) -> None:
        self.simulation.mend(index, self._stamp())

    def add_train(self, train: Train) -> None:
        self.simulation.add_train(replace(train, added=self._stamp()))

    async def run(self, until: int | None = None, done: Callable[[], bool] | None = None) -> None:
        """Play rounds until the run is over, the time is `until`, `done()` holds or `stop` is called."""
        simulation, rounds = self.simulation, 0
        limit = min((t for t in (until, simulation.end) if t is not None), default=None)
        self._anchor = (trio.current_time(), self.now)
        try:
            while not self._stopping and not (done and done()):
                self._hear_news()
                t = simulation.next_time()
                if t is None or (limit is not None and t > limit):
                    if t is None and limit is None and not (simulation.open_ended or simulation.awaited):
                        return
                    if await self._reach(limit) and limit is not None:
                        simulation.idle_until(limit)
                        return
                elif await self._reach(t):
                    await self._play(t)
                    rounds += 1
                    if rounds % ROUNDS_PER_TURN == 0:
                        await trio.lowlevel.checkpoint()
        finally:
            self._catch_up()
            self._anchor, self._stopping = None, False
            simulation.flush()

    async def _play(self, t: int) -> None:
        simulation, paced = self.simulation, self._pace() is not None
        round_, self._playing = simulation.begin(t), True
        simulation.finish(await self.engine.play(round_) if round_.steps or round_.faults else {})
        self._playing = False
        simulation.flush()
        if not paced and simulation.down:
            self._anchor = (trio.current_time(), t)

    def _stamp(self) -> int:
        self._changed.set()
        return self.now

    def _pace(self) -> float | None:
        if self.paused:
            return 0.0
        if self.speed is None and self.simulation.down and self.simulation.awaited:
            return AWAITING_SPEED
        return self.speed

    def _catch_up(self) -> None:
        """Move the simulation's clock as near to the wall's as its rounds allow, and count from there."""
        if self._anchor:
            # The round in hand may yet plan something for the next millisecond.
            due = self.simulation.now + 1 if self._playing else self.simulation.next_time()
            t = self.now if due is None else min(self.now, due - 1)
            if self._pace():
                self.simulation.idle_until(t)
            self._anchor = (trio.current_time(), max(t, self.simulation.now))

    def _hear_news(self) -> None:
        for post, back in self.engine.news():
            self._catch_up()
            (self.simulation.regain if back else self.simulation.lose)(post)
            self.simulation.flush()

    async def _reach(self, t: int | None) -> bool:
        """Wait a little for simulated time `t`, and say whether it has come with nothing changed."""
        pace = self._pace()
        # A move made during a pause takes its millisecond, so that it shows at once.
        if t is not None and (pace is None or t <= self.now + self.paused):
            return True
        wait_s = inf if t is None or not pace else (t - self.now) / (1000 * pace)
        self._changed = trio.Event()
        with trio.move_on_after(min(wait_s, NEWS_S)):
            await self._changed.wait()
        return False
