"""What `blockpost exercise` was asked to do."""

from pathlib import Path

from msgspec import Struct

from blockpost.line.transport.kit import Kit

SPEED_MIN, SPEED_MAX = 0.1, 120.0


class Request(Struct, frozen=True, kw_only=True):
    name: str = "exercise"
    """Names the output folder, unless `out` does."""
    out: Path | None = None
    engine: str = "grpc"
    kit: Kit | None = None
    kit_folder: Path | None = None
    speed: float = 1.0
    listen: str = "127.0.0.1"
    host: str = ""
    port: int = 0
    forwarded: bool = False
    """Every panel is reached through `host`, wherever its post runs."""
    tls: bool = False
    certificate: Path | None = None
    absence_s: float = 60.0

    def folder(self, *, first: bool) -> Path:
        """People's work cannot be run again, so a record is replaced only where `out` says so."""
        if first and self.out:
            return self.out
        base = path = self.out.absolute() if self.out else Path("runs", self.name)
        number = 1
        while path.exists():
            number += 1
            path = base.with_name(f"{base.name}-{number}")
        return path
