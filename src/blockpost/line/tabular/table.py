"""Finding a table in a file by its headings, and reading its cells."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, islice, pairwise, repeat
from pathlib import Path
from typing import TypeVar

from msgspec import Struct

from blockpost.line.clock import DAY
from blockpost.line.errors import BadInput
from blockpost.line.scenario.times import parse_clock
from blockpost.line.suggest import fold, listed, quote
from blockpost.line.tabular.numbers import parse_number, plain_label
from blockpost.line.tabular.sheets import Line, Sheet, read_sheets
from blockpost.line.tabular.text import Warn

Columns = Mapping[str, Sequence[str]]
"""Each column's name, and the other headings that it may have."""

T = TypeVar("T")

_TITLE_LINES = 50
_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\W*$")
_UNITS = {"km", "m", "km h", "m s", "mph", "mi", "miles", "ft", "feet", "yd", "yards"}
_UNIT_CELLS = {*_UNITS, "", "m s2", "h", "min", "s", "hh mm", "h mm", "hh mm ss"}
_TOTALS = {"total", "totals", "totaux", "grand total", "sum", "somme"}
_EPOCH_DAY = re.compile(r"(?:0?1/0?1/1900|1900-01-01|31/12/1899|12/31/1899) (.*)")


class Header(Struct, frozen=True):
    source: str
    line: int
    headings: list[str]
    keys: dict[str, int]
    """The position of each known column that is there."""

    @property
    def place(self) -> str:
        return f"{self.source}:{self.line}"

    def others(self) -> dict[int, str]:
        """The headings that name no known column, by position."""
        known = set(self.keys.values())
        return {at: heading for at, heading in enumerate(self.headings) if heading and at not in known}


class Row(Struct, frozen=True):
    """A line of a table. A column is given by its name or position. Bad cells raise `BadInput`."""

    header: Header
    line: int
    cells: list[str]

    @property
    def place(self) -> str:
        return f"{self.header.source}:{self.line}"

    def _position(self, column: str | int) -> int | None:
        return column if isinstance(column, int) else self.header.keys.get(column)

    def __getitem__(self, column: str | int) -> str:
        at = self._position(column)
        return self.cells[at] if at is not None and at < len(self.cells) else ""

    def heading(self, column: str | int) -> str:
        at = self._position(column)
        return str(column) if at is None else self.header.headings[at]

    def error(self, text: str) -> BadInput:
        return BadInput(f"{self.place}: {text}")

    def parse(self, column: str | int, parser: Callable[[str], T]) -> T:
        if not self[column]:
            raise self.error(f"the cell under {quote(self.heading(column))} is empty. Fill it in.")
        try:
            return parser(self[column])
        except BadInput as error:
            raise self.error(f"under {quote(self.heading(column))}, {error}") from None

    def label(self, column: str | int) -> str:
        """A cell that names something, perhaps by a number."""
        return plain_label(self[column])

    def clock(self, column: str | int) -> int:
        return self.parse(column, _clock)

    def number(self, column: str | int, unit: str = "") -> float:
        stated = _BRACKETS.search(self.heading(column))
        if unit and stated and fold(stated[1]) in _UNITS - {fold(unit)}:
            raise BadInput(
                f"{self.header.place}: {quote(self.heading(column))} must be in {unit}. Convert it."
            )
        return self.parse(column, lambda text: parse_number(text, unit))

    def integer(self, column: str | int) -> int:
        number = self.number(column)
        if number != int(number):
            raise self.error(
                f"under {quote(self.heading(column))}, {quote(self[column])} is not a whole number."
            )
        return int(number)


class Table(Struct, frozen=True):
    header: Header
    rows: list[Row]


def _clock(text: str) -> int:
    if next_day := _EPOCH_DAY.fullmatch(text):
        return DAY + parse_clock(next_day[1])
    if re.fullmatch(r"\d+[.,]\d+", text):
        raise BadInput(
            f'{quote(text)} could be a time, decimal hours or part of a day. Write it like "06:05".'
        )
    return parse_clock(text)


def read_table(
    path: Path, columns: Columns, required: Sequence[str] = (), warn: Warn | None = None
) -> list[Row]:
    """The rows under the first line that has the `required` headings, or else all those of `columns`."""
    return find_table(path, columns, [required or tuple(columns)], warn).rows


def find_table(
    path: Path, columns: Columns, forms: Sequence[Sequence[str]], warn: Warn | None = None
) -> Table:
    """The table that has all the columns of one of `forms`, which are tried in order."""
    names = {fold(heading): name for name, others in columns.items() for heading in (name, *others)}
    sheets = read_sheets(path, warn)
    candidates = [(sheet, header) for sheet in sheets for header in _headers(sheet, names)]
    for form in forms:
        found: dict[str, tuple[Sheet, Header]] = {}
        for sheet, header in candidates:
            if header.keys.keys() >= set(form):
                found.setdefault(sheet.name, (sheet, header))
        if len(found) > 1:
            raise BadInput(f"{path}: several sheets hold such a table: {listed(found)}. Hide all but one.")
        for sheet, header in found.values():
            _refuse_twins(header, names)
            return Table(header, _rows(sheet, header))
    best = max((header for _, header in candidates), key=lambda header: len(header.keys), default=None)
    if best is None:
        for sheet in sheets:
            list(islice(sheet.lines, _TITLE_LINES))
        raise BadInput(f"{path}:1: no line of headings was found. Start the table with: {','.join(forms[0])}")
    raise lacking(best, columns, forms[0])


def lacking(header: Header, columns: Columns, required: Sequence[str]) -> BadInput:
    name = next(name for name in required if name not in header.keys)
    return BadInput(
        f"{header.place}: there is no column {quote(name)} among {listed(filter(None, header.headings))}. "
        f"Head it with one of {listed((name, *columns[name]), 5)}."
    )


def _name(heading: str, names: dict[str, str]) -> str | None:
    return names.get(fold(heading)) or names.get(fold(_BRACKETS.sub("", heading[:200])))


def _headers(sheet: Sheet, names: dict[str, str]) -> Iterator[Header]:
    """Each line near the top that might be the header."""
    try:
        for line, cells in islice(sheet.lines, _TITLE_LINES):
            keys = {name: at for at, cell in enumerate(cells) if (name := _name(cell, names))}
            if keys and sum(map(bool, cells)) > 1:
                yield Header(sheet.name, line, cells, keys)
    except BadInput:
        return  # Quotes that are wrong for this delimiter may be right for another.


def _refuse_twins(header: Header, names: dict[str, str]) -> None:
    for heading in header.others().values():
        if name := _name(heading, names):
            both = f"{quote(heading)} and {quote(header.headings[header.keys[name]])}"
            raise BadInput(f"{header.place}: columns {both} mean the same. Rename or remove one.")


def _rows(sheet: Sheet, header: Header) -> list[Row]:
    lines = [
        (line, cells)
        for line, cells in sheet.lines
        if line > header.line and cells != header.headings and not _is_remark(cells)
    ]
    if lines and all(fold(cell) in _UNIT_CELLS for cell in lines[0][1]):
        header = _with_units(header, lines.pop(0)[1])
    if lines and fold(next(filter(None, lines[-1][1]))) in _TOTALS:
        lines.pop()
    if sheet.delimiter:
        _refuse_overflow(lines, header, sheet.delimiter)
    return [Row(header, line, cells) for line, cells in lines]


def _with_units(header: Header, units: list[str]) -> Header:
    """Moves a row of units into the headings above it, where they are checked."""
    pairs = zip(header.headings, chain(units, repeat("")), strict=False)
    headings = [f"{name} ({unit.strip('()[]')})" if fold(unit) in _UNITS else name for name, unit in pairs]
    return Header(header.source, header.line, headings, header.keys)


def _is_remark(cells: list[str]) -> bool:
    return cells[0].startswith("# ") or (cells[0].startswith(("#", "```")) and not any(cells[1:]))


def _refuse_overflow(lines: list[Line], header: Header, delimiter: str) -> None:
    """A decimal comma in a file of commas shifts every cell after it."""
    width = len(header.headings)
    padded = all(len(cells) > width and not cells[-1] for _, cells in lines)
    for line, cells in lines:
        if len(cells) <= width:
            continue
        split = delimiter == "," and any(a.isdigit() and b.isdigit() for a, b in pairwise(cells))
        if any(cells[width:]) or (split and not padded):
            advice = (
                "Write decimals with a point" if split else f"Quote any cell that holds {quote(delimiter)}"
            )
            text = f"this line has {len(cells)} cells under {width} headings. {advice}, or add a heading."
            raise BadInput(f"{header.source}:{line}: {text}")
