"""What is done when the frame will not do: fuses, the crank, clamps and written orders."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.box import NORMAL, REVERSE, Road
from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.events import Order
from blockpost.line.scenario.schema import Move
from blockpost.post.box.ground import MOVING
from blockpost.post.box.levers import unknown
from blockpost.post.box.workings import SET, cite
from blockpost.post.part import Refused

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

CRANK_MS = MINUTE
CLAMP_MS = 30 * SECOND
LAMP_MS = 2 * MINUTE


class Remedies:
    def __init__(self, box: SignalBox) -> None:
        self.box, self.frame, self.plan, self.ground = box, box.frame, box.plan, box.ground
        self.by_hand = "232bis" if box.working.motors else "108" if box.working.detection else "103"
        """The article on working a point by hand."""

    def _outside(self, move: Move, known: tuple[str, ...], article: str) -> Refused | None:
        """What only the station master may do."""
        staff = self.box.staff
        if refused := unknown(move.part, known):
            return refused
        if staff.master != "here":
            return Refused(cite(article), "the station master is not here")
        return Refused(cite(article), "the station master is busy") if staff.job else None

    # In the cabin.

    def workable(self, point: str) -> Refused | None:
        """Why a point cannot be worked to and fro now."""
        frame = self.frame
        if frame.holders(point, stage=SET):
            return Refused(cite("211"), "a route holds the point")
        if point in frame.by_hand:
            return Refused(cite("211"), "the point is worked by hand")
        if self.plan.circuit_of[point] in frame.occupied or self.ground.fouled(point):
            return Refused(cite("235"), "the point is occupied, or shows so")
        return None

    def do_work_point(self, move: Move) -> Refused | None:
        box, point = self.box, move.part
        if refused := unknown(point, self.plan.points) or self.workable(point):
            return refused
        if point in box.traffic.to_test:
            box.traffic.to_test.remove(point)
        trouble = box.troubles.tried(point)
        if trouble:
            box.applied("211" if box.working.motors else "111", f"Point {point} is worked to and fro.")
        if not (trouble and trouble.stiff):
            self.ground.drive(point)
        elif not self.ground.resists(point):
            box.troubles.close("point", point)
        return None

    def _fused(self, move: Move) -> Refused | None:
        if not self.box.working.motors:
            return Refused(cite("103"), "these points have no motors")
        return unknown(move.part, self.plan.points)

    def do_change_fuse(self, move: Move) -> Refused | None:
        box, point = self.box, move.part
        if refused := self._fused(move):
            return refused
        blades = self.ground.points[point]
        if blades.by_hand:
            return Refused(cite("233"), "the point is worked by hand")
        box.faults.cure("point", point, "fuse")
        box.faults.cure("detection", point, "fuse")
        box.troubles.tried(point)
        box.applied("233", f"The fuses of point {point} are changed.")
        if blades.fuse_out:
            blades.fuse_out = False
            box.device(f"fuse {point}", "in")
        if blades.lie != self.frame.levers[point] and not self.ground.fouled(point):
            self.ground.drive(point)
        return None

    def do_pull_fuse(self, move: Move) -> Refused | None:
        if refused := self._fused(move):
            return refused
        blades = self.ground.points[move.part]
        if blades.fuse_out:
            return Refused(cite("233"), "the fuse is already out")
        blades.fuse_out, blades.running, blades.ammeter = True, 0, "still"
        self.box.device(f"fuse {move.part}", "out")
        return None

    # On the ground.

    def _at_point(self, move: Move) -> Refused | None:
        if refused := self._outside(move, self.plan.points, self.by_hand):
            return refused
        if self.box.working.motors and not self.ground.points[move.part].fuse_out:
            return Refused(cite("232bis"), "the motor's fuse must be taken out first")
        return None

    def _disturbs(self, point: str, lie: str) -> Refused | None:
        if self.ground.fouled(point):
            return Refused(cite(self.by_hand), "a vehicle is on the point")
        if self.frame.holders(point, lie):
            return Refused(cite(self.by_hand), "a route holds the point")
        return None

    def do_crank_point(self, move: Move) -> Refused | None:
        point, lie = move.part, move.code
        if refused := self._at_point(move):
            return refused
        if lie not in (NORMAL, REVERSE):
            return Refused(cite(self.by_hand), 'give the position as code: "normal" or "reverse"')
        if self.ground.points[point].clamped or self.ground.points[point].lie == lie:
            return Refused(cite(self.by_hand), "the point is clamped, or already lies that way")
        if refused := self._disturbs(point, REVERSE if lie == NORMAL else NORMAL):
            return refused
        self.ground.disconnect(point)
        self.ground.lay(point, MOVING)
        self.box.applied(self.by_hand, f"Point {point} is moved by hand.")
        self.box.staff.work(f"crank {point}", CRANK_MS, lambda: self.ground.lay(point, lie))
        return None

    def do_clamp_point(self, move: Move) -> Refused | None:
        point = move.part
        if refused := self._at_point(move):
            return refused
        blades = self.ground.points[point]
        if blades.clamped or blades.lie == MOVING:
            return Refused(cite(self.by_hand), "the point is already clamped, or its blades are not home")
        self.ground.disconnect(point)
        self.box.applied(self.by_hand, f"Point {point} is clamped.")
        self.box.staff.work(f"clamp {point}", CLAMP_MS, lambda: self.ground.clamp(point, True))
        return None

    def do_unclamp_point(self, move: Move) -> Refused | None:
        point = move.part
        if refused := self._outside(move, self.plan.points, self.by_hand):
            return refused
        blades = self.ground.points[point]
        if not blades.clamped:
            return Refused(cite(self.by_hand), "the point is not clamped")
        if refused := self._disturbs(point, blades.lie):
            return refused
        self.ground.clamp(point, False)
        self.box.staff.work(f"unclamp {point}", CLAMP_MS, lambda: None)
        return None

    def do_reconnect_point(self, move: Move) -> Refused | None:
        point = move.part
        if refused := self._outside(move, self.plan.points, self.by_hand) or self._disturbs(point, ""):
            return refused
        if not self.ground.points[point].by_hand:
            return Refused(cite(self.by_hand), "the point is not worked by hand")
        if self.box.troubles.has("trailed", point):
            return Refused(cite("234"), "the technician has not yet passed the trailed point")
        self.ground.reconnect(point)
        self.box.staff.keep_master()
        self.box.books.block(f"Aiguillage {point} remis en service")
        return None

    def do_replace_lamp(self, move: Move) -> Refused | None:
        box, signal = self.box, move.part
        if refused := self._outside(move, self.plan.signals, "130"):
            return refused

        def replaced() -> None:
            box.faults.cure("box-lamp", signal)
            box.troubles.close("lamp", signal)

        box.staff.work(f"lamp {signal}", LAMP_MS, replaced)
        return None

    # Movements with the signal at stop, or with none.

    def _secure(self, move: Move) -> Refused | None:
        if refused := self._outside(move, tuple(self.plan.roads), "226"):
            return refused
        box, name = self.box, move.part
        if lock := self.frame.blocked(move.do, name):
            return Refused(cite(lock.article), lock.why)
        if name in box.traffic.orders or (name in self.frame.secured and self.frame.trains.get(name) == "on"):
            return Refused(cite("226"), "the movement has not been made yet")
        self.frame.apply(move.do, name)
        box.staff.keep_master()
        box.seals.end_protection(name)
        box.device(f"handles {name}", "secured" if name in self.frame.secured else "free")
        if name in self.frame.secured:
            box.applied(
                "221" if box.working.automatic else "226", f"The handles of route {name} are secured."
            )
        return None

    do_secure_route = do_unsecure_route = _secure

    def trailed(self, road: Road) -> bool:
        """Whether the route must wait for the technician to pass one of its points (art. 234)."""
        return any(self.box.troubles.has("trailed", point) for point in road.needs)

    def seen(self, point: str) -> str:
        """How a point is known to lie. With no current, one on rodding is looked at (art. 111)."""
        blades = self.ground.points[point]
        examined = not (self.frame.powered or self.box.working.motors or blades.trailed)
        return blades.lie if examined else self.frame.detected[point]

    def unsafe(self, road: Road) -> tuple[str, str] | None:
        """The first point that the station master, walking the route, would not pass, and how it must lie."""
        frame = self.frame
        for point, lie in road.needs.items():
            blades = self.ground.points[point]
            held = frame.levers[point] == self.seen(point) == lie and not blades.by_hand
            bolted = point in frame.bolted or point not in road.locks or not self.box.working.bolts
            if blades.lie != lie or not (blades.clamped or (held and bolted)):
                return point, lie
        return None

    def do_write_order(self, move: Move) -> Refused | None:
        box = self.box
        article = "236" if box.working.motors else "105"
        signalled = tuple(name for name, road in self.plan.roads.items() if road.signal)
        if refused := self._outside(move, signalled, article):
            return refused
        road = self.plan.roads[move.part]
        visit = box.traffic.stands(road)
        if visit is None or move.train not in ("", visit.train):
            return Refused(cite(article), "no such train stands at that signal")
        if visit.train in box.traffic.orders.values():
            return Refused(cite(article), "the driver already has an order")
        number = box.books.block(f"Ordre de dépassement du signal {road.signal}", visit.train)
        text = f"Ordre n° {number} au train n° {visit.train} de dépasser le signal {road.signal} fermé."
        box.traffic.orders[road.id] = visit.train
        arriving = road.kind == "arrival"
        box.post.emit(Order(box.post.now, box.post.id, visit.train, road.signal, text, arriving, road.track))
        if box.troubles.has("flashing", road.signal):
            article = "145"
        elif road.id in self.frame.permanent:
            article = "139"
        box.applied(article, f"The train is ordered past signal {road.signal}.", visit.train)
        box.staff.keep_master()
        return None

    def do_withdraw_order(self, move: Move) -> Refused | None:
        box = self.box
        if move.part not in box.traffic.orders:
            return Refused(cite("226"), "no driver holds an order for that route")
        train, signal = box.traffic.orders.pop(move.part), self.plan.roads[move.part].signal
        box.traffic.dropped[move.part] = box.post.now
        box.device(f"order {signal}", "withdrawn", train)
        box.books.block(f"Ordre de dépassement du signal {signal} retiré", train)
        return None

    def _shunts(self) -> tuple[str, ...]:
        return tuple(name for name, road in self.plan.roads.items() if road.kind == "shunt")

    def do_order_shunt(self, move: Move) -> Refused | None:
        refused = unknown(move.part, self._shunts())
        if not refused and move.part not in self.box.traffic.shunts:
            self.box.traffic.shunts.append(move.part)
        return refused

    def do_wave_on(self, move: Move) -> Refused | None:
        box, name = self.box, move.part
        if refused := self._outside(move, self._shunts(), "226"):
            return refused
        if name in self.frame.trains:
            return Refused(cite("226"), "the movement has already been made")
        if name in box.traffic.shunts:
            box.traffic.shunts.remove(name)
        self.frame.enter(name)
        box.device(f"shunt {name}", "waved")
        box.applied("226", f"The engine is waved over route {name}.")
        box.books.block(f"Parcours sans signaux : {name}")
        return None

    def breach(self, move: Move) -> str:
        road = self.plan.roads.get(move.part)
        if road is None or move.do not in ("write-order", "wave-on"):
            return ""
        if self.trailed(road):
            return "234"
        sound = road.id in self.frame.secured and self.box.traffic.slot(road) and not self.unsafe(road)
        return "" if sound else "226"
