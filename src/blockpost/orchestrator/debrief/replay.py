"""The line diagram, and all that the page's script needs to show it at any moment."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from blockpost.line import events as ev
from blockpost.line.layout import Layout, block_signal, home_signal
from blockpost.orchestrator.debrief.french import french
from blockpost.orchestrator.report import sequence
from blockpost.orchestrator.report.journeys import Journey
from blockpost.orchestrator.report.strips import length_m, offsets, strips
from blockpost.orchestrator.runs.story import Story

_WIDTH_PX, _MARGIN_PX, _POST_GAP_PX, _ROW_PX = 1_110, 70, 120, 160
_LOG_MAX = 20_000
REGIMES = {"telephone": "by telephone", "time-interval": "by time", "held": "held"}


class End(NamedTuple):
    """One post's end of a section on the diagram."""

    post: str
    toward: str
    x: float
    far_x: float
    y: float

    @property
    def sign(self) -> int:
        return 1 if self.far_x > self.x else -1


class Diagram:
    def __init__(self, layout: Layout) -> None:
        parts = strips(layout)
        px_per_m = (_WIDTH_PX - 2 * _MARGIN_PX) / max(length_m(layout, strip) for strip in parts)
        self.posts: list[tuple[str, float, float]] = []
        self.ends: dict[tuple[str, str], End] = {}
        for row, strip in enumerate(parts):
            xs = [round(_MARGIN_PX + x) for x in offsets(layout, strip, px_per_m, _POST_GAP_PX)]
            y = (row + 0.55) * _ROW_PX
            self.posts += [(post, x, y) for post, x in zip(strip, xs, strict=True)]
            for (a, b), (xa, xb) in zip(pairwise(strip), pairwise(xs), strict=True):
                self.ends[a, b], self.ends[b, a] = End(a, b, xa, xb, y), End(b, a, xb, xa, y)
        self.width = max(x for _, x, _ in self.posts) + _MARGIN_PX
        self.height = len(parts) * _ROW_PX


def data(
    layout: Layout, events: Sequence[ev.Event], trains: dict[str, Journey], diagram: Diagram
) -> dict[str, Any]:
    changes: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
    for key, t, state in _changes(layout, events):
        changes[key].append((t, state))
    return {
        "changes": changes,
        "trains": [_train(journey, diagram) for journey in trains.values() if journey.motions],
        "log": sorted(_log(layout, events), key=lambda line: line[0])[:_LOG_MAX],
        "regimes": {regime: {"en": text, "fr": french(text)} for regime, text in REGIMES.items()},
        "kinds": {f.kind: {"en": f.kind, "fr": french(f.kind)} for f in layout.scenario.faults},
    }


def _changes(layout: Layout, events: Sequence[ev.Event]) -> Iterator[tuple[str, int, str]]:
    """The states of the diagram's parts, each named as in its `data-part`."""
    drawn = {(a, name(b)) for a, b in layout.links for name in (block_signal, home_signal)}
    active: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for event in events:
        if type(event) is ev.Signal and (event.post, event.signal) in drawn:
            yield f"signal {event.post} {event.signal}", event.t, "" if event.aspect == "stop" else "open"
        elif type(event) is ev.Regime:
            yield f"regime {event.post} {event.toward}", event.t, event.regime
        elif type(event) is ev.FaultEvent and event.index >= 0:
            fault = layout.scenario.faults[event.index]
            key = "fault " + " ".join(sorted(fault.section or (fault.post,)))
            active[key][event.index] = fault.kind if event.state == "start" else ""
            yield key, event.t, " ".join(filter(None, active[key].values()))


def _train(journey: Journey, diagram: Diagram) -> dict[str, Any]:
    legs = []
    for (a, call), (b, onward) in pairwise(journey.calls.items()):
        end = diagram.ends[a, b]
        legs.append((call.at_m, onward.at_m, end.x, end.far_x, end.y))
    motions = [(m.t, m.m, round(m.kmh / 3.6, 2), m.acceleration) for m in journey.motions]
    return {"id": journey.train.id, "end": journey.end, "motions": motions, "legs": legs}


def _log(layout: Layout, events: Sequence[ev.Event]) -> Iterator[tuple[int, str, str, str, str]]:
    """When, who, the English, the French and the tone."""
    for line in Story(layout).lines(events):
        who = "" if line.who in ("notice", "UNSAFE", "STUCK") else line.who
        yield line.t, who, line.text, french(line.text), line.tone
    for message in sequence.messages(events):
        english = text = sequence.label(message)
        if isinstance(message, ev.TelephoneEvent):
            english = text = f"« {message.text or english} »"
        else:
            english = f"{message.__struct_config__.tag}: {english}"
            text = french(english)
        if not message.delivered:
            english, text = f"{english} (lost)", f"{text} ({french('lost')})"
        yield message.t, f"{message.from_} → {message.to}", english, text, "dim"
