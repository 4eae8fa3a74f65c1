"""Every state of a signal box's interlocking, on a passing loop and on a double junction.

The signaller makes any move that the locks allow, in any order, and the block always gives its slot.
A motor takes any time. A train passes any signal that is clear, and also one at stop while the route is
locked for it. With a lock missing, that must be a home signal which has been clear, so that a real train
can follow the way found. No seal is broken.

Routes that share no point, track circuit or track, directly or through others, cannot affect each other.
Each such group is searched by itself, since the states of the whole box are only their product.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from blockpost.line.box import Plan, plan_of
from blockpost.line.catalogue.box import LOCKS
from blockpost.line.errors import BadInput
from blockpost.line.layout import Layout
from blockpost.line.scenario.box import Box, WorkingName
from blockpost.line.scenario.schema import Post, Scenario, Section
from blockpost.line.suggest import listed, quote
from blockpost.orchestrator.explore.box_script import Script
from blockpost.orchestrator.explore.search import Model
from blockpost.post.box.frame import ON, Frame
from blockpost.post.box.locks import locks_of
from blockpost.post.box.workings import WORKINGS

_KINDS: tuple[WorkingName, ...] = (
    "mechanical", "electric-locks", "electromechanical", "electric", "route-handles", "all-relay",
)  # fmt: skip
_LEFT_OUT = {"press-taster", "set-permanent", "cancel-permanent", "hold-signal", "free-signal"}
"""The taster is pressed before every move, and neither layout has automatic block. A closing key can only
keep the relays from clearing a signal, which they may always delay, or put one back, which is a step."""


class Step(NamedTuple):
    who: str
    do: str
    part: str

    def __str__(self) -> str:
        return f"{self.who}: {self.do} {self.part}"


class State(NamedTuple):
    frame: Hashable
    moving: frozenset[str]
    """The points whose motors are running."""
    trains: frozenset[str]
    """The routes that have a train on their points."""
    group: frozenset[str] = frozenset()
    """The routes and points in play, once the first move has been made."""
    shown: frozenset[str] = frozenset()
    """With a lock missing, the locked routes whose signal has been seen clear."""


def models(without: frozenset[str] = frozenset()) -> list[Model]:
    known = sorted({lock.article for kind in _KINDS for locks in locks_of(kind).values() for lock in locks})
    for article in sorted(without.difference(known)):
        raise BadInput(f"a signal box has no lock {quote(article)}. Its locks are {listed(known, 60)}.")
    return [BoxModel(layout, kind, without) for layout in ("loop", "junction") for kind in _KINDS]


def _line(layout: str, working: WorkingName) -> Scenario:
    loop = layout == "loop"
    box = Post(id="J", km=5, kind="station", box=Box(working=working))
    others = [
        Post(id=name, km=km, kind="station") for name, km in (("A", 0), ("B", 10), ("C", 11))[: 3 - loop]
    ]
    system = "sncb-telephone-single" if loop else "sncb-telephone"
    sections = tuple(Section(from_="J", to=post.id, system=system) for post in others)
    return Scenario(name=f"The {working} box of a {layout}", posts=(box, *others), sections=sections)


def _groups(plan: Plan) -> dict[str, frozenset[str]]:
    """For each route and point, all the routes and points that it has to do with."""
    groups: list[set[str]] = []
    for name, road in plan.roads.items():
        own = {name, *road.needs, *road.circuits, *plan.conflicts[name], road.path.start, road.path.end}
        own |= {plan.circuit_of[point] for point in road.needs}
        joined = [group for group in groups if group & own]
        groups = [*(group for group in groups if group not in joined), own.union(*joined)]
    return {part: frozen for frozen in map(frozenset, groups) for part in frozen}


class BoxModel:
    def __init__(self, layout: str, working: WorkingName, without: frozenset[str]) -> None:
        self.name = f"{layout}, {working}"
        self._line = _line(layout, working)
        self.plan: Plan = plan_of(Layout(self._line), "J")
        self._frame = frame = Frame(self.plan, WORKINGS[working], without)
        frame.slots = set(self.plan.roads)
        article = f"RGS-III {frame.working.setting}"
        self.properties: Mapping[str, str] = {
            "conflict": f"no two conflicting routes are set ({article})",
            "point": f"no point moves under a train, or lies wrong for it ({article})",
            "signal": f"no signal clears over a point that is moving or lies wrong ({article})",
        }
        parts: dict[str, Sequence[str]] = {"throw-point": self.plan.points}
        parts |= dict.fromkeys(("bolt-point", "unbolt-point"), self.plan.locks)
        self._moves = [
            Step("signaller", do, part)
            for do in sorted(frame.working.moves - _LEFT_OUT)
            for part in parts.get(do, sorted(self.plan.roads))
        ]
        self._missing = sorted(without.intersection(LOCKS[working].split()))
        self._groups = _groups(self.plan)
        self._start = State(frame.freeze(), frozenset(), frozenset())

    def initial(self) -> State:
        return self._start

    def _load(self, state: State) -> Frame:
        frame, plan = self._frame, self.plan
        frame.thaw(state.frame)
        frame.detected = {point: "" if point in state.moving else lie for point, lie in frame.levers.items()}
        frame.occupied = {
            plan.circuit_of[part] for name in state.trains for part in plan.roads[name].path.parts
        }
        return frame

    def _steps(self, state: State) -> list[Step]:
        frame = self._load(state)
        steps = [Step("relays", *step) for step in frame.automatic()]
        for step in self._moves:
            frame.tasted = step.part
            if (not state.group or step.part in state.group) and not frame.blocked(step.do, step.part):
                steps.append(step)
        steps += [Step("motor", "brings home point", point) for point in sorted(state.moving)]
        steps += [Step("train", "clears route", name) for name in sorted(state.trains)]
        for name in (*frame.stage, *sorted(frame.locked.difference(frame.stage))):
            awaited = name not in frame.trains and name not in state.trains
            if frame.working.automatic and not frame.blocked("replace-signal", name):
                steps.append(Step("closing key", "replace-signal", name))
            coming = name in frame.locked and name not in frame.used
            if self._missing:
                coming = coming and name in state.shown and self.plan.roads[name].kind == "arrival"
            if awaited and (frame.shows(name) or coming):
                steps.append(Step("train", "enters route", name))
        return steps

    def successors(self, state: Any) -> Iterator[tuple[Step, State]]:
        steps, shown = self._steps(state), state.shown
        if self._missing:
            shown = shown.union(filter(self._frame.shows, self._frame.stage))
        for step in steps:
            frame, moving, trains, part = self._load(state), state.moving, state.trains, step.part
            if step.who == "motor":
                moving -= {part}
            elif step.do == "enters route":
                frame.enter(part)
                trains |= {part}
            elif step.do == "clears route":
                if frame.trains.get(part) == ON:
                    frame.leave(part)
                frame.release(part)
                trains -= {part}
            else:
                frame.apply(step.do, part)
                if step.do == "throw-point" and frame.working.motors:
                    moving |= {part}
            yield (
                step,
                State(frame.freeze(), moving, trains, self._groups[part], shown and shown & frame.locked),
            )

    def broken(self, state: Any) -> str:
        frame, roads = self._load(state), self.plan.roads
        made = [roads[name] for name in frame.stage]
        for index, one in enumerate(made):
            for two in made[:index]:
                first, second = ({road.path.start, road.path.end, *road.path.parts} for road in (one, two))
                if first & second or (one.track == two.track and one.kind == two.kind == "arrival"):
                    return "conflict"
        for kind, names in (("point", state.trains), ("signal", filter(frame.shows, frame.stage))):
            if any(frame.detected[point] != leg for name in names for point, leg in roads[name].path.lies):
                return kind
        return ""

    def scenario(self, steps: Sequence[Any]) -> Scenario:
        """The missing locks are faults of the box."""
        return Script(self._line, self.plan, self._frame.working).scenario(steps, self._missing)
