"""What the desk's page is shown."""

from typing import Any

import msgspec

from blockpost.line import catalogue
from blockpost.line import events as ev
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Fault
from blockpost.orchestrator.exercise.take import Take
from blockpost.orchestrator.report.strips import strips

UNSHOWN = (ev.Entry, ev.Window, ev.Route, ev.Berth, ev.Device)
_TARGET_KEYS = ("section", "post", "toward", "train", "field", "part", "mode", "mistake")


def line(layout: Layout) -> dict[str, Any]:
    """All that changes only when a train is added."""
    scenario = layout.scenario
    offered: dict[str, list[dict[str, Any]]] = {}
    for target in catalogue.targets(layout):
        offered.setdefault(target.fault.kind, []).append({**_place(target.fault), "safe": target.safe_side})
    return {
        "title": scenario.name,
        "briefing": scenario.briefing,
        "start": layout.start,
        "strips": strips(layout),
        "posts": {
            post: {"name": place.name, "loop": place.loop_m, "tracks": place.tracks}
            for post, place in layout.places.items()
        },
        "sections": {
            f"{a} {b}": {"m": link.length_m, "single": link.system.single, "system": link.system.name}
            for (a, b), link in layout.links.items()
        },
        "trains": {train: _calls(layout, train) for train in layout.trains},
        "kinds": [
            {"name": kind.name, "text": kind.text, "optional": kind.optional, "targets": offered[kind.name]}
            for kind in catalogue.kinds(scenario).values()
            if kind.name in offered
        ],
    }


def fault(fault: Fault) -> dict[str, Any]:
    return {"kind": fault.kind, "at": fault.at, "until": fault.until, **_place(fault)}


def seats(take: Take, now_s: float, *, links: bool) -> dict[str, Any]:
    return {
        post: {
            **msgspec.structs.asdict(seat.presence(now_s)),
            "holder": seat.holder,
            "absent_s": int(seat.absent_s),
            "links": {role: seat.link(role) for role in seat.tokens} if links and seat.door.port else None,
        }
        for post, seat in take.seats.items()
    }


def _calls(layout: Layout, train: str) -> list[tuple[str, float, int, int]]:
    """Each post, how far along it is, when the train is booked to leave it, and how long it stops."""
    calls = layout.calls(train).items()
    return [(post, c.at_m, c.booked, c.stop.dwell if c.stop and c.toward else 0) for post, c in calls]


def _place(fault: Fault) -> dict[str, Any]:
    return {key: getattr(fault, key) for key in _TARGET_KEYS if getattr(fault, key)}
