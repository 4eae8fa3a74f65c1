"""Writes `report.html` from a run's folder."""

from collections.abc import Iterator, Sequence
from importlib import import_module
from importlib.util import find_spec
from itertools import islice
from pathlib import Path

from blockpost.line import catalogue
from blockpost.line.events import Bulletin, Event, Order
from blockpost.line.layout import Layout
from blockpost.orchestrator.report import page, papers, sequence
from blockpost.orchestrator.report.graph import Graph
from blockpost.orchestrator.report.journeys import journeys
from blockpost.orchestrator.runs.claim import replace_file
from blockpost.orchestrator.runs.record import Record
from blockpost.orchestrator.runs.story import Story

EVENTS_MAX = 400_000
"""A page draws this much of a longer trace. Its verdict and findings are still the whole run's."""
ROWS_MAX = 500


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
        graph=Graph(layout, events, trains).render(),
        journeys=list(trains.values()),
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


def _parts(layout: Layout, events: Sequence[Event]) -> Iterator[page.Part]:
    for package in catalogue.packages(layout.scenario):
        if find_spec(name := f"{__package__}.parts.{package}"):
            yield from import_module(name).parts(layout, events)
