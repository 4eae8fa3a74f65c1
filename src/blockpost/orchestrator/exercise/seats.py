"""A post as the desk knows it: its links, who is at them, and who works it."""

import secrets

from blockpost.post.panel.notes import SILENCE_S, Door, Presence

TOKEN_BYTES = 18


def new_tokens(*roles: str) -> dict[str, str]:
    return {role: secrets.token_urlsafe(TOKEN_BYTES) for role in roles}


class Seat:
    def __init__(self, door: Door) -> None:
        self.door = door
        """Once the panel has a port it is asked for that one again, so links outlive a post's process."""
        self.tokens = new_tokens("signaller", "observer")
        self.vacate()

    def vacate(self) -> None:
        self.holder = ""
        self.relieved = ""
        self.absent_s = 0.0
        """How long the clock has run since the holder's last page closed."""
        self._presence: Presence | None = None
        self._heard_at = 0.0

    def link(self, role: str = "signaller") -> str:
        return f"{self.door.origin}/#{self.tokens[role]}"

    @property
    def answered(self) -> bool:
        return self._presence is not None

    def hear(self, presence: Presence, now_s: float) -> None:
        self._presence, self._heard_at = presence, now_s
        if presence.port:
            self.door = Door(self.door.listen, presence.port, self.door.host, self.door.pem)

    def presence(self, now_s: float) -> Presence:
        fresh = self._presence is not None and now_s - self._heard_at <= SILENCE_S
        return self._presence if fresh and self._presence else Presence()
