"""The folder of a deployment. Deploying again replaces the files written before, and no others."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec
from msgspec import Struct

from blockpost.line.errors import BadInput
from blockpost.orchestrator.runs.claim import cannot_write, file_in_the_way, replace_file

FORMAT = 1
CONTENTS_FILE = "deployment.json"
_STAGE = ".deploying-"


class _Contents(Struct):
    format: int
    files: list[str] = []


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """An empty folder to write in. If the block ends well, what it wrote moves to `folder`."""
    if file := file_in_the_way(folder):
        raise BadInput(f"{file} is a file. Give --out a folder")
    existed = folder.exists()
    try:
        old = _written_before(folder) if existed else set()
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=_STAGE, dir=folder) as stage:
            yield Path(stage)
            _install(Path(stage), folder, old)
    except OSError as error:
        raise cannot_write(folder, error) from None
    finally:
        if not existed:
            with suppress(OSError):
                folder.rmdir()


def _written_before(folder: Path) -> set[str]:
    path = folder / CONTENTS_FILE
    if all(entry.name.startswith(_STAGE) for entry in folder.iterdir()):
        return set()
    try:
        contents = msgspec.json.decode(path.read_bytes(), type=_Contents)
    except (FileNotFoundError, msgspec.DecodeError, UnicodeError):
        raise BadInput(
            f"{folder} holds something other than an earlier deployment. "
            "Nothing was changed. Give --out a new or empty folder"
        ) from None
    if contents.format != FORMAT:
        raise BadInput(f"{path} has format {contents.format}, and this Blockpost reads format {FORMAT}")
    # Only what is found in the folder can be removed, whatever the list says.
    return _files(folder) & set(contents.files)


def _files(folder: Path) -> set[str]:
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


def _install(stage: Path, folder: Path, old: set[str]) -> None:
    new = _files(stage)
    if foreign := next((name for name in sorted(new - old) if (folder / name).exists()), None):
        raise BadInput(f"{folder / foreign} is not part of the earlier deployment. Nothing was changed")
    # Whenever we are stopped, the list covers every file of ours.
    _list(folder, old | new)
    for name in old:
        (folder / name).unlink()
    for parent in {Path(name).parent for name in old}:
        _prune(folder, parent)
    _move(stage, folder)
    _list(folder, new)


def _list(folder: Path, files: set[str]) -> None:
    text = msgspec.json.encode(_Contents(FORMAT, sorted(files)))
    replace_file(folder / CONTENTS_FILE, msgspec.json.format(text) + b"\n")


def _prune(folder: Path, name: Path) -> None:
    with suppress(OSError):
        for each in (name, *name.parents[:-1]):
            (folder / each).rmdir()


def _move(source: Path, target: Path) -> None:
    for entry in list(source.iterdir()):
        if entry.is_dir() and (target / entry.name).is_dir():
            _move(entry, target / entry.name)
        else:
            entry.rename(target / entry.name)
