"""The sealed emergency buttons, their counters, and register E.S. 425."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from blockpost.line.box import Road
from blockpost.line.scenario.schema import Move
from blockpost.post.box.books import MASTER
from blockpost.post.box.frame import ON, PAST
from blockpost.post.box.levers import unknown
from blockpost.post.box.power import BELL_SWITCH, SWITCHES
from blockpost.post.box.workings import cite
from blockpost.post.box.wrong_line import BUTTONS
from blockpost.post.part import Refused

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

LOST = "lost-command"
FIRST_SEAL, SPARE_SEAL = 101, 2001
"""The numbers of the seals fitted at the start, and of those that replace them."""


class Seals:
    def __init__(self, box: SignalBox) -> None:
        self.box, self.frame, self.plan = box, box.frame, box.plan
        self.counters: Counter[str] = Counter()
        self.broken: dict[str, int] = {}
        """The number of each seal that has not been replaced yet."""
        self._numbers: dict[str, int] = {}
        self._next_seal = SPARE_SEAL
        self._protected: set[str] = set()
        """The routes whose handles were sealed because their train had not cleared them."""

    def buttons(self) -> list[str]:
        box, plan = self.box, self.plan
        if not box.working.detection:
            return []
        routes = [name for name, road in plan.roads.items() if road.signal]
        lost = [LOST] * (box.working.automatic and box.spec.lost_commands)
        switches = [*SWITCHES.values(), BELL_SWITCH] * box.working.motors
        return [*plan.points, *plan.circuits, *routes, *lost, *switches, *box.slots.buttons, *box.hump.points]

    def do_press_sealed(self, move: Move) -> Refused | None:
        box, frame, part = self.box, self.frame, move.part
        if part in BUTTONS:
            return box.wrong.unseal(move)
        if not box.working.detection:
            return Refused(cite("101"), "a mechanical frame has no sealed buttons")
        if refused := unknown(part, self.buttons()):
            return refused
        if part in self.plan.roads:
            return self._route(self.plan.roads[part], move.text)
        electric = not box.working.taster
        if part == LOST:
            frame.lost = False
            self.unseal(part, "223", move.text or "dispositif de commande perdue dérangé")
        elif part in SWITCHES.values():
            box.power.emergency.add(part)
            self.unseal(part, "256", move.text or "alimentation interrompue")
        elif part == BELL_SWITCH:
            box.power.emergency.add(part)
            self.unseal(part, "254bis", move.text or "arrêt de la sonnerie d'appel")
        elif part in box.slots.buttons:
            box.slots.pressed.add(part)
            self.unseal(part, "225", move.text or "récepteur de block dérangé")
        elif part in self.plan.circuits:
            frame.freed.add(part)
            article = "224" if box.working.automatic else "240" if electric else "112"
            self.unseal(part, article, move.text or "circuit de voie dérangé")
        elif box.hump.owns(part):
            box.hump.freed.add(part)
            self.unseal(part, "229", move.text or "raté du rail isolé")
        else:
            frame.freed.add(part)
            self.unseal(part, "235" if electric else "110", move.text or "rail isolé dérangé")
        return None

    def _route(self, road: Road, reason: str) -> Refused | None:
        box, frame, name = self.box, self.frame, road.id
        if name in frame.permanent:
            return Refused(cite("139.3"), "the route is permanent")
        if name not in frame.locked:
            if not box.working.taster or name in frame.stage:
                return Refused(cite(box.working.restoring), "the route is not locked")
            article = "112" if frame.proved(name) else "111"
            frame.freed.add(name)
            self.unseal(name, article, reason or "le levier d'itinéraire n'est pas libéré")
            return None
        if box.working.automatic and name in box.signals.showing:
            return Refused(cite("222"), "the signal must first be closed with its key")
        article, why = self._cause(road)
        if frame.trains.get(name) == ON and name not in frame.secured:
            frame.secured.add(name)
            self._protected.add(name)
            box.device(f"handles {name}", "secured")
            box.books.seal(name, "plombage des manettes en protection", "", why, MASTER)
            box.books.finding(name, "manettes immobilisées en position de protection", MASTER)
        frame.release(name)
        self.unseal(name, article, reason or why)
        return None

    def end_protection(self, name: str) -> None:
        """Art. 204 b wants this unsealing in both registers."""
        if name in self._protected:
            self._protected.remove(name)
            self.box.books.seal(
                name, "déplombage des manettes en protection", "", "itinéraire dégagé", MASTER
            )
            self.box.books.finding(name, "manettes en position de protection libérées", MASTER)

    def _cause(self, road: Road) -> tuple[str, str]:
        box, train = self.box, self.frame.trains.get(road.id)
        relay = box.working.automatic
        if train is None:
            return "214" if relay else "203.b", "itinéraire non parcouru"
        if train == ON:
            return "204.b", "itinéraire incomplètement dégagé"
        if road.id in box.signals.worked or box.troubles.has("pedal", road.pedal) or not box.power.control:
            return "222" if relay else "114" if box.working.taster else "239", "itinéraire non libéré"
        return "204.a", "le dernier véhicule occupe la pédale"

    def unseal(self, part: str, article: str, reason: str) -> None:
        box = self.box
        by = MASTER if box.staff.master == "here" else box.books.signaller
        box.staff.keep_master()
        box.applied(article, f"The emergency button of {part} is used.")
        box.books.block(f"Déplombage : {part}, {reason}")
        if box.spec.counters:
            self.counters[part] += 1
            box.device(f"counter {part}", str(self.counters[part]))
            box.books.seal(
                part, "clé de secours", str(self.counters[part]), reason, by, str(self.counters.total())
            )
            return
        if part not in self.broken:
            self.broken[part] = self._numbers.get(part) or FIRST_SEAL + [*self.buttons(), *BUTTONS].index(
                part
            )
            box.device(f"seal {part}", "broken")
        box.books.seal(part, "déplombage", str(self.broken[part]), reason, by)
        if box.staff.master == "here":
            self.reseal()

    def due(self) -> list[str]:
        """The broken seals that the station master can replace. A switch in use stays unsealed."""
        box = self.box
        return [
            part for part in self.broken if part not in box.power.emergency and part not in box.hump.freed
        ]

    def reseal(self) -> None:
        for part in self.due():
            del self.broken[part]
            self.box.device(f"seal {part}", "intact")
            self.box.books.seal(part, "replombage", str(self._next_seal), "", MASTER)
            self._numbers[part] = self._next_seal
            self._next_seal += 1

    def breach(self, move: Move) -> str:
        box, part = self.box, move.part
        if move.do != "press-sealed" or not box.working.detection:
            return ""
        road = self.plan.roads.get(part)
        unused = road is not None and part in self.frame.locked and self.frame.trains.get(part) != PAST
        if road and unused and (part in box.signals.showing or not box.traffic.quiet(road)):
            return "203.b"
        if self.plan.circuit_of.get(part, part) in box.ground.under:
            return "235" if part in self.plan.points else "240"
        if box.staff.master == "here":
            return ""
        masters = (
            ("114", self.plan.roads),
            ("143", BUTTONS),
            ("240", self.plan.circuits),
            ("225", box.slots.buttons),
            ("110", self.plan.points if box.working.taster else ()),
        )
        return next((article for article, parts in masters if part in parts), "")
