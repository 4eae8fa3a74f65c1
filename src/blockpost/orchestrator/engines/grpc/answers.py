"""Checks what a post answers, before the simulation or the run's folder sees any of it.

Each rule has a name, and a row in `docs/protocol.md`. Working the block badly breaks none of them:
that is for the safety checker to find.
"""

import re
from collections.abc import Sequence

from google.protobuf.message import DecodeError

from blockpost.line.clock import hhmmss
from blockpost.line.errors import CannotRun
from blockpost.line.events import Berth, Bulletin, Entry, Event, Hit, Order, Route, Signal
from blockpost.line.generated.control_pb2 import Opened, Stepped, WorkResponse
from blockpost.line.inputs import Defect, Heard, Input, Reply
from blockpost.line.layout import Layout, block_signal, home_signal
from blockpost.line.scenario.limits import TIME_MS
from blockpost.line.transport import OUR_SOFTWARE, PROTOCOL, codec

IDLE_STEPS_MAX = 10_000
"""Steps in a row that the post asks for, less than a second apart, and in which nothing reaches it."""

_REGISTER = re.compile(r"[\w-]{1,160}")


class ProtocolViolation(CannotRun):
    def __init__(self, post: str, rule: str, text: str, t: int | None = None) -> None:
        when = "" if t is None else f" at {hhmmss(t)}"
        super().__init__(f"protocol violation [{rule}] by post {post}{when}: {text}. See docs/protocol.md")
        self.rule = rule


class Answers:
    """One post's answers, in order."""

    def __init__(self, layout: Layout, post: str) -> None:
        self.steps = 0
        """How many it has answered."""
        self._layout = layout
        self._post = post
        self._place = layout.places[post]
        self._foreign = False
        self._t: int | None = None
        self._sequence = 0
        self._idle_steps = 0
        self._defects: set[int] = set()
        self._columns: dict[str, tuple[str, ...]] = {}

    def broken(self, rule: str, text: str) -> ProtocolViolation:
        return ProtocolViolation(self._post, rule, text, self._t)

    def read(self, data: bytes, kind: str) -> WorkResponse:
        try:
            response = WorkResponse.FromString(data)
        except DecodeError:
            raise self.broken("unreadable", "its answer does not parse as a WorkResponse") from None
        if not response.HasField(kind):
            given = response.WhichOneof("kind") or "nothing"
            raise self.broken("wrong-answer", f'it answered "{given}" where "{kind}" was due')
        return response

    def opened(self, data: bytes) -> Opened:
        opened = self.read(data, "opened").opened
        if opened.protocol != PROTOCOL:
            text = f"it speaks protocol version {opened.protocol}, and we speak version {PROTOCOL}"
            raise self.broken("wrong-version", text)
        if opened.steps != self.steps:
            raise self.broken("wrong-steps", f"it opened after {opened.steps} steps, not {self.steps}")
        self._foreign = not opened.software.startswith(OUR_SOFTWARE)
        return opened

    def stepped(self, data: bytes, t: int, inputs: Sequence[Input]) -> tuple[Reply, Stepped]:
        before, self._t = self._t, t
        stepped = self.read(data, "stepped").stepped
        try:
            reply = codec.unpack_reply(stepped, t, self._post)
        except codec.Malformed as error:
            raise self.broken("unknown-value", str(error)) from None
        for sent in reply.sent:
            self._neighbour(sent.to)
            if sent.sequence != self._sequence + 1:
                raise self.broken("bad-sequence", f"message {sent.sequence} follows {self._sequence}")
            self._sequence = sent.sequence
        for event in reply.events:
            if type(event) is Entry:
                self._entry(event)
        if reply.missed:
            due = {(item.sender, item.sequence) for item in inputs if type(item) is Heard}
            if not due.issuperset(reply.missed):
                raise self.broken("false-miss", "it reports as missed a message that was not due")
        if self._foreign:
            self._idle_steps = 0 if inputs or before is None or t - before >= 1_000 else self._idle_steps + 1
            self._scrutinise(reply, t, inputs)
        self.steps += 1
        return reply, stepped

    def _neighbour(self, post: str) -> None:
        if post not in self._place.neighbours:
            raise self.broken("not-a-neighbour", f"{post[:64]!r} is not one of its neighbours")

    def _entry(self, entry: Entry) -> None:
        name, columns = entry.register, tuple(entry.row)
        if name not in self._columns:
            if not (_REGISTER.fullmatch(name) and columns):
                raise self.broken(
                    "bad-register", f"{name[:64]!r} is not a register's name, or has no columns"
                )
            self._columns[name] = columns
        elif self._foreign and columns != self._columns[name]:
            raise self.broken("bad-register", f"the columns of {name} have changed")

    def _scrutinise(self, reply: Reply, t: int, inputs: Sequence[Input]) -> None:
        """Our own posts have more signals than these, and pass on whatever a script or a person says."""
        if reply.wake is not None and not t < reply.wake <= t + TIME_MS:
            raise self.broken("bad-wake", f"wake_ms is {reply.wake} in the step of {t}")
        if self._idle_steps > IDLE_STEPS_MAX:
            raise self.broken("bad-wake", f"it has asked for {IDLE_STEPS_MAX} idle steps, moments apart")
        for sent in reply.sent:
            system = self._layout.links[self._post, sent.to].system
            if sent.message.circuit not in system.circuits:
                raise self.broken("no-such-wire", f"{system.name} has no {sent.message.circuit} circuit")
        self._defects.update(item.index for item in inputs if type(item) is Defect)
        for event in reply.events:
            self._event(event)

    def _event(self, event: Event) -> None:
        place = self._place
        toward = getattr(event, "toward", "")
        if toward or isinstance(event, Route | Bulletin):
            self._neighbour(toward)
        if isinstance(event, Signal | Order):
            signals = [block_signal(other) for other in place.neighbours]
            signals += [home_signal(other) for other in place.neighbours if place.tracks]
            if event.signal not in signals:
                text = f"it has no signal {event.signal[:64]!r}, only {', '.join(signals)}"
                raise self.broken("unknown-signal", text)
        if isinstance(event, Signal) and not event.aspect:
            raise self.broken("unknown-value", f"signal {event.signal} has no aspect")
        if isinstance(event, Berth | Bulletin | Order) and event.train not in self._layout.trains:
            raise self.broken("unknown-train", f"there is no train {event.train[:64]!r}")
        if isinstance(event, Signal | Berth | Route | Order):
            tracks = place.tracks * (1 if place.shared else max(2, len(place.neighbours)))
            if not (1 if isinstance(event, Berth) else 0) <= event.track <= tracks:
                raise self.broken("unknown-track", f"it has no track {event.track}")
        if isinstance(event, Hit) and event.index not in self._defects:
            raise self.broken("unknown-fault", f"it was never told of fault {event.index}")
