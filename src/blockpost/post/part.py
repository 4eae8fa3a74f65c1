"""What a post is made of: a station, and one side for each neighbour.

A part keeps what its signaller knows, and updates it from what he sees, hears and does, whoever he
is. `advise` reads that knowledge and says what the rulebook asks for next. The robot follows the
advice and the panel's guide shows it, which is why a person can take over in mid-procedure.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from msgspec import Struct

from blockpost.line.clock import SECOND
from blockpost.line.events import Applied, Regime, RegimeName
from blockpost.line.inputs import Defect, Sense, Sight
from blockpost.line.layout import block_signal, home_signal
from blockpost.line.messages import Message
from blockpost.line.scenario.schema import Move

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

URGENT, SOON, ROUTINE = 0, 1, 2


class Refused(Struct, frozen=True):
    """A move that cannot be made. It has changed nothing."""

    article: str
    why: str


class Advice(Struct, frozen=True):
    move: Move
    article: str
    why: str
    """One short sentence for the guide."""
    takes_ms: int = 2 * SECOND
    """How long the robot takes to make the move. With 0 it is one gesture with the move before."""
    rank: int = ROUTINE
    """Among a post's parts, the lowest rank goes first."""
    mistake: str = ""
    """Set when the advice is the robot's slip, given only because `post.errs(mistake)`."""


class Part:
    """A method `do_open_signal(move) -> Refused | None` is the move `do = "open-signal"`."""

    def __init__(self, post: PostCore) -> None:
        self.post = post

    def start(self) -> None:
        """The run begins: show the normal position."""

    def see(self, sight: Sight) -> None:
        """A train does something. The station hears of it first, then the side concerned."""

    def sense(self, sense: Sense) -> None:
        """A device in the track changes state."""

    def defect(self, defect: Defect) -> None:
        """A device starts or stops misbehaving. Only the apparatus may take note."""

    def restart(self, since: int) -> None:
        """The post is back, and every signal has fallen to stop. Sights that it missed came just before."""

    def settle(self) -> None:
        """Relays follow whatever has changed. It is called before the robot works, and after a move."""

    def advise(self) -> Advice | None:
        """The next move that the rulebook asks for. It changes nothing; time it with `post.reached`."""
        return None

    def breach(self, move: Move) -> str:
        """The article that this move would go against now, by what the signaller knows, if any."""
        return ""

    def view(self) -> dict[str, Any]:
        """What the panel shows, as JSON."""
        return {}


class Side(Part):
    """One block system's equipment and procedures toward one neighbour."""

    def __init__(self, post: PostCore, neighbour: str) -> None:
        super().__init__(post)
        self.neighbour = neighbour
        self.link = post.layout.links[post.id, neighbour]
        self.signal = block_signal(neighbour)
        self.regime: RegimeName = "normal"

    def hear(self, message: Message) -> None:
        """A message comes from the neighbour."""

    def steady(self, live: bool) -> None:
        """The neighbour's steady current fails, or the circuit is whole and wants feeding again."""

    def home_moves(self, opening: bool) -> Refused | None:
        """The home signal from this neighbour is about to be opened or closed; interlocks may refuse."""
        return None

    def show_home(self, track: int) -> None:
        """The road from this neighbour is set to `track`, or taken back with 0."""
        self.post.show(home_signal(self.neighbour), "clear" if track else "stop", track)

    def locks(self, track: int) -> bool:
        """Whether a train from this neighbour may have been told that the road over this track is open."""
        return False

    def holds_home(self) -> bool:
        """Whether the procedure wants the home signal left at stop for now."""
        return False

    def send(self, message: Message) -> None:
        self.post.send(self.neighbour, message)

    def set_regime(self, regime: RegimeName) -> None:
        if regime != self.regime:
            self.regime = regime
            self.post.emit(Regime(self.post.now, self.post.id, self.neighbour, regime))

    def applied(self, article: str, text: str, train: str = "", *, noticed: bool = False) -> None:
        self.post.emit(Applied(self.post.now, self.post.id, article, text, self.neighbour, train, noticed))
