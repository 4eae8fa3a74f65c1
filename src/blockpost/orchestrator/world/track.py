"""Pieces of track, what stands on them, and the signals beside them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msgspec import Struct

from blockpost.line.events import Authority

if TYPE_CHECKING:
    from blockpost.orchestrator.world.train import Running

Segment = list["Body"]
"""One track of a section or of a station, as the list of what is on it."""


class Leg(Struct):
    """One segment of a journey, in metres from the first post's kilometre point."""

    start_m: float
    end_m: float
    from_: str
    to: str
    post: str = ""
    """The station, if this is a station track. Then `from_` and `to` are its neighbours, or empty."""
    track: int = 0
    segment: Segment | None = None
    """Known once the train is on it."""
    forward: bool = True
    """Whether the journey runs the way that the segment is measured."""
    complete: bool = True
    """False while a part of the train is left behind on it."""


class Body:
    """Vehicles on the track. On its own, a rear part that has broken away and stands still."""

    def __init__(self, train_id: str, legs: list[Leg], head_m: float, length_m: float) -> None:
        self.id = train_id
        self.legs = legs
        self.length_m = length_m
        self.head_leg = self.tail_leg = 0
        self.x = head_m
        self.moving = False
        self.top_speed = 0.0
        self.wrecked = False
        self.followers: dict[Running, None] = {}
        """The trains that stand waiting for this one to move."""

    def at(self, now: int) -> tuple[float, float]:
        """The position of the head, and the speed in metres a second."""
        return self.x, 0.0

    def span(self, seen_from: Leg, now: int) -> tuple[float, float, bool]:
        """Both ends of this body in the metres of another's leg, and whether it faces the other way."""
        leg = next(x for x in self.legs[self.tail_leg : self.head_leg + 1] if x.segment is seen_from.segment)
        head = self.at(now)[0]
        low, high = max(head - self.length_m, leg.start_m) - leg.start_m, min(head, leg.end_m) - leg.start_m
        if leg.forward == seen_from.forward:
            return seen_from.start_m + low, seen_from.start_m + high, False
        return seen_from.end_m - high, seen_from.end_m - low, True

    def wake(self) -> None:
        """Something has changed that a driver would react to."""

    def wreck(self) -> None:
        self.wrecked = True

    def release_followers(self) -> None:
        followers, self.followers = self.followers, {}
        for follower in followers:
            follower.wake()


class Paper(Struct, frozen=True):
    """A bulletin or an order to pass one signal at stop."""

    authority: Authority
    at_sight: bool = False
    number: int = 0
    track: int = 0
    wrong_line: bool = False


class Mast:
    """One signal, as drivers see it."""

    def __init__(self) -> None:
        self.aspect = "stop"
        self.track = 0
        """Where a home signal last led, or the track from which a block signal's route is set."""
        self.twin: Mast | None = None
        """The signal that speaks in its place while its route leads to the wrong line."""
        self.spent = False
        """A train has passed it since it last changed."""
        self.papers: dict[str, Paper] = {}
        self.watchers: dict[Running, None] = {}

    def changed(self) -> None:
        for train in tuple(self.watchers):
            train.wake()
