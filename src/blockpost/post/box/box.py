"""A station with a track layout: it joins the interlocking to the ground, the trains and the block."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from blockpost.line.box import Road, plan_of
from blockpost.line.box.sketch import Sketch, sketch_of
from blockpost.line.box.yard import yard_of
from blockpost.line.events import Applied, Device, Event, Route
from blockpost.line.inputs import Defect, Sense, Sight
from blockpost.line.messages import Message
from blockpost.line.scenario.box import Box
from blockpost.line.scenario.schema import Move
from blockpost.post.box.books import Books
from blockpost.post.box.frame import Frame
from blockpost.post.box.ground import Faults, Ground
from blockpost.post.box.hump import Hump
from blockpost.post.box.levers import Levers
from blockpost.post.box.power import Power
from blockpost.post.box.remedies import Remedies
from blockpost.post.box.restoring import Restoring
from blockpost.post.box.seals import Seals
from blockpost.post.box.setting import Setting
from blockpost.post.box.signals import Signals
from blockpost.post.box.slots import Slots
from blockpost.post.box.staff import Staff
from blockpost.post.box.traffic import Berths, Traffic
from blockpost.post.box.troubles import Troubles
from blockpost.post.box.view import view_of
from blockpost.post.box.workings import WORKINGS, cite
from blockpost.post.box.wrong_lines import WrongLines
from blockpost.post.part import Advice, Refused
from blockpost.post.station import Station, Visit

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

Doing = Callable[[Move], Refused | None]


class SignalBox(Station):
    def __init__(self, post: PostCore) -> None:
        super().__init__(post)
        self.spec = post.place.spec.box or Box()
        self.plan = plan_of(post.layout, post.id)
        self.working = WORKINGS[self.spec.working]
        self.tracks = Berths(self)
        self.frame = Frame(self.plan, self.working)
        self.books = Books(post)
        self.faults = Faults(self)
        self.ground = Ground(self)
        self.power = Power(self)
        self.troubles = Troubles(self)
        self.staff = Staff(self)
        self.traffic = Traffic(self)
        self.signals = Signals(self)
        self.slots = Slots(self)
        self.levers = Levers(self)
        self.seals = Seals(self)
        self.remedies = Remedies(self)
        self.wrong = WrongLines(self)
        self.hump = Hump(self, yard_of(self.spec))
        self.setting = Setting(self)
        self.restoring = Restoring(self)
        self.stirred = False
        """Something has changed that the relays have not yet followed."""
        for owner in (self.power, self.staff, self.levers, self.seals, self.remedies, self.wrong, self.hump):
            for name in dir(owner):
                if name.startswith("do_"):
                    setattr(self, name, self._wired(getattr(owner, name)))

    def _wired(self, doing: Doing) -> Doing:
        """The relays have followed the ground before a move, and they follow the move at once."""

        def do(move: Move) -> Refused | None:
            self._read_ground()
            refused = doing(move)
            self.stirred = True
            self.settle()
            return refused

        return do

    # What its parts use.

    @cached_property
    def sketch(self) -> Sketch:
        return sketch_of(self.plan)

    def device(self, name: str, state: str, train: str = "") -> None:
        self.post.emit(Device(self.post.now, self.post.id, name, state, train=train))

    def applied(self, article: str, text: str, train: str = "", *, noticed: bool = False) -> None:
        self.post.emit(Applied(self.post.now, self.post.id, cite(article), text, "", train, noticed))

    def later(self, delay_ms: int, callback: Callable[[], None]) -> None:
        def call() -> None:
            self.stirred = True
            callback()

        self.post.after(delay_ms, call)

    def awaiting_berth(self) -> list[Visit]:
        return self._unplaced

    # Inputs.

    def start(self) -> None:
        if self.spec.permanent:
            self.frame.through = self.traffic.through_roads()

    def keeps(self, sight: Sight) -> bool:
        return self.wrong.carries(sight.train, sight.side)

    def see(self, sight: Sight) -> None:
        wrong_line = self.keeps(sight)
        super().see(sight)
        self.traffic.see(sight, wrong_line)
        self.wrong.see(sight, wrong_line)

    def sense(self, sense: Sense) -> None:
        self.stirred = True
        if self.hump.owns(sense.device):
            self.hump.sense(sense)
        elif sense.state in ("occupied", "free"):
            self.ground.occupy(sense.device, sense.train, sense.state == "occupied")
        elif sense.state == "worked":
            self.signals.pedal(sense.device)
        elif sense.state == "trailed" and sense.device in self.plan.points:
            self.ground.trail(sense.device)
        elif sense.state == "shunted":
            self.traffic.shunted(sense.device)

    def hear(self, sender: str, message: Message) -> bool:
        return self.wrong.hear(sender, message) or super().hear(sender, message)

    def observe(self, event: Event) -> None:
        self.traffic.observe(event)

    def defect(self, defect: Defect) -> None:
        if defect.fault.post == self.post.id:
            self.faults.take(defect)

    def restart(self, since: int) -> None:
        super().restart(since)
        self.signals.restart()

    # Relays.

    def settle(self) -> None:
        frame = self.frame
        busy = bool(frame.stage or frame.secured or self.signals.busy)
        while busy or self.stirred:
            busy, stirred = False, self.stirred
            self._read_ground()
            self.stirred = False
            self.traffic.reserve()
            self.levers.run_relays()
            self.signals.show()
            if stirred:
                self.troubles.watch()
        self.wrong.settle()
        self.hump.settle()

    def _read_ground(self) -> None:
        frame, ground, faults = self.frame, self.ground, self.faults
        if self.stirred:
            self.power.refresh()
            ground.suffer()
            frame.powered = self.power.control and (self.power.motor or not self.working.motors)
            frame.occupied = ground.shown_occupied()
            frame.by_hand = {point for point, blades in ground.points.items() if blades.by_hand}
            frame.detected = {point: ground.detected(point) for point in ground.points}
            frame.fit(frozenset(faults.parts("box-interlock")))
            frame.dead = faults.parts("route", "coupling")
            frame.deaf = faults.parts("point", "selector")
            frame.sticking = faults.parts("box-signal", "open")

    # The station's own moves.

    def next_for(self, toward: str) -> Visit | None:
        return None if self.wrong.routed(toward) else super().next_for(toward)

    def do_open_home(self, move: Move) -> Refused | None:
        return Refused(
            cite(self.working.setting), "in a signal box, the home signal is worked with its route"
        )

    def do_close_home(self, move: Move) -> Refused | None:
        """The next step in putting the home signal back, whichever lever or key that takes."""
        for name in sorted(self.signals.showing):
            road = self.plan.roads[name]
            if (road.kind, road.neighbour) == ("arrival", move.toward):
                return self._wired(self.levers.do_replace_signal)(self.restoring.put_back(road).move)
        return Refused(cite(self.working.restoring), "the home signal is already at stop")

    def do_route(self, move: Move) -> Refused | None:
        visit = self.visits.get(move.train)
        if visit is None or not visit.track or not visit.toward or visit.leaving:
            return super().do_route(move)
        if self.wrong.holds(visit.toward):
            return Refused(cite("142"), "right-line working has not been restored")
        if not self.wrong.route(visit):
            return super().do_route(move)
        self.routed[visit.toward] = visit
        self.announce_route(visit)
        return None

    def announce_route(self, visit: Visit) -> None:
        wrong_line = self.wrong.routed(visit.toward) is visit
        self.post.emit(Route(self.post.now, self.post.id, visit.toward, visit.track, wrong_line))

    def attend(self) -> None:
        super().attend()
        for name in self.frame.stage:
            if (road := self.plan.roads[name]).kind == "departure" and self.traffic.live(name):
                self._route_by(road)

    def _route_by(self, road: Road) -> None:
        """A departure route that is made, or is permanent, says which train is to leave next."""
        if road.neighbour not in self.routed and (advice := self._dispatch(road.neighbour)):
            visit = self.visits[advice.move.train]
            if visit.track == road.track:
                self.do_route(advice.move)

    def _dispatch(self, toward: str) -> Advice | None:
        return None if self.wrong.holds(toward) else super()._dispatch(toward)

    # Advice.

    def advise(self) -> Advice | None:
        wanted = self.traffic.wanted() if self.visits or self.traffic.shunts else []
        advice = (
            self.power.advise()
            or self.hump.advise()
            or self.restoring.advise(wanted)
            or self.setting.advise(wanted)
        )
        if advice is None and self.visits:
            advice = next(filter(None, map(self._dispatch, self.place.neighbours)), None)
        advice = advice or self.wrong.advise() or self.staff.advise(wanted)
        return advice or self.restoring.tidy(wanted) or self.power.take_duty()

    def breach(self, move: Move) -> str:
        article = self.remedies.breach(move) or self.seals.breach(move) or self.levers.breach(move)
        return article and cite(article)

    def view(self) -> dict[str, Any]:
        return super().view() | view_of(self)
