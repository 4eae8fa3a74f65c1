"""What the signaller has found wrong. He goes by symptoms, and each finding is written in E.S. 477."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msgspec import Struct

from blockpost.line.box import Road
from blockpost.line.box.plan import other
from blockpost.post.box.books import MASTER, TECHNICIAN
from blockpost.post.box.symptoms import SYMPTOMS
from blockpost.post.box.workings import FORMED, SET

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

STROKES = 2
"""How often a point is worked to and fro before it is given up."""


class Trouble(Struct):
    kind: str
    part: str
    article: str
    lie: str = ""
    """The position that a point failed to take."""
    stiff: bool = False
    """Its lever will not move."""
    jammed: bool = False
    """It can still be had in its other position."""
    tried: int = 0
    medallion: bool = False

    @property
    def text(self) -> str:
        return SYMPTOMS[self.kind].english.format(self.part) + "."


class Troubles:
    def __init__(self, box: SignalBox) -> None:
        self.box, self.frame = box, box.frame
        self.open: dict[tuple[str, str], Trouble] = {}
        self._column = box.working.detection + box.working.motors

    def has(self, kind: str, part: str = "") -> bool:
        return (kind, part) in self.open

    def notice(self, kind: str, part: str = "", article: str = "") -> Trouble:
        if (kind, part) not in self.open:
            box, symptom = self.box, SYMPTOMS[kind]
            if kind == "lamp" and box.spec.supply == "cells":
                article = "129"
            article = article or symptom.articles.split()[self._column]
            trouble = self.open[kind, part] = Trouble(kind, part, article)
            box.applied(article, trouble.text, noticed=True)
            box.books.finding(part or kind, symptom.french.format(part), box.books.signaller)
            if kind in ("mains", "lamp"):
                box.books.block(symptom.french.format(part))
        return self.open[kind, part]

    def close(self, kind: str, part: str = "") -> None:
        if self.open and (trouble := self.open.pop((kind, part), None)):
            box = self.box
            by = TECHNICIAN if box.staff.technician == "here" else box.books.signaller
            text = f"dérangement levé ({SYMPTOMS[kind].french.format(part)})"
            box.books.finding(part or kind, text, MASTER if kind == "lamp" else by)
            if trouble.medallion:
                box.device(f"medallion {part}", "off")
            if kind in ("mains", "lamp"):
                box.books.block(text)

    # Points.

    def stiff(self, point: str) -> Trouble:
        trouble = self.notice("point", point)
        trouble.stiff, trouble.jammed, trouble.lie = True, True, other(self.frame.levers[point])
        return trouble

    def tried(self, point: str) -> Trouble | None:
        trouble = self.open.get(("point", point))
        if trouble:
            trouble.tried += 1
        return trouble

    def failing(self, point: str) -> bool:
        """Whether a point has come to rest without being detected where its lever is."""
        blades = self.box.ground.points[point]
        at_rest = not (blades.by_hand or blades.running)
        return at_rest and self.frame.powered and self.frame.detected[point] != self.frame.levers[point]

    def remedy(self, trouble: Trouble) -> str:
        """The move that the signaller has still to try on a point before he gives it up."""
        box, point = self.box, trouble.part
        if not (trouble.stiff or self.failing(point)) or box.ground.points[point].fuse_out:
            return ""
        if box.working.motors and not trouble.jammed:
            return "" if trouble.tried else "change-fuse"
        return "" if trouble.tried >= STROKES or box.remedies.workable(point) else "work-point"

    def bars(self, road: Road) -> bool:
        """Whether a route needs a point in the one position that it will not take."""
        for point, lie in road.needs.items() if self.open else ():
            trouble = self.open.get(("point", point))
            if trouble and trouble.jammed and trouble.lie == lie and trouble.tried >= STROKES:
                return point not in self.frame.by_hand
        return False

    def urgent(self, trouble: Trouble) -> bool:
        box = self.box
        if trouble.kind == "point":
            blades = box.ground.points[trouble.part]
            return blades.by_hand or not (trouble.jammed or blades.running or self.remedy(trouble))
        if trouble.kind == "mains":
            return box.working.motors or box.spec.standby == "none"
        return SYMPTOMS[trouble.kind].urgent

    # What can be seen from the cabin.

    def watch(self) -> None:
        box, frame, faults = self.box, self.frame, self.box.faults
        for point in box.plan.points:
            self._watch_point(point)
        if faults.active or self.open:
            self._watch_indicators()
        box.staff.examine()
        if frame.lost:
            self.notice("lost")

    def _watch_point(self, point: str) -> None:
        box, frame = self.box, self.frame
        blades, lever = box.ground.points[point], frame.levers[point]
        trouble = self.open.get(("point", point))
        if blades.trailed:
            self.notice("trailed", point)
        elif self.failing(point):
            article = ""
            if box.working.taster and not blades.ammeter:
                article = "113" if frame.holders(point, stage=SET) else "111"
            trouble = self.notice("point", point, article)
            if not trouble.stiff:
                trouble.lie, trouble.jammed = lever, blades.ammeter == "brake"
        elif trouble and not blades.by_hand and frame.detected[point] == lever == trouble.lie:
            self.close("point", point)
        if point in frame.deaf:
            formed = [name for name in frame.holders(point) if frame.stage.get(name) == FORMED]
            if any(box.plan.roads[name].needs[point] != lever for name in formed):
                box.faults.felt("point", point, "selector")
                self.notice("selector", point)

    def _watch_indicators(self) -> None:
        box, frame, faults = self.box, self.frame, self.box.faults
        self.follow("mains", not box.power.mains)
        self.follow("supply", bool(set(box.power.failed) - {"flat"}))
        self.follow("flat", "flat" in box.power.failed)
        if box.power.mains:
            self.follow("charger", faults.felt("power", None, "charger"))
        if frame.tasted or self.has("weak"):
            self.follow("weak", faults.felt("power", None, "weak"))
        box.slots.watch()
        self.follow("diagram", faults.felt("diagram", None, "dark"))
        self.follow("diagram-lamp", faults.felt("diagram", None, "lamp"))
        if faults.felt("fire"):
            self.notice("fire")
        if box.power.control:
            failed = faults.parts("track-circuit")
            for circuit in sorted(failed | {part for kind, part in self.open if kind == "circuit"}):
                if circuit not in box.ground.under and not box.hump.carries(circuit):
                    self.follow("circuit", faults.felt("track-circuit", circuit), circuit)
        lit = not {"box-signal", "box-lamp"}.isdisjoint(faults.active) or self.open
        for signal in box.plan.signals if lit else ():
            self.follow("check", faults.felt("box-signal", signal, "check"), signal)
            if faults.felt("box-lamp", signal, "stop"):
                self.notice("lamp", signal)
        for name in sorted(frame.dead):
            if frame.tasted == name or (frame.stage.get(name) == SET and name not in frame.used):
                faults.felt("route", name, "coupling")
                self.notice("coupling", name)
        if frame.tasted in box.plan.roads and faults.felt("box-bell", None, "invitation"):
            self.notice("invitation")
        ringing = frame.tasted in box.plan.roads or "" in frame.detected.values()
        if ringing and faults.felt("box-bell", None, "detection"):
            self.notice("bell")

    def follow(self, kind: str, seen: bool, part: str = "") -> None:
        if seen:
            self.notice(kind, part)
        else:
            self.close(kind, part)
