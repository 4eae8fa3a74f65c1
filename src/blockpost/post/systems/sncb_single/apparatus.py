"""What the iron enforces at one end of the section (art. 403-405), as values and pure functions.

The posts and `blockpost explore` both run this code.
"""

from collections.abc import Callable

from msgspec import Struct
from msgspec.structs import replace

from blockpost.line.messages import MAGNETO_ALTERNATIONS, Current
from blockpost.post.part import Refused

RED, WHITE = "red", "white"
NORMAL = {"R": RED, "T": WHITE, "D": RED, "C": WHITE}
PLUNGERS = {"release": "T", "block-receiver": "R", "disarm": "D", "block-control": "C"}
RELEASE, ENTRY, CLEAR = "release", "entry", "clear"
"""The currents sent by plungers T, R and C."""


class State(Struct, frozen=True):
    """The defaults are the normal position."""

    R: str = RED
    T: str = WHITE
    D: str = RED
    C: str = WHITE
    lever: bool = False
    """The block signal's lever is pulled."""
    tripped: bool = False
    """A train has closed the signal, though the lever is still pulled (art. 414 a)."""
    used: bool = False
    """The lever has been put back since the release came (art. 405.4)."""
    caught: bool = False
    """Plunger R has been pressed, and the field is not yet blocked electrically (art. 405.5)."""
    gave: bool = False
    """Plunger T has been pressed alone, so T is ours to free and not the neighbour's."""
    home: bool = False
    """The signal at the end of the section is open."""
    contact: bool = False
    """A train has worked the rail contact, and is on the insulated rail."""
    pedal: bool = False
    """That train has cleared the insulated rail."""

    @property
    def signal_open(self) -> bool:
        return self.lever and not self.tripped

    @property
    def normal(self) -> bool:
        return (self.R, self.T, self.D, self.C) == (RED, WHITE, RED, WHITE) and not self.lever


class Lock(Struct, frozen=True):
    move: str
    needs: Callable[[State], bool]
    article: str
    why: str


LOCKS = (
    Lock("open-signal", lambda s: not s.lever, "406", "the lever is already pulled"),
    Lock("open-signal", lambda s: s.R == WHITE, "405.1", "no release has been received"),
    Lock("open-signal", lambda s: not s.used, "405.4", "this release has already opened the signal once"),
    Lock("open-signal", lambda s: not s.caught, "405.5", "plunger R has been pressed"),
    Lock("open-signal", lambda s: not s.home, "403.4", "the home signal is open for the same line"),
    Lock("close-signal", lambda s: s.lever, "406", "the lever is already back"),
    Lock("open-home", lambda s: not s.signal_open, "403.4", "the block signal is open for the same line"),
    Lock("block-receiver", lambda s: not s.lever, "405.2", "the block signal's lever is not back"),
    Lock("block-receiver", lambda s: s.R == WHITE, "403", "the receiver is already blocked"),
    Lock("release", lambda s: not s.lever, "405.3", "the block signal's lever is not back"),
    Lock("release", lambda s: s.T == WHITE, "405.6", "the control field has not freed the transmitter"),
    Lock("release", lambda s: s.R == RED, "413", "this post holds a release itself"),
    Lock("release", lambda s: s.C == WHITE, "413", "the control field has not been blocked"),
    Lock("disarm", lambda s: s.pedal, "405.7", "no train has cleared the pedal"),
    Lock("block-control", lambda s: s.D == WHITE, "405.7", "the trigger is still armed"),
    Lock("block-control", lambda s: not s.home, "405.7", "the home signal is still open"),
    Lock("block-control", lambda s: s.C == RED, "403", "the control field is already blocked"),
)  # fmt: skip


class Apparatus(Struct, frozen=True):
    """How one instrument behaves. With the defaults it is sound."""

    without: frozenset[str] = frozenset()
    """The locks that are missing, by article."""
    stuck: frozenset[str] = frozenset()
    """The fields that no current moves, and "lever" if the one-opening lock does not let go."""

    def refusal(self, state: State, move: str) -> Refused | None:
        for lock in LOCKS:
            if lock.move == move and not lock.needs(state) and lock.article not in self.without:
                return Refused(f"RGS-II {lock.article}", lock.why)
        return None

    def work(
        self, state: State, move: str, alternations: int = MAGNETO_ALTERNATIONS
    ) -> tuple[State, Current | None]:
        """Make a move that `refusal` allows. A series that is cut short moves no field at either end."""
        if move == "open-signal":
            return replace(state, lever=True), None
        if move == "close-signal":
            return replace(state, lever=False, tripped=False, used=True), None
        if move == "open-home":
            return replace(state, home=True), None
        if move == "close-home":
            return replace(state, home=False, contact=False), None
        whole = alternations >= MAGNETO_ALTERNATIONS
        if move == "release":
            state = self._drive(replace(state, gave=True), T=RED) if whole else state
            return state, Current(RELEASE, alternations)
        if move == "block-receiver":
            state = replace(state, caught=True)
            state = self._drive(replace(state, gave=False), R=RED, T=RED) if whole else state
            return state, Current(ENTRY, alternations)
        if move == "disarm":
            return (self._drive(replace(state, pedal=False), D=WHITE) if whole else state), None
        if whole:
            state = self._drive(replace(state, gave=False, pedal=False), C=WHITE, D=RED, T=WHITE)
        return state, Current(CLEAR, alternations)

    def receive(self, state: State, current: Current) -> State:
        if current.alternations < MAGNETO_ALTERNATIONS:
            return state
        if current.purpose == RELEASE and state.T == WHITE and not state.gave:
            return self._drive(state, R=WHITE)
        if current.purpose == ENTRY:
            return self._drive(state, C=RED)
        if current.purpose == CLEAR and not state.gave:
            return self._drive(state, T=WHITE)
        return state

    def head_passes(self, state: State, *, leaving: bool) -> State:
        """One pedal serves both ways: it closes the block signal, and frees the trigger (art. 403.4)."""
        linked = state.home or "405.8" in self.without
        return replace(state, contact=linked, tripped=state.tripped or (leaving and state.lever))

    def tail_passes(self, state: State) -> State:
        return replace(state, contact=False, pedal=True) if state.contact else state

    def turn(self, state: State, field: str, colour: str) -> State:
        """A field changes colour, whatever moves it."""
        if getattr(state, field) == colour:
            return state
        if field == "R":
            return replace(state, R=colour, caught=False, used=colour == WHITE and "lever" in self.stuck)
        return replace(state, **{field: colour})

    def by_hand(self, state: State, part: str, colour: str) -> State:
        """Work a part whose seal is broken. No current is sent."""
        if part == "lever":
            return replace(state, used=False, caught=False)
        if part == "T" and colour == WHITE:
            state = replace(state, gave=False)
        elif part == "D":
            state = replace(state, pedal=False)
        return self.turn(state, part, colour)

    def _drive(self, state: State, **colours: str) -> State:
        for field, colour in colours.items():
            if field not in self.stuck:
                state = self.turn(state, field, colour)
        return state
