"""Drivers' reports, the technician, the sealed switches and the power supply.

Late lighting points at the track relay of the panel before, which may be the neighbour's. The technician
who finds that relay stuck up leaves its panel at stop, by the sealed switch, until it is mended.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.clock import MINUTE, SECOND, hhmm
from blockpost.line.events import Device
from blockpost.line.inputs import Defect, Sight
from blockpost.line.messages import Speech
from blockpost.line.scenario.schema import Move
from blockpost.post.part import Advice
from blockpost.post.systems.nord_automatic.panel import Panel

if TYPE_CHECKING:
    from blockpost.post.systems.nord_automatic.side import NordSide

REGISTER = "derangements"
LATE = "allumage tardif"
TELL, NOTED = "late-lighting", "late-lighting-noted"
REPEAT_MS = MINUTE
REPEATS_MAX = 30


class Upkeep:
    def __init__(self, side: NordSide) -> None:
        self.side, self.post = side, side.post
        self._notes: dict[str, tuple[str, str]] = {}
        """What is still to be written down, and the train that said it, by signal."""
        self._called: set[str] = set()
        self._repeats = 0

    def see(self, sight: Sight) -> None:
        what, _, signal = sight.text.partition(": ")
        panel = self.side.panels.get(signal)
        if panel and what == siting.LATE:
            self.side.applied("Nord I.4", f"The driver saw {signal} light late.", sight.train, noticed=True)
            self.note(panel, LATE, sight.train)
        elif panel and what == siting.DARK:
            self.side.applied("Nord II.1", f"The driver found {signal} dark.", sight.train, noticed=True)
            self.note(panel, "panneau éteint", sight.train)

    def hear(self, speech: Speech) -> None:
        if speech.code == TELL:
            self.side.send(Speech(NOTED, text="Allumage tardif noté."))
            self._send_technician(self.side.outgoing[-1])
        elif speech.code == NOTED:
            self._repeats = 0

    def note(self, panel: Panel, text: str, train: str = "") -> None:
        if self._notes.get(panel.site.signal, ("",))[0] != LATE:
            self._notes[panel.site.signal] = text, train

    def advise(self) -> Advice | None:
        for signal in self._notes:
            move = Move(do="report-defect", toward=self.side.neighbour, part=signal)
            return Advice(move, "Nord I.4", "Write the defect down and call the technician.", 5 * SECOND)
        return None

    def view(self) -> list[dict[str, Any]]:
        return [{"signal": s, "text": text, "train": train} for s, (text, train) in self._notes.items()]

    def write(self, panel: Panel, text: str, train: str = "") -> None:
        site = panel.site
        row = {"heure": hhmm(self.post.clock), "panneau": site.signal, "km": f"{site.km:.3f}"}
        self.post.write(REGISTER, {**row, "train": train, "constatation": text})

    # The technician.

    def call(self, panel: Panel, text: str) -> None:
        noted, train = self._notes.pop(panel.site.signal, ("dérangement", ""))
        self.write(panel, text or noted, train)
        if noted == LATE:
            self._suspect_relay_before(panel)
        else:
            self._send_technician(panel)

    def _suspect_relay_before(self, panel: Panel) -> None:
        side = self.side
        chain = side.outgoing if panel in side.outgoing else side.incoming
        if panel is not chain[0]:
            self._send_technician(chain[chain.index(panel) - 1])
        elif chain is side.incoming:
            self._tell_neighbour()
        else:
            for rear in filter(None, (side.beyond(n) for n in self.post.sides if n != side.neighbour)):
                if rear.incoming:
                    rear.upkeep._send_technician(rear.incoming[-1])
                else:
                    rear.upkeep._tell_neighbour()

    def _tell_neighbour(self) -> None:
        idle, self._repeats = not self._repeats, REPEATS_MAX
        if idle:
            self._repeat()

    def _repeat(self) -> None:
        if self._repeats:
            self._repeats -= 1
            self.side.send(
                Speech(TELL, text="Allumage tardif signalé : vérifiez votre dernier relais de voie.")
            )
            self.post.after(REPEAT_MS, self._repeat)

    def _send_technician(self, panel: Panel) -> None:
        if panel.site.signal not in self._called:
            self._called.add(panel.site.signal)
            panel.tell("technician", "called")
            self.post.after(self.post.layout.settings.technician, lambda: self._examine(panel))

    def _examine(self, panel: Panel) -> None:
        self._called.discard(panel.site.signal)
        panel.tell("technician", "arrived")
        if "track-relay up" in panel.defects:
            self.switch(panel, "technician", True)

    def look_again(self, panel: Panel) -> None:
        if "technician" in panel.hands and "track-relay up" not in panel.defects:
            self.switch(panel, "technician", False)

    # The sealed switch.

    def worksite(self, panel: Panel, defect: Defect) -> None:
        if defect.active:
            self.post.hit(defect.index)
        self.switch(panel, f"gang {defect.index}", defect.active)

    def switch(self, panel: Panel, who: str, to_stop: bool) -> None:
        before = bool(panel.hands)
        panel.turn_switch(who, to_stop)
        if panel.hands and not before:
            self.side.applied("Nord I.2", f"The sealed switch puts {panel.site.signal} to stop.")
            self.write(panel, "commutateur de blocage déplombé")
        elif before and not panel.hands:
            self.write(panel, "commutateur de blocage replombé")
        self.side.disturb()


class Supply:
    """Panels on the mains go over to their accumulators, and are dark once those are spent."""

    def __init__(self, side: NordSide) -> None:
        self.side, self.post = side, side.post
        self.state = "mains" if siting.on_mains(side.link.spec) else "battery"
        self._failures: list[int] = []
        self._spent_at = 0

    def mains(self, defect: Defect) -> None:
        if defect.active:
            self._failures.append(defect.index)
            if self.state == "mains":
                self.post.hit(defect.index)
                self._spent_at = self.post.now + self.side.nord.standby
                self.post.after(self.side.nord.standby, self._run_down)
                self._set("standby")
        elif defect.index in self._failures:
            self._failures.remove(defect.index)
            if not self._failures:
                self._set("mains")
        for panel in self.side.panels.values():
            panel.fail(defect.index, "battery", defect.active and self.state == "spent")

    def _run_down(self) -> None:
        if self.state == "standby" and self.post.now >= self._spent_at:
            self._set("spent")
            for panel in self.side.panels.values():
                for index in self._failures:
                    panel.fail(index, "battery", True)
            self.side.disturb()

    def _set(self, state: str) -> None:
        self.state = state
        self.post.emit(Device(self.post.now, self.post.id, "supply", state, self.side.neighbour))
