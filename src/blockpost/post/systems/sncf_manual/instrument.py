"""One post's semaphore and block instrument toward one neighbour, as the iron enforces them.

Art. 2 and 3, which describe the instruments, are all but missing from our copy. The locks are the least
that art. 4, 5 and 7 imply. Nothing here knows a train's number or the time.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

from msgspec import Struct

from blockpost.post.part import Refused

ANNOUNCE, LINE_CLEAR, DRAW, TEST, TEST_BACK = "announce", "line-clear", "draw", "test", "test-back"
POSITIONS = ("wait", "send", "receive")
"""Attente sur téléphone, Envoi de déclenchement, Réception de déclenchement."""


class Variant(NamedTuple):
    blocked_by: Literal["train", "announcement", "closing"]
    """What blocks the semaphore. A train that does so also puts it to stop."""
    announced_by: Literal["guard", "train", "telephone"]
    control: Literal["plunger", "crank", "dial"]
    treadle: bool = True
    rod: bool = False
    """The crank closes the semaphore, and a rod that can be pinned opens it."""


VARIANTS = {
    "sncf": Variant("train", "guard", "plunger"),
    "ouest": Variant("announcement", "guard", "plunger", treadle=False),
    "le-mans-rennes": Variant("train", "train", "plunger"),
    "nantes-bordeaux": Variant("closing", "telephone", "dial"),
    "lartigue": Variant("announcement", "guard", "crank", rod=True),
    "lartigue-independent": Variant("announcement", "guard", "crank"),
}


class Instrument(Struct):
    """A move returns its refusal, or else acts and leaves any current that it makes in `outgoing`."""

    variant: Variant
    without: frozenset[str] = frozenset()
    """Locks taken out, to show what each is for."""
    lever: bool = True
    arm: bool = True
    distant: bool = True
    blocked: bool = False
    used: bool = False
    """A train has passed the open semaphore, which has not been blocked since."""
    pinned: bool = False
    dial: str = "wait"
    announced: bool = False
    passed: bool = False
    """A train has run off the section over the treadle, and no line clear has been given for it."""
    standing: bool = False
    """That train is still at the station."""
    shunted: bool = False
    ringing: bool = False
    stuck: bool = False
    jam: str = ""
    """The position that a faulty semaphore keeps."""
    outgoing: str = ""

    def lock_on(self, move: str) -> "Lock | None":
        for lock in _LOCKS_BY_MOVE[move]:
            if lock.holds(self) and lock.name not in self.without:
                return lock
        return None

    def _refusal(self, move: str) -> Refused | None:
        lock = self.lock_on(move)
        return lock and Refused(lock.article, lock.why)

    # The guard.

    def open(self, *, distant: bool = True) -> Refused | None:
        if refused := self._refusal("open"):
            return refused
        if self.jam == "closed":
            return Refused("SNCF 10", "the semaphore will not open")
        self.lever = self.arm = True
        self.distant = self.distant or distant
        return None

    def open_distant(self) -> Refused | None:
        refused = self._refusal("open-distant")
        if not refused:
            self.distant = True
        return refused

    def close(self) -> None:
        self.lever = False
        self._fall()
        if self.used and self.variant.blocked_by == "closing":
            self._block()

    def announce(self) -> Refused | None:
        if self.variant.announced_by != "guard":
            return Refused("SNCF 4", f"on this block the {self.variant.announced_by} makes the announcement")
        if refused := self._refusal("announce"):
            return refused
        if self.variant.rod:
            self.close()
        self._block()
        self.outgoing = ANNOUNCE
        return None

    def give_line_clear(self) -> Refused | None:
        if self.variant.control == "dial":
            return Refused("SNCF 4", "on this block line clear is given by telephone, then with the dial")
        refused = self._refusal("line-clear")
        if not refused:
            self._release()
        return refused

    def turn(self, position: str) -> Refused | None:
        if self.variant.control != "dial":
            return Refused("SNCF 4", "only the Nantes-Bordeaux instrument has a dial")
        if position not in POSITIONS:
            return Refused("SNCF 4", "the dial's positions are wait, send and receive")
        if position == "send" and (refused := self._refusal("line-clear")):
            return refused
        self.dial, self.ringing = position, False
        if position == "receive":
            self.outgoing = DRAW
        return None

    def pin(self, pinned: bool) -> Refused | None:
        if not self.variant.rod:
            return Refused("SNCF 7", "only a Lartigue semaphore worked by crank has a rod to pin")
        if pinned and self.lever:
            return Refused("SNCF 7", "the rod can be pinned only with the semaphore closed")
        self.pinned = pinned
        return None

    def shunt(self) -> None:
        self.shunted = True

    def unblock(self) -> Refused | None:
        """The sealed release."""
        if not self.blocked:
            return Refused("SNCF 12", "the semaphore is not blocked")
        self.blocked = False
        return None

    # Trains, currents and faults.

    def train_enters(self) -> None:
        self.used = self.used or self.arm
        if self.variant.blocked_by == "train":
            self._fall()
            self._block()
        if self.variant.announced_by == "train":
            self.outgoing = ANNOUNCE

    def train_leaves(self) -> None:
        self.passed, self.shunted = True, False

    def receive(self, purpose: str) -> bool:
        """Take a current, and say whether it freed the semaphore."""
        if purpose == ANNOUNCE:
            self.announced = True
        elif purpose == TEST:
            self.outgoing = TEST_BACK
        elif purpose == DRAW:
            if self.dial == "send" and not self.lock_on("line-clear"):
                self._release()
                self.ringing = True
        elif purpose == LINE_CLEAR and self.blocked and not self.stuck:
            self.blocked = self.variant.control == "dial" and self.dial != "receive"
            return not self.blocked
        return False

    def set_jam(self, jam: str) -> None:
        self.jam = jam
        if jam == "closed" or not self.lever or self.blocked:
            self._fall()

    def _fall(self) -> None:
        self.distant = False
        self.arm = self.arm and self.jam == "open"

    def _block(self) -> None:
        self.blocked, self.used = True, False

    def _release(self) -> None:
        self.announced = self.passed = self.shunted = False
        self.outgoing = LINE_CLEAR


class Lock(NamedTuple):
    name: str
    move: str
    holds: Callable[[Instrument], bool]
    article: str
    why: str


LOCKS = (
    Lock("blocking", "open", lambda i: i.blocked, "SNCF 4", "no line clear has been received"),
    Lock("pin", "open", lambda i: i.pinned, "SNCF 7", "the rod is pinned"),
    Lock("distant", "open-distant", lambda i: not i.arm, "SNCF 4", "the semaphore is closed"),
    Lock(
        "closure",
        "announce",
        lambda i: i.lever and not i.variant.rod,
        "SNCF 4",
        "the semaphore has not been closed",
    ),
    Lock(
        "treadle",
        "line-clear",
        lambda i: i.variant.treadle and not i.passed,
        "SNCF 4",
        "no train has left the section",
    ),
    Lock(
        "announcement",
        "line-clear",
        lambda i: not (i.variant.treadle or i.announced),
        "SNCF 4",
        "no train has been announced",
    ),
    Lock(
        "garage",
        "line-clear",
        lambda i: i.standing and not i.shunted,
        "SNCF 5",
        "the train has not left, and the garage device has not been worked",
    ),
)
_LOCKS_BY_MOVE = {lock.move: tuple(each for each in LOCKS if each.move == lock.move) for lock in LOCKS}
