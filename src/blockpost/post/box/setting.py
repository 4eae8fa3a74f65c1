"""The next step toward letting a train go: by its signal if that can be had, or else by written order."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msgspec.structs import replace

from blockpost.line.box import Road
from blockpost.post.box.frame import ON
from blockpost.post.box.seals import LOST
from blockpost.post.box.staff import advice
from blockpost.post.box.workings import FORMED, NORMAL_STAGE, OPEN, SET
from blockpost.post.part import SOON, Advice

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

WORDS = {
    "throw-point": "Throw point {}.",
    "bolt-point": "Lock point {}.",
    "unbolt-point": "Take the lock of point {} out.",
    "form-route": "Turn the handle of route {} to 30°.",
    "command-route": "Press the key of route {}.",
    "lock-route": "Set route {}.",
    "clear-signal": "Clear the signal of route {}.",
    "clear-distant": "Clear the distant signal of route {}.",
    "free-signal": "Turn the closing key of signal {} back.",
}


class Setting:
    def __init__(self, box: SignalBox) -> None:
        self.box, self.frame, self.plan, self.working = box, box.frame, box.plan, box.working

    def advise(self, wanted: list[Road]) -> Advice | None:
        frame, claimed = self.frame, []
        for road in wanted:
            name = road.id
            made = name in frame.stage or name in frame.secured
            if not self.box.traffic.live(name) if made else name in frame.trains:
                continue
            rivals = self.plan.conflicts[name]
            if any(
                r in frame.stage or r in frame.secured or r in claimed or frame.trains.get(r) == ON
                for r in rivals
            ):
                continue
            claimed.append(name)
            if found := self._advance(road):
                return found
        return None

    def _advance(self, road: Road) -> Advice | None:
        box, frame, name = self.box, self.frame, road.id
        if name in box.signals.showing:
            return self._finish(road)
        if name in box.traffic.orders or any(circuit in box.ground.under for circuit in road.circuits):
            return None
        if box.remedies.trailed(road):
            return None
        if name in frame.secured:
            return self._by_order(road)
        running = any(box.ground.points[point].running for point in road.needs)
        if box.power.settling or (running and all(self._set(road, point) for point in road.needs)):
            return None
        for point in road.needs if box.troubles.open else ():
            trouble = box.troubles.open.get(("point", point))
            if trouble and box.troubles.remedy(trouble):
                return None
        if self._hopeless(road):
            return self._secure(road)
        return box.slots.press(road) if box.slots.needs_button(road) else self._by_signal(road)

    def _set(self, road: Road, point: str) -> bool:
        return self.frame.levers[point] == road.needs[point]

    def _finish(self, road: Road) -> Advice | None:
        frame, name = self.frame, road.id
        if "clear-distant" in self.working.moves and not frame.blocked("clear-distant", name):
            return self.attempt("clear-distant", name)
        if name in frame.through and name not in frame.freed and not frame.blocked("set-permanent", name):
            wanted = [other.id for other in self.box.traffic.wanted()]
            if not self.box.restoring.in_the_way(road, wanted):
                return advice("set-permanent", name, "137", f"Make route {name} permanent.")
        return None

    # By signal.

    def _hopeless(self, road: Road) -> bool:
        box, frame, troubles = self.box, self.frame, self.box.troubles
        if not road.signal or not frame.powered or not frame.by_hand.isdisjoint(road.needs):
            return True
        if not troubles.open:
            return False
        # A lever with an electric lock has a sealed button to free it (art. 111 and 112).
        by_button = self.working.taster and (road.id in frame.freed or road.id not in frame.stage)
        if troubles.has("signal", road.signal) or troubles.has("flashing", road.signal):
            return True
        if box.slots.needs_order(road) or (troubles.has("coupling", road.id) and not by_button):
            return True
        for point, lie in road.needs.items():
            if self._stuck(road, point):
                return True
            astray = box.ground.points[point].lie != lie
            if self._set(road, point) and troubles.failing(point) and (astray or not by_button):
                return True
        return False

    def _stuck(self, road: Road, point: str) -> bool:
        """Whether the point cannot be thrown or locked as the route needs, by what has been found."""
        troubles, bolted = self.box.troubles, point in self.frame.bolted
        trouble = troubles.open.get(("point", point))
        if troubles.has("trailed", point):
            return True
        if not self._set(road, point) and (
            (trouble and trouble.stiff) or (bolted and troubles.has("lock", point))
        ):
            return True
        return troubles.has("lock", point) and point in road.locks and not bolted

    def _by_signal(self, road: Road) -> Advice | None:
        frame, name, moves = self.frame, road.id, self.working.moves
        stage = frame.stage.get(name, NORMAL_STAGE)
        if road.signal in frame.held_signals:
            return self.attempt("free-signal", road.signal)
        if stage == NORMAL_STAGE:
            for do in ("form-route", "command-route"):
                if do in moves:
                    return self.attempt(do, name)
        if stage <= FORMED:
            for point in road.needs:
                if not self._set(road, point):
                    return self.throw(point)
            for point in road.locks if self.working.bolts else ():
                if point not in frame.bolted:
                    return self.attempt("bolt-point", point)
            return self.attempt("lock-route", name)
        if stage == SET:
            return self.attempt("clear-signal", name)
        return self._free_circuit(road) if stage >= OPEN else None

    def throw(self, point: str, *, sealed: bool = True) -> Advice | None:
        return self.attempt(
            "unbolt-point" if point in self.frame.bolted else "throw-point", point, sealed=sealed
        )

    def attempt(self, do: str, part: str, *, sealed: bool = True) -> Advice | None:
        """A move, or what must be done about the lock that stands in its way."""
        box, frame = self.box, self.frame
        lock = frame.blocked(do, part)
        if lock is None:
            made = advice(do, part, self.working.setting, WORDS[do].format(part), SOON)
            return replace(made, takes_ms=0) if frame.tasted == part else made
        untried = lock.name == "coupling" and self.working.taster and not box.troubles.has("coupling", part)
        if lock.name == "taster" or (untried and frame.tasted != part):
            return advice("press-taster", part, lock.article, f"Press the taster of {part}.", SOON)
        if not sealed:
            return None
        if lock.name == "lost":
            return advice(
                "press-sealed", LOST, "223", "Reset the lost-command device with its sealed key.", SOON
            )
        if lock.name == "clear":
            return self._free_circuit(self.plan.roads[part])
        if lock.name == "rail" and self.working.detection and not box.ground.fouled(part):
            why = f"Nothing is on point {part}: use its sealed button."
            pressed = advice("press-sealed", part, "110" if self.working.taster else "235", why, SOON)
            return box.staff.with_master(pressed) if self.working.taster else pressed
        if lock.name in ("detected", "coupling") and self.working.taster and do == "lock-route":
            why = f"The route has been walked: use the sealed button of {part}."
            return box.staff.with_master(advice("press-sealed", part, lock.article, why, SOON))
        return None

    def _free_circuit(self, road: Road) -> Advice | None:
        for circuit in road.circuits:
            if circuit in self.frame.occupied and circuit not in self.frame.freed:
                why = f"Track circuit {circuit} is seen to be clear: use its sealed button."
                return self.box.staff.with_master(advice("press-sealed", circuit, "240", why, SOON))
        return None

    # By written order, or by hand signal.

    def _secure(self, road: Road) -> Advice | None:
        why = f"Have the handles of route {road.id} secured."
        return self.box.staff.with_master(advice("secure-route", road.id, "226", why, SOON))

    def _by_order(self, road: Road) -> Advice | None:
        box = self.box
        if box.staff.job:
            return None
        if found := box.remedies.unsafe(road):
            return self._make_safe(road, *found)
        if not road.signal:
            return box.staff.with_master(advice("wave-on", road.id, "226", "Have the engine waved on.", SOON))
        visit = box.traffic.stands(road)
        if visit is None or not box.traffic.slot(road):
            return None
        why = f"Have train {visit.train} ordered past signal {road.signal}."
        written = advice("write-order", road.id, "236" if self.working.motors else "105", why, SOON)
        return box.staff.with_master(replace(written, move=replace(written.move, train=visit.train)))

    def _make_safe(self, road: Road, point: str, lie: str) -> Advice | None:
        box, frame, blades = self.box, self.frame, self.box.ground.points[point]
        if blades.running or box.ground.fouled(point):
            return None
        workable = frame.powered or not self.working.motors
        if workable and not (blades.by_hand or blades.fuse_out or self._stuck(road, point)):
            if not self._set(road, point):
                return self.throw(point)
            if box.remedies.seen(point) == blades.lie == lie:
                return self.attempt("bolt-point", point)
        article = box.remedies.by_hand
        if self.working.motors and not blades.fuse_out:
            return advice("pull-fuse", point, article, f"Take out the fuse of point {point}.", SOON)
        if blades.lie == lie:
            made = advice("clamp-point", point, article, f"Have point {point} clamped.", SOON)
        elif blades.clamped:
            made = advice(
                "unclamp-point", point, article, f"Have the clamp of point {point} taken off.", SOON
            )
        else:
            made = advice("crank-point", point, article, f"Have point {point} moved by hand.", SOON, lie)
        return box.staff.with_master(made)
