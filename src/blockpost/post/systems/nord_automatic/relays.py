"""One panel's relays and lamps, as a function of its circuits and its defects.

A relay is True when it is up. Every circuit is closed at rest, so whatever breaks one drops its relay
to the restrictive side. A defect is named as its fault: the kind, then the mode if it has one.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple

Indication = Literal["absolute", "semaphore", "call-on", "warning", "clear"]


class Circuits(NamedTuple):
    """What reaches a panel from outside."""

    occupied: bool = False
    """An axle stands on its track circuit."""
    fed: bool = True
    """The panel ahead feeds its line relay."""
    approached: bool = False
    """The track relay in rear is down, or the pedal has been struck."""
    switched: bool = False
    """Its sealed switch is turned to stop."""
    closed: bool = False
    """The central lock's handle is not at "signals open"."""
    dropped: bool = False
    """The control relay was down already. One that sticks cannot rise by itself."""
    held: bool = False
    """The station has no track for the next train."""
    pushed: bool = False
    may_call: bool = False
    """It has a call-on light, the station section is free and the keys are locked in."""


class Relays(NamedTuple):
    track: bool
    line: bool
    approach: bool
    control: bool
    """Down for absolute stop. Only an entry panel has one."""
    button: bool


class Display(NamedTuple):
    relays: Relays
    indication: Indication
    lit: tuple[str, ...]
    plate: Literal["F", "NF"]


INDICATIONS: tuple[tuple[Indication, Callable[[Relays, Circuits], bool]], ...] = (
    ("absolute", lambda r, c: c.held or not (r.control or r.button)),
    ("semaphore", lambda r, c: not r.track or c.switched or not (r.control or c.may_call)),
    ("call-on", lambda r, c: not r.control),
    ("warning", lambda r, c: not r.line),
    ("clear", lambda r, c: True),
)
"""The most restrictive first: a panel shows the first row that applies (Nord I.3, II.3)."""

LAMPS: dict[Indication, tuple[str, ...]] = {
    "absolute": ("red", "second-red"),
    "semaphore": ("red", "oeilleton"),
    "call-on": ("call-on", "oeilleton"),
    "warning": ("warning", "oeilleton"),
    "clear": ("clear", "oeilleton"),
}

ALWAYS_LIT: dict[str, tuple[Indication, ...]] = {
    "approach": (),
    "exit": ("semaphore", "warning"),
    "permanent": tuple(LAMPS),
}
"""What each kind of lighting shows with no train near (Nord I.4; II.3 for a station's exit panel)."""


def track_relay(occupied: bool, defects: frozenset[str]) -> bool:
    if "track-relay up" in defects:
        return True
    return not occupied and defects.isdisjoint(("track-relay down", "broken-rail", "battery"))


def _control_relay(circuits: Circuits, defects: frozenset[str]) -> bool:
    if "battery" in defects:
        return False
    stuck_up = "nord-control up" in defects and not circuits.dropped
    return stuck_up or not (circuits.closed or "nord-control down" in defects)


@lru_cache(maxsize=4_096)
def work(circuits: Circuits, defects: frozenset[str], lighting: str, *, entry: bool) -> Display:
    powered = "battery" not in defects
    relays = Relays(
        track=track_relay(circuits.occupied, defects),
        line=circuits.fed and powered and "line-wire" not in defects,
        approach=not circuits.approached and powered,
        control=not entry or _control_relay(circuits, defects),
        button=circuits.pushed and powered,
    )
    indication = next(name for name, applies in INDICATIONS if applies(relays, circuits))
    alight = powered and (not relays.approach or indication in ALWAYS_LIT[lighting])
    lit = tuple(lamp for lamp in LAMPS[indication] if alight and defects.isdisjoint((lamp, f"lamp {lamp}")))
    return Display(relays, indication, lit, "NF" if indication == "absolute" else "F")


def feeds(indication: Indication, *, short: bool) -> bool:
    """Whether a panel feeds the line relay of the one before, which may then show clear."""
    return indication == "clear" or (indication == "warning" and not short)


def checked(display: Display, defects: frozenset[str]) -> bool:
    """The imperative closure check: the control relay has obeyed, whatever the lamps do (Nord II.3)."""
    obeyed = not display.relays.control and display.indication == "absolute"
    return obeyed and "nord-control check" not in defects
