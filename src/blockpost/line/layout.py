"""The line as built, and the timetable as every signaller has it.

A station is centred on its kilometre point, with a home signal at one end of its tracks and a block
signal at the other. An intermediate block post has no length and one signal each way. A post that
cannot be that simple (see `_needs_tracks`) is worked as a small station, whatever its `kind`.
"""

import heapq
from itertools import pairwise

from msgspec import Struct

from blockpost.line.clock import MINUTE
from blockpost.line.errors import BadInput
from blockpost.line.scenario.schema import Post, Scenario, Section, Stop, Train
from blockpost.line.systems import SYSTEMS, System

LOOP_M = 600
WRONG = "wrong-"
"""Before a signal's name, it names that signal's twin for trains on the other direction's track."""
READY_LEAD_MS = MINUTE
"""A train is made ready, and the line is asked for, this long before it is due out."""


def block_signal(toward: str) -> str:
    """The name of the signal that admits trains to the section toward a neighbour."""
    return "to-" + toward


def home_signal(from_: str) -> str:
    """The name of the signal that admits trains from a neighbour to a station's tracks."""
    return "from-" + from_


class Place(Struct, frozen=True):
    id: str
    name: str
    spec: Post
    neighbours: tuple[str, ...]
    tracks: int
    """None at all at an intermediate block post. Otherwise in all if `shared`, or else each way."""
    loop_m: float
    shared: bool
    """Every section here is single, so trains of both directions use the same tracks."""

    def tracks_for(self, from_: str, toward: str) -> range:
        """The numbers of the tracks that a train can use, the main line first."""
        if self.shared:
            return range(1, self.tracks + 1)
        exits = self.neighbours if len(self.neighbours) > 1 else (*self.neighbours, "")
        way = exits.index(toward or next(each for each in exits if each != from_))
        return range(way + 1, self.tracks * len(exits) + 1, len(exits))


class Link(Struct, frozen=True):
    spec: Section
    system: System
    variant: str
    length_m: float
    """From one post's kilometre point to the other's."""
    open_m: float
    """From one post's block signal to the other's first signal."""


class Call(Struct, frozen=True):
    """One train's line in one post's timetable. `from_` and `toward` are empty at its journey's ends."""

    train: Train
    from_: str
    toward: str
    stop: Stop | None
    at_m: float
    """How far along the journey the post's kilometre point is, from that of the first post."""
    booked: int
    """When the train would leave or pass the post if nothing held it."""


class Layout:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.settings = scenario.settings
        self.trains = {train.id: train for train in scenario.trains}
        self.start = scenario.start if scenario.start is not None else _default_start(scenario)
        self.places: dict[str, Place] = {}
        self.links: dict[tuple[str, str], Link] = {}
        """Each section, under both orders of its posts."""
        self._routes: dict[tuple[str, ...], tuple[str, ...]] = {}
        self._calls: dict[str, dict[str, Call]] = {}
        self._build(scenario)

    def _build(self, scenario: Scenario) -> None:
        km = {post.id: post.km for post in scenario.posts}
        around: dict[str, dict[str, Section]] = {post.id: {} for post in scenario.posts}
        for section in scenario.sections:
            around[section.from_][section.to] = around[section.to][section.from_] = section

        def length_m(section: Section) -> float:
            return round(1000 * (section.length or abs(km[section.to] - km[section.from_])), 3)

        termini = {end for t in scenario.trains if t.added is None for end in (t.from_, t.to)}
        for post in scenario.posts:
            sections = list(around[post.id].values())
            tracks = post.tracks or (2 if post.kind == "station" or len(sections) != 2 else 1)
            loop_m = post.loop or min([LOOP_M, *(length_m(section) / 2 for section in sections)])
            if not (post.id in termini or _needs_tracks(post, sections)):
                tracks, loop_m = 0, 0
            neighbours = tuple(sorted(around[post.id], key=lambda other: (km[other], other)))
            shared = all(SYSTEMS[section.system].single for section in sections)
            self.places[post.id] = Place(
                post.id, post.name or post.id, post, neighbours, tracks, loop_m, shared
            )
        for section in scenario.sections:
            a, b, system = section.from_, section.to, SYSTEMS[section.system]
            open_m = length_m(section) - (self.places[a].loop_m + self.places[b].loop_m) / 2
            variant = section.variant or next(iter(system.variants), "")
            self.links[a, b] = self.links[b, a] = Link(section, system, variant, length_m(section), open_m)

    def directions(self, system: str) -> list[tuple[str, str]]:
        """Both ways over each section of one system, as the posts that trains run from and to."""
        return [ends for ends, link in self.links.items() if link.system.name == system]

    def route(self, train: Train) -> tuple[str, ...]:
        """The posts that a train passes: the shortest way through its `via` posts."""
        key = (train.from_, *train.via, train.to)
        if key not in self._routes:
            steps = (post for a, b in pairwise(key) for post in self.shortest(a, b)[1:])
            self._routes[key] = (train.from_, *steps)
        return self._routes[key]

    def shortest(self, from_: str, to: str) -> tuple[str, ...]:
        frontier: list[tuple[float, tuple[str, ...]]] = [(0.0, (from_,))]
        seen: set[str] = set()
        while frontier:
            distance, path = heapq.heappop(frontier)
            here = path[-1]
            if here == to:
                return path
            if here not in seen:
                seen.add(here)
                for other in self.places[here].neighbours:
                    if other not in seen:
                        step_m = self.links[here, other].length_m
                        heapq.heappush(frontier, (distance + step_m, (*path, other)))
        raise BadInput(f'no sections lead from "{from_}" to "{to}"')

    def calls(self, train_id: str) -> dict[str, Call]:
        """A train's timetable by post, in running order; empty for a train that nobody has heard of."""
        calls = self._calls.get(train_id)
        if calls is None:
            if train_id not in self.trains:
                return {}
            if len(self._calls) >= 256:
                del self._calls[next(iter(self._calls))]
            calls = self._calls[train_id] = self._book(self.trains[train_id])
        return calls

    def _book(self, train: Train) -> dict[str, Call]:
        route = self.route(train)
        stops = {stop.at: stop for stop in train.stops}
        calls = {route[0]: Call(train, "", route[1], None, 0.0, train.depart)}
        at_m, booked, from_rest = 0.0, train.depart, True
        for before, here, after in zip(route, route[1:], (*route[2:], ""), strict=False):
            link, stop = self.links[before, here], stops.get(here)
            speed = min(train.speed, link.spec.speed) / 3.6
            to_rest = stop is not None or not after
            lost = speed / 2 * (from_rest / train.acceleration + to_rest / train.braking)
            at_m += link.length_m
            booked += round(1000 * (link.length_m / speed + lost))
            if stop and after:
                booked = max(booked + stop.dwell, stop.depart or 0)
            calls[here] = Call(train, before, after, stop, at_m, booked)
            from_rest = to_rest
        return calls

    def usual_ms(self, from_: str, to: str, train_id: str, *, at_sight: bool = False) -> int:
        """The usual time for a train to clear a section: its running time from rest, and a margin."""
        link, train = self.links[from_, to], self.trains.get(train_id)
        if train is None:
            train = Train(id=train_id, from_=from_, to=to, depart=0)
        speed = min(train.speed, link.spec.speed, self.settings.sight_speed if at_sight else 400) / 3.6
        run_m = link.open_m + self.places[to].loop_m + train.length
        lost = speed / 2 * (1 / train.acceleration + 1 / train.braking)
        dwell = sum(stop.dwell for stop in train.stops if stop.at == to)
        return round(1000 * (run_m / speed + lost)) + dwell + self.settings.margin


def _needs_tracks(post: Post, sections: list[Section]) -> bool:
    """Whether it is a station, an end, a junction, a change of system or a post on a single line."""
    return (
        post.kind == "station"
        or len(sections) != 2
        or sections[0].system != sections[1].system
        or SYSTEMS[sections[0].system].single
    )


def _default_start(scenario: Scenario) -> int:
    """A little before the first thing that the scenario plans."""
    times = [train.depart for train in scenario.trains if train.added is None]
    times += [fault.at for fault in scenario.faults] + [action.at for action in scenario.actions]
    times += [period.at for post in scenario.posts for period in post.closed]
    return max(0, min(times, default=0) - 2 * READY_LEAD_MS)
