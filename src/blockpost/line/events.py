"""The events of a trace. `docs/output.md` is their reference.

An article is cited as its rulebook's prefix and its number: "RGS-II 405.1", "1920 VI", "SNCF 10",
"RGS-III 203", or "Nord" and a heading.
"""

from typing import Literal

from msgspec import Struct, field

from blockpost.line.scenario.schema import Move

Authority = Literal["signal", "bulletin-S", "bulletin-MV", "order", "permissive", "none"]
RegimeName = Literal["normal", "telephone", "time-interval", "held"]


class _Event(Struct, tag_field="kind", omit_defaults=True, gc=False):
    t: int


# What trains do.


class Depart(_Event, tag="depart"):
    train: str
    post: str


class Arrive(_Event, tag="arrive"):
    train: str
    post: str


class Enter(_Event, tag="enter"):
    train: str
    from_: str = field(name="from")
    to: str
    authority: Authority
    wrong_line: bool = False
    """It runs on the other direction's track."""


class Leave(_Event, tag="leave"):
    """The true tail is out of the section: a divided train does not leave until its rear part does."""

    train: str
    from_: str = field(name="from")
    to: str


class Motion(_Event, tag="motion"):
    """From now on the head, `m` metres past its first post's kilometre point, accelerates evenly."""

    train: str
    m: float
    kmh: float
    acceleration: float


class Wait(_Event, tag="wait"):
    """A train stands though it could go on. Its next `motion` ends the wait."""

    train: str
    post: str
    text: str
    signal: str = ""


class Overrun(_Event, tag="overrun"):
    """A train passes a signal at stop. `late` means that it was put back too late to stop."""

    train: str
    post: str
    signal: str
    late: bool


class Accident(_Event, tag="accident"):
    """A collision with `other`, a derailment or a wrong turn, on the way from one post to another."""

    type: Literal["collision", "derailment", "misroute"]
    train: str
    from_: str = field(name="from")
    to: str
    kmh: float
    other: str = ""
    text: str = ""


class Stuck(_Event, tag="stuck"):
    """The run ends and this train has not arrived. `text` says what it waits for."""

    train: str
    post: str
    toward: str
    text: str


# What posts do.


class Signal(_Event, tag="signal"):
    post: str
    signal: str
    aspect: str
    track: int = 0
    """The track to which an open home signal leads."""


class Window(_Event, tag="window"):
    post: str
    toward: str
    field: str
    colour: Literal["red", "white"]


class Berth(_Event, tag="berth"):
    """A train is put on a track of its first post."""

    post: str
    train: str
    track: int


class Route(_Event, tag="route"):
    """The next train toward a neighbour is the one on this track; 0 takes the route back."""

    post: str
    toward: str
    track: int
    wrong_line: bool = False
    """It leads to the other direction's track, whose signals have names that begin with "wrong-"."""


class Bulletin(_Event, tag="bulletin"):
    post: str
    train: str
    type: Literal["MV", "S"]
    number: int
    toward: str


class Order(_Event, tag="order"):
    """A written order to pass `signal` at stop. A home signal's order names the track."""

    post: str
    train: str
    signal: str
    text: str
    at_sight: bool = False
    track: int = 0
    wrong_line: bool = False


class Regime(_Event, tag="regime"):
    post: str
    toward: str
    regime: RegimeName


class Device(_Event, tag="device"):
    """Any other piece of apparatus changes state: a seal, a relay, a key, a point, a whistle."""

    post: str
    device: str
    state: str
    toward: str = ""
    train: str = ""


class Entry(_Event, tag="entry"):
    """A line of `registers/<post>/<register>.csv`, by column."""

    post: str
    register: str
    row: dict[str, str]


class Applied(_Event, tag="applied"):
    """The signaller applies an article. `noticed` marks the moment at which he finds something wrong."""

    post: str
    article: str
    text: str
    toward: str = ""
    train: str = ""
    noticed: bool = False


class Moved(_Event, tag="move"):
    """A move by a person or a script, or a robot's slip. A robot's correct moves show by their effects."""

    post: str
    move: Move
    by: str
    mistake: str = ""
    breach: str = ""
    """The article that the move goes against, though the apparatus allows it."""


class Refusal(_Event, tag="refused"):
    post: str
    move: Move
    article: str
    text: str


class Hit(_Event, tag="hit"):
    """The scenario's fault number `index`, counted from 0, changed something."""

    index: int


# What wires do, at the moment that a message is due.


class _Wired(_Event):
    from_: str = field(name="from")
    to: str
    delivered: bool


class CurrentEvent(_Wired, tag="current"):
    purpose: str
    state: str = ""


class BellEvent(_Wired, tag="bell"):
    strokes: int
    rhythm: str


class TelephoneEvent(_Wired, tag="telephone"):
    code: str
    train: str
    text: str
    number: int = 0
    quotes: int = 0
    about: str = ""


# What the orchestrator finds.


class FaultEvent(_Event, tag="fault"):
    fault: str
    state: Literal["start", "end"]
    index: int
    """Its place in the scenario, or -1 when `fault` is "unreachable": `post` went down unplanned."""
    post: str = ""


class Violation(_Event, tag="violation"):
    rule: str
    text: str
    article: str
    trains: tuple[str, ...] = ()
    post: str = ""


Event = (
    Depart | Arrive | Enter | Leave | Motion | Wait | Overrun | Accident | Stuck
    | Signal | Window | Berth | Route | Bulletin | Order | Regime | Device | Entry | Applied
    | Moved | Refusal | Hit
    | CurrentEvent | BellEvent | TelephoneEvent
    | FaultEvent | Violation
)  # fmt: skip
