"""The ways of working one interlocking (RGS III, titres II and III)."""

from typing import Literal

from msgspec import Struct

NORMAL_STAGE, FORMED, SET, OPEN, WARNED = range(5)
"""How far a route has been made. FORMED is a handle at 30° or a command given; WARNED, the distant off."""


def cite(article: str) -> str:
    return f"RGS-III {article}"


class Working(Struct, frozen=True, kw_only=True):
    name: str
    setting: str
    """The article that gives the order of operations."""
    restoring: str
    moves: frozenset[str]
    """What its frame or desk has a lever, a handle or a key for."""
    detection: bool = True
    """It has electrical safeguards: point detection, track circuits, pedals and sealed buttons."""
    motors: bool = True
    locked_by: Literal["", "lock-route", "clear-signal"] = "lock-route"
    """The move after which a route is held until its pedal is worked."""
    replaced_by: Literal["", "pedal", "treadle"] = "treadle"
    """What puts a signal back by itself: the last axle or the first."""
    tidy: bool = True
    """Points go back to normal after each movement."""

    @property
    def bolts(self) -> bool:
        return "bolt-point" in self.moves

    @property
    def taster(self) -> bool:
        return "press-taster" in self.moves

    @property
    def automatic(self) -> bool:
        return "command-route" in self.moves


_HANDLES = frozenset({"throw-point", "lock-route", "clear-signal", "replace-signal", "unlock-route"})
_LEVERS = _HANDLES | {"bolt-point", "unbolt-point", "clear-distant", "replace-distant"}
_PERMANENT = frozenset({"set-permanent", "cancel-permanent"})
_KEYS = frozenset({"throw-point", "command-route", "unlock-route", "hold-signal", "free-signal"})

WORKINGS = {
    working.name: working
    for working in (
        Working(
            name="mechanical", setting="101", restoring="102", moves=_LEVERS,
            detection=False, motors=False, locked_by="", replaced_by="",
        ),
        Working(
            name="electric-locks", setting="106", restoring="107",
            moves=_LEVERS | _PERMANENT | {"press-taster"}, motors=False, replaced_by="pedal",
        ),
        Working(
            name="electromechanical", setting="135", restoring="107",
            moves=_HANDLES | _PERMANENT | {"press-taster"}, replaced_by="pedal",
        ),
        Working(
            name="electric", setting="201", restoring="202",
            moves=_HANDLES | _PERMANENT | {"emergency-replace"}, locked_by="clear-signal",
        ),
        Working(
            name="route-handles", setting="206", restoring="207",
            moves=_HANDLES | _PERMANENT | {"form-route"}, tidy=False,
        ),
        Working(
            name="all-relay", setting="212", restoring="213",
            moves=_KEYS | _PERMANENT, locked_by="clear-signal", tidy=False,
        ),
    )
}  # fmt: skip
