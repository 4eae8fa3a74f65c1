"""A scenario, with times in milliseconds. `docs/scenario.md` is its reference."""

from typing import Annotated, Literal

from msgspec import Meta, field

from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.scenario.base import Clock, Duration, Offset, Table
from blockpost.line.scenario.box import Box
from blockpost.line.scenario.nord import Nord

FORMAT = 1

Speed = Annotated[float, Meta(ge=5, le=400)]
Rate = Annotated[float, Meta(ge=0.05, le=3)]


class Period(Table, frozen=True, kw_only=True):
    at: Clock
    until: Clock


class Post(Table, frozen=True, kw_only=True):
    id: str
    name: str = ""
    km: float
    kind: Literal["block", "station"] = "block"
    tracks: Annotated[int, Meta(ge=1, le=32)] | None = None
    loop: Annotated[int, Meta(ge=20, le=5_000)] | None = None
    """The length of each station track, in metres."""
    robot: bool = True
    clock: Offset = 0
    """How far this post's clock is ahead of true time."""
    first_number: Annotated[int, Meta(ge=1, le=100)] | None = None
    """The number at which its carnets open."""
    ask_after: Duration = 0
    """Its local instruction: how long after a train is announced it asks for the line ahead."""
    rva: bool = False
    closed: tuple[Period, ...] = ()
    """When a temporary post is switched out."""
    command: tuple[str, ...] = ()
    """A program to start in place of our own post."""
    address: str = ""
    """Where this post listens, as host:port."""
    box: Box | None = None


class Section(Table, frozen=True, kw_only=True):
    from_: str = field(name="from")
    to: str
    system: str = "sncb-telephone"
    variant: str = ""
    speed: Speed = 100
    length: Annotated[float, Meta(gt=0, le=1_000)] | None = None
    tunnel: bool = False
    short: bool = False
    """A short section, where the answer Y is used."""
    nord: Nord | None = None


class Stop(Table, frozen=True, kw_only=True):
    at: str
    dwell: Duration = 30 * SECOND
    depart: Clock | None = None
    track: Annotated[int, Meta(ge=1)] | None = None


class Train(Table, frozen=True, kw_only=True):
    id: str
    from_: str = field(name="from")
    to: str
    depart: Clock
    speed: Speed = 80
    length: Annotated[float, Meta(ge=5, le=3_000)] = 200
    acceleration: Rate = 0.4
    braking: Rate = 0.6
    stops: tuple[Stop, ...] = ()
    via: tuple[str, ...] = ()
    added: Clock | None = None
    """When the posts are told of a train that was not in their timetable."""
    assists: str = ""
    """On a relief engine, the train that it goes to fetch."""


class Fault(Table, frozen=True, kw_only=True):
    kind: str
    at: Clock
    until: Clock | None = None
    section: tuple[str, str] | None = None
    post: str = ""
    toward: str = ""
    train: str = ""
    field: str = ""
    part: str = ""
    """The device that fails, for the kinds that name one."""
    mode: str = ""
    mistake: str = ""
    one_way: bool = False
    """A network fault acts only from the first post of `section` to the second."""
    delay: Duration = 500
    rate: Annotated[float, Meta(gt=0, le=1)] = 0.5
    relief: bool | None = None


class Move(Table, frozen=True, kw_only=True):
    """One move of a signaller. Robots, scripts and people make the same ones."""

    do: str
    toward: str = ""
    """The neighbour whose instrument, signal or telephone is used."""
    train: str = ""
    code: str = ""
    part: str = ""
    track: int = 0
    number: int = 0
    text: str = ""


class Action(Move, frozen=True, kw_only=True):
    at: Clock
    post: str
    instead: bool = False
    """Wait until the robot is about to make a move with the same `do`, and replace that one."""


class Expect(Table, frozen=True, kw_only=True):
    verdict: Literal["safe", "unsafe", "stuck"] = "safe"
    arrivals: dict[str, Clock] = field(default_factory=dict)
    """The latest time at which each of these trains may arrive."""
    events: tuple[dict[str, str | int | float | bool], ...] = ()
    """Trace events that must occur in this order, each given by some of its fields."""


class Settings(Table, frozen=True, kw_only=True):
    """Our assumptions, where the rulebooks are silent."""

    sight_speed: Speed = 30
    sight_distance: Annotated[float, Meta(ge=20, le=2_000)] = 200
    margin: Duration = 2 * MINUTE
    """Added to a train's running time to give the usual time to clear a section."""
    technician: Duration = 20 * MINUTE
    """How long the technician takes to come."""
    codes: dict[str, str] = field(default_factory=dict)
    """Bell and taster codes in place of ours, such as `{ C = "2-2" }`."""


class Scenario(Table, frozen=True, kw_only=True):
    format: int = FORMAT
    name: str = ""
    briefing: str = ""
    seed: int = 1
    date: str = ""
    start: Clock | None = None
    end: Clock | None = None
    settings: Settings = field(default_factory=Settings)
    posts: tuple[Post, ...] = field(default=(), name="post")
    sections: tuple[Section, ...] = field(default=(), name="section")
    trains: tuple[Train, ...] = field(default=(), name="train")
    faults: tuple[Fault, ...] = field(default=(), name="fault")
    actions: tuple[Action, ...] = field(default=(), name="action")
    expect: Expect = field(default_factory=Expect)
