"""The interlocking: levers, routes and what holds them. It has no clock and has never heard of a fault.

The box tells it what the ground reports, asks `blocked` before each move and `shows` for each signal.
The state search drives the same class.
"""

from typing import Any

from blockpost.line.box import NORMAL, Plan
from blockpost.line.box.plan import other
from blockpost.post.box.locks import Lock, locks_of
from blockpost.post.box.workings import FORMED, OPEN, SET, WARNED, Working

ON, PAST = "on", "past"
"""Where the train is that took a route."""

_STAGE_AFTER = {
    "form-route": FORMED,
    "command-route": FORMED,
    "lock-route": SET,
    "clear-signal": OPEN,
    "clear-distant": WARNED,
    "replace-distant": OPEN,
    "replace-signal": SET,
    "emergency-replace": SET,
}


class Frame:
    def __init__(self, plan: Plan, working: Working, without: frozenset[str] = frozenset()) -> None:
        self.plan = plan
        self.working = working
        self.fit(without)
        self.levers = dict.fromkeys(plan.points, NORMAL)
        self.bolted: set[str] = set()
        self.stage: dict[str, int] = {}
        """Routes that are not normal."""
        self.locked: set[str] = set()
        """Routes held until their pedal is worked."""
        self.used: set[str] = set()
        """Routes whose signal has gone back by itself. It clears once for each setting."""
        self.trains: dict[str, str] = {}
        self.held_signals: set[str] = set()
        """Signals whose closing key is turned."""
        self.tasted = ""
        self.freed: set[str] = set()
        """Points, track circuits and routes whose sealed button has been pressed, each for one use."""
        self.secured: set[str] = set()
        """Routes whose handles the station master has immobilised."""
        self.permanent: set[str] = set()
        self.kept: set[str] = set()
        """Permanent routes cancelled before an approaching train, which keeps their signal handle."""
        self.lost = False
        # What the ground and the block report.
        self.detected = dict(self.levers)
        self.occupied: set[str] = set()
        self.by_hand: set[str] = set()
        self.slots: set[str] = set()
        self.through: set[str] = set()
        """Routes that can be made permanent."""
        self.powered = True
        self.dead: set[str] = set()
        """Routes whose own circuit does not pick up."""
        self.deaf: set[str] = set()
        """Points whose handle does not follow a route's command."""
        self.sticking: set[str] = set()
        """Signals that do not go back by themselves."""

    def fit(self, without: frozenset[str]) -> None:
        """Give the frame all its locks, but for those of these articles."""
        self._locks = locks_of(self.working.name, without)

    # What it says.

    def blocked(self, do: str, part: str) -> Lock | None:
        for lock in self._locks.get(do, ()):
            if not lock.passes(self, part):
                return lock
        return None

    def holders(self, point: str, position: str = "", stage: int = FORMED) -> list[str]:
        """The routes, secured or made as far as `stage`, that need this point (in this position)."""
        roads = [road for road, reached in self.stage.items() if reached >= stage] + sorted(self.secured)
        needs = ((road, self.plan.roads[road].needs.get(point)) for road in roads)
        return [road for road, lie in needs if lie and position in ("", lie)]

    def proved(self, road: str) -> bool:
        return all(self.detected[point] == lie for point, lie in self.plan.roads[road].needs.items())

    def clear(self, road: str) -> bool:
        return all(c not in self.occupied or c in self.freed for c in self.plan.roads[road].circuits)

    def shows(self, road: str) -> bool:
        """Whether the route's signal is called to proceed."""
        signal = self.plan.roads[road].signal
        if self.stage.get(road, 0) < OPEN or signal in self.held_signals or road in self.secured:
            return False
        if self.working.detection and not self.powered:
            return False
        if road in self.trains:
            return road not in self.used or signal in self.sticking
        if road in self.used or road not in self.slots:
            return False
        coupled = self.working.replaced_by == "treadle" or road in self.permanent
        return not coupled or (self.proved(road) and self.clear(road))

    def automatic(self) -> list[tuple[str, str]]:
        """The moves that the relays and the point selectors would now make by themselves."""
        if not self.powered:
            return []
        steps = []
        for road, stage in self.stage.items():
            if stage == FORMED:
                needs = self.plan.roads[road].needs.items()
                astray = [point for point, lie in needs if self.levers[point] != lie]
                steps += [("throw-point", point) for point in astray if point not in self.deaf]
            if self.working.automatic and (do := self._relay_step(road, stage)):
                steps.append((do, road))
        return [step for step in steps if not self.blocked(*step)]

    def _relay_step(self, road: str, stage: int) -> str:
        signal = self.plan.roads[road].signal
        held = signal in self.held_signals
        if stage < OPEN and road in self.used:
            return "" if self.trains.get(road) == ON else "unlock-route"
        if stage == FORMED:
            return "lock-route"
        if stage == OPEN:
            done = road in self.used and self.trains.get(road) != ON and signal not in self.sticking
            return "replace-signal" if held or done else ""
        return "" if held or road in self.trains or road in self.secured else "clear-signal"

    # What changes it.

    def apply(self, do: str, part: str) -> None:
        """Make a move that `blocked` allows."""
        self.tasted = part if do == "press-taster" else ""
        if do in _STAGE_AFTER:
            self.stage[part] = _STAGE_AFTER[do]
            if do == self.working.locked_by:
                self.locked.add(part)
            if do == "clear-signal" and self.trains.get(part) == PAST:
                del self.trains[part]
        elif do in ("throw-point", "bolt-point", "unbolt-point"):
            self.freed.discard(part)
            if do == "throw-point":
                self.levers[part] = other(self.levers[part])
                self.freed -= {name for name, road in self.plan.roads.items() if part in road.needs}
            else:
                self.bolted ^= {part}
        elif do == "unlock-route":
            self.stage.pop(part, None)
            self._forget(part)
        elif do in ("secure-route", "unsecure-route"):
            self.secured ^= {part}
            if do == "unsecure-route" and self.trains.get(part) == PAST:
                self.leave(part)
            elif do == "unsecure-route":
                self._forget(part)
        elif do in ("set-permanent", "cancel-permanent"):
            self.permanent ^= {part}
        elif do == "hold-signal":
            self.held_signals.add(part)
        elif do == "free-signal":
            self.held_signals.discard(part)

    def _forget(self, road: str) -> None:
        if road not in self.stage:
            self.used.discard(road)
            self.freed -= {road, *self.plan.roads[road].circuits}
            if road not in self.secured and self.trains.get(road) == PAST:
                del self.trains[road]

    def enter(self, road: str) -> None:
        """A train's head passes the route's signal."""
        self.trains[road] = ON
        if road in self.stage and (self.working.replaced_by == "treadle" or road in self.permanent):
            self.used.add(road)

    def leave(self, road: str) -> None:
        """Its tail clears the route."""
        self.trains[road] = PAST
        self.kept.discard(road)
        if road not in self.stage:
            self._forget(road)
        elif road in self.permanent and road not in self.secured:
            del self.trains[road]
            self.used.discard(road)
            self.freed -= set(self.plan.roads[road].circuits)

    def release(self, road: str) -> None:
        """The pedal is worked, or the sealed button is pressed in its place."""
        if road in self.locked and road not in self.permanent:
            self.locked.discard(road)
            self.kept.discard(road)
            self.used.add(road)

    # For the state search, in which no seal is broken and no route is secured or permanent.

    def freeze(self) -> tuple[Any, ...]:
        sets = (self.bolted, self.locked, self.used, self.held_signals)
        by_route = (tuple(sorted(self.stage.items())), tuple(sorted(self.trains.items())))
        return (tuple(self.levers.values()), *by_route, *map(frozenset, sets))

    def thaw(self, frozen: Any) -> None:
        self.levers = dict(zip(self.plan.points, frozen[0], strict=True))
        self.stage, self.trains = dict(frozen[1]), dict(frozen[2])
        self.bolted, self.locked, self.used, self.held_signals = map(set, frozen[3:])
        self.tasted = ""
