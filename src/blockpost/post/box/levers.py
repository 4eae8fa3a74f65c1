"""The moves of the frame or desk in ordinary working."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from blockpost.line.scenario.schema import Move
from blockpost.post.box.frame import ON
from blockpost.post.box.locks import locks_of
from blockpost.post.box.workings import OPEN, WARNED, cite
from blockpost.post.part import Refused

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

STAGES = ("normal", "formed", "set", "open", "warned")
_POINT_MOVES = ("throw-point", "bolt-point", "unbolt-point")


def unknown(part: str, known: Iterable[str]) -> Refused | None:
    names = list(known)
    return (
        None if part in names else Refused("", f'part "{part}" is not one of: {", ".join(names) or "none"}')
    )


class Levers:
    def __init__(self, box: SignalBox) -> None:
        self.box, self.frame, self.plan = box, box.frame, box.plan
        self.stored: list[str] = []
        """Commands that wait for a conflicting route to go, on a desk with no lost-command device."""
        self._parts = {
            "throw-point": self.plan.points,
            "bolt-point": self.plan.locks,
            "unbolt-point": self.plan.locks,
            "hold-signal": self.plan.signals,
            "free-signal": self.plan.signals,
        }
        self._routes = tuple(name for name, road in self.plan.roads.items() if road.signal)
        self._parts["press-taster"] = (*self.plan.points, *self._routes)

    def _pull(self, move: Move) -> Refused | None:
        box, do, part = self.box, move.do, move.part
        if do == "throw-point" and box.hump.owns(part):
            return box.hump.throw(part)
        if do not in box.working.moves:
            return Refused(cite(box.working.setting), f'this box has no lever or key for "{do}"')
        if refused := unknown(part, self._parts.get(do, self._routes)):
            return refused
        if do == "unlock-route" and part in self.stored:
            self.stored.remove(part)
            return None
        if lock := self.frame.blocked(do, part):
            if do == "command-route" and lock.name == "conflict":
                if not box.spec.lost_commands:
                    self.stored += [part] * (part not in self.stored)
                    return None
                self.frame.lost |= box.faults.bite("lost-command")
            return Refused(cite(lock.article), lock.why)
        if "box-interlock" in box.faults.active:
            self._note_missing_locks(do, part)
        if do in _POINT_MOVES and (refused := self._resists(do, part)):
            return refused
        self.work(do, part)
        return None

    do_throw_point = do_bolt_point = do_unbolt_point = do_press_taster = _pull
    do_form_route = do_command_route = do_lock_route = do_unlock_route = _pull
    do_clear_signal = do_replace_signal = do_emergency_replace = _pull
    do_clear_distant = do_replace_distant = do_hold_signal = do_free_signal = _pull
    do_set_permanent = do_cancel_permanent = _pull

    def _note_missing_locks(self, do: str, part: str) -> None:
        for lock in locks_of(self.box.working.name).get(do, ()):
            if not lock.passes(self.frame, part):
                self.box.faults.bite("box-interlock", lock.article)

    def _resists(self, do: str, point: str) -> Refused | None:
        box = self.box
        if do != "throw-point":
            if not box.faults.bite("point-lock", point):
                box.troubles.close("lock", point)
                return None
            return Refused(cite(box.troubles.notice("lock", point).article), "the lock lever will not move")
        if not box.working.motors and box.ground.resists(point):
            return Refused(cite(box.troubles.stiff(point).article), "the point lever will not move")
        return None

    def work(self, do: str, part: str) -> None:
        """Make a move that the interlocking allows, whether by hand or by relay."""
        box, frame = self.box, self.frame
        before = frame.stage.get(part, 0)
        frame.apply(do, part)
        if do == "throw-point":
            box.ground.drive(part)
            frame.detected[part] = box.ground.detected(part)
        elif do in _POINT_MOVES:
            box.device(f"lock {part}", "in" if part in frame.bolted else "out")
        elif do == "set-permanent":
            box.device(f"permanent {part}", "on")
            box.applied("137", f"Route {part} is made permanent.")
        elif do == "cancel-permanent":
            self._cancel_permanent(part)
        elif (stage := frame.stage.get(part, 0)) != before:
            box.device(f"route {part}", STAGES[stage])

    def _cancel_permanent(self, name: str) -> None:
        """The four cases of art. 138: either kind of handle, with or without a train approaching."""
        box, frame = self.box, self.frame
        approached = name in frame.trains or box.traffic.approached(self.plan.roads[name])
        aubinage = box.spec.permanent == "aubinage"
        box.device(f"permanent {name}", "off")
        box.applied(f"138.{(1 if aubinage else 3) + approached}", f"Route {name} is no longer permanent.")
        if not approached:
            box.traffic.dropped.pop(name, None)
            frame.release(name)
        elif aubinage and name in box.signals.showing:
            frame.kept.add(name)

    def run_relays(self) -> None:
        box, frame = self.box, self.frame
        if "form-route" not in box.working.moves and not box.working.automatic:
            return
        while True:
            steps = frame.automatic() or [
                ("command-route", name) for name in self.stored if not frame.blocked("command-route", name)
            ]
            if not steps:
                return
            do, part = steps[0]
            self.work(do, part)
            if do == "command-route":
                self.stored.remove(part)
                box.traffic.reserve()

    def breach(self, move: Move) -> str:
        frame, name = self.frame, move.part
        if move.do not in ("replace-signal", "unlock-route") or name not in self.plan.roads:
            return ""
        if frame.blocked(move.do, name):
            return ""
        if move.do == "replace-signal" and frame.trains.get(name) == ON and not self.box.working.detection:
            return "102.1"
        road = self.plan.roads[name]
        if move.do == "unlock-route" and self.box.traffic.live(name) and not self.box.traffic.quiet(road):
            return "102.2"
        waiting = name in frame.locked and frame.stage.get(name) in (OPEN, WARNED) and name not in frame.used
        return "138.4" if move.do == "replace-signal" and waiting and name in frame.through else ""
