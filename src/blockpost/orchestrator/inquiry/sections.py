"""Sets two neighbours' carnets side by side, as the exchanges of the section between them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from blockpost.orchestrator.inquiry.carnets import NUMBERS, Book, Gap, Line
from blockpost.orchestrator.inquiry.matching import NEAR_MINUTES, Matching, Pair
from blockpost.orchestrator.inquiry.working import Exchange

_BY_NEAR_POST = ("A", "C", "E")


def sends(line: Line) -> bool | None:
    """Whether this line's post is the one that sends the train. A line whose numbers are equal cannot say."""
    letter = line.announcement.partition("-")[0]
    if line.announces == line.answers or letter not in (*_BY_NEAR_POST, "D"):
        return None
    return line.announces == (letter in _BY_NEAR_POST)


@dataclass(eq=False)
class Section:
    first: Book
    second: Book
    pairs: list[Pair]
    """Each with the first carnet's line first, in its order."""
    lone: list[Line] = field(default_factory=list)
    """The lines that have no counterpart in the other carnet."""
    false: set[Line] = field(default_factory=set)
    """The lines that are not to be believed."""

    def __post_init__(self) -> None:
        self._votes: Counter[tuple[str | None, Book]] = Counter()
        for line in (line for pair in self.pairs for line in pair):
            self._vote(line)

    def _vote(self, line: Line) -> None:
        if (sender := sends(line)) is not None:
            book = line.book if sender else self.other(line.book)
            self._votes.update([(line.train, book), (None, book)])

    def add(self, line: Line) -> None:
        self.lone.append(line)
        self._vote(line)

    def other(self, book: Book) -> Book:
        return self.second if book is self.first else self.first

    def senders(self, train: str) -> list[Book]:
        """The end from which this train comes, or else those from which any does."""
        ends = (self.first, self.second)
        if any(self._votes[train, book] for book in ends):
            return [max(ends, key=lambda book: self._votes[train, book])]
        return [book for book in ends if self._votes[None, book]] or list(ends)

    @property
    def name(self) -> str:
        return f"{self.first.post}–{self.second.post}"

    def exchanges(self) -> list[Exchange]:
        return [exchange for lines in self._in_order() for exchange in self._exchange(lines)]

    def _in_order(self) -> Iterator[tuple[Line, ...]]:
        """By the lines' places in the carnets, which are harder to change than their times."""
        lone = [
            sorted((line for line in self.lone if line.book is book), key=lambda line: -line.turn)
            for book in (self.first, self.second)
        ]
        for pair in (*self.pairs, None):
            while due := [
                lines
                for at, lines in enumerate(lone)
                if lines and (not pair or lines[-1].turn < pair[at].turn)
            ]:
                yield (min(due, key=lambda lines: lines[-1].minutes_after(due[0][-1])).pop(),)
            if pair:
                yield pair

    def _exchange(self, lines: tuple[Line, ...]) -> Iterator[Exchange]:
        believed = [line for line in lines if line not in self.false]
        if not believed:
            return
        line = max(believed, key=lambda line: (line.answered, line.announces))
        sender = sends(line)
        senders = (
            self.senders(line.train) if sender is None else [line.book if sender else self.other(line.book)]
        )
        if len(senders) == 1:
            near, far = senders[0].post, self.other(senders[0]).post
        else:
            near, far = (f"the {end} post of {self.name}" for end in ("sending", "receiving"))
        heard = all(each.answered for each in believed) and (
            len(lines) > 1 or line.announces or not line.rung
        )
        letter, answer = line.announcement.partition("-")[0], line.answer.partition("-")[0]
        yield Exchange(near, far, letter, answer, line.train, line.time, heard, tuple(map(str, believed)))


def gap_for(line: Line, book: Book) -> Gap | None:
    """Where this line's counterpart has been taken out of a carnet."""
    for gap in book.gaps:
        since, until = line.minutes_after(gap.before), gap.after.minutes_after(line)
        if line.quoted in gap.numbers and min(since, until) >= -NEAR_MINUTES // 4:
            return gap
    return None


def sections(matching: Matching) -> tuple[list[Section], list[Line]]:
    """The sections, and the lines exchanged with posts whose carnets are not there."""
    found: dict[frozenset[Book], Section] = {}
    for books, pairs in matching.pairs.items():
        first, second = sorted(books, key=matching.books.index)
        ordered = sorted((pair.of(first) for pair in pairs), key=lambda pair: pair.first.turn)
        found[books] = Section(first, second, ordered)
    around = {book: [each for books, each in found.items() if book in books] for book in matching.books}
    wiped = _wiped(matching.books)
    outside = []
    for line in matching.unpaired():
        section = _section_of(line, around[line.book])
        if section is None and (other := _named(line.book, matching.books) or wiped):
            section = found.setdefault(frozenset((line.book, other)), Section(line.book, other, []))
        if section:
            section.add(line)
        elif line.answered:
            outside.append(line)
    return list(found.values()), outside


def _named(book: Book, books: list[Book]) -> Book | None:
    return next((each for each in books if (each.post, each.toward) == (book.toward, book.post)), None)


def _wiped(books: list[Book]) -> Book | None:
    """A carnet of the one post, if there is one, that has not a line to show."""
    silent = {book.post for book in books} - {book.post for book in books if book.lines}
    return next(book for book in books if book.post in silent) if len(silent) == 1 else None


def _section_of(line: Line, around: list[Section]) -> Section | None:
    if line.book.toward:
        return next(iter(around), None)
    sender = sends(line)

    def fits(section: Section) -> bool:
        end = line.book if sender else section.other(line.book)
        return sender is None or end in section.senders(line.train)

    def distance(section: Section) -> int:
        """How far the number quoted is from those that the neighbour was using then."""
        nearest = min(section.other(line.book).lines, key=line.apart)
        ahead = (nearest.order - (line.quoted or 0)) % NUMBERS
        return min(ahead, NUMBERS - ahead)

    holed = [section for section in around if gap_for(line, section.other(line.book))]
    possible = holed or list(filter(fits, around))
    return min(possible, key=distance) if len(possible) > 1 else next(iter(possible), None)
