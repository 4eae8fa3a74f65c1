"""Whose doing it was, each time a train stood at a signal.

At every moment of a wait, either one signaller has the next move, and the time is his, or nobody has:
the section is occupied, the line was refused, a message was lost, a post is down. That time is
inherited by the post where the train stands. A train that is late on coming costs the post nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from blockpost.line import events as ev
from blockpost.line.clock import MINUTE
from blockpost.line.layout import Layout, block_signal, home_signal

Way = tuple[str, str]

_REQUESTS = frozenset({"A", "way"})
_GRANTS = frozenset({"B", "way-yes"})
_REFUSALS = frozenset({"X", "Y", "way-no"})
_FREEING = frozenset({"release", "clear", "line-clear"})
_ASK_AGAIN_MS = 3 * MINUTE
"""After a refusal, the wait is the asking post's again once it has let this long go by."""


class Delays(NamedTuple):
    caused: dict[str, Counter[str]]
    """By post, then by train, in milliseconds."""
    inherited: Counter[str]


def delays(layout: Layout, events: Iterable[ev.Event]) -> Delays:
    blame = _Blame(layout)
    for event in events:
        blame.advance(event.t)
        if handler := getattr(blame, f"on_{event.__struct_config__.tag}", None):
            handler(event)
    return blame.result


class _Blame:
    def __init__(self, layout: Layout) -> None:
        self.result = Delays({post: Counter() for post in layout.places}, Counter())
        self._layout = layout
        self._now = layout.start
        self._waiting: dict[str, ev.Wait] = {}
        self._inside: defaultdict[Way, set[str]] = defaultdict(set)
        self._at: dict[str, str] = {}
        """The post on whose tracks each train is."""
        self._unreported: dict[Way, str] = {}
        """The train that has left the section, until the far post reports it."""
        self._unanswered: set[Way] = set()
        self._promised: set[Way] = set()
        """Single lines given to a train that has not entered yet."""
        self._refused_until: dict[Way, int] = {}
        self._lost: set[frozenset[str]] = set()
        """The sections where the last message did not get through."""
        self._regimes: dict[Way, str] = {}
        self._down: Counter[str] = Counter()

    def advance(self, t: int) -> None:
        for wait in self._waiting.values() if t > self._now else ():
            excused_until = self._refused_until.get((wait.post, self._toward(wait)), 0)
            culprit = self._culprit(wait)
            caused = max(0, t - max(self._now, excused_until)) if culprit else 0
            if caused:
                self.result.caused[culprit][wait.train] += caused
            self.result.inherited[wait.post] += t - self._now - (caused if culprit == wait.post else 0)
        self._now = max(t, self._now)

    def _toward(self, wait: ev.Wait) -> str:
        call = self._layout.calls(wait.train).get(wait.post)
        return call.toward if call and wait.signal.endswith(block_signal(call.toward)) else ""

    def _culprit(self, wait: ev.Wait, seen: tuple[str, ...] = ()) -> str:
        call = self._layout.calls(wait.train).get(wait.post)
        if call is None or self._down[wait.post] or wait.train in seen:
            return ""
        if self._toward(wait):
            return self._holder((wait.post, call.toward), (*seen, wait.train))
        if wait.signal.endswith(home_signal(call.from_)) and not self._full(wait.post, call.toward):
            return wait.post
        return ""

    def _full(self, post: str, toward: str) -> bool:
        place, calls = self._layout.places[post], self._layout.calls
        there = [train for train, at in self._at.items() if at == post and post in calls(train)]
        return sum(place.shared or calls(train)[post].toward == toward for train in there) >= place.tracks

    def _holder(self, way: Way, seen: tuple[str, ...]) -> str:
        """Who has the next move toward letting a train into this section."""
        near, far = way
        system = self._layout.links[way].system
        opposed = system.single and (self._inside[far, near] or (far, near) in self._promised)
        silent = self._down[far] or frozenset(way) in self._lost
        ahead = [self._waiting.get(train) for train in sorted(self._inside[way])]
        if ahead:
            # Whoever holds the train ahead at the end of the section holds this one too.
            held = next((wait for wait in ahead if wait and wait.post == far), None)
            return self._culprit(held, seen) if held else ""
        if opposed or silent:
            return ""
        if way in self._unreported:
            # Line clear waits for the train to leave the station too, unless the post is RVa (SNCF 5).
            kept = system.rulebook == "SNCF" and not self._layout.places[far].spec.rva
            return "" if kept and self._at.get(self._unreported[way]) == far else far
        if way in self._unanswered:
            return far
        return "" if self._regimes.get(way) in ("held", "time-interval") else near

    def on_wait(self, event: ev.Wait) -> None:
        if event.signal or event.text.startswith("a track"):
            self._waiting[event.train] = event
        else:
            self._waiting.pop(event.train, None)

    def on_motion(self, event: ev.Motion) -> None:
        self._waiting.pop(event.train, None)

    def on_berth(self, event: ev.Berth) -> None:
        self._at[event.train] = event.post

    def on_arrive(self, event: ev.Arrive) -> None:
        self._at.pop(event.train, None)
        self._waiting.pop(event.train, None)

    def on_enter(self, event: ev.Enter) -> None:
        way = (event.from_, event.to)
        self._inside[way].add(event.train)
        self._at.pop(event.train, None)
        self._promised.discard(way)
        self._unanswered.discard(way)
        self._unreported.pop(way, None)
        self._refused_until.pop(way, None)

    def on_leave(self, event: ev.Leave) -> None:
        way = (event.from_, event.to)
        self._inside[way].discard(event.train)
        if not self._layout.links[way].system.steady:
            self._unreported[way] = event.train
        if not any(event.train in trains for trains in self._inside.values()):
            self._at[event.train] = event.to

    def on_regime(self, event: ev.Regime) -> None:
        self._regimes[event.post, event.toward] = event.regime
        if event.regime == "telephone":
            self._lost.discard(frozenset((event.post, event.toward)))

    def on_fault(self, event: ev.FaultEvent) -> None:
        if event.fault in ("kill", "pause", "unreachable"):
            post = event.post or self._layout.scenario.faults[event.index].post
            self._down[post] += 1 if event.state == "start" else -1

    def on_telephone(self, event: ev.TelephoneEvent) -> None:
        out, back = (event.from_, event.to), (event.to, event.from_)
        if not self._heard(event):
            return
        if event.train == self._unreported.get(back):
            del self._unreported[back]
        if event.code in _REQUESTS:
            self._unanswered.add(out)
            self._refused_until.pop(out, None)
        elif event.code in _REFUSALS:
            self._unanswered.discard(back)
            self._refused_until[back] = event.t + _ASK_AGAIN_MS
        elif event.code in _GRANTS and not (event.code == "B" and self._interlocked(back)):
            self._unanswered.discard(back)
        if event.code == "B":
            self._promised.add(back)
        elif event.code == "E":
            self._promised.discard(out)
            self._unanswered.discard(out)

    def _interlocked(self, way: Way) -> bool:
        """Whether a release on the apparatus has to follow the answer B."""
        normal = self._regimes.get(way, "normal") == "normal"
        return normal and "apparatus" in self._layout.links[way].system.circuits

    def on_current(self, event: ev.CurrentEvent) -> None:
        back = (event.to, event.from_)
        if self._heard(event) and event.purpose in _FREEING:
            self._unreported.pop(back, None)
            self._unanswered.discard(back)

    def on_bell(self, event: ev.BellEvent) -> None:
        self._heard(event)

    def _heard(self, event: ev.TelephoneEvent | ev.CurrentEvent | ev.BellEvent) -> bool:
        (self._lost.discard if event.delivered else self._lost.add)(frozenset((event.from_, event.to)))
        return event.delivered
