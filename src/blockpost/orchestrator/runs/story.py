"""Picks from a trace the few things worth telling, and words them."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from blockpost.line import events as ev
from blockpost.line.clock import MINUTE
from blockpost.line.layout import Layout
from blockpost.orchestrator.checker.general import STUCK, notice
from blockpost.orchestrator.runs.terminal import Tone
from blockpost.orchestrator.runs.words import duration, fault_text, lateness, move_text

WAIT_WORTH_TELLING_MS = MINUTE
_REPEAT_MS = 5 * MINUTE
_REMEMBERED = 8

REGIMES = {
    "normal": "back to normal working",
    "telephone": "goes over to telephone block",
    "time-interval": "spaces trains by time",
    "held": "holds all trains",
}
_AUTHORITIES = {
    "bulletin-S": "with bulletin S",
    "bulletin-MV": "at sight, with bulletin MV",
    "order": "on a written order",
    "permissive": "at sight, past a permissive signal",
    "none": "with no authority",
}


class Line(NamedTuple):
    t: int
    who: str
    text: str
    tone: Tone = ""


def cite(text: str, article: str) -> str:
    return f"{text} [{article}]" if article else text


class Story:
    """With `detail` off, it tells only of faults and findings."""

    def __init__(self, layout: Layout, *, detail: bool = True) -> None:
        self._layout = layout
        self._waits: dict[str, ev.Wait] = {}
        self._said: dict[str, dict[str, int]] = {}
        self._tellers: dict[type, Callable[[Any], Line | None]] = {
            ev.FaultEvent: self._fault,
            ev.Violation: self._violation,
            ev.Overrun: self._overrun,
        }
        if detail:
            self._tellers |= {
                ev.Depart: self._depart,
                ev.Arrive: self._arrive,
                ev.Enter: self._enter,
                ev.Wait: self._wait,
                ev.Motion: self._motion,
                ev.Regime: self._regime,
                ev.Applied: self._applied,
                ev.Moved: self._moved,
                ev.Refusal: self._refusal,
            }

    def lines(self, events: Iterable[ev.Event]) -> Iterator[Line]:
        tellers = self._tellers
        for event in [event for event in events if type(event) in tellers]:
            if (line := tellers[type(event)](event)) and not self._repeats(line):
                yield line

    def _repeats(self, line: Line) -> bool:
        """A signaller who keeps asking, or keeps erring, is told of once."""
        if line.tone != "warn" or line.text.startswith(tuple(REGIMES.values())):
            return False
        said = self._said.setdefault(line.who, {})
        before = said.pop(line.text, None)
        said[line.text] = line.t
        if len(said) > _REMEMBERED:
            del said[next(iter(said))]
        return before is not None and line.t - before <= _REPEAT_MS

    def _name(self, post: str) -> str:
        return self._layout.places[post].name if post in self._layout.places else post

    def _depart(self, event: ev.Depart) -> Line:
        train = self._layout.trains.get(event.train)
        text = f"leaves {self._name(event.post)}"
        if train:
            text += f" for {self._name(train.to)}, {lateness(event.t - train.depart)}"
        return Line(event.t, event.train, text)

    def _arrive(self, event: ev.Arrive) -> Line:
        call = self._layout.calls(event.train).get(event.post)
        timing = f", {lateness(event.t - call.booked)}" if call else ""
        return Line(event.t, event.train, f"arrives at {self._name(event.post)}{timing}")

    def _enter(self, event: ev.Enter) -> Line | None:
        if event.authority == "signal":
            return None
        way = f"{self._name(event.from_)} toward {self._name(event.to)}"
        return Line(event.t, event.train, f"passes {way} {_AUTHORITIES[event.authority]}")

    def _wait(self, event: ev.Wait) -> None:
        self._waits.setdefault(event.train, event)

    def _motion(self, event: ev.Motion) -> Line | None:
        wait = self._waits.pop(event.train, None)
        if wait is None or event.t - wait.t < WAIT_WORTH_TELLING_MS:
            return None
        text = f"goes on, having waited {duration(event.t - wait.t)} for {wait.text}"
        return Line(event.t, event.train, text, "dim")

    def _regime(self, event: ev.Regime) -> Line:
        text = f"{REGIMES[event.regime]} toward {self._name(event.toward)}"
        return Line(event.t, event.post, text, "warn")

    def _applied(self, event: ev.Applied) -> Line | None:
        return Line(event.t, event.post, cite(event.text, event.article), "warn") if event.noticed else None

    def _moved(self, event: ev.Moved) -> Line | None:
        if not (event.mistake or event.breach):
            return None
        move = move_text(event.move)
        text = f"errs ({event.mistake}): {move}" if event.mistake else f"breaks a rule: {move}"
        return Line(event.t, event.post, cite(text, event.breach), "warn")

    def _refusal(self, event: ev.Refusal) -> Line:
        text = cite(f"{event.move.do} is refused: {event.text}", event.article)
        return Line(event.t, event.post, text, "warn")

    def _fault(self, event: ev.FaultEvent) -> Line:
        faults = self._layout.scenario.faults
        what = (
            fault_text(faults[event.index])
            if 0 <= event.index < len(faults)
            else f"{event.fault} {event.post}"
        )
        return Line(event.t, "", f"fault {'begins' if event.state == 'start' else 'ends'}: {what}", "bold")

    def _violation(self, event: ev.Violation) -> Line:
        return Line(
            event.t, "STUCK" if event.rule == STUCK else "UNSAFE", cite(event.text, event.article), "bad"
        )

    def _overrun(self, event: ev.Overrun) -> Line | None:
        found = notice(self._layout, event)
        return Line(event.t, "notice", cite(found.text, found.article), "warn") if found else None
