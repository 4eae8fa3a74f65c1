"""Each signal box's track plan, and its locking table with how often each route was used."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from markupsafe import Markup

from blockpost.line.box import plans
from blockpost.line.box.sketch import sketch_of
from blockpost.line.events import Device, Event
from blockpost.line.layout import Layout
from blockpost.orchestrator.report import page

_STYLE = """
.box-plan { width: 100%; max-height: 260px; }
#boxes td:is(:nth-child(-n + 2), :nth-child(6)) { white-space: nowrap; }
.box-plan path { fill: none; stroke: currentColor; stroke-width: 2; }
.box-plan text { fill: currentColor; font-size: 12px; text-anchor: middle; }
"""


def parts(layout: Layout, events: Sequence[Event]) -> Iterator[page.Part]:
    made = Counter((e.post, e.device, e.state) for e in events if type(e) is Device)
    boxes = [(layout.places[post], plan, sketch_of(plan)) for post, plan in plans(layout).items()]
    html = page.environment(Path(__file__).parent).get_template("box.html").render(boxes=boxes, made=made)
    yield page.Part("boxes", "Signal boxes", Markup(html), _STYLE)
