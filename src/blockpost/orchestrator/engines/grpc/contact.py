"""The orchestrator's dealings with one post: opening its call, keeping it open, and noticing its loss.

Waits are counted in beats of this process, not by the clock, so that a pause of our own (Ctrl-Z, a
suspended laptop) is not held against the posts.
"""

from collections.abc import Callable

import trio
from grpc import StatusCode

from blockpost.line.errors import CannotRun
from blockpost.line.generated.control_pb2 import Close, Open, Tick, WorkRequest
from blockpost.line.transport import WORK
from blockpost.orchestrator.engines.grpc.answers import Answers
from blockpost.orchestrator.engines.grpc.homes import Home
from blockpost.orchestrator.engines.grpc.stream import Ended, Stream
from blockpost.post.host.child import Condition

BEAT_S = 0.25
TICK_S = 1.0
ANSWER_S = 5.0
"""A post that owes an answer for this long, beyond any wait for its neighbours' messages, is lost."""
OPEN_S = 120.0
"""It may have a long journal to replay."""
BLOCK_S = 0.02
RETRY_S = 0.25
FAILED_STEPS_MAX = 5

_REFUSALS = (
    StatusCode.FAILED_PRECONDITION,
    StatusCode.PERMISSION_DENIED,
    StatusCode.UNAUTHENTICATED,
    StatusCode.INVALID_ARGUMENT,
    StatusCode.DATA_LOSS,
)
_FAILURES = (
    StatusCode.OK,
    StatusCode.INTERNAL,
    StatusCode.UNKNOWN,
    StatusCode.UNIMPLEMENTED,
    StatusCode.INVALID_ARGUMENT,
    StatusCode.RESOURCE_EXHAUSTED,
)


class Contact:
    def __init__(self, home: Home, answers: Answers, tell: Callable[["Contact", bool, str], None]) -> None:
        """`tell` is told when the post is lost (False) or back (True), and why."""
        self.home = home
        self.post = home.post
        self.answers = answers
        self.stream: Stream | None = None
        """The call on which the post is ready for its next step."""
        self.lost = False
        self.ever_opened = False
        self.trouble = "no answer yet"
        """Why the last attempt to open it failed."""
        self.refused = False
        self._tell = tell
        self._changed = trio.Event()
        self._opening = trio.CancelScope()
        self._stepping = False
        self._ticks = 0
        """How many are unanswered."""
        self._quiet_s = 0.0
        self._failed_steps = 0

    def call(self, method: str, run: str) -> Stream:
        home = self.home
        return Stream(home.kit, home.address, home.identity, method, run, child=home.child is not None)

    async def tend(self, request: Open) -> None:
        """Open the post whenever it should be running and is not open, until cancelled."""
        while True:
            await self._until(lambda: self.stream is None and self.home.condition is Condition.RUNNING)
            with trio.move_on_after(OPEN_S) as self._opening:
                request.attempt += 1
                request.steps = self.answers.steps
                await self.home.prepare()
                if not await self._open(request):
                    await trio.sleep(RETRY_S)

    async def opened(self) -> None:
        await self._until(lambda: self.stream is not None)

    async def keep(self, condition: Condition) -> str:
        """Apply a scheduled fault, or its end. Returns why the process could not be signalled, if so."""
        self.home.condition = condition
        self.hang_up()
        return await self.home.enforce()

    def hang_up(self) -> None:
        if self.stream:
            self.stream.close()
        self.stream, self._stepping, self._ticks, self._quiet_s = None, False, 0, 0.0
        self._opening.cancel()
        self._wake()

    def lose(self, why: str) -> None:
        if self.stream:
            self.hang_up()
        if not self.lost:
            self.lost = True
            self._tell(self, False, why)

    def tick(self, t: int) -> None:
        if self.stream and not self._stepping:
            self.stream.send(WorkRequest(tick=Tick(time_ms=t)).SerializeToString())
            self._ticks += 1

    def drop_if_ended(self) -> None:
        if self.stream and self.stream.poll() is not None:
            self.hang_up()

    def beat(self, t: int) -> None:
        """Between steps, see that the post is still there."""
        if self.stream is None or self._stepping:
            return
        if (answer := self._next(self.stream, 0)) is not None:
            if not isinstance(answer, Ended):
                raise self.answers.broken("wrong-answer", "it answered when nothing was asked")
            self._ended(answer)
            return
        self._quiet_s += BEAT_S
        if not self._ticks and self._quiet_s >= TICK_S:
            self._quiet_s = 0.0
            self.tick(t)
        elif self._quiet_s >= ANSWER_S:
            self.lose(f"it has not answered for {ANSWER_S:g} s")

    def ask(self, request: bytes) -> None:
        if self.stream:
            self.stream.send(request)
            self._stepping, self._quiet_s = True, 0.0

    def answer_now(self) -> bytes | None:
        """The answer to `ask`, if it is prompt."""
        answer = self._next(self.stream, BLOCK_S) if self.stream else None
        return None if answer is None else self._take(answer)

    async def answer(self, extra_s: float) -> bytes | None:
        """The answer to `ask`, or None once the post is lost."""
        waited_s = 0.0
        while (stream := self.stream) and self._stepping:
            if (answer := self._next(stream, 0)) is not None:
                return self._take(answer)
            if waited_s >= ANSWER_S + extra_s:
                self._step_failed()
                self.lose(f"it has not answered for {waited_s:g} s")
                break
            with trio.move_on_after(BEAT_S) as beat:
                await stream.arrival()
            waited_s += BEAT_S * beat.cancelled_caught
        return None

    async def close(self) -> None:
        """Tell the post that the run is over. Nothing that it does now can change the result."""
        if stream := self.stream:
            self._stepping = True
            stream.send(WorkRequest(close=Close()).SerializeToString())
            stream.finish()
            with trio.move_on_after(ANSWER_S):
                while not isinstance(await stream.receive(), Ended):
                    pass

    def _take(self, answer: bytes | Ended) -> bytes | None:
        if isinstance(answer, Ended):
            self._ended(answer)
            self._step_failed()
            return None
        self._stepping, self._failed_steps = False, 0
        return answer

    def _next(self, stream: Stream, block_s: float) -> bytes | Ended | None:
        """The next answer that is not to a tick."""
        while type(answer := stream.poll(block_s)) is bytes and self._ticks:
            self.answers.read(answer, "ticked")
            self._ticks, self._quiet_s = self._ticks - 1, 0.0
        return answer

    def _step_failed(self) -> None:
        self._failed_steps += 1
        if self._failed_steps >= FAILED_STEPS_MAX and self.home.child:
            text = (
                f"it died or hung in {FAILED_STEPS_MAX} steps in a row; its files are in {self.home.folder}"
            )
            raise self.answers.broken("no-answer", text)

    def _ended(self, end: Ended) -> None:
        if end.code is StatusCode.DATA_LOSS and self.home.child:
            raise CannotRun(f"post {self.post} has stopped: {end.text}")
        self._check_call(end)
        self.lose(end.reason)

    def _check_call(self, end: Ended) -> None:
        if end.code in _FAILURES and not end.in_transit:
            raise self.answers.broken("failed-call", f"{end.code.name}: {end.text[:500]}")

    async def _open(self, request: Open) -> bool:
        stream = self.call(WORK, request.run)
        try:
            stream.send(WorkRequest(open=request).SerializeToString())
            answer = await stream.receive()
            if isinstance(answer, Ended):
                self._not_opened(answer)
                return False
            self.answers.opened(answer)
            await trio.lowlevel.checkpoint_if_cancelled()
            self.stream, self.ever_opened, self.trouble, self.refused = stream, True, "no answer", False
        finally:
            if self.stream is not stream:
                stream.close()
        if self.lost:
            self.lost = False
            self._tell(self, True, "")
        self._wake()
        return True

    def _not_opened(self, end: Ended) -> None:
        """Someone may yet mend a remote post that has been in the run, so only that is tried again."""
        self.trouble, self.refused = end.reason, end.code in _REFUSALS
        if self.home.child or not self.ever_opened:
            if self.refused:
                raise CannotRun(f"post {self.post} at {self.home.address} refuses the run: {end.text}")
            if end.code is not StatusCode.RESOURCE_EXHAUSTED or "larger than max" in end.text:
                self._check_call(end)

    def _wake(self) -> None:
        self._changed.set()
        self._changed = trio.Event()

    async def _until(self, holds: Callable[[], bool]) -> None:
        await trio.lowlevel.checkpoint()
        while not holds():
            await self._changed.wait()
