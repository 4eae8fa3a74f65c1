"""One handle of a station's central lock, with its key, button and sealed release (Nord II.3)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from blockpost.post.part import Refused
from blockpost.post.systems.nord_automatic.relays import Indication

POSITIONS = ("open", "closed", "keys")
"""Signals open, signals closed and keys freed. Turning the handle to one is the gesture of that name."""


class Lock(NamedTuple):
    handle: str = "open"
    key_out: bool = False
    pushed: bool = False
    approach_locked: bool = False
    sealed: bool = True
    approach_annulled: bool = False
    check_annulled: bool = False


class Detection(NamedTuple):
    """What the lock's two electromagnets are told."""

    checked: bool
    entering: bool = False
    """A train has passed the entry panel and is still running over the station's points."""


class Interlock(NamedTuple):
    gestures: tuple[str, ...]
    bars: Callable[[Lock, Detection, str], bool]
    article: str
    why: str


def _skips(lock: Lock, _: Detection, position: str) -> bool:
    return abs(POSITIONS.index(position) - POSITIONS.index(lock.handle)) != 1


def _approach(lock: Lock, detection: Detection, position: str) -> bool:
    if lock.approach_annulled or lock.handle == "keys":
        return False
    return detection.entering or lock.approach_locked


LOCKS = (
    Interlock(POSITIONS, _skips, "Nord II.3 handle", "the handle moves one notch at a time"),
    Interlock(("closed", "keys"), _approach, "Nord II.3 approach", "a train is approaching"),
    Interlock(
        ("keys",),
        lambda lock, detection, _: not (detection.checked or lock.check_annulled),
        "Nord II.3 check",
        "the closure check has not been obtained",
    ),
    Interlock(
        ("open", "closed"),
        lambda lock, *_: lock.key_out,
        "Nord II.3 keys",
        "the key is out, and holds the handle",
    ),
    Interlock(
        ("take-key",),
        lambda lock, *_: lock.handle != "keys" or lock.key_out,
        "Nord II.3 release",
        "there is no freed key in the lock",
    ),
    Interlock(("return-key",), lambda lock, *_: not lock.key_out, "Nord II.3", "the key is already in"),
)

EFFECTS: dict[str, Callable[[Lock], Lock]] = {
    "take-key": lambda lock: lock._replace(key_out=True),
    "return-key": lambda lock: lock._replace(key_out=False),
    "press-button": lambda lock: lock._replace(pushed=True),
    "release-button": lambda lock: lock._replace(pushed=False),
    "annul-approach": lambda lock: lock._replace(sealed=False, approach_annulled=True),
    "annul-check": lambda lock: lock._replace(check_annulled=True),
}


def operate(
    lock: Lock, gesture: str, detection: Detection, locks: Sequence[Interlock] = LOCKS
) -> Lock | Refused:
    for interlock in locks:
        if gesture in interlock.gestures and interlock.bars(lock, detection, gesture):
            return Refused(interlock.article, interlock.why)
    if gesture not in POSITIONS:
        return EFFECTS[gesture](lock)
    return (lock if gesture == "closed" else lapse(lock))._replace(handle=gesture)


def lapse(lock: Lock) -> Lock:
    """An annulment has only a passing effect: it ends with the handle's stroke, or in half a minute."""
    return lock._replace(approach_annulled=False, check_annulled=False)


def may_call(lock: Lock, *, occupied: bool) -> bool:
    """The call-on light needs the keys locked in and the station section free."""
    return lock.handle != "keys" and not lock.key_out and not occupied


def follow(lock: Lock, indication: Indication, *, approaching: bool, passed: bool = False) -> Lock:
    """The approach locking, once the relays have settled. `passed` says that a train has just come in.

    It does not apply to a panel that was already at stop. But once it has caught, it holds even if the
    panel then falls to stop by itself, since the driver may have seen the one before at clear.
    """
    locked = approaching and (indication in ("clear", "warning") or (lock.approach_locked and not passed))
    return lock if locked == lock.approach_locked else lock._replace(approach_locked=locked)
