"""A panel at work in a post: its circuits, its defects, and what it shows to drivers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.events import Device
from blockpost.line.scenario.nord import Nord
from blockpost.post.systems.nord_automatic import relays
from blockpost.post.systems.nord_automatic.relays import Circuits, Display

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

ASPECTS = {"absolute": "stop", "semaphore": "stop"}


class Panel:
    def __init__(self, post: PostCore, site: siting.Panel, nord: Nord) -> None:
        self.post = post
        self.site = site
        self.is_entry = site.part == siting.ENTRY
        at_station = site.part == siting.EXIT and post.place.tracks and nord.lighting == "approach"
        self.lighting = "exit" if at_station else nord.lighting
        self.colours = siting.COLOURS[nord.colours]
        self.occupied = False
        self.pedal = False
        """Struck by a train that has not yet reached the panel."""
        self.hands: set[str] = set()
        """Who wants the sealed switch at stop."""
        self.defects: frozenset[str] = frozenset()
        self.display: Display = self._work(Circuits(), self.defects)
        self.feeding = False
        self._faults: dict[int, str] = {}
        self._worked: tuple[Circuits, int] | None = None
        self._lamps = ""
        self._track = 0

    @property
    def track_up(self) -> bool:
        return relays.track_relay(self.occupied, self.defects) if self.defects else not self.occupied

    def tell(self, device: str, state: str) -> None:
        site = self.site
        self.post.emit(Device(self.post.now, site.post, f"{device} {site.signal}", state, site.side))

    def fail(self, index: int, defect: str, active: bool) -> None:
        if active:
            self._faults[index] = defect
        else:
            self._faults.pop(index, None)
        self.defects = frozenset(self._faults.values())
        self._worked = None

    def blame(self, defect: str) -> None:
        """Record that a defect changed something that the panel itself does not show."""
        for index, name in self._faults.items():
            if name == defect:
                self.post.hit(index)

    def turn_switch(self, who: str, to_stop: bool) -> None:
        before = bool(self.hands)
        (self.hands.add if to_stop else self.hands.discard)(who)
        if bool(self.hands) != before:
            self.tell("switch", "stop" if self.hands else "automatic")

    def forget(self) -> None:
        """The post was down, so all must be shown afresh."""
        self._worked, self._lamps = None, ""

    def settle(self, circuits: Circuits, track: int = 0) -> None:
        """Follow the circuits. `track` is where the road beyond an entry panel leads."""
        if (circuits, track) == self._worked:
            return
        self._worked = circuits, track
        display = self.display = self._work(circuits, self.defects)
        self.feeding = relays.feeds(display.indication, short=self.site.short)
        for index, defect in self._faults.items():
            if self._work(circuits, self.defects - {defect})[1:] != display[1:]:
                self.post.hit(index)
        aspect = ASPECTS.get(display.indication, display.indication)
        if track != self._track:
            self._track = track
            self.tell("road", str(track))
            if aspect != "stop":
                # The same aspect to another track is news too.
                self.post.aspects.pop(self.site.signal, None)
        self.post.show(self.site.signal, aspect, 0 if aspect == "stop" else track)
        lamps = " ".join([*(self.colours.get(lamp, lamp) for lamp in display.lit), display.plate])
        if lamps != self._lamps:
            self._lamps = lamps
            self.tell("lamps", lamps)

    def _work(self, circuits: Circuits, defects: frozenset[str]) -> Display:
        return relays.work(circuits, defects, self.lighting, entry=self.is_entry)

    def view(self) -> dict[str, Any]:
        site, display = self.site, self.display
        return {
            "signal": site.signal,
            "part": site.part,
            "km": site.km,
            "indication": display.indication,
            "lit": display.lit,
            "plate": display.plate,
            "relays": display.relays._asdict(),
            "switched": bool(self.hands),
        }
