"""The engines, which differ only in where the post cores run."""

from collections.abc import Iterable
from typing import Any, Protocol

from blockpost.line.inputs import Reply
from blockpost.orchestrator.simulation import Round


class Engine(Protocol):
    name: str

    async def play(self, round_: Round) -> dict[str, Reply]:
        """Apply the round's faults, then step its posts. One that cannot be reached has no reply."""

    async def view(self, post: str) -> dict[str, Any]:
        """What that post's signaller can see."""

    def news(self) -> Iterable[tuple[str, bool]]:
        """The posts found lost (False) or back (True), outside any fault, since this was last asked."""

    def pids(self) -> dict[str, int]:
        """The process of each post that has one on this machine."""
