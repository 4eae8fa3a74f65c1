"""The `[post.box]` table. `docs/systems/box.md` is its reference."""

from typing import Annotated, Literal

from msgspec import Meta, field

from blockpost.line.clock import MINUTE
from blockpost.line.scenario.base import Clock, Duration, Table

WorkingName = Literal[
    "mechanical", "electric-locks", "electromechanical", "electric", "route-handles", "all-relay"
]


class Point(Table, frozen=True, kw_only=True):
    """Each leg names the end to which it is joined, such as "line-A", "2a" or "4.toe"."""

    id: str
    toe: str
    normal: str
    reverse: str
    lock: bool = True
    """It has a facing-point lock, if a train route takes it facing."""


class Crossing(Table, frozen=True, kw_only=True):
    id: str
    roads: tuple[str, str]
    """The two pieces of track that cross, each named by either of its ends."""


class Circuit(Table, frozen=True, kw_only=True):
    id: str
    covers: tuple[str, ...]
    """Points and crossings."""


class Fitting(Table, frozen=True, kw_only=True):
    """A pedal or a starting signal."""

    id: str
    at: str


class Itinerary(Table, frozen=True, kw_only=True):
    id: str
    from_: str = field(name="from")
    to: str
    via: tuple[str, ...] = ()
    """Legs to take, such as "3.reverse", where there is more than one way."""


class Rake(Table, frozen=True, kw_only=True):
    """Wagons to be pushed over the hump."""

    id: str
    at: Clock
    cuts: tuple[int, ...]
    """The sorting siding of each cut, in order."""
    slow: tuple[int, ...] = ()
    """Which cuts run badly, counted from 1."""


class Box(Table, frozen=True, kw_only=True):
    """A station's track layout and interlocking."""

    working: WorkingName = "all-relay"
    layout: Literal["loop", "double", "junction", "hump"] | None = None
    """A ready-made layout. With neither this nor points, the one that fits the post."""
    left: tuple[str, ...] = ()
    """The neighbours at the tracks' `a` ends. By default, those at a lower kilometre point."""
    sidings: Annotated[int, Meta(ge=0, le=8)] | None = None
    sorting: Annotated[int, Meta(ge=2, le=16)] = 4
    """The number of sorting sidings under the hump."""
    automatic_hump: bool = True
    supply: Literal["mains", "cells"] = "mains"
    standby: Literal["battery", "generator", "none"] = "battery"
    permanent: Literal["aubinage", "handle"] | None = None
    wrong_line: Literal["locked", "telephone"] | None = None
    counters: bool = False
    """The emergency keys have counters in place of seals."""
    lost_commands: bool = True
    master: Duration = 3 * MINUTE
    """How long the station master takes to come."""
    joins: tuple[tuple[str, str], ...] = ()
    """Plain track between two ends."""
    points: tuple[Point, ...] = field(default=(), name="point")
    crossings: tuple[Crossing, ...] = field(default=(), name="crossing")
    circuits: tuple[Circuit, ...] = field(default=(), name="circuit")
    pedals: tuple[Fitting, ...] = field(default=(), name="pedal")
    signals: tuple[Fitting, ...] = field(default=(), name="signal")
    routes: tuple[Itinerary, ...] = field(default=(), name="route")
    rakes: tuple[Rake, ...] = field(default=(), name="rake")
