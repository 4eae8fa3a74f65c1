"""Carnets, as a run wrote them or as somebody typed them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from blockpost.line.clock import DAY, MINUTE, hhmm
from blockpost.line.tabular import CARNET_COLUMNS, Row
from blockpost.orchestrator.runs.cells import restore

NUMBERS = 100
_LETTER = re.compile(r"([a-exy])(z?)(?:\s*-\s*(\d+)\**)?\.?", re.IGNORECASE)
_DASHES = {"-", "–", "—"}


@dataclass(eq=False)
class Line:
    book: Book
    place: str
    order: int
    announcement_no: int | None
    announcement: str
    train: str
    answer: str
    answer_no: int | None
    minute: int
    """Of the day."""
    index: int = 0
    resumes: Line | None = None
    """The line on which the same announcement first went unanswered. It keeps that line's number."""

    @property
    def number(self) -> int:
        """The number that its post gave to the neighbour."""
        return (self.resumes or self).order

    @property
    def post(self) -> str:
        return self.book.post

    @property
    def mention(self) -> bool:
        """A signature, a derangement or an annulled line, which has no counterpart."""
        return self.announcement_no is None and self.answer_no is None

    @property
    def turn(self) -> int:
        """Its place in the carnet. A request counts from its answer, and a report from its first saying."""
        return (self if self.announcement.startswith("A") else self.resumes or self).index

    @property
    def announces(self) -> bool:
        """A post repeats its own number under the announcement that it makes (§ IV)."""
        return self.number == self.announcement_no

    @property
    def answers(self) -> bool:
        return self.order == self.answer_no

    @property
    def quoted(self) -> int | None:
        """The number of the neighbour's line."""
        return self.answer_no if self.announces else self.announcement_no

    @property
    def answered(self) -> bool:
        return self.answer_no is not None or bool(_LETTER.fullmatch(self.answer))

    @property
    def rung(self) -> bool:
        """It went by bell, which carries neither a line's number nor a train's."""
        return self.answered and None in (self.announcement_no, self.answer_no)

    @property
    def cells(self) -> tuple[int | None, str, str, str, int | None]:
        """What both posts write alike, but for the time."""
        return self.announcement_no, self.announcement, self.train, self.answer, self.answer_no

    @property
    def time(self) -> str:
        return hhmm(self.minute * MINUTE)

    def minutes_after(self, other: Line) -> int:
        """Carnets carry no date, so two times are taken to be less than half a day apart."""
        day = DAY // MINUTE
        return (self.minute - other.minute + day // 2) % day - day // 2

    def apart(self, other: Line) -> int:
        return abs(self.minutes_after(other))

    def __str__(self) -> str:
        cells = (str(cell) for cell in (self.order, *self.cells, self.time) if cell)
        return f"{self.place}: {' · '.join(cells)}"


@dataclass(frozen=True)
class Gap:
    """The numbers that are skipped between two lines."""

    before: Line
    after: Line
    numbers: tuple[int, ...]


@dataclass(eq=False)
class Book:
    post: str
    toward: str = ""
    """The neighbour, for a carnet that is named after one."""
    lines: list[Line] = field(default_factory=list)

    @cached_property
    def gaps(self) -> list[Gap]:
        """Lines are numbered odd or even (§ II), or both in one carnet on a single line (§ VIII)."""
        series = [[line for line in self.lines if line.order % 2 == parity] for parity in (0, 1)]
        by_twos = [gap for lines in series for gap in _gaps(lines, 2)]
        return min(by_twos, _gaps(self.lines, 1), key=len)

    @cached_property
    def _numbered(self) -> dict[int, list[Line]]:
        found: dict[int, list[Line]] = {}
        for line in self.lines:
            found.setdefault(line.order, []).append(line)
        return found

    def line(self, number: int | None, near: Line, within: int) -> Line | None:
        """The line of this number that was written at about the same time as another."""
        lines = [line for line in self._numbered.get(number or 0, ()) if line.apart(near) <= within]
        return min(lines, key=near.apart, default=None)


def _gaps(lines: list[Line], step: int) -> list[Gap]:
    found = []
    for before, after in pairwise(lines):
        jump = (after.order - before.order) % NUMBERS
        if jump != step:
            skipped = ((before.order + n - 1) % NUMBERS + 1 for n in range(step, jump, step))
            found.append(Gap(before, after, tuple(skipped)))
    return found


def read_carnet(post: str, name: str, rows: list[Row]) -> Book:
    book, minute = Book(post, name.partition("carnet-to-")[2]), 0
    unanswered: dict[tuple[int | None, str, str], Line] = {}
    for row in rows:
        # Lines are numbered in advance (§ V.5), so a number alone is a line not written.
        if any(row[column] for column in CARNET_COLUMNS if column != "order"):
            line = _line(book, row, minute)
            book.lines.append(line)
            minute = line.minute
            if line.announces and not line.answered:
                unanswered[line.cells[:3]] = line
            elif line.answered and not line.announces:
                line.resumes = unanswered.pop(line.cells[:3], None)
    return book


def _line(book: Book, row: Row, last_minute: int) -> Line:
    announcement_no, answer_no = _number(row, "announcement_no"), _number(row, "answer_no")
    timed = row["time"] or announcement_no or answer_no
    return Line(
        book,
        row.place,
        row.integer("order"),
        announcement_no,
        _letter(row["announcement"]),
        restore(row.label("train")),
        _letter(row["answer"]),
        answer_no,
        row.clock("time") % DAY // MINUTE if timed else last_minute,
        len(book.lines),
    )


def _number(row: Row, column: str) -> int | None:
    return None if restore(row[column]) in ("", *_DASHES) else row.integer(column)


def _letter(text: str) -> str:
    """ "cz" is Cz, and "A-5*" is A-5. Anything else is written out in full, and stays as it is."""
    if found := _LETTER.fullmatch(text):
        return found[1].upper() + found[2].lower() + (f"-{found[3]}" if found[3] else "")
    return restore(text)
