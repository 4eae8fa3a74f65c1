"""Writes `debrief.html` from a run's folder."""

import shlex
from functools import partial
from pathlib import Path

from markupsafe import Markup

from blockpost.line import catalogue
from blockpost.orchestrator.debrief import replay
from blockpost.orchestrator.debrief.assessment import assess
from blockpost.orchestrator.debrief.french import french
from blockpost.orchestrator.report import page
from blockpost.orchestrator.report.build import ROWS_MAX, opening_events
from blockpost.orchestrator.report.graph import Graph
from blockpost.orchestrator.report.journeys import journeys
from blockpost.orchestrator.runs.claim import replace_file
from blockpost.orchestrator.runs.record import Record
from blockpost.orchestrator.runs.words import fault_place

TEMPLATES = Path(__file__).parent / "templates"


def both(english: str, **values: object) -> Markup:
    """A text in both languages, of which the page shows one."""
    return _in_both("span", english, **values)


def _in_both(tag: str, english: str, **values: object) -> Markup:
    texts = (english, french(english))
    filled = [text.format(**values) for text in texts] if values else texts
    return Markup('<{0} class="en">{1}</{0}><{0} class="fr">{2}</{0}>').format(tag, *filled)


def write(folder: Path) -> Path:
    record = Record(folder)
    layout, events = record.layout, opening_events(record)
    trains, diagram = journeys(layout, events), replay.Diagram(layout)
    posts = assess(layout, events).values()
    template = page.environment(TEMPLATES).get_template("debrief.html")
    html = template.render(
        _=both,
        summary=record.summary,
        layout=layout,
        last=max(events[-1].t if events else 0, layout.start),
        rows_max=ROWS_MAX,
        graph=Graph(layout, events, trains).render(partial(_in_both, "tspan")),
        diagram=diagram,
        data=replay.data(layout, events, trains, diagram),
        posts=sorted(posts, key=lambda assessment: not assessment.people),
        subjects=catalogue.articles(record.scenario),
        kinds=catalogue.kinds(record.scenario),
        fault_place=fault_place,
        command=shlex.join(["blockpost", "exercise", str(folder.absolute()), "--from"]),
    )
    replace_file(folder / "debrief.html", html.encode())
    return folder / "debrief.html"
