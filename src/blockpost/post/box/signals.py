"""The box's signals as drivers see them, and the pedals that release its routes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.box import Road
from blockpost.post.box.frame import ON, PAST

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox


class Signals:
    def __init__(self, box: SignalBox) -> None:
        self.box, self.frame = box, box.frame
        self.showing: set[str] = set()
        """The routes whose signals show proceed."""
        self.worked: set[str] = set()
        """The locked routes whose pedal lamp is lit."""
        self._homes: dict[str, str] = {}
        """The route for which the block has been told that each home signal is off."""

    @property
    def busy(self) -> bool:
        return bool(self.showing or self._homes)

    def restart(self) -> None:
        self.box.traffic.dropped.update(dict.fromkeys(sorted(self.showing), self.box.post.now))
        self.showing.clear()
        self._homes.clear()

    def show(self) -> None:
        roads, frame = self.box.plan.roads, self.frame
        called = [name for name in frame.stage if frame.shows(name) and self._obeys(roads[name])]
        for name in sorted(self.showing.difference(called)):
            self._drop(roads[name])
        for neighbour, name in list(self._homes.items()):
            # To the block, the lever goes back only behind the whole train.
            passed = name not in self.showing and frame.trains.get(name) != ON
            if passed and not self.box.post.sides[neighbour].home_moves(False):
                del self._homes[neighbour], self.box.homes[neighbour]
        for name in called:
            # A signal that has gone back behind a train does not clear again for the same setting.
            if name not in self.showing and name not in frame.trains:
                self._clear(roads[name])

    def _obeys(self, road: Road) -> bool:
        box = self.box
        if not box.faults.active:
            return True
        if box.faults.felt("box-signal", road.signal, "stop"):
            box.troubles.notice("flashing" if road.wrong_line else "signal", road.signal)
            return False
        if box.faults.felt("box-lamp", road.signal, "proceed"):
            box.troubles.notice("lamp", road.signal)
            return False
        if road.id in self.frame.used and box.faults.felt("box-signal", road.signal, "open"):
            box.troubles.notice("replacement", road.signal)
        return True

    def _clear(self, road: Road) -> None:
        box = self.box
        if road.kind == "arrival" and not road.wrong_line:
            side = box.post.sides[road.neighbour]
            if road.neighbour not in self._homes and side.home_moves(True):
                return
            self._homes[road.neighbour], box.homes[road.neighbour] = road.id, road.track
            side.show_home(road.track)
        else:
            box.post.show(road.signal, "clear", road.track)
        self.showing.add(road.id)
        self.worked.discard(road.id)
        box.troubles.close("signal", road.signal)

    def _drop(self, road: Road) -> None:
        box = self.box
        self.showing.discard(road.id)
        if road.id not in self.frame.trains:
            self.frame.kept.discard(road.id)
            box.traffic.dropped[road.id] = box.post.now
        if road.kind == "arrival" and not road.wrong_line:
            box.post.sides[road.neighbour].show_home(0)
        else:
            box.post.show(road.signal, "stop")

    def pedal(self, pedal: str) -> None:
        """The last axle has left a pedal."""
        box, faults = self.box, self.box.faults
        for name in sorted(self.frame.locked):
            road = box.plan.roads[name]
            if road.pedal != pedal or self.frame.trains.get(name) != PAST or not box.power.control:
                continue
            if faults.bite("box-pedal", pedal):
                box.troubles.notice("pedal", pedal)
                continue
            self.worked.add(name)
            box.troubles.close("pedal", pedal)
            if faults.bite("route", name, "release"):
                box.troubles.notice("release", name)
            elif box.power.falters():
                box.troubles.notice("weak")
            elif not faults.bite("box-signal", road.signal, "check"):
                box.troubles.close("release", name)
                self.frame.release(name)
