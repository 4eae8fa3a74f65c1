"""Everything that can reach a post core, and what the core gives back."""

from typing import Literal

from msgspec import Struct

from blockpost.line.events import Event
from blockpost.line.messages import Message, Sent
from blockpost.line.scenario.schema import Fault, Move, Train

Seen = Literal[
    "ready",  # it is made up at its first post, and wants a track
    "approach",  # it comes in sight of a post that has tracks
    "halt_in",  # it stops at the home signal
    "head_in",  # its head leaves the section, over the rail contact
    "tail_in",  # its tail leaves the section and clears the insulated rail
    "halt_out",  # it stands at the block signal
    "head_out",  # its head passes the block signal
    "tail_out",  # its tail passes the block signal, and clears its track
    "ended",  # it has arrived at its last post and left the line
    "bulletin",  # its driver hands in MV bulletin `number`
    "cleared",  # word comes that its rear part has been taken out of the section
    "report",  # its driver says `text`
]


class Sight(Struct, frozen=True, tag="sight", omit_defaults=True):
    """What a train does at this post. `side` is the neighbour at whose end of the post it happens."""

    what: Seen
    train: str
    side: str
    track: int = 0
    complete: bool = True
    """False when a tail passes with no tail lamp."""
    number: int = 0
    text: str = ""


class Sense(Struct, frozen=True, tag="sense", omit_defaults=True):
    """A device in the track changes state. With no `side`, it is one of the station's."""

    device: str
    state: str
    side: str = ""
    train: str = ""


class Heard(Struct, frozen=True, tag="heard"):
    """A message from a neighbour. Between processes, the orchestrator names it and the wire brings it."""

    sender: str
    sequence: int
    message: Message


class Steady(Struct, frozen=True, tag="steady"):
    """The steady current from a neighbour fails, or its circuit is whole and wants feeding again."""

    side: str
    live: bool


class Act(Struct, frozen=True, tag="act", omit_defaults=True):
    """A move by a script or a person."""

    move: Move
    instead: bool = False


class Defect(Struct, frozen=True, tag="defect"):
    """A device, or the signaller himself, starts or stops misbehaving. Procedures never read this."""

    index: int
    fault: Fault
    active: bool


class Restarted(Struct, frozen=True, tag="restarted"):
    """The post was down from `since` until now, with its signals at stop and its wires unheard."""

    since: int


class Timetabled(Struct, frozen=True, tag="timetabled"):
    """Notice of an extra train."""

    train: Train


Input = Sight | Sense | Heard | Steady | Act | Defect | Restarted | Timetabled


class Reply(Struct):
    events: list[Event]
    sent: list[Sent]
    wake: int | None
    """When the post next wants a step, even if nothing reaches it. It replaces any earlier wish."""
    missed: tuple[tuple[str, int], ...] = ()
    """Set by an engine: the sender and sequence of each message that was due and never came."""
