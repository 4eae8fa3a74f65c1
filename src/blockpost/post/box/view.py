"""What the panel shows of a box: only what its indicators, and its windows, would show."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from blockpost.line.box import Road
from blockpost.post.box.levers import STAGES
from blockpost.post.box.power import BELL_SWITCH
from blockpost.post.box.workings import SET

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox


def view_of(box: SignalBox) -> dict[str, Any]:
    frame, staff = box.frame, box.staff
    dark = bool(box.faults.find("diagram", None, "dark")) or not box.power.control
    return {
        "working": box.working.name,
        "moves": sorted(box.working.moves),
        "sketch": box.sketch,
        "dark": dark,
        "points": {point: _point(box, point) for point in box.plan.points},
        "routes": {name: _route(box, road) for name, road in box.plan.roads.items()},
        "circuits": {circuit: circuit in frame.occupied for circuit in box.plan.circuits},
        "held_signals": sorted(frame.held_signals),
        "lost": frame.lost,
        "bells": bells(box),
        "slots": box.slots.view(),
        "buttons": box.seals.buttons(),
        "broken": sorted(box.seals.broken),
        "counters": dict(box.seals.counters) if box.spec.counters else None,
        "troubles": [
            {"kind": each.kind, "part": each.part, "text": each.text, "medallion": each.medallion}
            for each in box.troubles.open.values()
        ],
        "master": staff.master,
        "job": staff.job,
        "technician": staff.technician,
        "power": box.power.view() if box.working.detection else None,
        "wrong_lines": {neighbour: line.view() for neighbour, line in box.wrong.lines.items()},
        "hump": box.hump.view(),
    }


def bells(box: SignalBox) -> list[str]:
    """The bells that are ringing (art. 106 c, 113, 126, 231, 237 and 254)."""
    frame, working = box.frame, box.working
    if not working.detection:
        return []
    tasted = frame.tasted in box.plan.roads and frame.powered
    set_routes = (name for name, stage in frame.stage.items() if stage >= SET)
    ringing = {
        "invitation": tasted and not frame.blocked("lock-route", frame.tasted),
        "detection": (tasted and frame.proved(frame.tasted)) or not all(map(frame.proved, set_routes))
        if working.taster
        else any(not lie and point not in frame.by_hand for point, lie in frame.detected.items()),
        "signal": box.power.control
        and bool(box.faults.find("box-lamp", None, "stop") or box.faults.find("box-signal", None, "check")),
        "supply": box.power.alarm and BELL_SWITCH not in box.power.emergency,
    }
    if not (working.motors or frame.powered):
        return []
    return [bell for bell, rings in ringing.items() if rings and not box.faults.find("box-bell", None, bell)]


def _point(box: SignalBox, point: str) -> dict[str, Any]:
    frame, blades = box.frame, box.ground.points[point]
    circuit = box.plan.circuit_of[point]
    return {
        "lever": frame.levers[point],
        "detected": frame.detected[point],
        "circuit": circuit,
        "bolted": point in frame.bolted if box.working.bolts and point in box.plan.locks else None,
        "window": "white" if frame.tasted == point and circuit not in frame.occupied else "blue",
        "ammeter": "running" if blades.running else blades.ammeter,
        "by_hand": blades.lie if blades.by_hand else "",
        "clamped": blades.clamped,
        "fuse_out": blades.fuse_out,
    }


def _route(box: SignalBox, road: Road) -> dict[str, Any]:
    frame, name = box.frame, road.id
    stage = frame.stage.get(name, 0)
    if box.working.taster and not stage:
        free = frame.tasted == name and not frame.blocked("lock-route", name)
    else:
        free = name not in frame.locked
    showing = name in box.signals.showing
    return {
        "kind": road.kind,
        "neighbour": road.neighbour,
        "track": road.track,
        "wrong_line": road.wrong_line,
        "signal": road.signal,
        "needs": road.needs,
        "stage": STAGES[stage],
        "window": "white" if free else "green",
        "coupling": showing or (stage == SET and not frame.blocked("clear-signal", name)),
        "showing": showing,
        "used": name in frame.used,
        "locked": name in frame.locked,
        "train": frame.trains.get(name, ""),
        "pedal": name in box.signals.worked and stage > 0,
        "secured": name in frame.secured,
        "ordered": name in box.traffic.orders or name in box.traffic.shunts,
        "stored": name in box.levers.stored,
        "permanent": name in frame.permanent if name in frame.through else None,
    }
