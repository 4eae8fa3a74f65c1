"""One block post, with no I/O: inputs and the simulated time go in, effects come out.

The same steps always give the same replies, so a post is rebuilt by stepping a new core through its
journal. `view` never changes the state.
"""

import heapq
from collections import deque
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

import msgspec

from blockpost.line.clock import SECOND
from blockpost.line.events import Bulletin, Entry, Event, Hit, Moved, Order, Refusal, Signal
from blockpost.line.inputs import Act, Defect, Heard, Input, Reply, Restarted, Sense, Sight, Steady
from blockpost.line.layout import Layout
from blockpost.line.messages import Message, Sent
from blockpost.line.scenario.schema import Move
from blockpost.post.part import Advice, Part, Refused, Side
from blockpost.post.station import Station

RETRY_MS = 10 * SECOND
"""A robot whose move is refused leaves that part alone for this long."""
GESTURES_MAX = 16
RECENT_MAX = 200


class PostCore:
    def __init__(self, layout: Layout, post_id: str) -> None:
        self.layout = layout
        self.id = post_id
        self.place = layout.places[post_id]
        self.now = layout.start
        self.clock_error = self.place.spec.clock
        self.holder = "" if self.place.spec.robot else "script"
        """Who works the post; empty for the robot."""
        self.aspects: dict[str, str] = {}
        self.registers: dict[str, deque[dict[str, str]]] = {}
        """The last lines of each register, for the panel. Every line is in the journal."""
        self.talk: deque[tuple[int, str, bool, Message]] = deque(maxlen=RECENT_MAX)
        """The last messages: when, with whom, and whether we sent it."""
        self.shared: dict[str, Any] = {}
        """What the sides of one system have in common, such as a carnet."""
        self._events: list[Event] = []
        self._sent: list[Sent] = []
        self._sequence = 0
        self._started = False
        self._timers: list[tuple[int, int, Callable[[], None]]] = []
        self._timer_count = 0
        self._reminder: int | None = None
        self._move_due: int | None = None
        self._resting: dict[Part, int] = {}
        self._mistakes: dict[int, str] = {}
        self._instead: list[Move] = []
        self.station: Station = (
            import_module("blockpost.post.box").build(self) if self.place.spec.box else Station(self)
        )
        self.sides: dict[str, Side] = {}
        for neighbour in self.place.neighbours:
            package = layout.links[post_id, neighbour].system.package
            self.sides[neighbour] = import_module(f"blockpost.post.systems.{package}").build(self, neighbour)
        self.parts: tuple[Part, ...] = (self.station, *self.sides.values())
        self._settling = [part for part in self.parts if type(part).settle is not Part.settle]

    def step(self, now: int, inputs: Sequence[Input]) -> Reply:
        """Take in what happens at `now`, in order, and let the robot work."""
        self.now = now
        if not self._started:
            self._started = True
            for part in self.parts:
                part.start()
        for item in inputs:
            self._take(item)
        timers = self._timers
        while timers and timers[0][0] <= now:
            heapq.heappop(timers)[2]()
        self._reminder = None
        self.station.attend()
        for part in self._settling:
            part.settle()
        if not self.holder and self._work():
            for part in self._settling:
                part.settle()
        elif self.holder not in ("", "script"):
            # The guide must change when its time comes, though the person does nothing.
            self._advise()
        if timers:
            self.reached(timers[0][0])
        reply = Reply(self._events, self._sent, self._reminder)
        self._events, self._sent = [], []
        return reply

    def view(self) -> dict[str, Any]:
        """All that the signaller could know, as JSON."""
        holder, self.holder = self.holder, self.holder or "guide"
        advice = self._advise()[1]
        self.holder = holder
        view = {
            "post": self.id,
            "now": self.now,
            "clock_error": self.clock_error,
            "holder": holder,
            "signals": self.aspects,
            "station": self.station.view(),
            "sides": {
                neighbour: {"system": side.link.system.name, "regime": side.regime, **side.view()}
                for neighbour, side in self.sides.items()
            },
            "registers": {name: list(rows) for name, rows in self.registers.items()},
            "talk": [{"t": t, "with": w, "sent": sent, "message": m} for t, w, sent, m in self.talk],
            "advice": advice,
        }
        result: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(view))
        return result

    # What parts use.

    @property
    def clock(self) -> int:
        """The time by this post's own clock."""
        return self.now + self.clock_error

    def emit(self, event: Event) -> None:
        self._events.append(event)
        if type(event) in (Signal, Bulletin, Order):
            self.station.observe(event)

    def send(self, to: str, message: Message) -> None:
        self._sequence += 1
        self._sent.append(Sent(to, self._sequence, message))
        self.talk.append((self.now, to, True, message))

    def show(self, signal: str, aspect: str, track: int = 0) -> None:
        """Set what drivers see. Every signal starts at stop."""
        if self.aspects.get(signal, "stop") != aspect:
            self.aspects[signal] = aspect
            self.emit(Signal(self.now, self.id, signal, aspect, track))

    def write(self, register: str, row: dict[str, str]) -> None:
        """Add a finished line to a register. Every line of one register has the same columns."""
        if register not in self.registers:
            self.registers[register] = deque(maxlen=RECENT_MAX)
        self.registers[register].append(row)
        self._events.append(Entry(self.now, self.id, register, row))

    def hit(self, index: int) -> None:
        """Record that a fault changed something."""
        self._events.append(Hit(self.now, index))

    def reached(self, t: int) -> bool:
        """Whether it is `t` yet. If not, the post is stepped again then."""
        if self.now >= t:
            return True
        if self._reminder is None or t < self._reminder:
            self._reminder = t
        return False

    def after(self, delay_ms: int, callback: Callable[[], None]) -> None:
        """Call back later, whoever works the post: for apparatus and for other people."""
        self._timer_count += 1
        heapq.heappush(self._timers, (self.now + max(1, delay_ms), self._timer_count, callback))

    def errs(self, mistake: str) -> bool:
        """Whether the robot is to make this mistake when he gets the chance."""
        return not self.holder and mistake in self._mistakes.values()

    def erred(self, mistake: str) -> None:
        """Record a slip that is no move, such as a thing not done or not looked at."""
        for index, name in self._mistakes.items():
            if name == mistake:
                self.hit(index)

    # Inputs.

    def _take(self, item: Input) -> None:
        if type(item) is Sight:
            kept = self.station.keeps(item)
            self.station.see(item)
            if item.side in self.sides and not kept:
                self.sides[item.side].see(item)
        elif type(item) is Heard:
            message = item.message
            self.talk.append((self.now, item.sender, False, message))
            if not self.station.hear(item.sender, message):
                self.sides[item.sender].hear(message)
        elif isinstance(item, Sense):
            (self.sides[item.side] if item.side else self.station).sense(item)
        elif isinstance(item, Steady):
            self.sides[item.side].steady(item.live)
        elif isinstance(item, Act):
            self._act(item)
        elif isinstance(item, Defect):
            self._defect(item)
        elif isinstance(item, Restarted):
            self._restart(item.since)
        elif not isinstance(item, Sight | Heard):
            self.layout.trains[item.train.id] = item.train
            self.station.timetabled(item.train)

    def _defect(self, defect: Defect) -> None:
        if defect.fault.kind != "mistake":
            for part in self.parts:
                part.defect(defect)
        elif defect.active:
            self._mistakes[defect.index] = defect.fault.mistake
        else:
            self._mistakes.pop(defect.index, None)

    def _restart(self, since: int) -> None:
        # The trace already shows these signals at stop: they fell when the post went down.
        self.aspects.clear()
        self._events[:] = [event for event in self._events if type(event) is not Signal]
        self._move_due = None
        for part in self.parts:
            part.restart(since)

    def _act(self, act: Act) -> None:
        move = act.move
        if act.instead:
            self._instead.append(move)
        elif move.do in ("take-over", "hand-back"):
            self._change_hands(move)
        else:
            self._perform(move, self.holder or "script")

    def _change_hands(self, move: Move) -> None:
        """The one who leaves signs the registers, then the one who comes (1920 V.5)."""
        coming = (move.text or "script") if move.do == "take-over" else ""
        self.emit(Moved(self.now, self.id, move, coming or self.holder or "script"))
        for name, code in ((self.holder, "off"), (coming, "on")):
            for neighbour, side in self.sides.items():
                if name and name != "script" and hasattr(side, "do_sign"):
                    side.do_sign(Move(do="sign", toward=neighbour, code=code, text=name))
        self.holder, self._move_due = coming, None

    # Moves.

    def _perform(self, move: Move, by: str, mistake: str = "") -> bool:
        """Make a move, and say whether it was allowed. `by` is empty for a robot's correct move."""
        method = "do_" + move.do.replace("-", "_")
        toward = move.toward or (self.place.neighbours[0] if len(self.sides) == 1 else "")
        side = self.sides.get(toward)
        part = side if side is not None and hasattr(side, method) else self.station
        if toward != move.toward:
            move = msgspec.structs.replace(move, toward=toward)
        if by:
            self.emit(Moved(self.now, self.id, move, by, mistake, part.breach(move)))
        if toward and side is None:
            refused = Refused("", f'"{toward}" is not a neighbour of this post')
        elif hasattr(part, method):
            refused = getattr(part, method)(move)
        else:
            refused = Refused(
                "", f'there is no move "{move.do}" here' + ("" if side else ": say toward whom")
            )
        if refused:
            self.emit(Refusal(self.now, self.id, move, refused.article, refused.why))
        return not refused

    def _advise(self) -> tuple[Part, Advice | None]:
        chosen: Part = self.station
        best: Advice | None = None
        resting = self._resting
        for part in self.parts:
            if resting and not self.holder and not self.reached(resting.get(part, 0)):
                continue
            advice = part.advise()
            if advice is not None and (best is None or advice.rank < best.rank):
                chosen, best = part, advice
        return chosen, best

    def _work(self) -> bool:
        """The robot sets about a move, and when its time is up makes whichever move is then asked for.

        Returns whether he made any.
        """
        if self._move_due is not None and not self.reached(self._move_due):
            return False
        ripe, self._move_due, moved = self._move_due is not None, None, False
        for _ in range(GESTURES_MAX):
            part, advice = self._advise()
            if advice is None:
                return moved
            if not ripe and advice.takes_ms:
                self._move_due = self.now + advice.takes_ms
                break
            ripe, moved = False, True
            if not self._follow(advice):
                self._resting[part] = self.now + RETRY_MS
            self.station.attend()
        else:
            self._move_due = self.now + SECOND
        self.reached(self._move_due)
        return moved

    def _follow(self, advice: Advice) -> bool:
        move = advice.move
        for scripted in self._instead:
            if scripted.do == move.do and scripted.toward in ("", move.toward):
                self._instead.remove(scripted)
                given = {k: v for k, v in msgspec.structs.asdict(scripted).items() if v}
                return self._perform(msgspec.structs.replace(move, **given), "script")
        if advice.mistake:
            self.erred(advice.mistake)
        return self._perform(move, "robot" if advice.mistake else "", advice.mistake)
