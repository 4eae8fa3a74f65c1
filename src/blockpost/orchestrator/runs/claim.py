"""Takes a folder for a run: only an empty one or an earlier run's, and only one run at a time."""

import fcntl
import os
from collections.abc import Collection, Iterator
from pathlib import Path

import msgspec

from blockpost.line.errors import BadInput, CannotRun

RUN_ENTRIES = frozenset(
    {
        *("summary.json", "trace.jsonl", "scenario.toml", "registers", "report.html", "junit.xml"),
        *("debrief.html", "exercise.json", "posts", "rounds.bin", "logs", "log.jsonl"),
    }
)
_PART = ".part"
_IGNORED = frozenset({".DS_Store", "Thumbs.db"})


class _Mark(msgspec.Struct):
    format: int
    blockpost: str


class InUse(CannotRun):
    """Another run is writing to the folder."""


def claim(path: Path, keep: Collection[str] = ()) -> int:
    """Lock the folder and empty it of all but `keep`. Closing the descriptor returned lets it go."""
    if file := file_in_the_way(path):
        raise BadInput(f"{file} is a file. Give --out a folder")
    path.mkdir(parents=True, exist_ok=True)
    lock = os.open(path, os.O_RDONLY)
    try:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InUse(f"another run is writing to {path}. Give --out a different folder") from None
        _empty(path, keep)
    except BaseException:
        os.close(lock)
        raise
    return lock


def file_in_the_way(folder: Path) -> Path | None:
    return next((each for each in (folder, *folder.parents) if each.exists() and not each.is_dir()), None)


def _empty(path: Path, keep: Collection[str]) -> None:
    entries = sorted(entry for entry in path.iterdir() if entry.name not in _IGNORED)
    ours = _is_run(path)
    unknown = (entry for entry in entries if entry.name not in keep)
    foreign = next((found for entry in unknown for found in (_foreign(entry) if ours else [entry])), None)
    if foreign:
        raise BadInput(
            f"{path} holds {foreign.relative_to(path)}, which is not part of an earlier run. "
            "Nothing was changed. Give --out a new or empty folder"
        )
    # The summary stays until it is replaced, so that the folder is a run's at every moment.
    for entry in entries:
        if entry.name not in (*keep, "summary.json"):
            _remove(entry)


def _is_run(path: Path) -> bool:
    try:
        msgspec.json.decode((path / "summary.json").read_bytes(), type=_Mark)
    except (OSError, msgspec.DecodeError):
        return False
    return True


def _foreign(entry: Path) -> Iterator[Path]:
    if entry.name.removesuffix(_PART) not in RUN_ENTRIES or entry.is_symlink():
        yield entry
    elif entry.name == "registers":
        for file in sorted(entry.rglob("*")):
            expected = file.is_dir() if file.parent == entry else file.suffix == ".csv"
            if not expected and file.name not in _IGNORED:
                yield file


def _remove(entry: Path) -> None:
    if entry.is_dir():
        import shutil

        shutil.rmtree(entry)
    else:
        entry.unlink()


def replace_file(path: Path, content: bytes) -> None:
    """Write a file so that a reader, or a crash, finds either the old one or the new."""
    part = path.with_name(path.name + _PART)
    try:
        part.write_bytes(content)
        part.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from error


def cannot_write(path: Path, error: OSError) -> CannotRun:
    return CannotRun(f"cannot write {error.filename or path}: {error.strerror or error}")
