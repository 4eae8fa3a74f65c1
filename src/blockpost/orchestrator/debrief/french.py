"""French for the debrief. English is the key, and a key with {holes} matches sentences already filled in.

The panels' and the desk's word lists are read too, for whatever the posts say.
"""

import json
import re
from functools import cache, lru_cache
from importlib.resources import files

_HOLE = re.compile(r"\{(\w+)\}")
_CITED = re.compile(r"(.*)( \[[^\[\]]+\])", re.DOTALL)
_PATTERNED_MAX = 400
"""Longer texts are people's own words, and are left as they are."""


@cache
def _phrases() -> dict[str, str]:
    folders = (
        files("blockpost") / part / "static" / "fr" for part in ("post/panel", "orchestrator/exercise")
    )
    lists = sorted((file for folder in folders for file in folder.iterdir()), key=lambda file: file.name)
    phrases: dict[str, str] = {}
    for file in (*lists, files("blockpost.orchestrator.debrief") / "french.json"):
        if file.name.endswith(".json"):
            phrases |= json.loads(file.read_text("utf-8"))
    return phrases


@cache
def _patterns() -> list[tuple[list[str], str]]:
    """Each key split into fixed text and names of holes, the most specific first."""
    keys = sorted((key for key in _phrases() if _HOLE.search(key)), key=lambda k: -len(_HOLE.sub("", k)))
    return [(_HOLE.split(key), _phrases()[key]) for key in keys if _HOLE.sub("", key).strip()]


def _holes(pieces: list[str], text: str) -> dict[str, str] | None:
    first, *fixed = pieces[::2]
    if not (text.startswith(first) and text.endswith(fixed[-1])):
        return None
    found = re.fullmatch("(.*?)".join(map(re.escape, pieces[::2])), text, re.DOTALL)
    return dict(zip(pieces[1::2], found.groups(), strict=True)) if found else None


@lru_cache(maxsize=4_096)
def french(english: str) -> str:
    """The text in French, or as it is where no word list has it."""
    if english in _phrases():
        return _phrases()[english]
    if cited := _CITED.fullmatch(english):
        return french(cited[1]) + cited[2]
    for pieces, text in _patterns() if len(english) <= _PATTERNED_MAX else ():
        holes = _holes(pieces, english)
        if holes is not None:
            return _filled(text, holes)
    # The desk's list has moves and mistakes with spaces for their hyphens.
    return _phrases().get(english + ".") or _phrases().get(english.replace("-", " "), english)


def _filled(text: str, holes: dict[str, str]) -> str:
    return _HOLE.sub(lambda hole: french(holes.get(hole[1], "")), text)
