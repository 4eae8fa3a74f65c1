"""What the instructor's desk and a post's panel tell each other. None of it is journalled or traced."""

from typing import Literal

from msgspec import Struct

from blockpost.line.scenario.schema import Move

HEARTBEAT_S = 1.0
"""Each end repeats all its state this often, so neither needs to know that the other has restarted."""
SILENCE_S = 5 * HEARTBEAT_S

Phase = Literal["replaying", "ready", "running", "paused", "finished"]


class Door(Struct, frozen=True):
    """Where pages are served."""

    listen: str
    port: int
    host: str
    """The name by which links reach it."""
    pem: str = ""
    """For TLS, the key and the certificate chain."""

    @property
    def origin(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'https' if self.pem else 'http'}://{host}:{self.port}"


class Clock(Struct, frozen=True):
    t: int
    speed: float
    phase: Phase


class Terms(Struct, frozen=True):
    """What the instructor has laid down."""

    title: str
    briefing: str
    guide: bool
    absence_s: float


class Orders(Struct, frozen=True):
    """From the desk to one panel."""

    door: Door
    tokens: dict[str, str]
    """This post's own tokens, by role: `signaller` and `observer`."""
    clock: Clock
    terms: Terms
    down: bool = False
    relieved: str = ""
    """The person from whom the robot last took the post without being asked."""


class Presence(Struct, frozen=True, tag="presence"):
    port: int = 0
    signallers: tuple[str, ...] = ()
    """The name given on each page opened with the signaller's link; empty until he gives one."""
    observers: int = 0
    next: str = ""
    """What the rulebook asks of the post now."""
    trouble: str = ""
    """Why the panel cannot be served."""


class Played(Struct, frozen=True, tag="played"):
    move: Move


Report = Presence | Played
