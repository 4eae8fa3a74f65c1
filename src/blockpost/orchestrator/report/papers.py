"""What the posts wrote: carnets, other registers, bulletins and orders."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup, escape

from blockpost.line.events import Entry, Event
from blockpost.line.layout import Layout

CARNET_HEADINGS = {
    "order": "Numéro d'ordre.",
    "announcement_no": "Numéro de l'annonce.",
    "announcement": "Annonce.",
    "train": "Indication du train.",
    "answer": "Réponse.",
    "answer_no": "Numéro de la réponse.",
    "time": "Heure.",
}
_LINES_MAX = 40_000
_BLANK_LINES = 2


class Book(NamedTuple):
    post: str
    name: str
    title: str
    carnet: bool
    headings: tuple[str, ...]
    total: int
    shown: int
    rows: Markup


def books(layout: Layout, events: Sequence[Event]) -> list[Book]:
    """Every register, in the order of the posts."""
    written: defaultdict[tuple[str, str], list[dict[str, str]]] = defaultdict(list)
    for event in events:
        if type(event) is Entry:
            written[event.post, event.register].append(event.row)
    order = {post: number for number, post in enumerate(layout.places)}
    room = _LINES_MAX // max(1, len(written))
    return [
        _book(layout, *key, written[key], room) for key in sorted(written, key=lambda k: (order[k[0]], k[1]))
    ]


def _book(layout: Layout, post: str, name: str, rows: list[dict[str, str]], room: int) -> Book:
    carnet, shown = tuple(rows[0]) == tuple(CARNET_HEADINGS), rows[:room]
    if carnet:
        headings = tuple(CARNET_HEADINGS.values())
        lines = [*map(_carnet_line, shown), *(_blank_lines(rows) if len(rows) <= room else ())]
    else:
        headings = tuple(column.replace("_", " ") for column in rows[0])
        lines = [_cells([row.get(column, "") for column in rows[0]]) for row in shown]
    return Book(
        post, name, _title(layout, name), carnet, headings, len(rows), len(shown), Markup("".join(lines))
    )


def _title(layout: Layout, name: str) -> str:
    neighbour = layout.places.get(name.partition("carnet-to-")[2])
    return f"carnet with {neighbour.name}" if neighbour else name.replace("carnet-", "carnet, ")


def _cells(values: Sequence[str]) -> str:
    return "<tr><td>" + "<td>".join(map(escape, values))


def _carnet_line(row: dict[str, str]) -> str:
    hours, colon, minutes = row["time"].partition(":")
    time = f"{hours.removeprefix('0')} h. {minutes}" if colon else hours
    order, *middle, _ = row.values()
    if row["announcement_no"] or row["answer_no"]:
        return _cells([order, *middle, time])
    # A signature, or a line annulled, is written across the columns.
    return f"{_cells([order])}<td colspan=5>{escape(' '.join(filter(None, middle)))}<td>{escape(time)}"


def _blank_lines(rows: list[dict[str, str]]) -> Iterator[str]:
    """The lines are numbered in advance (1920 V.5)."""
    if rows[-1]["order"].isdecimal():
        for ahead in range(1, _BLANK_LINES + 1):
            yield _cells([str((int(rows[-1]["order"]) + 2 * ahead - 1) % 100 + 1), *[""] * 6])
