"""Two single-line instruments, the wire between them and any number of trains, with the seals intact.

Either signaller may make any move that the instrument allows, at any moment. A current may be lost,
arrive more than once, or cross one from the other end. Trains obey the signals and nothing else.
"""

from collections.abc import Iterator, Mapping, Sequence

from msgspec import Struct
from msgspec.structs import replace

from blockpost.line.catalogue.sncb_single import LOCKS
from blockpost.line.clock import HOUR, MINUTE, SECOND
from blockpost.line.errors import BadInput
from blockpost.line.messages import Current
from blockpost.line.scenario.schema import Action, Expect, Fault, Post, Scenario, Section, Train
from blockpost.orchestrator.explore.search import Model
from blockpost.post.systems.sncb_single.apparatus import PLUNGERS, RELEASE, Apparatus, State

POSTS = ("1", "2")
WIRE_MAX = 2
"""Currents on their way in each direction."""
CUT_SHORT = "press-receiver"
MOVES = ("open-signal", "close-signal", "open-home", "close-home", *PLUNGERS, CUT_SHORT)
LEAVING, RUNNING, ARRIVING = "leaving", "running", "arriving"

_WORDS = {
    "open-signal": "post {here} opens its block signal",
    "close-signal": "post {here} puts its lever back",
    "open-home": "post {here} opens its home signal",
    "close-home": "post {here} closes its home signal",
    "release": "post {here} sends a release",
    "block-receiver": "post {here} blocks its receiver",
    CUT_SHORT: "post {here} presses plunger R and leaves the series unfinished",
    "disarm": "post {here} disarms its trigger",
    "block-control": "post {here} blocks its control field",
    "arrives": "the current from post {here} arrives",
    "echoes": "the current from post {here} arrives, and will arrive again",
    "lost": "the current from post {here} is lost",
    "head-out": "a train passes the block signal of post {here}",
    "tail-out": "its tail clears the pedal of post {here}",
    "head-in": "the train passes the home signal of post {there}",
    "tail-in": "its tail clears the pedal of post {there}",
}


class Step(Struct, frozen=True):
    end: int
    """The post that acts, or from which the current or the train comes."""
    what: str

    def __str__(self) -> str:
        return _WORDS[self.what].format(here=POSTS[self.end], there=POSTS[1 - self.end])


class End(Struct, frozen=True, cache_hash=True):
    instrument: State = State()
    wire: tuple[str, ...] = ()
    """The currents that this post has sent and that are still on their way."""
    train: str = ""
    """Where the train from this post is, if there is one."""
    rash: bool = False
    """It has sent a release with a train in the section."""


Line = tuple[End, End]


class SingleLine:
    name = "sncb-single"

    def __init__(self, without: frozenset[str]) -> None:
        self.apparatus = Apparatus(without)
        self.properties: Mapping[str, str] = {
            "opposing": "the two block signals are never open together (RGS-II 401)",
            "occupied": "no block signal is open while a train is in the section (RGS-II 401)",
            "release": "no release is sent while a train is in the section (RGS-II 413)",
        }
        self._moves: dict[State, list[tuple[str, State, str]]] = {}

    def initial(self) -> Line:
        return End(), End()

    def broken(self, state: Line) -> str:
        one, two = state
        if one.instrument.signal_open and two.instrument.signal_open:
            return "opposing"
        if (one.train or two.train) and (one.instrument.signal_open or two.instrument.signal_open):
            return "occupied"
        return "release" if one.rash or two.rash else ""

    def successors(self, state: Line) -> Iterator[tuple[Step, Line]]:
        for end in (0, 1):
            for what, here, there in self._steps(state[end], state[1 - end]):
                yield Step(end, what), (there, here) if end else (here, there)

    def _steps(self, here: End, there: End) -> Iterator[tuple[str, End, End]]:
        apparatus, near, far = self.apparatus, here.instrument, there.instrument
        if here.wire:
            reached = replace(there, instrument=apparatus.receive(far, Current(here.wire[0])))
            rest = replace(here, wire=here.wire[1:])
            yield from (("arrives", rest, reached), ("lost", rest, there), ("echoes", here, reached))
        if near.signal_open:
            yield "head-out", End(apparatus.head_passes(near, leaving=True), here.wire, LEAVING), there
        if here.train == LEAVING:
            yield "tail-out", End(apparatus.tail_passes(near), here.wire, RUNNING), there
        elif here.train == RUNNING and far.home:
            far = apparatus.head_passes(far, leaving=False)
            yield "head-in", replace(here, train=ARRIVING), replace(there, instrument=far)
        elif here.train == ARRIVING:
            yield "tail-in", replace(here, train=""), replace(there, instrument=apparatus.tail_passes(far))
        for move, after, sent in self._allowed(near):
            if not sent:
                yield move, End(after, here.wire, here.train), there
            elif len(here.wire) < WIRE_MAX:
                rash = sent == RELEASE and bool(here.train or there.train)
                yield move, End(after, (*here.wire, sent), here.train, rash), there

    def _allowed(self, state: State) -> list[tuple[str, State, str]]:
        """Each move that changes anything, with the state and the whole current that it gives."""
        if state not in self._moves:
            found = self._moves[state] = []
            for name in MOVES:
                move = "block-receiver" if name == CUT_SHORT else name
                if not self.apparatus.refusal(state, move):
                    work = self.apparatus.work
                    after, current = work(state, move, 1) if name == CUT_SHORT else work(state, move)
                    sent = current.purpose if current and name != CUT_SHORT else ""
                    if sent or after != state:
                        found.append((name, after, sent))
        return self._moves[state]

    def scenario(self, steps: Sequence[Step]) -> Scenario:
        script = _Script()
        for step in steps:
            script.add(step)
        missing = [
            Fault(kind="interlock", at=_Script.START, post=POSTS[end], toward=POSTS[1 - end], part=lock)
            for lock in sorted(self.apparatus.without)
            for end in (0, 1)
        ]
        return Scenario(
            name=f"sncb-single without {', '.join(sorted(self.apparatus.without)) or 'any change'}",
            end=script.now + MINUTE,
            posts=tuple(Post(id=id_, km=3.0 * n, kind="station", robot=False) for n, id_ in enumerate(POSTS)),
            sections=(Section(from_=POSTS[0], to=POSTS[1], system="sncb-single"),),
            trains=tuple(script.trains),
            faults=(*missing, *script.faults),
            actions=tuple(sorted(script.actions, key=lambda action: action.at)),
            expect=Expect(verdict="unsafe"),
        )


class _Script:
    """Turns steps into scripted moves. A stall holds each train in the section until its turn to come out."""

    START = 6 * HOUR

    def __init__(self) -> None:
        self.now = self.START + 2 * MINUTE
        self.trains: list[Train] = []
        self.faults: list[Fault] = []
        self.actions: list[Action] = []
        self._sent: tuple[list[int], list[int]] = ([], [])
        """When each current that is on its way was sent."""
        self._stall = 0
        self._arrived = [0, 0]

    def add(self, step: Step) -> None:
        here, there, what = POSTS[step.end], POSTS[1 - step.end], step.what
        self.now += 10 * SECOND
        now = self.now
        if what in MOVES:
            do, number = ("block-receiver", 1) if what == CUT_SHORT else (what, 0)
            train = self._expected(1 - step.end) if what == "open-home" else ""
            self.actions.append(Action(at=now, post=here, do=do, number=number, train=train))
            if what in PLUNGERS and what != "disarm":
                self._sent[step.end].append(now)
        elif what in ("arrives", "lost"):
            sent = self._sent[step.end].pop(0)
            if what == "lost":
                self.faults.append(
                    Fault(kind="apparatus", at=sent, until=sent + SECOND, section=(here, there))
                )
        elif what == "head-out":
            train = self._expected(step.end)
            self.trains.append(Train(id=train, from_=here, to=there, depart=now))
            self.actions.append(Action(at=now - SECOND, post=here, do="route", train=train))
            self._stall = len(self.faults)
            self.faults.append(Fault(kind="stall", at=now + MINUTE, train=train, relief=False))
            self.now += MINUTE
        elif what == "head-in":
            self.faults[self._stall] = replace(self.faults[self._stall], until=now)
            self.now += 5 * MINUTE
            self._arrived[step.end] += 1

    def _expected(self, end: int) -> str:
        """The train from this end that is in the section, or else the next."""
        return str(101 + end + 2 * self._arrived[end])


def models(without: frozenset[str] = frozenset()) -> list[Model]:
    for lock in sorted(without - set(LOCKS)):
        raise BadInput(f'sncb-single has no lock "{lock}". Its locks are {", ".join(LOCKS)}.')
    return [SingleLine(without)]
