"""The trains, as the box sees them: which route each one needs, and whether the way beyond is free."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.box import Road
from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.events import Bulletin, Event, Order, Signal
from blockpost.line.inputs import Sight
from blockpost.line.layout import WRONG, block_signal
from blockpost.post.box.slots import button
from blockpost.post.station import Visit
from blockpost.post.station.tracks import Tracks

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

STANDING_MS = 10 * SECOND
RUNNING_MS = 2 * MINUTE
"""How long a route is left alone after its signal is put back, with its train standing or not."""


class Berths(Tracks):
    """Two trains too long for their tracks must not each stand across the other's way out."""

    def __init__(self, box: SignalBox) -> None:
        super().__init__(box.post.layout, box.place)
        self.expect(train for train in self.layout.scenario.trains if train.added is None)
        self._plan = box.plan

    def choose(self, visit: Visit, wanted: int = 0) -> int:
        if not visit.track and self._overhangs(visit):
            for other in self.held.values():
                if self._overhangs(other) and self._blocks(visit, other) and self._blocks(other, visit):
                    return 0
        return super().choose(visit, wanted)

    def _overhangs(self, visit: Visit) -> bool:
        return bool(visit.from_ and visit.toward) and visit.call.train.length > self.place.loop_m

    def _blocks(self, one: Visit, two: Visit) -> bool:
        """Whether one train's way in crosses the other's way out, on any of their tracks."""
        plan, tracks = self._plan, self.place.tracks_for
        ways_in = [plan.road("arrival", one.from_, n) for n in tracks(one.from_, one.toward)]
        ways_out = [plan.road("departure", two.toward, n) for n in tracks(two.from_, two.toward)]
        return any(a and b and b.id in plan.conflicts[a.id] for a in ways_in for b in ways_out)


class Traffic:
    def __init__(self, box: SignalBox) -> None:
        self.box, self.post, self.frame, self.plan = box, box.post, box.frame, box.plan
        self.halted: set[str] = set()
        """The trains that stand at a home signal."""
        self.orders: dict[str, str] = {}
        """The train that holds a written order, by route."""
        self.shunts: list[str] = []
        """The movements without signals that the station master has asked for."""
        self.to_test: list[str] = []
        """The points that such a movement has run over."""
        self.dropped: dict[str, int] = {}
        """When each route last stopped giving a train authority, or was cleared by one."""
        self._coming: dict[tuple[str, bool], list[str]] = {}
        self._papers: dict[str, str] = {}
        """Where each train that holds one of the block's bulletins or orders is bound."""
        self._running: dict[tuple[str, str], str] = {}
        self._roads: dict[tuple[str, str, int, bool], Road] = {
            (r.kind, r.neighbour, r.track, r.wrong_line): r for r in self.plan.roads.values()
        }
        self._blocks = {block_signal(n): n for n in box.place.neighbours}

    def through_roads(self) -> set[str]:
        """The routes of the main line, where it has automatic block on both sides."""
        place, sides = self.box.place, self.plan.sides
        automatic = [n for n in place.neighbours if self.post.layout.links[place.id, n].system.steady]
        names = set()
        for from_ in automatic:
            if toward := next((n for n in automatic if sides[n] != sides[from_]), ""):
                track = place.tracks_for(from_, toward)[0]
                names.add(self._roads["arrival", from_, track, False].id)
                names.add(self._roads["departure", toward, track, False].id)
        return names

    # Inputs.

    def see(self, sight: Sight, wrong_line: bool) -> None:
        what, train = sight.what, sight.train
        if what in ("approach", "halt_in"):
            coming = self._coming.setdefault((sight.side, wrong_line), [])
            if train not in coming:
                coming.append(train)
            if what == "halt_in":
                self.halted.add(train)
        elif what == "head_in":
            self._forget(train)
            self._enter("arrival", sight, wrong_line)
        elif what == "head_out":
            self._papers.pop(train, None)
            self.box.slots.pressed.discard(button(sight.side))
            self._enter("departure", sight, wrong_line)
        elif what in ("tail_in", "tail_out"):
            self._leave(self._running.pop((train, "arrival" if what == "tail_in" else "departure"), ""))
        elif what == "ended":
            self._forget(train)

    def _forget(self, train: str) -> None:
        self.halted.discard(train)
        for coming in self._coming.values():
            if train in coming:
                coming.remove(train)

    def _enter(self, kind: str, sight: Sight, wrong_line: bool) -> None:
        self.orders = {name: train for name, train in self.orders.items() if train != sight.train}
        way = "Entrée, venant de {}, voie {}" if kind == "arrival" else "Sortie vers {}, de la voie {}"
        if road := self._roads.get((kind, sight.side, sight.track, wrong_line)):
            text = way.format(sight.side, sight.track) + ", à contrevoie" * wrong_line
            self.box.books.block(text, sight.train)
            self._running[sight.train, kind] = road.id
            self.frame.enter(road.id)

    def _leave(self, name: str) -> None:
        if name:
            self.frame.leave(name)
            self.dropped[name] = self.post.now

    def shunted(self, name: str) -> None:
        if name in self.plan.roads:
            self._leave(name)
            self.to_test = [point for point, _ in self.plan.roads[name].path.lies]

    def observe(self, event: Event) -> None:
        if type(event) is Bulletin:
            self._papers[event.train] = event.toward
        elif type(event) is Order and (toward := self._blocks.get(event.signal.removeprefix(WRONG))):
            self._papers[event.train] = toward
        elif type(event) is not Signal or event.signal not in self._blocks:
            return
        if self.frame.stage:
            # The block's relays follow ours, so ours need another turn.
            self.post.reached(self.post.now + 1)

    # What follows from them.

    def first(self, from_: str, wrong_line: bool) -> Visit | None:
        """The nearest train in sight on a running line."""
        for train in self._coming.get((from_, wrong_line), ()):
            if visit := self.box.visits.get(train):
                return visit
        return None

    def papered(self, toward: str) -> Visit | None:
        """The train that the block has authorised in writing to leave this way."""
        for train, bound in self._papers.items():
            if bound == toward and (visit := self.box.visits.get(train)) and visit.inside is not None:
                return visit
        return None

    def train_of(self, road: Road) -> Visit | None:
        """The train that would take this route if its signal cleared."""
        if road.kind == "arrival":
            return self.first(road.neighbour, road.wrong_line)
        visit = self.box.tracks.held.get(road.track)
        return visit if road.kind == "departure" and visit and not visit.leaving else None

    def stands(self, road: Road) -> Visit | None:
        visit = self.train_of(road)
        standing = visit and (visit.train in self.halted if road.kind == "arrival" else visit.standing)
        return visit if standing else None

    def approached(self, road: Road) -> bool:
        """Whether a train is in the approach zone of the route's signal."""
        visit = self.train_of(road)
        return visit is not None and (road.kind == "arrival" or self.box.routed.get(road.neighbour) is visit)

    def live(self, name: str) -> bool:
        """Whether a route is made or secured, and still waits for its train."""
        frame = self.frame
        made = name in frame.secured or (name in frame.stage and name not in frame.used)
        return made and name not in frame.trains

    def slot(self, road: Road) -> bool:
        """Whether the track or the section beyond the route may take its train."""
        box = self.box
        permanent = road.id in self.frame.permanent
        if permanent and box.spec.permanent == "handle" and not self.approached(road):
            return False
        if road.kind != "arrival":
            return permanent or road.kind == "shunt" or self._released(road)
        holder, first = box.tracks.held.get(road.track), self.train_of(road)
        if first:
            return holder is first
        if road.wrong_line and not box.wrong.receives(road.neighbour):
            return False
        return holder is None or (holder.from_ == road.neighbour and holder.inside is None)

    def _released(self, road: Road) -> bool:
        box, toward = self.box, road.neighbour
        papered = self.papered(toward)
        visit = papered or box.routed.get(toward)
        if visit and visit.track != road.track:
            return False
        if road.wrong_line:
            return box.wrong.released(toward)
        if box.wrong.routed(toward) or box.wrong.receives(toward):
            return False
        if papered or self.post.aspects.get(block_signal(toward), "stop") != "stop":
            return True
        # An automatic panel protects its own section, and a driver may have to pass it at stop.
        return visit is not None and visit.standing and self.post.sides[toward].link.system.steady

    def reserve(self) -> None:
        """A train in sight is given the track to which its route is made."""
        box = self.box
        for name in (*self.frame.stage, *sorted(self.frame.secured)):
            road = self.plan.roads[name]
            visit = self.train_of(road) if road.kind == "arrival" and self.live(name) else None
            if visit and visit.track != road.track and box.tracks.choose(visit, road.track):
                box.tracks.give(visit, road.track)
                if box.routed.get(visit.toward) is visit:
                    box.announce_route(visit)
        # With a lock missing, a signal may be pulled for a route that has not been made.
        names = self.plan.roads if "box-interlock" in box.faults.active else self.frame.stage
        made = (self.plan.roads[name] for name in names)
        self.frame.slots = {road.id for road in made if self.slot(road) and box.slots.receives(road)}

    def quiet(self, road: Road) -> bool:
        """Whether no train can still be coming on the strength of a signal that has been put back."""
        if road.id not in self.dropped:
            return True
        wait_ms = STANDING_MS
        if not self.stands(road):
            trains = [visit.call.train for visit in self.box.visits.values()]
            braking_ms = max((round(SECOND * t.speed / 3.6 / t.braking) for t in trains), default=0)
            wait_ms = max(RUNNING_MS, braking_ms + STANDING_MS)
        return self.post.reached(self.dropped[road.id] + wait_ms)

    def wanted(self) -> list[Road]:
        """The routes that trains are waiting for, those already begun first."""
        roads = [self.plan.roads[name] for name in self.shunts]
        for neighbour in self.box.place.neighbours:
            if road := self._departure(neighbour):
                roads.append(road)
        roads += [road for line, trains in self._coming.items() if trains and (road := self._arrival(*line))]
        if len(roads) > 1:
            roads.sort(key=lambda road: not self.live(road.id))
        return roads

    def _arrival(self, from_: str, wrong_line: bool) -> Road | None:
        box, visit = self.box, self.first(from_, wrong_line)
        if visit is None or (not wrong_line and self.post.sides[from_].holds_home()):
            return None
        road = self._roads.get(("arrival", from_, box.tracks.choose(visit), wrong_line))
        if road and road.id not in self.frame.secured and box.troubles.bars(road):
            # Art. 244: the service is arranged so as not to need the point in its failed position.
            for track in box.place.tracks_for(from_, visit.toward):
                other = self._roads.get(("arrival", from_, track, wrong_line))
                if other and not box.troubles.bars(other) and box.tracks.choose(visit, track):
                    return other
        return road

    def _departure(self, toward: str) -> Road | None:
        box = self.box
        visit = (self._papers and self.papered(toward)) or box.routed.get(toward)
        if visit is None or (visit.inside is None and box.homes.get(visit.from_) != visit.track):
            return None
        road = self._roads.get(("departure", toward, visit.track, box.wrong.routed(toward) is visit))
        return road if road and self._released(road) else None
