"""Writes `report.html` from a run's folder."""

from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from importlib.util import find_spec
from itertools import islice
from math import inf
from pathlib import Path

from blockpost.line import catalogue
from blockpost.line.clock import MINUTE
from blockpost.line.events import Bulletin, Event, Order
from blockpost.line.layout import Layout
from blockpost.orchestrator.report import page, papers, sequence
from blockpost.orchestrator.report.graph import Graph
from blockpost.orchestrator.report.journeys import Journey, journeys
from blockpost.orchestrator.runs.claim import replace_file
from blockpost.orchestrator.runs.record import Record
from blockpost.orchestrator.runs.story import Story

EVENTS_MAX = 400_000
"""A page draws this much of a longer trace. Its verdict and findings are still the whole run's."""
ROWS_MAX = 500
_TIMETABLE_MAX = 30


def opening_events(record: Record) -> list[Event]:
    return list(islice(record.events(), EVENTS_MAX))


def write(folder: Path) -> Path:
    record = Record(folder)
    layout, events = record.layout, opening_events(record)
    trains = journeys(layout, events)
    html = page.render(
        "report.html",
        summary=record.summary,
        scenario=record.scenario,
        layout=layout,
        drawn_until=events[-1].t if events and len(events) < record.summary.events else None,
        rows_max=ROWS_MAX,
        kinds=catalogue.kinds(record.scenario),
        graph=Graph(layout, events, trains),
        journeys=_worst_first(trains.values()) if len(trains) > _TIMETABLE_MAX else list(trains.values()),
        worst_first=len(trains) > _TIMETABLE_MAX,
        worst=max((journey.delay or 0 for journey in trains.values()), default=0),
        story=[line for line in Story(layout).lines(events) if line.tone not in ("", "dim")],
        charts=sequence.charts(layout, events),
        books=papers.books(layout, events),
        bulletins=[event for event in events if type(event) is Bulletin],
        orders=[event for event in events if type(event) is Order],
        parts=list(_parts(layout, events)),
    )
    replace_file(folder / "report.html", html.encode())
    return folder / "report.html"


def _worst_first(trains: Iterable[Journey]) -> list[Journey]:
    return sorted(trains, key=lambda each: -inf if each.delay is None else -max(0, each.delay // MINUTE))


def _parts(layout: Layout, events: Sequence[Event]) -> Iterator[page.Part]:
    for package in catalogue.packages(layout.scenario):
        if find_spec(name := f"{__package__}.parts.{package}"):
            yield from import_module(name).parts(layout, events)
