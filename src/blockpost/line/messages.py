"""What travels on the wires between two neighbouring posts."""

from typing import ClassVar

from msgspec import Struct

WIRE_MS = 100
"""Every wire takes this much simulated time, which lets all the posts of one instant step together."""

MOMENT_MS = 2_000
"""A message that the network holds back for longer than this has missed its moment, and is lost."""

MAGNETO_ALTERNATIONS = 21


class Current(Struct, frozen=True, tag="current"):
    """A series of alternations from a magneto, or one push of a plunger."""

    circuit: ClassVar[str] = "apparatus"
    purpose: str
    alternations: int = MAGNETO_ALTERNATIONS


class Relay(Struct, frozen=True, tag="relay"):
    """The new state of a steady current. It holds until the next one, or until the circuit fails."""

    circuit: ClassVar[str] = "apparatus"
    purpose: str
    state: str


class Bell(Struct, frozen=True, tag="bell"):
    """Groups of strokes, such as (2, 2). They carry no train number."""

    circuit: ClassVar[str] = "bell"
    rhythm: tuple[int, ...]


class Speech(Struct, frozen=True, tag="speech", omit_defaults=True):
    """One sentence on the telephone. `text` is what is said; the rest is what the listener notes."""

    circuit: ClassVar[str] = "telephone"
    code: str
    train: str = ""
    text: str = ""
    number: int = 0
    """The speaker's own carnet or dépêche number."""
    quotes: int = 0
    """The number of the announcement answered, or of the bulletin named."""
    track: int = 0
    time: int = 0
    """The time by the speaker's clock, or the time named in the sentence."""
    about: str = ""
    """A post or a device that the sentence names."""


Message = Current | Relay | Bell | Speech


class Sent(Struct, frozen=True):
    """A message as it leaves a post. `sequence` counts that post's messages from 1, across restarts."""

    to: str
    sequence: int
    message: Message
