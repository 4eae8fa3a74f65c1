"""Writing an imported scenario without losing anybody's work."""

import os
import re
import textwrap
import zlib
from pathlib import Path

from blockpost.line.errors import BadInput
from blockpost.line.scenario.load import loads
from blockpost.line.scenario.write import dumps
from blockpost.line.tabular.text import Warn
from blockpost.orchestrator.gtfs.importer import Imported


def _first_line(body: bytes) -> bytes:
    return f"# Written by blockpost import-gtfs ({zlib.crc32(body):08x}). Edit it as you like.".encode()


def check_free(path: Path) -> None:
    """Only an empty file, or an import that nobody has edited, may be replaced."""
    try:
        data = path.read_bytes() if path.is_file() else b""
    except OSError as error:
        raise BadInput(f"--out: {path} cannot be read: {error.strerror}.") from None
    first, _, body = data.partition(b"\n")
    if path.exists() and not path.is_file():
        raise BadInput(f"--out: {path} is not a plain file. Name one, such as line.toml.")
    if data and first != _first_line(body):
        raise BadInput(
            f"--out: {path} exists, and is not an untouched import. Remove it, or choose another name."
        )


def save(imported: Imported, path: Path, warn: Warn) -> None:
    """Writes the scenario under its account, once it is known to load."""
    comments = [f"# {line}\n" for note in imported.account() for line in textwrap.wrap(note, 100)]
    body = "".join([*comments, "\n", dumps(imported.scenario)]).encode()
    data = _first_line(body) + b"\n" + body
    try:
        loads(data.decode(), str(path), warn)
    except BadInput as error:
        causes = re.sub(rf"(?m)^{re.escape(str(path))}(:\d+)?: ", "", str(error))
        advice = "Give a --stations list without the stations at fault, or another --system."
        raise BadInput(f"{path} was not written, as the line cannot be run. {advice}\n{causes}") from None
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        if draft.is_file():
            draft.unlink()
        raise BadInput(f"--out: {path} cannot be written: {error.strerror}. Choose another place.") from None
