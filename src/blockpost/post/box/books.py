"""Registers E.S. 425 (seals), E.S. 477 (findings) and E.S. 478 (the box's block book)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.clock import hhmm

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

MASTER, TECHNICIAN = "chef de gare", "électromécanicien"


class Books:
    def __init__(self, post: PostCore) -> None:
        self.post = post
        self._lines = 0

    @property
    def signaller(self) -> str:
        return self.post.holder if self.post.holder not in ("", "script") else "signaleur"

    def seal(self, device: str, operation: str, number: str, reason: str, by: str, total: str = "") -> None:
        row = {"device": device, "operation": operation, "number": number, "total": total, "reason": reason}
        self._write("es-425", row, by)

    def finding(self, device: str, finding: str, by: str) -> None:
        self._write("es-477", {"device": device, "finding": finding}, by)

    def block(self, text: str, train: str = "") -> int:
        """Write a line, and give its number."""
        self._lines += 1
        self._write("es-478", {"order": str(self._lines), "train": train, "text": text}, self.signaller)
        return self._lines

    def _write(self, register: str, row: dict[str, str], by: str) -> None:
        self.post.write(register, {"time": hhmm(self.post.clock), **row, "by": by})
