"""A driver's conduct at the panels (Nord II.1, IV).

He knows only what the lamps have told him. He reads the next panel once it is lit and in sight; until
then he goes by the one before. So he brakes from a warning, and a panel that falls to red or stays
dark after a clear one takes him by surprise.
"""

from __future__ import annotations

from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.events import Authority
from blockpost.line.inputs import Sight
from blockpost.orchestrator.world.gates import BlockGate, Gate, HomeGate
from blockpost.orchestrator.world.nord_automatic import engine
from blockpost.orchestrator.world.nord_automatic.lineside import Lineside
from blockpost.orchestrator.world.track import Paper

VISIBLE_M = 800
"""How far a main lamp carries by day. A dark panel is made out only from its pedal."""
GLANCE_MS = 200
GUARD_MS = 45 * SECOND
"""How long the guard takes to get down and read the plate, when the œilleton is out."""
TELEPHONE_MS = 2 * MINUTE
"""A stop at an entry panel is a prolonged one after this long."""
FOULING_M = 25
"""He does not start past a red panel while vehicles are this close beyond it."""
LOOK_AGAIN_MS = 2 * SECOND


class PanelGate(Gate):
    panel: Lineside
    _before: Gate | None = None
    _station_m = 0.0
    _reading = ""
    """The light that he last saw on it."""
    _in_sight = False
    _near = False
    _passed = False
    _plate_read_at: int | None = None

    def place(self, before: Gate | None, station_m: float) -> None:
        """`before` is the signal before it, and `station_m` where he can next speak to a station."""
        self._before, self._station_m = before, station_m
        if before is None:
            self._in_sight = self._near = True
            return
        if self.x - VISIBLE_M > before.x:
            self.train.mark(self.x - VISIBLE_M, self._come_in_sight)
        else:
            self._in_sight = True
        self.train.mark(self.x - siting.PEDAL_M, self._strike_pedal)

    # Seeing.

    def _come_in_sight(self) -> None:
        self._in_sight = True

    def _strike_pedal(self) -> None:
        panel, face = self.panel, self.panel.face
        # The pedal changes nothing on a panel that is lit, except that a station is told.
        if panel.is_entry or not face.light:
            panel.sense("pedal")
        if face.light:
            self._near = True
            return
        before = self._before
        should_be_lit = isinstance(before, PanelGate) and before.x < self.x - 2 * siting.PEDAL_M

        def glance() -> None:
            self._near = True
            if should_be_lit and panel.face.light and not face.oeilleton:
                self._report(siting.LATE)
            self.train.wake()

        self.train.world.after(GLANCE_MS, glance)

    def believed(self) -> str:
        """What he takes the panel to show: "clear", "warning", "call-on" or "stop"."""
        if self._passed:
            return self._reading
        before = self._before
        if not isinstance(before, PanelGate):
            # Coming off another system, he has that system's distant signal.
            return (self.panel.face.light or "stop") if self._near else self.mast.aspect
        if self._in_sight and before._passed:
            wary = self._near or self.train.at_sight
            self._reading = self.panel.face.light or ("stop" if wary else self._reading)
            if self._reading:
                return self._reading
        if before.believed() != "clear":
            return "stop"
        return "clear" if self.panel.site.short else "warning"

    def _report(self, what: str) -> None:
        world, site = self.train.world, self.panel.site
        sight = Sight("report", self.train.id, site.side, text=f"{what}: {site.signal}")
        self.train.mark(self._station_m, lambda: world.tell(site.post, sight))

    # Deciding.

    def shows_proceed(self) -> bool:
        return self.believed() != "stop" or (self.stopped and self._may_pass_at_stop())

    def _may_pass_at_stop(self) -> bool:
        """The œilleton says so at once. Without it, the guard goes by the plate."""
        face, world = self.panel.face, self.train.world
        if not face.passable:
            return False
        if face.oeilleton:
            return True
        if self._plate_read_at is None:
            self._plate_read_at = world.now + GUARD_MS
            world.after(GUARD_MS, self.train.wake)
        return world.now >= self._plate_read_at

    def waiting_for(self) -> str:
        return f"the panel at km {self.panel.site.km:.1f}"

    # Passing.

    def on_pass(self, authority: Authority, paper: Paper | None) -> None:
        train, panel, light = self.train, self.panel, self.believed()
        self._reading, self._passed = light, True
        how: str = authority if paper else "call-on" if light == "call-on" else "signal"
        if light == "stop" and not paper:
            how = "permissive" if self.stopped and panel.face.passable else "overrun"
        super().on_pass("permissive" if how == "permissive" else authority, paper)
        train.at_sight = how != "signal"
        polarities = engine.POLARITIES[panel.indication]
        heard = engine.sounds(polarities, acknowledged=self.stopped and polarities[1] == "+")
        panel.record("crocodiles", polarities, train.id)
        panel.record("ledard", " ".join(heard), train.id)
        panel.enter(train, how)
        if not panel.is_entry:
            train.mark(self.x + panel.site.length_m, lambda: panel.leave(train), tail=True)
        if self._near and not panel.face.light:
            self._report(siting.DARK)


class ExitGate(PanelGate, BlockGate):
    """A post's first panel. At a station it speaks only to the train whose road is set."""

    def shows_proceed(self) -> bool:
        return self._has_road() and super().shows_proceed()

    def _fouled(self, now: int) -> bool:
        """Whether he can see vehicles just beyond the panel. If so, he watches for them to draw away."""
        train, way = self.train, (self.post, self.call.toward)
        for body in train.world.segment(*way):
            leg = next(leg for leg in body.legs if not leg.post and {leg.from_, leg.to} == set(way))
            if body.at(now)[0] - body.length_m < leg.start_m + FOULING_M:
                if body.moving:
                    train.world.after(LOOK_AGAIN_MS, train.wake)
                body.followers[train] = None
                return True
        return False

    def waiting_for(self) -> str:
        return BlockGate.waiting_for(self)

    def _plan_approach(self) -> None:
        """The station ahead is told by its own board instead."""


class EntryGate(PanelGate, HomeGate):
    def announce(self) -> None:
        self.train.world.tell(self.post, Sight("approach", self.train.id, self.call.from_))

    def _may_pass_at_stop(self) -> bool:
        return super()._may_pass_at_stop() and self.panel.road != 0

    def waiting_for(self) -> str:
        return f"the entry panel of {self.post}"

    def on_halt(self) -> None:
        super().on_halt()
        self.train.world.after(TELEPHONE_MS, self._telephone)

    def _telephone(self) -> None:
        if not self._passed:
            text = f"{siting.WAITING}: {self.signal}"
            self.train.world.tell(self.post, Sight("report", self.train.id, self.call.from_, text=text))
