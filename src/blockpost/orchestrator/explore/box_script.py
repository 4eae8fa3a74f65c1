"""Turns a way to danger in a signal box into a scenario that runs into it."""

from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from blockpost.line.box import Plan, Road
from blockpost.line.clock import HOUR, MINUTE, SECOND
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Action, Expect, Fault, Scenario, Train
from blockpost.post.box.ground import MOTOR_MS
from blockpost.post.box.workings import Working

Step = tuple[str, str, str]
"""Who acts, what he does, and to which part."""

SENT, TAKEN_OVER, FIRST_MOVE = (6 * HOUR + minutes * MINUTE for minutes in (0, 1, 12))
"""The robot accepts the trains that are to arrive. They wait at the home signals for the first move."""
_PUT_BACK = ("replace-signal", "emergency-replace", "unlock-route")
TOO_LATE_MS = 10 * SECOND
"""A running train that is this near a signal cannot stop at it."""
MOVE_MS = 100
ENTER_MS, CLEAR_MS = 15 * SECOND, MINUTE
"""Long enough for a standing train to reach the points, and then to clear them."""


class Script:
    def __init__(self, line: Scenario, plan: Plan, working: Working) -> None:
        self.line, self.plan, self.working = line, plan, working
        self.layout = Layout(line)
        self.place = self.layout.places[plan.post]
        self.now = FIRST_MOVE
        self.actions = [Action(at=TAKEN_OVER, post=plan.post, do="take-over")]
        self.trains: dict[str, Train] = {}
        """By route."""

    def scenario(self, steps: Sequence[Step], missing: Iterable[str]) -> Scenario:
        late = _too_late(steps)
        if late is not None:
            self.now = TAKEN_OVER
        for number, step in enumerate(steps):
            if number == late:
                self.now = self._at_home(self.plan.roads[step[2]]) - TOO_LATE_MS
            self._add(*step)
        return replace(
            self.line,
            start=SENT - 2 * MINUTE,
            end=(self.now // MINUTE + 3) * MINUTE,
            trains=(*self.trains.values(), *self._parked()),
            faults=tuple(
                Fault(kind="box-interlock", at=TAKEN_OVER, post=self.plan.post, part=a) for a in missing
            ),
            actions=tuple(sorted(self.actions, key=lambda action: action.at)),
            expect=Expect(verdict="unsafe"),
        )

    def _add(self, who: str, do: str, part: str) -> None:
        if who == "motor":
            self.now += MOTOR_MS
        elif who == "train":
            self._book(self.plan.roads[part])
            self.now += ENTER_MS if do == "enters route" else CLEAR_MS
        elif who == "closing key":
            self._move("hold-signal", self.plan.roads[part].signal)
        elif do == "clear-signal" and self.plan.roads[part].kind == "departure":
            self._book(self.plan.roads[part])
        if who == "signaller":
            if self.working.taster and (part in self.plan.points or do == "lock-route"):
                self._move("press-taster", part)
            self._move(do, part)

    def _at_home(self, road: Road) -> int:
        """When a train that runs unchecked reaches the route's home signal."""
        self._book(road)
        train, link = self.trains[road.id], self.layout.links[road.neighbour, self.plan.post]
        speed = train.speed / 3.6
        return SENT + round(link.open_m / speed + speed / 2 / train.acceleration) * SECOND

    def _move(self, do: str, part: str) -> None:
        self.now += MOVE_MS
        self.actions.append(Action(at=self.now, post=self.plan.post, do=do, part=part))

    def _book(self, road: Road) -> None:
        """A train waits at the route's signal. One that is to leave already has the line."""
        if road.id in self.trains:
            return
        post, toward, name = self.plan.post, road.neighbour, str(len(self.trains) + 1)
        if road.kind == "arrival":
            beyond = (n for n in self.place.neighbours if self.plan.sides[n] != self.plan.sides[toward])
            to = next((n for n in beyond if road.track in self.place.tracks_for(toward, n)), post)
            self.trains[road.id] = Train(id=name, from_=toward, to=to, depart=SENT)
            return
        due = _due(road.track)
        self.trains[road.id] = Train(id=name, from_=post, to=toward, depart=due)
        self.actions += [
            Action(at=due, post=post, do="route", toward=toward, train=name),
            Action(at=due + 5 * SECOND, post=post, do="announce", toward=toward, train=name, code="A"),
            Action(at=due + 30 * SECOND, post=post, do="open-signal", toward=toward),
        ]

    def _parked(self) -> Iterator[Train]:
        """A train that starts here is given the last free track, so the tracks after its own are filled."""
        leaving = [road for name in self.trains if (road := self.plan.roads[name]).kind == "departure"]
        taken = {road.track for road in leaving}
        for road in leaving:
            for track in self.place.tracks_for("", road.neighbour):
                if track > road.track and track not in taken:
                    taken.add(track)
                    ways = [n for n in self.place.neighbours if track in self.place.tracks_for("", n)]
                    to = next((n for n in ways if n != road.neighbour), road.neighbour)
                    yield Train(id=f"9{track}", from_=self.plan.post, to=to, depart=_due(track))


def _due(track: int) -> int:
    return FIRST_MOVE - MINUTE - track * 10 * SECOND


def _too_late(steps: Sequence[Step]) -> int | None:
    """The number of the step that puts a signal back before a train which then passes it."""
    put_back: dict[str, int] = {}
    for number, (_, do, part) in enumerate(steps):
        if do in _PUT_BACK:
            put_back.setdefault(part, number)
        elif do == "enters route" and part in put_back:
            return put_back[part]
    return None
