"""What a catalogue is made of."""

from typing import Literal

from msgspec import Struct

from blockpost.line.scenario.schema import Fault


class FaultKind(Struct, frozen=True):
    name: str
    acts_on: Literal["wire", "network", "process", "device", "signaller", "world"]
    """A `device` fault reaches the post named in `post` (or both ends of `section`) as a `Defect`.

    The world's plug-ins are told of every fault, whatever it acts on.
    """
    keys: tuple[str, ...]
    """The keys that it requires, besides `kind` and `at`."""
    text: str
    optional: tuple[str, ...] = ()
    modes: tuple[str, ...] = ()
    systems: tuple[str, ...] = ()
    """The systems that have it, where not all do."""


class Target(Struct, frozen=True):
    """A fault that a line can have, with every key but its times."""

    fault: Fault
    safe_side: bool = True
    """False if it can bring danger even when every rule is kept. Campaigns then leave it out."""


class Problem(Struct, frozen=True):
    """Something wrong in a scenario. `path` leads to it, such as `("section", 0, "speed")`."""

    path: tuple[str | int, ...]
    text: str
    warning: bool = False
