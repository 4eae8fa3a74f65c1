"""One panel as it stands beside the line: its lamps, its track circuit and its pedal."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.events import Device
from blockpost.line.inputs import Sense
from blockpost.line.scenario.schema import Section
from blockpost.orchestrator.world.track import Body

if TYPE_CHECKING:
    from blockpost.orchestrator.world.world import World


class Face(NamedTuple):
    """What a driver can make out."""

    light: str
    """"clear", "warning", "call-on", "stop", or empty when no main lamp burns."""
    oeilleton: bool
    passable: bool
    """The plate reads F."""


@cache
def read(lamps: str, colours: int) -> Face:
    *lit, plate = lamps.split()
    meanings = {glass: light for light, glass in siting.COLOURS[colours].items()}
    meanings |= {"red": "stop", "second-red": "stop", "call-on": "call-on"}
    return Face(
        next((meanings[lamp] for lamp in lit if lamp in meanings), ""), "oeilleton" in lit, plate == "F"
    )


class Lineside:
    def __init__(self, world: World, site: siting.Panel, section: Section) -> None:
        self.world = world
        self.site = site
        self.is_entry = site.part == siting.ENTRY
        self.mast = world.mast(site.post, site.signal)
        self.face = Face("", oeilleton=False, passable=not self.is_entry)
        self.road = 0
        """The track to which the points beyond an entry panel are set and locked."""
        self._colours = siting.equipment(section).colours
        self._bodies: list[Body] = []

    @property
    def indication(self) -> str:
        """What the relays command, whatever the lamps do."""
        if self.mast.aspect != "stop":
            return self.mast.aspect
        return "semaphore" if self.face.passable else "absolute"

    def record(self, device: str, state: str, train: str = "") -> None:
        site = self.site
        self.world.emit(Device(self.world.now, site.post, f"{device} {site.signal}", state, site.side, train))

    def sense(self, state: str) -> None:
        self.world.tell(self.site.post, Sense(self.site.signal, state, self.site.side))

    def show(self, lamps: str) -> None:
        self.face = read(lamps, self._colours)
        if self.mast.watchers:
            self.mast.changed()

    def set_road(self, track: int) -> None:
        self.road = track
        self.mast.track = track or self.mast.track
        self.mast.changed()

    def fall(self) -> None:
        """Its post is down, so it shows the most restrictive indication that it has."""
        lamps = "red second-red NF" if self.is_entry else "red oeilleton F"
        self.record("lamps", lamps)
        self.show(lamps)

    def enter(self, body: Body, how: str) -> None:
        """A station's own track circuit is worked by what its post sees."""
        self.record("section", how, body.id)
        if not self.is_entry:
            self._bodies.append(body)
            self.sense("occupied")

    def leave(self, body: Body) -> None:
        if body in self._bodies:
            self._bodies.remove(body)
            self.record("section", "left", body.id)
            if not self._bodies:
                self.sense("free")
