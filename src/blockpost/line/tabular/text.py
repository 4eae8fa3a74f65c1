"""The one place where a user's file is opened and decoded."""

import codecs
import re
from collections.abc import Callable
from pathlib import Path

from blockpost.line.errors import BadInput
from blockpost.line.suggest import nearest, quote

Warn = Callable[[str], None]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit_bytes + 1)
    except FileNotFoundError:
        raise no_such_file(path) from None
    except IsADirectoryError:
        raise BadInput(f"{path}: this is a folder. Name a file in it.") from None
    except (OSError, ValueError) as error:
        raise BadInput(f"{path}: cannot be read: {getattr(error, 'strerror', error)}.") from None
    if len(data) > limit_bytes:
        raise BadInput(f"{path}: the file is larger than the limit of {limit_bytes // 2**20} MiB.")
    return data


def no_such_file(path: Path) -> BadInput:
    try:
        match = nearest(path.name, (each.name for each in path.parent.iterdir()))
    except OSError:
        match = None
    return BadInput(f"{path}: there is no such file." + (f" Did you mean {quote(match)}?" if match else ""))


def sniff_encoding(data: bytes) -> str:
    """The encoding that a file's first bytes declare or betray, or else UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) <= len(head) // 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decode(data: bytes, name: str, warn: Warn | None = None) -> str:
    """The text of a file in UTF-8, UTF-16 or Windows-1252, with plain newlines and no BOM."""
    encoding = sniff_encoding(data)
    if encoding == "utf-8" and b"\0" in data:
        raise BadInput(f"{name}: this is not a text file. Save it as UTF-8 text.")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding != "utf-8" or _UTF8_LETTER.search(data):
            raise BadInput(
                f"{name}:{line}: the text is damaged or mixes encodings. Save it as UTF-8."
            ) from None
        text = _legacy(data, error.start, f"{name}:{line}", warn)
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _legacy(data: bytes, first: int, place: str, warn: Warn | None) -> str:
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise BadInput(f"{place}: the text is not UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.") from None
    if warn:
        word = re.split(r'[\s,;"]', text[:first])[-1] + re.split(r'[\s,;"]', text[first:])[0]
        warn(f"{place}: read as Windows-1252. If {quote(word)} is misspelt, save the file as UTF-8.")
    return text
