"""Joining up the ends that a `[post.box]` table names."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from blockpost.line.box.plan import BUFFER, NORMAL, REVERSE, TOE, Tracery, Unsound, track_of
from blockpost.line.box.site import Site
from blockpost.line.scenario.box import Box

_NAME = re.compile(r"[A-Za-z0-9_-]+")
_SIDING = re.compile(r"siding-[A-Za-z0-9_-]+")
_RESERVED = re.compile(r"[th]\d+|\d+[ab]|hump|buffer|(from|to|line|wrong|siding)-.*")


def suggest(name: str, known: list[str]) -> str:
    near = get_close_matches(name, known, 1)
    return f' Did you mean "{near[0]}"?' if near else f" It has: {', '.join(known) or 'none'}."


def tracery_of(site: Site, box: Box) -> Tracery:
    _check_names(box)
    legs = [f"{point.id}.{leg}" for point in box.points for leg in (TOE, NORMAL, REVERSE)]
    known = [*site.lines, *(f"{n}{side}" for n in site.tracks for side in "ab"), *legs, BUFFER]
    joined: dict[str, str] = {}
    for where, one, two in _joints(box):
        for end, far in ((one, two), (two, one)):
            if end not in known and not _SIDING.fullmatch(end):
                raise Unsound(f'the layout has no end "{end}".{suggest(end, known)}', *where)
            if end == far:
                raise Unsound(f'"{end}" is joined to itself', *where)
            if end != BUFFER and joined.setdefault(end, far) != far:
                raise Unsound(f'"{end}" is joined both to "{joined[end]}" and to "{far}"', *where)
    tracery = Tracery(joined, _crossed(box, joined))
    for line, neighbour in site.lines.items():
        for path in tracery.paths(line):
            if track_of(path.end) and path.end[-1] != site.sides[neighbour]:
                side = site.sides[neighbour]
                raise Unsound(f'"{line}" leads to "{path.end}", but {neighbour} lies at the {side} ends')
    return tracery


def _joints(box: Box) -> Iterator[tuple[tuple[str | int, ...], str, str]]:
    for index, point in enumerate(box.points):
        for leg in (TOE, NORMAL, REVERSE):
            yield ("point", index, leg), f"{point.id}.{leg}", getattr(point, leg)
    for index, (one, two) in enumerate(box.joins):
        yield ("joins", index), one, two


def _crossed(box: Box, joined: dict[str, str]) -> dict[str, tuple[str, ...]]:
    crossed: dict[str, tuple[str, ...]] = {}
    for index, crossing in enumerate(box.crossings):
        one, two = crossing.roads
        if one not in joined or two not in joined or two in (one, joined[one]):
            text = f"crossing {crossing.id} must name an end of each of two pieces of track"
            raise Unsound(text, "crossing", index, "roads")
        for end in (one, two, joined[one], joined[two]):
            if end != BUFFER:
                crossed[end] = (*crossed.get(end, ()), crossing.id)
    return crossed


def _check_names(box: Box) -> None:
    """Moves and faults name a part by its id alone, so no two parts may share one."""
    tables = {
        "point": [each.id for each in box.points],
        "crossing": [each.id for each in box.crossings],
        "circuit": [each.id for each in box.circuits],
        "pedal": [each.id for each in box.pedals],
        "signal": [each.id for each in box.signals],
        "route": [each.id for each in box.routes],
        "rake": [each.id for each in box.rakes],
    }
    seen: dict[str, str] = {}
    for table, names in tables.items():
        for index, name in enumerate(names):
            if not _NAME.fullmatch(name):
                raise Unsound(f'the id "{name}" may hold only letters, digits, - and _', table, index, "id")
            if _RESERVED.fullmatch(name):
                raise Unsound(f'the id "{name}" is kept for the layout\'s own parts', table, index, "id")
            if name in seen:
                raise Unsound(f'the id "{name}" is already that of a {seen[name]}', table, index, "id")
            seen[name] = table
