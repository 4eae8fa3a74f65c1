"""A feed's files, in a zip or a folder, read as streams of rows."""

import csv
import io
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO

from blockpost.line.errors import BadInput
from blockpost.line.suggest import listed, quote
from blockpost.line.tabular.text import no_such_file, sniff_encoding

UNPACKED_BYTES = 2 * 2**30
_LINE_CHARS = 100_000
_ANCHOR = "stop_times.txt"


class Feed:
    def __init__(self, path: Path, archive: zipfile.ZipFile | None) -> None:
        self.path, self._archive = path, archive
        if archive is None:
            files = (file for depth in ("*", "*/*", "*/*/*") for file in path.glob(depth + ".[tT][xX][tT]"))
            names = [file.relative_to(path).as_posix() for file in files]
        else:
            names = archive.namelist()
        members = {name: PurePosixPath(name.replace("\\", "/")) for name in names}
        root = self._root(list(members.values()))
        self._members = {each.name.lower(): name for name, each in members.items() if each.parent == root}

    def _root(self, members: list[PurePosixPath]) -> PurePosixPath:
        roots = sorted({member.parent for member in members if member.name.lower() == _ANCHOR})
        if not roots:
            raise BadInput(f"{self.path}: there is no {_ANCHOR} in it. Name a GTFS feed's zip or folder.")
        if len(roots) > 1 and roots[0].parts:
            raise BadInput(f"{self.path}: it holds several feeds: {listed(map(str, roots))}. Name just one.")
        return roots[0]

    def has(self, file: str) -> bool:
        return file in self._members

    def error(self, file: str, line: int, text: str) -> BadInput:
        return BadInput(f"{self.path}/{self._members.get(file, file)}:{line}: {text}")

    def rows(
        self, file: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[int, list[str]]]:
        """Each row's line, and its trimmed values of the named columns in their order."""
        if not self.has(file):
            raise BadInput(f"{self.path}: the feed has no {file}, which GTFS requires. Fetch it again.")
        line = 1
        try:
            with self._text(file) as text:
                reader = csv.reader(iter(partial(text.readline, _LINE_CHARS), ""), skipinitialspace=True)
                header = [name.strip().lower() for name in next(filter(any, reader), required)]
                if missing := [name for name in required if name not in header]:
                    raise self.error(file, 1, f"there is no column {quote(missing[0])}, which GTFS requires.")
                pick = itemgetter(*(header.index(n) if n in header else -1 for n in (*required, *optional)))
                padding = [""] * (len(header) + 1)
                for row in filter(any, reader):
                    line = reader.line_num
                    yield line, [value.strip() for value in pick(row + padding)]
        except UnicodeError:
            raise self.error(
                file, line, "the text after this line is not UTF-8, which GTFS requires."
            ) from None
        except (csv.Error, OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
            raise self.error(
                file, line, f"the file cannot be read ({error}). Fetch the feed again."
            ) from None

    def _open(self, file: str) -> IO[bytes]:
        member = self._members[file]
        return (self.path / member).open("rb") if self._archive is None else self._archive.open(member)

    def _text(self, file: str) -> IO[str]:
        with self._open(file) as head:
            encoding = sniff_encoding(head.read(400))
        return io.TextIOWrapper(self._open(file), encoding, newline="")


@contextmanager
def open_feed(path: Path) -> Iterator[Feed]:
    """Nothing is unpacked to disk, and `zipfile` reads no more of a member than its declared size."""
    if path.is_dir():
        yield Feed(path, None)
        return
    try:
        archive = zipfile.ZipFile(path)
    except FileNotFoundError:
        raise no_such_file(path) from None
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
        raise BadInput(
            f"{path}: this is not a readable zip ({error}). Name a feed's zip or folder."
        ) from None
    with archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > UNPACKED_BYTES:
            raise BadInput(
                f"{path}: it unpacks to {size / 2**30:.1f} GiB, beyond the limit of "
                f"{UNPACKED_BYTES // 2**30} GiB. If you trust it, unpack it yourself and name the folder."
            )
        yield Feed(path, archive)
