"""Every state of a central lock with two trains coming, and of three panels on the open line.

Both models work the posts' own tables, `relays.work` and `lock.operate`. What must hold is stated apart
from them, in terms of where the trains are and what their drivers have seen.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.clock import HOUR, MINUTE, SECOND
from blockpost.line.errors import BadInput
from blockpost.line.scenario.nord import Nord
from blockpost.line.scenario.schema import Action, Fault, Post, Scenario, Section, Train
from blockpost.orchestrator.explore.search import Model
from blockpost.post.part import Refused
from blockpost.post.systems.nord_automatic import lock, relays
from blockpost.post.systems.nord_automatic.lock import Detection, Lock
from blockpost.post.systems.nord_automatic.relays import Circuits, Display

WITHOUT = ("approach", "check", "handle", "keys", "release", "seal", "track-relay")
"""The lock's interlocks; the seal, which then proves nothing; and trust that no track relay sticks up."""

T = TypeVar("T")

START = 6 * HOUR
_PANEL_FAULTS = ("track-relay down", "broken-rail", "line-wire", "battery", "oeilleton")
_PANEL_FAULTS_AND_LAMPS = (*_PANEL_FAULTS, "lamp clear", "lamp warning", "lamp red")
_ENTRY_FAULTS = (
    *("nord-control up", "nord-control down", "nord-control check"),
    *("track-relay down", "battery", "oeilleton", "lamp red", "lamp second-red"),
)
_GESTURES = (*lock.POSITIONS, "take-key", "return-key", "press-button", "release-button", "annul-approach")

AWAY, FAR, NEAR, POINTS, INSIDE, GONE = range(6)
_PLACES = (
    "",
    "enters the second section before the station",
    "passes the last panel of the open line",
    "passes the entry panel",
    "is clear of the points",
    "leaves the station",
)


class Step(NamedTuple):
    kind: str
    """"train", "move", "fail", "mend" or "wait"."""
    what: str = ""
    train: int = 0
    place: int = 0

    def __str__(self) -> str:
        if self.kind == "train":
            return f"train {self.train + 1} {self.what}"
        if self.kind == "move":
            return f"the station master: {'handle to ' * (self.what in lock.POSITIONS)}{self.what}"
        return "the annulment lapses" if self.kind == "wait" else f"{self.kind}: {self.what}"


class Station(NamedTuple):
    lock: Lock = Lock()
    places: tuple[int, ...] = (AWAY, AWAY)
    unwarned: tuple[bool, ...] = (False, False)
    """Its driver passed the last panel at clear, so he may be unable to stop at the entry."""
    at_speed: bool = False
    """The train on the points did not enter with caution."""
    defect: str = ""
    dropped: bool = False


class CentralLock:
    name = "nord-automatic, central lock"

    def __init__(self, without: frozenset[str]) -> None:
        self._locks = [each for each in lock.LOCKS if each.article.split()[-1] not in without]
        self._seal_counts = "seal" not in without
        self.properties: Mapping[str, str] = {
            "approach": "Keys are never freed in front of an approaching train"
            + " unless the seal is broken" * self._seal_counts
            + " (Nord II.3).",
            "keys": "While a key is freed, the entry panel is at stop (Nord II.3).",
            "absolute": "At absolute stop the œilleton is out and the plate reads NF (Nord II.1).",
            "call-on": "The call-on light needs a free station section and the keys locked in (Nord II.3).",
        }

    def initial(self) -> Station:
        return Station()

    def _display(self, state: Station) -> Display:
        occupied = POINTS in state.places or INSIDE in state.places
        circuits = Circuits(
            occupied=occupied,
            approached=NEAR in state.places,
            closed=state.lock.handle != "open",
            dropped=state.dropped,
            pushed=state.lock.pushed,
            may_call=lock.may_call(state.lock, occupied=occupied),
        )
        return relays.work(circuits, _defects(state.defect), "approach", entry=True)

    def _settled(self, state: Station, *, passed: bool = False) -> Station:
        approaching = FAR in state.places or NEAR in state.places
        display = self._display(state)
        followed = lock.follow(state.lock, display.indication, approaching=approaching, passed=passed)
        return state._replace(lock=followed, dropped=not display.relays.control)

    def successors(self, state: Station) -> Iterator[tuple[Step, Station]]:
        display = self._display(state)
        detection = Detection(relays.checked(display, _defects(state.defect)), POINTS in state.places)
        for train, place in enumerate(state.places):
            if place < GONE and (train == 0 or state.places[0] > place + (place + 1 < GONE)):
                yield from self._advance(state, train, display)
        for gesture in _GESTURES:
            after = lock.operate(state.lock, gesture, detection, self._locks)
            if not isinstance(after, Refused):
                yield Step("move", gesture), self._settled(state._replace(lock=after))
        yield Step("wait"), state._replace(lock=lock.lapse(state.lock))
        if state.defect:
            yield Step("mend", state.defect), self._settled(state._replace(defect=""))
        else:
            for defect in _ENTRY_FAULTS:
                yield Step("fail", defect), self._settled(state._replace(defect=defect))

    def _advance(self, state: Station, train: int, display: Display) -> Iterator[tuple[Step, Station]]:
        place, unwarned = state.places[train] + 1, state.unwarned[train]
        is_open = display.indication in ("clear", "warning")
        if place == POINTS and display.indication == "absolute" and not unwarned:
            return
        after = state._replace(
            places=_with(state.places, train, place),
            unwarned=_with(state.unwarned, train, place == NEAR and is_open),
            at_speed=(unwarned or is_open) if place == POINTS else state.at_speed and place != INSIDE,
        )
        yield Step("train", _PLACES[place], train, place), self._settled(after, passed=place == POINTS)

    def broken(self, state: Station) -> str:
        display, freed = self._display(state), state.lock.handle == "keys" or state.lock.key_out
        excused = self._seal_counts and not state.lock.sealed
        if freed and (any(state.unwarned) or state.at_speed) and not excused:
            return "approach"
        if freed and display.indication not in ("absolute", "semaphore"):
            return "keys"
        if display.indication == "absolute" and ("oeilleton" in display.lit or display.plate != "NF"):
            return "absolute"
        if "call-on" in display.lit and (freed or POINTS in state.places or INSIDE in state.places):
            return "call-on"
        return ""

    def scenario(self, steps: Sequence[Step]) -> Scenario:
        """Each step follows the last. A train is booked to make its last step when its turn comes."""
        script = _Script(steps, _LOCK_REACHED_S)
        actions = [
            Action(at=t, post="B", toward="A", do="lock-handle", code=step.what)
            if step.what in lock.POSITIONS
            else Action(at=t, post="B", toward="A", do=step.what)
            for t, step in script.timed
            if step.kind == "move"
        ]
        return script.scenario("A central lock", actions)


_LOCK_REACHED_S = (0, 85, 121, 157, 166, 205)
"""When a train of the script's line reaches each place, from its departure."""
_LINE_REACHED_S = (0, 1, 85, 121, 166)


class Line(NamedTuple):
    places: tuple[int, ...] = (0, 0)
    """0 before the first panel, then each panel's section, then gone."""
    defects: tuple[str, ...] = ("", "", "")


class OpenLine:
    name = "nord-automatic, open line"
    properties: Mapping[str, str] = {
        "protected": "A panel is at stop while a train is in its section (Nord I.3).",
        "announced": "The panel before a stop is never clear (Nord I.3).",
        "lamps": "A lamp that burns never says more than the relays allow (Nord I.3).",
    }

    def __init__(self, without: frozenset[str]) -> None:
        self._faults = (*_PANEL_FAULTS_AND_LAMPS, *(("track-relay up",) if "track-relay" in without else ()))

    def initial(self) -> Line:
        return Line()

    def _displays(self, state: Line) -> list[Display]:
        found: list[Display] = []
        fed = True
        for n in (2, 1, 0):
            rear_up = relays.track_relay(n in state.places, _defects(state.defects[n - 1] if n else ""))
            circuits = Circuits(occupied=n + 1 in state.places, fed=fed, approached=not rear_up)
            found.insert(0, relays.work(circuits, _defects(state.defects[n]), "approach", entry=False))
            fed = relays.feeds(found[0].indication, short=False)
        return found

    def successors(self, state: Line) -> Iterator[tuple[Step, Line]]:
        for train, place in enumerate(state.places):
            if place < 4 and (train == 0 or place < state.places[0]):
                what = f"passes panel {_PARTS[place]}" if place < 3 else "leaves the last section"
                yield (
                    Step("train", what, train, place + 1),
                    state._replace(places=_with(state.places, train, place + 1)),
                )
        for n, present in enumerate(state.defects):
            for defect in ("",) if present else self._faults:
                step = Step("mend" if present else "fail", f"{present or defect} at panel {_PARTS[n]}")
                yield step, state._replace(defects=_with(state.defects, n, defect))

    def broken(self, state: Line) -> str:
        displays = self._displays(state)
        if any(d.indication != "semaphore" for n, d in enumerate(displays, 1) if n in state.places):
            return "protected"
        if any(a.indication == "clear" and b.indication == "semaphore" for a, b in pairwise(displays)):
            return "announced"
        if any(lamp in d.lit and d.indication != lamp for d in displays for lamp in ("clear", "warning")):
            return "lamps"
        return ""

    def scenario(self, steps: Sequence[Step]) -> Scenario:
        """The train then fails where it is, and another follows it."""
        script = _Script(steps, _LINE_REACHED_S)
        scenario = script.scenario("An open line", [])
        first, last = scenario.trains[0], script.timed[-1][0]
        follower = replace(first, id="3", depart=last + 3 * MINUTE)
        stall = Fault(kind="stall", train=first.id, at=last + 45 * SECOND * (steps[-1].place < 2))
        return replace(scenario, trains=(*scenario.trains, follower), faults=(*scenario.faults, stall))


_PARTS = (siting.EXIT, "1", "2")


class _Script:
    """Puts times to steps, on a line of three sections of 1,400 m between two stations."""

    def __init__(self, steps: Sequence[Step], reached_s: Sequence[int]) -> None:
        self.timed: list[tuple[int, Step]] = []
        self.departures: dict[int, int] = {}
        t = START
        for step in steps:
            t += 31 * SECOND if step.kind == "wait" else SECOND
            if step.kind == "train":
                depart = self.departures.setdefault(step.train, t)
                t = max(t, depart + reached_s[step.place] * SECOND)
            self.timed.append((t, step))

    def _faults(self) -> list[Fault]:
        faults: list[Fault] = []
        begun: dict[str, int] = {}
        for t, step in self.timed:
            if step.kind == "fail":
                defect, _, part = step.what.partition(" at panel ")
                kind, _, mode = defect.partition(" ")
                part = "" if kind == "nord-control" else part or siting.ENTRY
                begun[step.what] = len(faults)
                faults.append(Fault(kind=kind, mode=mode, part=part, section=("A", "B"), at=t))
            elif step.kind == "mend":
                faults[begun[step.what]] = replace(faults[begun[step.what]], until=t)
        return faults

    def scenario(self, name: str, actions: Sequence[Action]) -> Scenario:
        kms = {"A": 0.0, "B": 5.6, "C": 11.2}
        return Scenario(
            name=f"{name}, as explored",
            posts=tuple(Post(id=id_, km=km, kind="station", loop=1_400) for id_, km in kms.items()),
            sections=tuple(
                Section(from_=a, to=b, system=siting.SYSTEM, speed=140, nord=Nord(call_on=("B",)))
                for a, b in pairwise(kms)
            ),
            trains=tuple(
                Train(id=str(train + 1), from_="A", to="C", depart=depart, speed=140)
                for train, depart in (self.departures or {0: self.timed[-1][0]}).items()
            ),
            faults=tuple(self._faults()),
            actions=tuple(actions),
        )


def _defects(defect: str) -> frozenset[str]:
    return frozenset((defect,) if defect else ())


def _with(items: tuple[T, ...], index: int, item: T) -> tuple[T, ...]:
    return (*items[:index], item, *items[index + 1 :])


def models(without: frozenset[str] = frozenset()) -> list[Model]:
    names = frozenset(name.removeprefix("Nord ").removeprefix("II.3 ") for name in without)
    if unknown := sorted(names - set(WITHOUT)):
        raise BadInput(f'nord-automatic has no lock "{unknown[0]}". Its locks are: {", ".join(WITHOUT)}')
    return [CentralLock(names), OpenLine(names)]
