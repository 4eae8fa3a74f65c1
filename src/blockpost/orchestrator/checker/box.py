"""The rules of a signal box, judged from the track's geometry and not from the interlocking's tables."""

from blockpost.line.box import NORMAL, Path, Plan, plans
from blockpost.line.events import Device, Signal, Violation
from blockpost.line.layout import Layout
from blockpost.orchestrator.checker.general import Report

ARTICLE = "RGS-III 101"


def rules(layout: Layout, report: Report) -> list[object]:
    return [Interlocking(plan, report) for plan in plans(layout).values()]


def _touches(path: Path) -> set[str]:
    return {path.start, path.end, *path.parts}


class Interlocking:
    def __init__(self, plan: Plan, report: Report) -> None:
        self.plan, self.report = plan, report
        self._lies = dict.fromkeys(plan.points, NORMAL)
        self._made: dict[str, dict[str, str]] = {"route": {}, "handles": {}}
        """The state of each route that is made, and of each that is secured."""
        self._on: dict[tuple[str, str], Path] = {}
        self._starts = {road.signal: road.path.start for road in plan.roads.values() if road.signal}
        self._open: dict[str, Path] = {}

    def _breach(
        self, t: int, rule: str, text: str, trains: tuple[str, ...] = (), article: str = ARTICLE
    ) -> None:
        self.report(Violation(t, rule, f"at {self.plan.post}, {text}", article, trains, self.plan.post))

    def on_device(self, event: Device) -> None:
        if event.post != self.plan.post:
            return
        what, _, part = event.device.partition(" ")
        if what == "point" and part in self._lies:
            self._point(event, part)
        elif what in self._made and part in self.plan.roads:
            self._route(event, self._made[what], part)
        elif what == "throat" and event.state == "clear":
            self._on.pop((event.train, part), None)
        elif what == "throat":
            path = self._on[event.train, part] = self.plan.tracery.follow(part, self._lies)
            for point, leg in path.lies:
                if self._lies[point] not in (leg, "moving"):
                    text = f"train {event.train} trails point {point}"
                    self._breach(event.t, "trailed-point", text, (event.train,), "RGS-III 234")

    def _point(self, event: Device, point: str) -> None:
        self._lies[point] = event.state
        for (train, _), path in self._on.items():
            if dict(path.lies).get(point, event.state) != event.state:
                self._breach(
                    event.t, "point-under-train", f"point {point} moves under train {train}", (train,)
                )
        for signal, path in self._open.items():
            if dict(path.lies).get(point, event.state) != event.state:
                self._breach(event.t, "unsafe-signal", f"point {point} moves while signal {signal} is clear")

    def _route(self, event: Device, made: dict[str, str], name: str) -> None:
        if event.state in ("normal", "free"):
            made.pop(name, None)
            return
        road = self.plan.roads[name]
        others = dict.fromkeys(each for states in self._made.values() for each in states)
        for other in (self.plan.roads[each] for each in others if name not in others):
            head_on = road.track == other.track and "departure" not in (road.kind, other.kind)
            if head_on or _touches(road.path) & _touches(other.path):
                self._breach(event.t, "conflicting-routes", f"route {name} is set against route {other.id}")
        made[name] = event.state

    def on_signal(self, event: Signal) -> None:
        if event.post != self.plan.post or event.signal not in self._starts:
            return
        if event.aspect == "stop":
            self._open.pop(event.signal, None)
            return
        path = self._open[event.signal] = self.plan.tracery.follow(self._starts[event.signal], self._lies)
        lying = all(self._lies[point] == leg for point, leg in path.lies)
        if not lying or not any(self.plan.roads[name].path == path for name in self._made["route"]):
            text = f"signal {event.signal} clears, but the points do not lie for a route that is set"
            self._breach(event.t, "unsafe-signal", text)
