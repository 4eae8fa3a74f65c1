"""One track between two SNCF manual block posts, on the real instruments, for each variant.

A sends trains to the station B. The other track has its own semaphore, windows and treadle, so it is the
same model the other way round. A current lasts a moment: guards can act while it is on the wire, and it
can be lost, repeated or crossed by another, but no train gets anywhere meanwhile.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from msgspec.structs import astuple

from blockpost.line.catalogue.sncf_manual import SYSTEM
from blockpost.line.clock import HOUR, MINUTE, SECOND
from blockpost.line.errors import BadInput
from blockpost.line.scenario.schema import Action, Fault, Post, Scenario, Section, Stop, Train
from blockpost.orchestrator.explore.search import Model
from blockpost.post.systems.sncf_manual.instrument import LOCKS, POSITIONS, VARIANTS, Instrument

SEAL = "seal"
WIRE_MAX = 2
STEP_MS = 4 * MINUTE


class State(NamedTuple):
    instruments: tuple[tuple[Any, ...], tuple[Any, ...]]
    wires: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())
    """The currents from A, and those from B."""
    trains: int = 0
    uncovered: bool = False
    """A train has entered, and A's semaphore has not been blocked since."""
    lapse: bool = False
    """A guard has left out something that this instrument leaves to him."""
    wrong: str = ""


class Step(NamedTuple):
    what: str
    """A move's `do`, or what happens to a train or a current."""
    end: int
    code: str = ""
    part: str = ""

    def __str__(self) -> str:
        post = "AB"[self.end]
        if self.what in ("arrives", "is lost", "is repeated"):
            return f"the {self.code} current from {post} {self.what}"
        if self.what in _TRAINS:
            return f"a train {self.what}"
        return f"{post}: {self.what} {self.code}{self.part}".rstrip()


_TRAINS = ("enters the section", "leaves the section", "goes on from B")
_Act = Callable[[Instrument], object]
_MOVES: tuple[tuple[Step, _Act], ...] = (
    (Step("open-signal", 0), lambda i: i.open()),
    (Step("open-signal", 0, part="semaphore"), lambda i: i.open(distant=False)),
    (Step("open-signal", 0, part="distant"), lambda i: i.open_distant()),
    (Step("close-signal", 0), lambda i: i.close()),
    (Step("announce", 0), lambda i: i.announce()),
    (Step("pin", 0), lambda i: i.pin(True)),
    (Step("unpin", 0), lambda i: i.pin(False)),
    (Step("line-clear", 1), lambda i: i.give_line_clear()),
    (Step("garage", 1), lambda i: i.shunt()),
)


def _turning(position: str) -> _Act:
    return lambda instrument: instrument.turn(position)


class Track:
    def __init__(self, variant: str, without: frozenset[str]) -> None:
        self.variant, self.without = VARIANTS[variant], without
        self.name = f"{SYSTEM}, variant {variant}"
        self._variant_name = variant
        self._moves = [*_MOVES, *((Step("dial", end, p), _turning(p)) for end in (0, 1) for p in POSITIONS)]
        if SEAL in without:
            self._moves.append((Step("unblock", 0), lambda i: i.unblock()))
        proviso = "" if self.variant.blocked_by == "train" else ", if A blocks its semaphore behind each"
        if not self.variant.treadle:
            proviso += " and B gives line clear only for an empty section"
        properties = {
            "one-train": f"the section never holds two trains{proviso} (SNCF 4)",
            "blocked": "a blocked semaphore is at stop (SNCF 4)",
            "distant": "the distant signal is open only with the semaphore (SNCF 4)",
            "unearned": "each line clear answers "
            + ("a train" if self.variant.treadle else "an announcement")
            + " (SNCF 4)",
            "garage": "line clear behind a train still at the station needs the garage device (SNCF 5)",
        }
        if self.variant.rod:
            properties["pinned"] = "a pinned semaphore is at stop (SNCF 7)"
        self.properties: Mapping[str, str] = properties

    def initial(self) -> State:
        fresh = astuple(Instrument(self.variant))[2:]
        return State((fresh, fresh))

    def _instrument(self, state: State, end: int) -> Instrument:
        return Instrument(self.variant, self.without, *state.instruments[end])

    def broken(self, state: State) -> str:
        near = self._instrument(state, 0)
        fails = {
            "one-train": state.trains > 1 and not state.lapse,
            "blocked": near.blocked and near.arm,
            "distant": near.distant and not near.arm,
            "pinned": near.pinned and near.arm,
        }
        return next((name for name, failed in fails.items() if failed), state.wrong)

    def successors(self, state: State) -> Iterator[tuple[Step, State]]:
        for step, act in self._moves:
            if after := self._apply(state, step.end, act):
                yield step, after
        for end, wire in enumerate(state.wires):
            if wire:
                yield from self._currents(state, end, wire)
        if not any(state.wires):
            yield from self._trains(state)

    def _apply(self, state: State, end: int, act: _Act) -> State | None:
        """The state after something is done to one instrument, or None if it is refused."""
        before, instrument = self._instrument(state, end), self._instrument(state, end)
        if act(instrument) not in (None, True, False):
            return None
        current, instrument.outgoing = instrument.outgoing, ""
        wire = (*state.wires[end], current) if current else state.wires[end]
        if len(wire) > WIRE_MAX:
            return None
        if current == "line-clear":
            earned = before.passed if self.variant.treadle else before.announced
            wrong = "garage" if before.standing and not before.shunted else "" if earned else "unearned"
            trusted = not self.variant.treadle and state.trains > 0
            state = state._replace(wrong=wrong, lapse=state.lapse or trusted)
        if end == 0 and instrument.blocked:
            state = state._replace(uncovered=False)
        fields = astuple(instrument)[2:]
        return state._replace(
            instruments=_put(state.instruments, end, fields), wires=_put(state.wires, end, wire)
        )

    def _currents(self, state: State, end: int, wire: tuple[str, ...]) -> Iterator[tuple[Step, State]]:
        purpose, taken = wire[0], state._replace(wires=_put(state.wires, end, wire[1:]))
        yield Step("is lost", end, purpose), taken
        for what, start in (("arrives", taken), ("is repeated", state)):
            if after := self._apply(start, 1 - end, lambda i: i.receive(purpose)):
                yield Step(what, end, purpose), after

    def _trains(self, state: State) -> Iterator[tuple[Step, State]]:
        def comes_in(instrument: Instrument) -> None:
            instrument.train_leaves()
            instrument.standing = True

        def goes_on(instrument: Instrument) -> None:
            instrument.standing = False

        far, moves = self._instrument(state, 1), []
        if self._instrument(state, 0).arm and state.trains < 2:
            entered = state._replace(
                trains=state.trains + 1, uncovered=True, lapse=state.lapse or state.uncovered
            )
            moves.append((Step(_TRAINS[0], 0), self._apply(entered, 0, Instrument.train_enters)))
        if far.standing:
            moves.append((Step(_TRAINS[2], 1), self._apply(state, 1, goes_on)))
        elif state.trains:
            moves.append(
                (Step(_TRAINS[1], 1), self._apply(state._replace(trains=state.trains - 1), 1, comes_in))
            )
        yield from ((step, after) for step, after in moves if after)

    def scenario(self, steps: Sequence[Step]) -> Scenario:
        return _Script(self._variant_name).write(steps)


def _put(pair: tuple[Any, Any], end: int, value: object) -> tuple[Any, Any]:
    return (pair[0], value) if end else (value, pair[1])


class _Script:
    """Turns steps into actions a few minutes apart. A train is stalled in the section until its step."""

    def __init__(self, variant: str) -> None:
        self.variant = variant
        self.actions: list[Action] = []
        self.faults: list[Fault] = []
        self.times: dict[str, list[int]] = {what: [] for what in _TRAINS}

    def write(self, steps: Sequence[Step]) -> Scenario:
        t, moved_at = 6 * HOUR, [0, 0]
        for step in steps:
            if step.what in _TRAINS:
                self.times[step.what].append(t)
                moved_at[0] = t if step.what == _TRAINS[0] else moved_at[0]
            elif step.what in ("is lost", "is repeated"):
                kind, at = "apparatus" if step.what == "is lost" else "duplicate", moved_at[step.end]
                self.faults.append(Fault(kind=kind, at=at, until=at + 10 * SECOND, section=("A", "B")))
            elif step.what != "arrives":
                moved_at[step.end] = t
                post, toward = "AB"[step.end], "BA"[step.end]
                self.actions.append(
                    Action(at=t, post=post, toward=toward, do=step.what, code=step.code, part=step.part)
                )
            t += STEP_MS
        trains = tuple(self._train(number, t) for number in range(len(self.times[_TRAINS[0]])))
        posts = (Post(id=id_, km=2.0 * n, kind="station", robot=id_ == "C") for n, id_ in enumerate("ABC"))
        return Scenario(
            name="Counterexample",
            end=t,
            posts=tuple(posts),
            sections=tuple(
                Section(from_=a, to=b, system=SYSTEM, variant=self.variant) for a, b in ("AB", "BC")
            ),
            trains=trains,
            faults=tuple(self.faults),
            actions=tuple(sorted(self.actions, key=lambda action: action.at)),
        )

    def _train(self, number: int, end: int) -> Train:
        name = str(101 + 2 * number)
        enters, leaves, goes_on = ([*self.times[what][number:], end][0] for what in _TRAINS)
        self.faults.append(Fault(kind="stall", at=enters + MINUTE, until=leaves, train=name))
        self.actions.append(Action(at=enters - 30 * SECOND, post="A", do="route", toward="B", train=name))
        if leaves < end:
            self.actions.append(Action(at=leaves, post="B", do="open-home", toward="A", train=name, track=2))
            self.actions.append(Action(at=leaves + 3 * MINUTE, post="B", do="close-home", toward="A"))
        if goes_on < end:
            self.actions.append(Action(at=goes_on, post="B", do="route", toward="C", train=name))
        return Train(id=name, from_="A", to="C", depart=enters, stops=(Stop(at="B"),))


def models(without: frozenset[str] = frozenset()) -> list[Model]:
    names = [*(lock.name for lock in LOCKS), SEAL]
    for unknown in sorted(without.difference(names)):
        raise BadInput(f'{SYSTEM} has no lock "{unknown}". Its locks are {", ".join(names)}.')
    return [Track(variant, without) for variant in VARIANTS]
