"""Ticks off each line against the neighbour's (1920 § IV). Who neighbours whom comes out of the ticks."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from blockpost.orchestrator.inquiry.carnets import Book, Line

SAME_MINUTES = 1
"""Two posts' clocks may differ by this much (RGS-II 411)."""
NEAR_MINUTES = 60
_ALIKE_MIN = 4
"""Two lines are versions of one exchange if this many of their six cells agree."""
_RUNG_MINUTES = 5
_GROUP_MAX = 200


class Pair(NamedTuple):
    """The same exchange in two carnets."""

    first: Line
    second: Line

    @property
    def books(self) -> frozenset[Book]:
        return frozenset((self.first.book, self.second.book))

    @property
    def apart(self) -> int:
        return self.first.apart(self.second)

    @property
    def alike(self) -> int:
        cells = sum(a == b for a, b in zip(self.first.cells, self.second.cells, strict=True))
        return cells + (self.apart <= SAME_MINUTES)

    @property
    def opposite(self) -> bool:
        """One post made the announcement and the other answered it."""
        a, b = self
        return (a.announces and b.answers) or (a.answers and b.announces)

    @property
    def agrees(self) -> bool:
        return self.opposite and (self.first.cells == self.second.cells or self.first.rung)

    def of(self, book: Book) -> "Pair":
        """The same pair, with this carnet's line first."""
        return self if self.first.book is book else Pair(self.second, self.first)


class Matching:
    def __init__(self, books: list[Book]) -> None:
        self.books = books
        self.pairs: dict[frozenset[Book], list[Pair]] = {}
        self.partner: dict[Line, Line] = {}
        self._resumed = {line.resumes for book in books for line in book.lines}
        self._match_the_same()
        self._match_the_unanswered()
        self._match_the_rung()
        self._match_the_alike()

    def unpaired(self) -> list[Line]:
        lines = (line for book in self.books for line in book.lines)
        return [line for line in lines if not (line.mention or line in self.partner or line in self._resumed)]

    def _match_the_same(self) -> None:
        found = [pair for pair in _candidates(self.unpaired(), lambda line: line.cells) if pair.opposite]
        # Where a whole line numbers in step, posts that never spoke have lines alike by chance.
        votes = Counter(pair.books for pair in found if pair.apart <= SAME_MINUTES)
        found.sort(key=lambda pair: (pair.apart > SAME_MINUTES, -votes[pair.books], pair.apart))
        self._accept(pair for pair in found if pair.apart <= NEAR_MINUTES or votes[pair.books])

    def _match_the_unanswered(self) -> None:
        """An announcement may have been heard at any repeat, and only its answer lost."""
        found = _candidates(self.unpaired(), lambda line: line.cells[:3])
        lost = (pair for pair in found if pair.opposite and pair.first.answered != pair.second.answered)
        self._accept(sorted(lost, key=lambda pair: (pair.books not in self.pairs, pair.apart)))

    def _match_the_rung(self) -> None:
        lines = [line for line in self.unpaired() if line.rung]
        found = [
            pair
            for pair in _candidates(lines, lambda line: (line.announcement, line.answer))
            if pair.opposite
            and pair.apart <= _RUNG_MINUTES
            and (pair.first.book.toward or pair.books in self.pairs)
        ]
        self._accept(sorted(found, key=lambda pair: (-pair.alike, pair.apart)))

    def _match_the_alike(self) -> None:
        lines = [line for line in self.unpaired() if not line.rung]
        found = [
            *_candidates(lines, lambda line: line.train),
            *_candidates(lines, lambda line: (line.announcement_no, line.answer_no)),
        ]
        # Carnets that have no line the same must be all the more alike, or be the only two.
        strangers_min = _ALIKE_MIN + (len({book.post for book in self.books}) > 2)
        found = [
            pair
            for pair in found
            if pair.alike
            >= (_ALIKE_MIN if pair.books in self.pairs or pair.first.book.toward else strangers_min)
            and (pair.apart <= NEAR_MINUTES or pair.books in self.pairs)
        ]
        self._accept(sorted(found, key=lambda pair: (-pair.alike, pair.apart)))

    def _accept(self, pairs: Iterable[Pair]) -> None:
        for pair in pairs:
            if pair.first not in self.partner and pair.second not in self.partner:
                self.partner[pair.first], self.partner[pair.second] = pair.second, pair.first
                self.pairs.setdefault(pair.books, []).append(pair)


def _candidates(lines: list[Line], key: Callable[[Line], Hashable]) -> Iterator[Pair]:
    groups: defaultdict[Hashable, list[Line]] = defaultdict(list)
    for line in lines:
        groups[key(line)].append(line)
    for group in groups.values():
        if len(group) > _GROUP_MAX:
            # So many lines share the key that only those near one another in time are worth comparing.
            group.sort(key=lambda line: line.minute)
            pairs: Iterable[tuple[Line, Line]] = (
                (a, b) for at, a in enumerate(group) for b in group[at + 1 : at + _GROUP_MAX // 4]
            )
        else:
            pairs = combinations(group, 2)
        yield from (Pair(a, b) for a, b in pairs if _may_speak(a.book, b.book))


def _may_speak(a: Book, b: Book) -> bool:
    return a.post != b.post and a.toward in ("", b.post) and b.toward in ("", a.post)
