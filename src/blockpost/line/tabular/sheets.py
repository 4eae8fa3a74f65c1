"""The cells of a CSV file or a workbook, as trimmed text."""

import csv
import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from msgspec import Struct

from blockpost.line.errors import BadInput
from blockpost.line.scenario import limits
from blockpost.line.scenario.times import format_clock
from blockpost.line.tabular.text import Warn, decode, read_bytes

UNPACKED_BYTES = 128 * 2**20
_COLUMNS = 4_096
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u00ad"))
_AS_TEXT = re.compile(r'="(.*)"')

Line = tuple[int, list[str]]
"""A line's number and its cells."""


class Sheet(Struct, frozen=True):
    """One sheet of a workbook, or one way to read a text file."""

    name: str
    lines: Iterable[Line]
    """Those that are not empty. It can be gone through more than once."""
    delimiter: str = ""


def read_sheets(path: Path, warn: Warn | None) -> list[Sheet]:
    data = read_bytes(path, limits.FILE_BYTES)
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, str(path))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInput(
            f"{path}: this workbook is an old .xls or has a password. Save it as plain .xlsx or CSV."
        )
    text = decode(data, str(path), warn)
    return [Sheet(str(path), _Delimited(text, mark, str(path)), mark) for mark in "\t;,|" if mark in text]


def _clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    cell = " ".join(cell.split())
    return match[1] if cell.startswith("=") and (match := _AS_TEXT.fullmatch(cell)) else cell


class _Delimited(Struct, frozen=True):
    text: str
    delimiter: str
    name: str

    def __iter__(self) -> Iterator[Line]:
        source = self.text.split("\n")
        parse = partial(csv.reader, delimiter=self.delimiter, skipinitialspace=True)
        reader, start = parse(line + "\n" for line in source), 1
        try:
            for raw in reader:
                cells = [_clean(cell) for cell in raw]
                if reader.line_num > start:
                    # A cell may hold several lines, but a quote left open must not swallow the rows below.
                    list(parse((line + "\n" for line in source[start - 1 : reader.line_num]), strict=True))
                if any(cells):
                    yield start, cells
                start = reader.line_num + 1
        except csv.Error:
            raise BadInput(
                f'{self.name}:{start}: a quote (") is opened and not closed. Close or remove it.'
            ) from None


def _workbook(data: bytes, name: str) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > UNPACKED_BYTES:
                raise BadInput(
                    f"{name}: the workbook unpacks beyond the limit of {UNPACKED_BYTES // 2**20} MiB."
                )
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return [
                Sheet(f"{name}[{each.title}]" if len(shown) > 1 else name, _lines(each)) for each in shown
            ]
    except BadInput:
        raise
    except Exception:  # openpyxl has no error of its own: a damaged file can raise nearly anything.
        raise BadInput(
            f"{name}: this is not a readable .xlsx workbook. Save it again as .xlsx or CSV."
        ) from None


def _lines(sheet: Any) -> list[Line]:
    sheet.reset_dimensions()
    rows = enumerate(sheet.iter_rows(values_only=True), 1)
    lines = ((number, [_cell(value) for value in row[:_COLUMNS]]) for number, row in rows)
    return [(number, cells) for number, cells in lines if any(cells)]


def _cell(value: object) -> str:
    """A workbook counts time in days from its epoch, so 25:23 may come as 1 January 1900."""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date(1899, 12, 31), value)
    if isinstance(value, datetime.datetime) and value.year <= 1900:
        value = value - datetime.datetime(1899, 12, 31)
    if isinstance(value, datetime.timedelta):
        text = format_clock(round(value.total_seconds()) * 1000)
        return text if text.count(":") == 2 else text + ":00"
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else _clean(str(value))
