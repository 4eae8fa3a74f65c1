"""The wires between posts: what is on its way, what is lost, and which steady currents flow."""

import heapq
from collections.abc import Callable, Collection

from blockpost.line.clock import SECOND
from blockpost.line.events import BellEvent, CurrentEvent, Event, Hit, TelephoneEvent
from blockpost.line.inputs import Heard, Input, Steady
from blockpost.line.layout import Layout
from blockpost.line.messages import WIRE_MS, Bell, Current, Relay, Sent, Speech
from blockpost.line.network import acts_between, fate
from blockpost.line.scenario.schema import Fault
from blockpost.orchestrator.world.world import World

REFEED_MS = 5 * SECOND
"""A steady current that the network dropped is fed again after this long."""

Flight = tuple[int, int, str, Sent, bool]
"""When it is due, its order, its sender, the message, and whether it is already lost."""


class Wires:
    def __init__(self, layout: Layout, world: World, down: Collection[str]) -> None:
        self.layout = layout
        self.flights: list[Flight] = []
        self.faults: dict[int, Fault] = {}
        """The faults in force on any section."""
        self._world = world
        self._emit: Callable[[Event], None] = world.emit
        self._tell: Callable[[str, Input], None] = world.tell
        self._down = down
        self._count = 0
        self._last_due: dict[tuple[str, str], int] = {}
        self._landed: list[Flight] = []
        self._refeeding: set[tuple[str, str]] = set()
        self._steady = {ends: True for ends, link in layout.links.items() if link.system.steady}

    def send(self, now: int, sender: str, sent: Sent) -> None:
        due, lost = now + WIRE_MS, sent.to in self._down
        if self.faults:
            outcome = fate(self.faults, self.layout.scenario.seed, sender, sent.to, sent.sequence)
            cuts = [index for index, fault in self.faults.items() if _cuts(fault, sender, sent)]
            for index in sorted({*cuts, *outcome.causes}):
                self._emit(Hit(now, index))
            lost = lost or outcome.lost or bool(cuts)
            if outcome.delay_ms and not lost:
                ends = (sender, sent.to)
                self._last_due[ends] = max(due + outcome.delay_ms, self._last_due.get(ends, 0))
        if self._last_due and not lost:
            # One message never overtakes another on the same link.
            due = max(due, self._last_due.get((sender, sent.to), 0))
        self._count += 1
        heapq.heappush(self.flights, (due, self._count, sender, sent, lost))

    def deliver(self, now: int) -> None:
        flights = self.flights
        while flights and flights[0][0] <= now:
            flight = heapq.heappop(flights)
            self._landed.append(flight)
            if not flight[4]:
                sent = flight[3]
                self._tell(sent.to, Heard(flight[2], sent.sequence, sent.message))

    def record(self, now: int, missed: Collection[tuple[str, int]]) -> None:
        """Trace the messages that were due, now that the receivers have said what came."""
        for _, _, sender, sent, lost in self._landed:
            delivered = not (lost or sent.to in self._down or (sender, sent.sequence) in missed)
            self._emit(_event(now, sender, sent, delivered))
            if not delivered and type(sent.message) is Relay and self._steady.get((sender, sent.to)):
                self._drop(sender, sent.to)
        self._landed.clear()

    def change(self, now: int, index: int, fault: Fault, active: bool) -> None:
        if not active:
            del self.faults[index]
        else:
            self.faults[index] = fault
            if self._lose(lambda sender, sent: _cuts(fault, sender, sent)):
                self._emit(Hit(now, index))
        if self.check_steady() and active:
            self._emit(Hit(now, index))

    def post_down(self, post: str) -> None:
        self._lose(lambda sender, sent: post in (sender, sent.to))
        self.check_steady()

    def check_steady(self) -> bool:
        """Tell the posts of each steady circuit that has failed or come back, and say whether any did."""
        changed = False
        for (feeder, fed), was_whole in self._steady.items():
            whole = not (feeder in self._down or fed in self._down) and not any(
                fault.kind in ("apparatus", "partition") and acts_between(fault, feeder, fed)
                for fault in self.faults.values()
            )
            if whole != was_whole:
                self._steady[feeder, fed], changed = whole, True
                self._tell(*((feeder, Steady(fed, True)) if whole else (fed, Steady(feeder, False))))
        return changed

    def _lose(self, doomed: Callable[[str, Sent], bool]) -> bool:
        found = False
        for position, (due, order, sender, sent, lost) in enumerate(self.flights):
            if not lost and doomed(sender, sent):
                self.flights[position], found = (due, order, sender, sent, True), True
        return found

    def _drop(self, feeder: str, fed: str) -> None:
        def feed_again() -> None:
            self._refeeding.remove((feeder, fed))
            if self._steady[feeder, fed]:
                self._tell(feeder, Steady(fed, True))

        self._tell(fed, Steady(feeder, False))
        if (feeder, fed) not in self._refeeding:
            self._refeeding.add((feeder, fed))
            self._world.at(self._world.now + REFEED_MS, feed_again)


def _cuts(fault: Fault, sender: str, sent: Sent) -> bool:
    return fault.kind in (sent.message.circuit, "partition") and acts_between(fault, sender, sent.to)


def _event(now: int, sender: str, sent: Sent, delivered: bool) -> Event:
    m, to = sent.message, sent.to
    if isinstance(m, Current):
        return CurrentEvent(now, sender, to, delivered, m.purpose)
    if isinstance(m, Speech):
        return TelephoneEvent(
            now, sender, to, delivered, m.code, m.train, m.text, m.number, m.quotes, m.about
        )
    if isinstance(m, Bell):
        return BellEvent(now, sender, to, delivered, sum(m.rhythm), "-".join(map(str, m.rhythm)))
    return CurrentEvent(now, sender, to, delivered, m.purpose, m.state)
