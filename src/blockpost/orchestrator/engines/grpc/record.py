"""`rounds.bin`: every answer that the run has acted on, so that another orchestrator can take it up.

After its first line come entries, each with its length and a checksum before it. A round is written
before the simulation is given its answers. One that is cut short at the end is taken again.
"""

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

import msgspec
from msgspec import Struct

from blockpost.line.errors import BadInput, CannotRun

FORMAT = 1
_TITLE = b"blockpost rounds "
_HEAD = struct.Struct("<II")


class Began(Struct, array_like=True, tag=0):
    """An orchestrator starts the run, or takes it up."""

    run: str


class Played(Struct, array_like=True, tag=1):
    t: int
    answers: dict[str, bytes | None]
    """For each post that had a step, its WorkResponse if it gave one."""


class News(Struct, array_like=True, tag=2):
    t: int
    post: str
    back: bool


Item = Began | Played | News

_encode = msgspec.msgpack.Encoder().encode
_decode = msgspec.msgpack.Decoder(Item).decode


class Record:
    def __init__(self, path: Path, *, resume: bool) -> None:
        self.path = path
        try:
            self._file = path.open("ab" if resume else "wb", buffering=0)
        except OSError as error:
            raise self._unwritable(error) from None
        if not self._file.tell():
            self._write(b"%s%d\n" % (_TITLE, FORMAT))

    def read(self) -> Iterator[Item]:
        """Read it to the end before adding to it."""
        size = self.path.stat().st_size
        with self.path.open("rb") as file:
            self._check_title(file.readline(40))
            while (whole := file.tell()) + _HEAD.size <= size:
                length, checksum = _HEAD.unpack(file.read(_HEAD.size))
                if file.tell() + length > size:
                    break
                data = file.read(length)
                if not data or zlib.crc32(data) != checksum:
                    raise self.damaged(f"the entry at byte {whole} fails its checksum")
                yield _decode(data)
        self._file.truncate(whole)

    def add(self, item: Item) -> None:
        data = _encode(item)
        self._write(_HEAD.pack(len(data), zlib.crc32(data)) + data)

    def close(self) -> None:
        self._file.close()

    def damaged(self, why: str) -> CannotRun:
        return CannotRun(f"cannot resume from {self.path}: {why}. Run the scenario again without --resume")

    def _check_title(self, line: bytes) -> None:
        version = line.removeprefix(_TITLE).strip()
        if not (line.startswith(_TITLE) and version.isdigit()):
            raise self.damaged("it is not a record of rounds")
        if int(version) != FORMAT:
            raise BadInput(f"{self.path} has format {int(version)}, and this Blockpost reads format {FORMAT}")

    def _write(self, data: bytes) -> None:
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            raise self._unwritable(error) from None

    def _unwritable(self, error: OSError) -> CannotRun:
        return CannotRun(f"cannot write {self.path}: {error.strerror}")
