"""The bundled examples: one scenario file each, opening with a comment that says what it shows."""

from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING

from blockpost.line.errors import BadInput

if TYPE_CHECKING:
    from collections.abc import Callable

    from blockpost.line.scenario.schema import Scenario

_FOLDER = Path(__file__).parent


def names() -> list[str]:
    return sorted(file.stem for file in _FOLDER.glob("*.toml"))


def path(name: str) -> Path:
    if name not in names():
        raise BadInput(f'there is no bundled example "{name}". {_suggestion(name)}')
    return _FOLDER / f"{name}.toml"


def purpose(name: str) -> str:
    """The first sentence of an example's opening comment."""
    lines = takewhile(lambda line: line.startswith("#"), path(name).read_text("utf-8").splitlines())
    comment = " ".join(line.lstrip("# ") for line in lines) + " "
    for end, char in enumerate(comment):
        abbreviated = comment[:end].endswith(("art", "Art", " no"))
        if char == "." and comment[end + 1] == " " and not abbreviated:
            return comment[: end + 1]
    return comment.strip()


def locate(name_or_path: str | Path) -> Path:
    """The file meant by SCENARIO: a file, or else an example, or else the scenario of a run's folder."""
    given = Path(name_or_path)
    try:
        if given.exists() and not given.is_dir():
            return given
        if str(name_or_path) in names():
            return path(str(name_or_path))
        if (given / "scenario.toml").is_file():
            return given / "scenario.toml"
        what = "a folder with no scenario.toml" if given.is_dir() else "no such file or bundled example"
    except OSError as error:
        raise BadInput(f"{name_or_path}: {error.strerror}") from error
    raise BadInput(f"{name_or_path}: {what}. {_suggestion(given.stem)}")


def resolve(name_or_path: str | Path, warn: "Callable[[str], None] | None" = None) -> "Scenario":
    from blockpost.line.scenario.load import load

    return load(locate(name_or_path), warn)


def _suggestion(name: str) -> str:
    from difflib import get_close_matches

    near = get_close_matches(name, names(), 1)
    return f'Did you mean the example "{near[0]}"?' if near else "`blockpost examples` lists them."
