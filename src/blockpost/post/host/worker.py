"""A post core with its journal and its wires. Nothing leaves before its step is committed."""

import threading
import time
import zlib
from collections import deque
from collections.abc import Callable, Sequence

import msgspec
from grpc import StatusCode

from blockpost.line.clock import hhmmss
from blockpost.line.generated.control_pb2 import Neighbour, Network, Open, Step
from blockpost.line.generated.input_pb2 import Due
from blockpost.line.generated.wire_pb2 import CarryRequest
from blockpost.line.inputs import Heard, Input, Reply
from blockpost.line.layout import Layout
from blockpost.line.messages import MOMENT_MS, WIRE_MS, Sent
from blockpost.line.network import fate
from blockpost.line.scenario.schema import Scenario
from blockpost.line.transport import codec
from blockpost.line.transport.kit import Kit
from blockpost.post.core import PostCore
from blockpost.post.host.guard import Refusal
from blockpost.post.host.journal import Journal, Run, reply_checksum
from blockpost.post.host.link import Frame, Link
from blockpost.post.host.logs import log
from blockpost.post.host.mailbox import Mailbox

Listener = Callable[[int, list[Input], Reply], None]


class Worker:
    """Any thread may call it. Hold `lock` to read `core`."""

    def __init__(self, kit: Kit, journal: Journal) -> None:
        self.kit = kit
        self.journal = journal
        self.lock = threading.RLock()
        self.run: Run | None = None
        self.mailbox = Mailbox()
        self.links: dict[str, Link] = {}
        self._listeners: tuple[Listener, ...] = ()
        self.steps = 0
        self._core: PostCore | None = None
        self._attempt = 0
        self._recent: deque[tuple[int, Sent]] = deque()
        """What was sent in the last moments, with its due time."""

    @property
    def core(self) -> PostCore:
        if self._core is None:
            raise Refusal(StatusCode.FAILED_PRECONDITION, f"post {self.kit.post} is in no run yet")
        return self._core

    def recover(self) -> None:
        """Take up the state that the journal holds."""
        with self.lock:
            run = self.journal.take_up()
            # A journal from another kit is left alone until a new run sets it aside.
            if run is not None and (run.post, run.line) == (self.kit.post, self.kit.line):
                self.run = run
                self._replay(run)
                log.info("journal replayed", steps=self.steps, incarnation=run.incarnation)

    def open(self, request: Open) -> None:
        with self.lock:
            if request.setup.post != self.kit.post:
                text = f"this is post {self.kit.post}, not post {request.setup.post[:64]}"
                raise Refusal(StatusCode.FAILED_PRECONDITION, text)
            run = self.run if self.run and self.run.name == request.run else self._begin(request)
            if request.attempt < self._attempt:
                raise Refusal(StatusCode.ABORTED, "a later Open has overtaken this one")
            self._attempt = request.attempt
            if request.steps > self.steps:
                raise self.journal.damaged(f"it holds {self.steps} steps of the {request.steps} answered")
            if request.steps < self.steps or self._core is None:
                log.warning("unanswered steps undone", steps=self.steps - request.steps)
                self.journal.undo_after(request.steps)
                self._replay(run)
            self._connect(run, request.neighbours)
            log.info("opened", run=run.name, steps=self.steps)

    def step(self, request: Step, current: Callable[[], bool]) -> tuple[Reply, list[Due]]:
        """`current` says whether the call that brought the step is still the one that counts."""
        t = request.time_ms
        inputs, missed = self._gather(request, current)
        with self.lock:
            if not current():
                raise Refusal(StatusCode.ABORTED, "a later call has replaced this one")
            reply = self._think(t, inputs)
            self.journal.append(self.steps + 1, t, inputs, reply)
            self.steps += 1
            if reply.sent:
                self._send(t, reply.sent, request.network)
        for listener in self._listeners:
            listener(t, inputs, reply)
        return reply, missed

    def tick(self, t: int) -> None:
        with self.lock:
            for link in self.links.values():
                link.release(t)

    def listen(self, listener: Listener) -> None:
        """Have it told of each step once that is committed, on the thread that took the step."""
        with self.lock:
            self._listeners = (*self._listeners, listener)

    def unlisten(self, listener: Listener) -> None:
        with self.lock:
            self._listeners = tuple(other for other in self._listeners if other != listener)

    def hang_up(self) -> None:
        for link in self.links.values():
            link.close()
        self.links = {}

    def _begin(self, request: Open) -> Run:
        if request.steps:
            text = f"post {self.kit.post} has no journal of this run: it was lost, or another run has begun"
            raise Refusal(StatusCode.DATA_LOSS, text)
        run = Run(request.run, self.kit.post, self.kit.line, request.setup.scenario)
        try:
            core = _build(run)
        except (ValueError, KeyError, zlib.error) as error:
            text = f"post {run.post} cannot read the scenario ({error}): is it the same version of Blockpost?"
            raise Refusal(StatusCode.INVALID_ARGUMENT, text) from None
        self.journal.begin(run)
        self.mailbox, self.steps, self._attempt = Mailbox(), 0, 0
        self._recent.clear()
        self.run, self._core = run, core
        return run

    def _replay(self, run: Run) -> None:
        try:
            core = _build(run)
        except (ValueError, KeyError, TypeError, zlib.error) as error:
            raise self.journal.damaged(f"its scenario cannot be read ({error})") from None
        self._core, self.steps = None, 0
        self._recent.clear()
        for step in self.journal.steps():
            reply = core.step(step.t, step.inputs)
            if reply_checksum(reply) != step.reply_checksum:
                why = f"step {step.number} no longer gives the same result, or another version wrote it"
                raise self.journal.damaged(why)
            self.steps = step.number
            self._remember(step.t, reply.sent)
        self._core = core

    def _connect(self, run: Run, neighbours: Sequence[Neighbour]) -> None:
        if sorted(neighbour.post for neighbour in neighbours) != sorted(self.core.sides):
            raise Refusal(StatusCode.INVALID_ARGUMENT, f"those are not the neighbours of post {run.post}")
        self.hang_up()
        self.links = {neighbour.post: Link(self.kit, run.name, neighbour) for neighbour in neighbours}
        # These may have been committed and never sent.
        for due, sent in self._recent:
            self.links[sent.to].send(self._frame(due, sent))

    def _gather(self, request: Step, current: Callable[[], bool]) -> tuple[list[Input], list[Due]]:
        inputs: list[Input] = []
        missed = []
        deadline = time.monotonic() + request.wait_ms / 1000
        for item in request.inputs:
            if not item.HasField("due"):
                inputs.append(codec.unpack(item))
            elif (message := self.mailbox.get(item.due, deadline, current)) is not None:
                inputs.append(Heard(item.due.sender, item.due.sequence, message))
            else:
                missed.append(item.due)
                log.warning("message missed", sender=item.due.sender, sequence=item.due.sequence)
        return inputs, missed

    def _think(self, t: int, inputs: list[Input]) -> Reply:
        core = self.core
        try:
            return core.step(t, inputs)
        except Exception as error:
            # Its state is now neither the old one nor a new one. The next Open rebuilds it.
            self._core = None
            log.exception("step failed", t=t, inputs=msgspec.to_builtins(inputs))
            text = f"post {core.id} failed at {hhmmss(t)} with {error!r}; its log has the details"
            raise Refusal(StatusCode.INTERNAL, text) from None

    def _send(self, t: int, messages: list[Sent], network: Network) -> None:
        faults = {each.index: codec.struct_of(each.fault) for each in network.faults}
        self._remember(t, messages)
        for sent in messages:
            lot = fate(faults, int(network.seed), self.kit.post, sent.to, sent.sequence) if faults else None
            self.links[sent.to].send(self._frame(t + WIRE_MS, sent), lot)

    def _remember(self, t: int, messages: list[Sent]) -> None:
        recent = self._recent
        while recent and recent[0][0] + MOMENT_MS < t:
            recent.popleft()
        recent.extend([(t + WIRE_MS, sent) for sent in messages])

    def _frame(self, due: int, sent: Sent) -> Frame:
        request = CarryRequest(
            sender=self.kit.post,
            incarnation=self.run.incarnation if self.run else 0,
            sequence=sent.sequence,
            due_ms=due,
            message=codec.pack(sent.message),
        )
        return Frame(sent.sequence, due, request.SerializeToString())


def _build(run: Run) -> PostCore:
    scenario = msgspec.json.decode(zlib.decompress(run.scenario), type=Scenario)
    return PostCore(Layout(scenario), run.post)
