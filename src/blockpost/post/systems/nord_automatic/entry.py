"""A station's entry panel, and the central lock that commands it (Nord II).

With the handle at "signals open", a plain through station works by itself: its panel stands open for the
main line, and each train that is announced is given its road. At an end of the line, a junction or a signal
box the panel is at absolute stop until somebody sets a road.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.clock import SECOND
from blockpost.line.inputs import Sight
from blockpost.line.scenario.schema import Move
from blockpost.post.part import Refused
from blockpost.post.station import Visit
from blockpost.post.systems.nord_automatic import lock, relays
from blockpost.post.systems.nord_automatic.lock import Detection, Lock
from blockpost.post.systems.nord_automatic.panel import Panel

if TYPE_CHECKING:
    from blockpost.post.systems.nord_automatic.side import NordSide

ANNULMENT_MS = 30 * SECOND


class Entry:
    def __init__(self, side: NordSide, panel: Panel, *, room_to_stop: bool) -> None:
        post, place = side.post, side.post.place
        self.side, self.post, self.panel = side, post, panel
        self.station = post.station
        self.has_lock = siting.has_lock(post.layout, post.id)
        self.has_call_on = post.id in side.nord.call_on
        self.automatic = side.plain
        self.onward = next((n for n in place.neighbours if n != side.neighbour), "") if self.automatic else ""
        self.main = place.tracks_for(side.neighbour, self.onward)[0] if self.automatic else 0
        self.lock = Lock()
        self.road = 0
        self.road_used = False
        self.approaching = False
        self.alarm = False
        """The bell for two reds that appear with the signals open."""
        self._stands_open = self.automatic and room_to_stop
        self._passed = False
        self._lapses_at = {"annul-approach": 0, "annul-check": 0}
        self._calm: bool | None = None

    # What the station can see.

    def first_outside(self) -> Visit | None:
        """The nearest train that has been announced and is not yet in."""
        first: Visit | None = None
        for visit in self.station.visits.values():
            coming = visit.near is not None and visit.inside is None and visit.from_ == self.side.neighbour
            if coming and (first is None or (visit.near or 0) < (first.near or 0)):
                first = visit
        return first

    def occupied(self, track: int) -> bool:
        visit = self.station.tracks.held.get(track)
        return visit is not None and visit.inside is not None

    def overhung(self) -> bool:
        """Whether a train's tail is still outside. The next must not be given a road, or a turn to leave."""
        rear = self.side.neighbour
        return any(
            v.from_ == rear and v.inside is not None and not v.tail_in for v in self.station.visits.values()
        )

    def free_road(self) -> int:
        """The track to which the next train would run, or 0."""
        return 0 if self.occupied(self.road) else self.road

    def detection(self) -> Detection:
        entering = any(
            visit.from_ == self.side.neighbour
            and visit.inside is not None
            and not (visit.tail_in or visit.standing)
            for visit in self.station.visits.values()
        )
        return Detection(relays.checked(self.panel.display, self.panel.defects), entering)

    def busy(self) -> bool:
        """Whether a road is set, or the station knows of a train that concerns this panel."""
        rear, onward = self.side.neighbour, self.onward
        for visit in self.station.visits.values():
            if visit.from_ == rear or visit.toward == onward or not self.automatic:
                return True
        return self.road != 0

    def stirred(self, busy: bool) -> bool:
        """Whether the station may have changed anything for this panel since this was last asked."""
        before, self._calm = self._calm, None if busy else self._fed(self.main)
        return busy or before != self._calm

    # Inputs.

    def see(self, sight: Sight) -> None:
        self._calm = None
        if sight.what == "head_in":
            self._passed, self.road_used, self.panel.pedal = True, True, False
        elif sight.what == "approach" and sight.train in self.station.visits:
            # A post that was down hears of several trains at one instant, and only this order ranks them.
            self.station.visits[sight.train] = self.station.visits.pop(sight.train)
            self._serve_first()

    def set_road(self, track: int) -> None:
        self.road, self.road_used, self._calm = track, False, None
        if track:
            self._serve_first()

    def _serve_first(self) -> None:
        """A panel cannot tell trains apart: a road is the nearest train's, whichever it was set for."""
        first, station = self.first_outside(), self.station
        if first is None or not self.has_lock:
            return
        for visit in station.visits.values():
            if visit is not first and visit.from_ == first.from_ and visit.track and visit.inside is None:
                station.tracks.take_back(visit)
                if station.routed.get(visit.toward) is visit:
                    del station.routed[visit.toward]
        if self.road and not self.road_used and self.road not in station.tracks.held:
            station.tracks.give(first, self.road)
            if station.routed.get(first.toward) is first:
                station.do_route(Move(do="route", toward=first.toward, train=first.train))

    def operate(self, gesture: str) -> Refused | None:
        if not self.has_lock:
            return Refused("Nord II.3", "there is no central lock here")
        before, after = self.lock, lock.operate(self.lock, gesture, self.detection())
        if isinstance(after, Refused):
            if after.article == "Nord II.3 check":
                self.panel.blame("nord-control check")
            return after
        self.lock = after
        for device, old, new in zip(_DEVICES, _states(before), _states(after), strict=True):
            if old != new:
                self.panel.tell(device, new)
        if gesture in self._lapses_at:
            self._lapses_at[gesture] = self.post.now + ANNULMENT_MS
            self.post.after(ANNULMENT_MS, self._lapse)
        if before.sealed and not after.sealed:
            self.post.after(self.post.layout.settings.technician, self._reseal)
        self.side.disturb()
        self.side.settle()
        return None

    def _lapse(self) -> None:
        if self.post.now >= self._lapses_at["annul-approach"]:
            self.lock = self.lock._replace(approach_annulled=False)
        if self.post.now >= self._lapses_at["annul-check"]:
            self.lock = self.lock._replace(check_annulled=False)

    def _reseal(self) -> None:
        self.lock = self.lock._replace(sealed=True)
        self.panel.tell("seal", "intact")

    # Automatic working.

    def work_station(self) -> None:
        """Take the road back behind a train, set it for the next, and let a through train run on."""
        station, rear = self.station, self.side.neighbour
        user = station.tracks.held.get(self.road)
        if self.road and self.road_used and (user is None or user.tail_in or user.inside is None):
            station.do_close_home(Move(do="close-home", toward=rear))
        if not self.road and (self.lock.handle == "open" or self.lock.pushed):
            visit = self.first_outside()
            if visit and not (self._main_soon_free() or self.overhung()) and station.tracks.choose(visit):
                station.do_open_home(Move(do="open-home", toward=rear, train=visit.train))
        if self.onward not in station.routed and self.side.beyond(self.onward):
            due = [
                v for v in station.visits.values() if v.toward == self.onward and v.track and not v.leaving
            ]
            if len(due) == 1 and due[0].from_ and due[0].call.stop is None:
                station.do_route(Move(do="route", toward=self.onward, train=due[0].train))

    def _main_soon_free(self) -> bool:
        user = self.station.tracks.held.get(self.main)
        if user is None or user.inside is None or user.standing:
            return False
        return user.leaving or (user.call.stop is None and self.station.routed.get(self.onward) is user)

    # Relays.

    def settle(self, approached: bool, approaching: bool) -> None:
        panel, state = self.panel, self.lock
        track = self.free_road()
        # With no train to receive, the panel is an ordinary one over the track last or usually taken.
        idle = not track and (self._stands_open or self.road != 0) and self.first_outside() is None
        watched = track or self.road or self.main
        panel.occupied = self.occupied(watched)
        if idle and watched not in self.station.tracks.held:
            track = watched
        circuits = relays.Circuits(
            occupied=panel.occupied,
            fed=self._fed(track),
            approached=approached or panel.pedal,
            switched=bool(panel.hands),
            closed=state.handle != "open",
            dropped=not panel.display.relays.control,
            held=not (track or (idle and panel.occupied)),
            pushed=state.pushed,
            may_call=self.has_call_on and lock.may_call(state, occupied=self.occupied(self.main)),
        )
        panel.settle(circuits, track)
        self.lock = lock.follow(state, panel.display.indication, approaching=approaching, passed=self._passed)
        self._passed = False
        if (
            state.approach_locked
            and not self.lock.approach_locked
            and self.main not in self.station.tracks.held
        ):
            # The station master may have been waiting to put a train on the main line.
            self.post.reached(self.post.now + bool(self.station.visits))
        alarm = state.handle == "open" and not panel.display.relays.control
        if approaching != self.approaching:
            panel.tell("board", "lit" if approaching else "dark")
        if alarm != self.alarm:
            panel.tell("alarm", "ringing" if alarm else "silent")
        self.approaching, self.alarm = approaching, alarm

    def _fed(self, track: int) -> bool:
        """Whether a train that ran to this track would find the signal at its far end open for it."""
        user = self.station.tracks.held.get(track)
        toward = user.toward if user else self.onward
        if not track or not toward or (self.automatic and track != self.main):
            return False
        if self.station.next_for(toward) is not user:
            return False
        beyond = self.side.beyond(toward)
        if beyond:
            return beyond.outgoing[0].feeding
        return self.post.aspects.get(self.post.sides[toward].signal, "stop") != "stop"

    def view(self) -> dict[str, Any]:
        detection, first = self.detection(), self.first_outside()
        return {
            **self.lock._asdict(),
            "has_lock": self.has_lock,
            "has_call_on": self.has_call_on,
            "road": self.free_road(),
            "train": first.train if first else "",
            "checked": detection.checked,
            "distant": self.lock.approach_locked or detection.entering,
            "near": self.panel.pedal,
            "station_occupied": self.occupied(self.main) or not self.panel.track_up,
            "board": self.approaching,
            "alarm": self.alarm,
        }


_DEVICES = ("handle", "key", "button", "seal")


def _states(state: Lock) -> tuple[str, ...]:
    return (
        state.handle,
        "out" if state.key_out else "in",
        "pressed" if state.pushed else "released",
        "intact" if state.sealed else "broken",
    )
