"""What a signaller knows of one section, from what he has seen and what he has been told.

Each end keeps its own account. The post in rear asks for no train until it has D for the last, and
the post in advance gives no B until it has seen that train's tail, so either alone keeps trains apart.
"""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING

from blockpost.line.clock import MINUTE

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

GONE_MAX = 8
DOUBT_MS = 5 * MINUTE


class Outward:
    """Our trains, toward the neighbour."""

    def __init__(self) -> None:
        self.claim = ""
        """The train for which A was given, until it leaves or E cancels it."""
        self.granted: int | None = None
        """When B came for it."""
        self.ask_at = 0
        self.offered = 0
        """The track that the neighbour named with his X."""
        self.inside: dict[str, int] = {}
        """The trains for which no D has come, and when to enquire after each."""
        self.unannounced = ""
        """The train for which C is due."""
        self.passed = False
        """A train has passed the signal since it was opened."""

    def give_up(self) -> None:
        self.claim, self.granted, self.offered, self.ask_at = "", None, 0, 0

    @property
    def busy(self) -> bool:
        return self.granted is not None or bool(self.inside)


class Inward:
    """The neighbour's trains, toward us."""

    def __init__(self, post: PostCore, neighbour: str) -> None:
        self.post = post
        self.neighbour = neighbour
        self.trains: dict[str, bool] = {}
        """Each train accepted and not yet out, and whether it is known to have entered."""
        self.unreported: list[str] = []
        """The trains for which D is due."""
        self.reminded = False
        """The neighbour has enquired after one of them."""
        self.gone: deque[str] = deque(maxlen=GONE_MAX)
        self.divided = ""
        """A train that came in with no tail lamp."""
        self.warned = ""
        """The train for which Y was given."""
        self.doubt_at: int | None = None
        """When to ask after a train that we were told of and have not seen."""
        self.sighted = ""

    @property
    def occupied(self) -> bool:
        return any(self.trains.values())

    def accept(self, train: str, track: int) -> None:
        self.trains.setdefault(train, False)
        if train in self.gone:
            self.gone.remove(train)
        if track or self.post.layout.links[self.post.id, self.neighbour].system.single:
            self.post.station.accept(train, self.neighbour, track)

    def cancel(self) -> None:
        for train in [train for train, entered in self.trains.items() if not entered]:
            self.withdraw(train)

    def told_entered(self, train: str) -> None:
        """A C that names another train is taken for the train accepted."""
        if train not in self.trains:
            train = next((each for each, entered in self.trains.items() if not entered), train)
        if train and not self.trains.get(train, train in self.gone):
            self.trains[train] = True
            self.expect(train)

    def expect(self, train: str) -> None:
        post = self.post
        post.station.announced(train, self.neighbour)
        self.doubt_at = post.now + post.layout.usual_ms(self.neighbour, post.id, train) + DOUBT_MS

    def unseen(self) -> list[str]:
        """The trains that are in the section only on the neighbour's word."""
        return [
            train
            for train, entered in self.trains.items()
            if entered and train not in (self.sighted, self.divided)
        ]

    def identify(self, train: str) -> bool:
        """One of the two signallers has seen it in the section. False if we had it under another number."""
        if train in self.gone:
            return True
        misnamed = train not in self.trains and bool(self.trains)
        if misnamed and (first := next(iter(self.trains))) != self.divided:
            self.withdraw(first)
        self.trains[train] = True
        return not misnamed

    def out(self, train: str) -> None:
        self.write_off(train)
        if train not in self.unreported:
            self.unreported.append(train)

    def write_off(self, train: str) -> None:
        self.trains.pop(train, None)
        if train == self.divided:
            self.divided = ""
        if train == self.sighted:
            self.sighted = ""
        if train not in self.gone:
            self.gone.append(train)

    def withdraw(self, train: str) -> None:
        del self.trains[train]
        visit = self.post.station.visits.get(train)
        if visit and visit.from_ == self.neighbour:
            self.post.station.withdraw(train)
