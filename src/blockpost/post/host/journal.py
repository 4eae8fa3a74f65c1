"""A post's journal: every step that it has taken, in SQLite, from which its state is rebuilt.

SQLite notices damage to its own structure but not to the text that it stores, so each row carries a
checksum. Rows are never destroyed: undone steps move to a table of their own, and an earlier run's
file is set aside.
"""

import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path

import msgspec
from msgspec import Struct

from blockpost.line.errors import CannotRun
from blockpost.line.inputs import Input, Reply

FORMAT = 1

_SCHEMA = f"""
BEGIN;
CREATE TABLE run (name TEXT NOT NULL, post TEXT NOT NULL, line TEXT NOT NULL, scenario BLOB NOT NULL,
                  incarnation INTEGER NOT NULL);
CREATE TABLE step (number INTEGER PRIMARY KEY, t INTEGER NOT NULL, inputs TEXT NOT NULL,
                   checksum INTEGER NOT NULL, reply_checksum INTEGER NOT NULL);
CREATE TABLE undone (number INTEGER NOT NULL, t INTEGER NOT NULL, inputs TEXT NOT NULL);
PRAGMA user_version = {FORMAT};
COMMIT;
"""

_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder(list[Input]).decode


class JournalError(CannotRun):
    """The journal cannot be trusted or cannot be written, so the post must stop."""


class Run(Struct, frozen=True):
    name: str
    post: str
    line: str
    scenario: bytes
    incarnation: int = 1


class Step(Struct, frozen=True):
    number: int
    t: int
    inputs: list[Input]
    reply_checksum: int


def reply_checksum(reply: Reply) -> int:
    return zlib.crc32(_encode((reply.events, reply.sent, reply.wake)))


def _checksum(number: int, t: int, inputs: bytes) -> int:
    return zlib.crc32(inputs, zlib.crc32(b"%d %d " % (number, t)))


class Journal:
    """One thread at a time may use it. It locks its file against other processes."""

    def __init__(self, path: Path, *, survive_power_cut: bool) -> None:
        self.path = path
        self._synchronous = "FULL" if survive_power_cut else "OFF"
        self._connect()

    def _connect(self) -> None:
        with self._explained():
            self._db = sqlite3.connect(self.path, timeout=2, isolation_level=None, check_same_thread=False)
            try:
                self._prepare()
            except BaseException:
                self._db.close()
                raise

    def _prepare(self) -> None:
        db = self._db
        db.text_factory = bytes
        db.execute("PRAGMA locking_mode = EXCLUSIVE")
        version = db.execute("PRAGMA user_version").fetchone()[0]
        if version == 0 and db.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise self.damaged("it is some other program's database")
        if version not in (0, FORMAT):
            raise JournalError(f"{self.path} has format {version}, and this Blockpost reads format {FORMAT}")
        db.execute("PRAGMA journal_mode = WAL")
        db.execute(f"PRAGMA synchronous = {self._synchronous}")
        db.execute("PRAGMA cache_size = 64")
        if version == 0:
            db.executescript(_SCHEMA)

    def take_up(self) -> Run | None:
        """The run that the journal belongs to, if any, counting one more start."""
        with self._explained():
            self._db.execute("UPDATE run SET incarnation = incarnation + 1")
            row = self._db.execute("SELECT * FROM run").fetchone()
            return None if row is None else Run(*(text.decode() for text in row[:3]), *row[3:])

    def begin(self, run: Run) -> None:
        with self._explained():
            if self._db.execute("SELECT 1 FROM run").fetchone():
                self._db.close()
                names = (self.path.with_stem(f"{self.path.stem}-{n}") for n in count(1))
                self.path.rename(next(name for name in names if not name.exists()))
                self._connect()
            self._db.execute("INSERT INTO run VALUES (?, ?, ?, ?, ?)", msgspec.structs.astuple(run))

    def append(self, number: int, t: int, inputs: Sequence[Input], reply: Reply) -> None:
        """Commit a step."""
        text = _encode(inputs)
        row = (number, t, text.decode(), _checksum(number, t, text), reply_checksum(reply))
        try:
            self._db.execute("INSERT INTO step VALUES (?, ?, ?, ?, ?)", row)
        except sqlite3.Error as error:
            raise self._explain(error) from None

    def steps(self) -> Iterator[Step]:
        with self._explained(), closing(self._db.execute("SELECT * FROM step ORDER BY number")) as rows:
            for expected, (number, t, text, checksum, replied) in enumerate(rows, 1):
                whole = type(t) is int and type(text) is bytes and checksum == _checksum(number, t, text)
                if number != expected or not whole:
                    raise self.damaged(f"step {expected} is missing or fails its checksum")
                yield Step(number, t, _decode(text), replied)

    def undo_after(self, number: int) -> None:
        with self._explained():
            self._db.execute("BEGIN")
            self._db.execute(
                "INSERT INTO undone SELECT number, t, inputs FROM step WHERE number > ?", (number,)
            )
            self._db.execute("DELETE FROM step WHERE number > ?", (number,))
            self._db.execute("COMMIT")

    def copy_to(self, path: Path) -> None:
        with self._explained(), closing(sqlite3.connect(path)) as copy:
            self._db.backup(copy)

    def close(self) -> None:
        self._db.close()

    def damaged(self, why: str) -> JournalError:
        return JournalError(
            f"the journal {self.path} is damaged: {why}. The file is kept; "
            "put back a good copy, or move it away to start a new run"
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError, UnicodeError, msgspec.DecodeError) as error:
            raise self._explain(error) from None

    def _explain(self, error: Exception) -> JournalError:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
            return JournalError(f"the journal {self.path} is in use by another process")
        unwritable = ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY", "SQLITE_CANTOPEN")
        if isinstance(error, OSError) or name.startswith(unwritable):
            return JournalError(
                f"cannot write the journal {self.path}: {error}. Is its disk full, or read-only? "
                "The file is kept, with every step that was answered"
            )
        return self.damaged(str(error))
