"""The box's supplies, their standby, and the fire switch (art. 121 to 134, 153, 154 and 253 to 257)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from blockpost.line.clock import SECOND
from blockpost.line.scenario.schema import Move
from blockpost.post.box.workings import cite
from blockpost.post.part import SOON, URGENT, Advice, Refused

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

GENERATOR_MS = 40 * SECOND
POSITIONS = ("mains", "0", "standby")
SWITCHES = {"motor": "standby-150", "control": "standby-40"}
"""The sealed emergency switch for each supply (art. 256)."""
BELL_SWITCH = "supply-bell"
"""The sealed switch that silences the supply bell (art. 254bis)."""


class Power:
    def __init__(self, box: SignalBox) -> None:
        self.box = box
        self.standby = box.spec.standby
        self.switch = "mains"
        self.generator = "stopped"
        self.cut = False
        """The fire switch is open."""
        self.authorised = False
        """The technician allows the current to be restored after a fire."""
        self.emergency: set[str] = set()
        self.mains = self.motor = self.control = True
        self.failed: list[str] = []
        """The supplies whose own voltmeter, but for the emergency switch, stands at zero."""
        self.board = box.working.taster and box.spec.supply == "mains" and self.standby == "battery"
        """It has a charging board for its accumulators (art. 123)."""
        self.charging_switch = True
        self._signed = ""
        """The person who last checked that board on taking duty."""
        self._missed = False

    def refresh(self) -> None:
        box, faults = self.box, self.box.faults
        self.mains = not faults.felt("power", None, "mains")
        self.failed = [m for m in (*SWITCHES, "local", "flat") if faults.felt("power", None, m)]
        self.emergency -= {switch for supply, switch in SWITCHES.items() if supply not in self.failed}
        if not self.alarm:
            self.emergency.discard(BELL_SWITCH)
        if self.switch == "standby":
            fed = self.generator == "running"
        else:
            fed = self.switch == "mains" and (self.mains or self.standby == "battery")
        fed = fed and not self.cut and "local" not in self.failed and "flat" not in self.failed
        before = (self.motor, self.control)
        self.motor, self.control = (
            fed and (supply not in self.failed or (switch in self.emergency and self.standby != "none"))
            for supply, switch in SWITCHES.items()
        )
        if before != (self.motor, self.control):
            box.device("supply", "on" if self.whole else "part" if self.motor or self.control else "off")
            if self.motor and not before[0]:
                box.ground.resume()

    @property
    def whole(self) -> bool:
        return self.motor and self.control

    @property
    def settling(self) -> bool:
        """Whether current is about to come back by the signaller's own hand."""
        return not self.whole and (self.generator == "starting" or self._change_over() is not None)

    @property
    def alarm(self) -> bool:
        """What rings the supply bell. An electric box is warned even when its standby takes over."""
        warned = self.box.working.motors and (not self.mains or bool(self.failed))
        return warned and not self.cut

    @property
    def charging(self) -> bool:
        """Whether the needle of the charging ammeter is off 0."""
        fed = self.mains and self.control and self.charging_switch
        return fed and not self.box.faults.find("power", None, "charger")

    def falters(self) -> bool:
        """Whether this release fails. Weak cells miss every other one (art. 127)."""
        if not self.box.faults.find("power", None, "weak"):
            return False
        self._missed = not self._missed
        return self._missed and self.box.faults.bite("power", None, "weak")

    # Moves.

    def do_charging_switch(self, move: Move) -> Refused | None:
        if not self.board:
            return Refused(cite("123"), "this box has no charging board")
        self.charging_switch = not self.charging_switch
        self.box.device("charging switch", "closed" if self.charging_switch else "open")
        return None

    def do_check_supply(self, move: Move) -> Refused | None:
        if not self.board:
            return Refused(cite("123"), "this box has no charging board")
        if not self.charging_switch:
            return Refused(cite("124"), "the charging switch is open")
        self._signed = self.box.post.holder
        self.box.applied("124", "The charging board is checked, and the block book is signed.")
        self.box.books.block(f"Prise de service, ampèremètre {'en charge' if self.charging else 'à 0'}")
        return None

    def do_switch_supply(self, move: Move) -> Refused | None:
        if self.standby != "generator":
            return Refused(cite("132"), "this box has no generator to change over to")
        if move.code not in POSITIONS or move.code == self.switch:
            return Refused(cite("131"), 'give another position of the switch: "mains", "0" or "standby"')
        if "0" not in (move.code, self.switch):
            return Refused(cite("131"), "the switch must go to 0 first")
        if move.code == "standby" and self.generator != "running":
            return Refused(cite("131"), "the generator's pilot lamp is not lit")
        self.switch = move.code
        self.box.device("supply switch", move.code)
        if move.code == "mains":
            self._generator("stopped")
        return None

    def do_start_generator(self, move: Move) -> Refused | None:
        if self.standby != "generator" or self.generator != "stopped":
            return Refused(cite("131"), "there is no generator at rest")
        if self.switch != "0":
            return Refused(cite("131"), "the switch must go to 0 first")
        self._generator("starting")
        self.box.applied(self._article, "The generator is started.")
        self.box.later(GENERATOR_MS, self._up_to_speed)
        return None

    def _up_to_speed(self) -> None:
        if self.generator == "starting":
            self._generator("running")

    def _generator(self, state: str) -> None:
        if state != self.generator:
            self.generator = state
            self.box.device("generator", state)

    def do_fire_switch(self, move: Move) -> Refused | None:
        if self.cut and not self.authorised:
            return Refused(cite("154"), "only the technician can allow the current to be restored")
        if self.cut and self._movement():
            return Refused(cite("154"), "a movement is being made")
        self.cut, self.authorised = not self.cut, False
        self.box.device("fire switch", "open" if self.cut else "closed")
        if self.cut:
            self.box.applied("153", "All current is cut off.")
            self.box.troubles.notice("fire")
        else:
            self.box.applied("154", "The current is restored, with no movement under way.")
            self.box.troubles.close("fire")
        return None

    def _movement(self) -> bool:
        box = self.box
        return bool(box.traffic.orders) or any(map(box.ground.fouled, box.plan.points))

    # Advice.

    @property
    def _article(self) -> str:
        return {"electromechanical": "134"}.get(self.box.working.name) or (
            "257" if self.box.working.motors else "131"
        )

    def take_duty(self) -> Advice | None:
        """The robot's own turn of duty began before the run."""
        if not self.charging_switch:
            return Advice(Move(do="charging-switch"), cite("124"), "Close the charging switch.")
        if self.board and self.box.post.holder not in ("", "script", "guide", self._signed):
            why = "Check the charging board, and sign the block book."
            return Advice(Move(do="check-supply"), cite("124"), why)
        return None

    def advise(self) -> Advice | None:
        if self.mains and self.switch == "mains" and not (self.box.troubles.open or self.cut):
            return None
        if self.box.troubles.has("fire") and not self.cut:
            return Advice(Move(do="fire-switch"), cite("153"), "Open the fire switch.", rank=URGENT)
        if self.cut and self.authorised and not self._movement():
            return Advice(Move(do="fire-switch"), cite("154"), "Restore the current.", rank=URGENT)
        return self._change_over()

    def _change_over(self) -> Advice | None:
        for supply, switch in SWITCHES.items():
            if supply in self.failed and switch not in self.emergency and self.standby != "none":
                move = Move(do="press-sealed", part=switch)
                return Advice(move, cite("256"), "Unseal the emergency switch and turn it.", rank=SOON)
        wanted = "mains" if self.mains else "standby"
        if self.standby != "generator" or self.switch == wanted:
            return None
        if self.switch == "standby" and self.box.visits and self.generator == "running":
            return None  # Going back through 0 would put the signals to stop.
        if self.switch != "0":
            move, why = Move(do="switch-supply", code="0"), "Put the supply switch to 0."
        elif self.mains:
            move, why = Move(do="switch-supply", code="mains"), "Put the supply switch back to the mains."
        elif self.generator == "stopped":
            move, why = Move(do="start-generator"), "Start the generator."
        elif self.generator == "running":
            move, why = Move(do="switch-supply", code="standby"), "Put the supply switch to standby."
        else:
            return None
        return Advice(move, cite(self._article), why, rank=SOON)

    def view(self) -> dict[str, Any]:
        names = ("standby", "switch", "generator", "cut", "mains", "motor", "control")
        return {name: getattr(self, name) for name in names} | {
            "emergency": sorted(self.emergency),
            "cells": self.box.spec.supply == "cells",
            "weak": bool(self.box.faults.find("power", None, "weak")),
            "board": {"switch": self.charging_switch, "charging": self.charging} if self.board else None,
        }
