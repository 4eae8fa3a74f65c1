"""Explains the lines that two neighbours' carnets do not have alike, and says which to believe.

A signaller can rewrite his own carnet, but not what his neighbour noted, nor the numbers that were
printed in it beforehand (1920 IV, V.5).
"""

from collections.abc import Iterator, Sequence

from blockpost.orchestrator.inquiry.carnets import Book, Gap, Line
from blockpost.orchestrator.inquiry.findings import Finding
from blockpost.orchestrator.inquiry.matching import NEAR_MINUTES, SAME_MINUTES, Pair
from blockpost.orchestrator.inquiry.sections import Section, gap_for
from blockpost.orchestrator.inquiry.working import Meeting, breaches

_WEIGHED_MAX = 50
"""Each version of a disputed line is tried against the whole section. Beyond this many, none is."""
_HEARD_MINUTES = 2
"""An announcement may be heard only at its repeat, so two honest lines can be this far apart."""
_ABSURD = 3
"""A line that makes no sense where it stands counts for as much as this many breaches."""


class Audit:
    def __init__(self, section: Section, meetings: Sequence[Meeting], *, whole: bool) -> None:
        """With `whole`, the carnets are known not to be extracts."""
        self._section, self._meetings, self._whole = section, meetings, whole
        self.explained: set[Gap] = set()
        self.unsettled: list[Pair] = []
        self.agreed = 0
        self._renumbered: set[Book] = set()
        self._disputed: list[Pair] = []
        self.findings = [*self._numbers(), *self._times_and_words(), *self._lone_lines()]
        self.findings += [self._weigh(pair) for pair in self._disputed]

    def _numbers(self) -> Iterator[Finding]:
        section = self._section
        for book in (section.first, section.second):
            pairs = [
                pair.of(book)
                for pair in section.pairs
                if all(line.answered and not line.rung for line in pair)
            ]
            wrong = [pair for pair in pairs if _misquoted(pair)]
            run = wrong and wrong == pairs[-len(wrong) :]
            if run and (len(wrong) > 1 or any(line.quoted == wrong[0].first.number for line in section.lone)):
                self._renumbered.add(book)
                own, noted = wrong[0]
                text = (
                    f"{book.post} has renumbered its lines: from line {own.order} on, they are not the "
                    f"numbers that it gave to {noted.post}"
                )
                yield Finding("altered", book.post, text, "1920 V.5", (str(own), str(noted)))
                continue
            for own, noted in wrong:
                liar = own if not (own.announces or own.answers) or _out_of_series(own) else noted
                text = f"{liar.post}'s line {liar.order} has a wrong number"
                yield Finding("altered", liar.post, text, "1920 IV", (str(own), str(noted)))

    def _times_and_words(self) -> Iterator[Finding]:
        section = self._section
        # Clocks that differ do so from the first line, until one of them is put right.
        error = _offset(section.pairs[0]) if section.pairs else 0
        if abs(error) > _HEARD_MINUTES:
            text = f"The clocks of {section.first.post} and {section.second.post} differ by {abs(error)} min"
            yield Finding("note", "", text, "RGS-II 411")
        for pair in section.pairs:
            a, b = pair
            on_time = a.rung or min(abs(_offset(pair)), abs(_offset(pair) - error)) <= _HEARD_MINUTES
            unanswered = not (a.answered and b.answered)
            same = a.rung or (
                (a.announcement, a.train) == (b.announcement, b.train)
                and (a.answer == b.answer or unanswered)
            )
            on_time = on_time or unanswered
            if not (same and on_time):
                self._disputed.append(pair)
            elif pair.agrees:
                self.agreed += 2
            elif not unanswered and not any(_misquoted(each) for each in (pair, Pair(b, a))):
                for line in pair:
                    if not (line.announces or line.answers):
                        text = f"{line.post}'s line {line.order} does not repeat its own number"
                        yield Finding("altered", line.post, text, "1920 II", (str(a), str(b)))

    def _lone_lines(self) -> Iterator[Finding]:
        section = self._section
        beyond: dict[Book, list[Line]] = {}
        for line in section.lone:
            book = section.other(line.book)
            if not line.answered or line.rung:
                continue
            if gap := gap_for(line, book):
                self.explained.add(gap)
                yield _removed(line, book)
            elif book in self._renumbered:
                yield _removed(line, book)
            elif line.book in self._renumbered:
                section.false.add(line)
                yield _invented(line, book)
            elif (there := book.line(line.quoted, line, NEAR_MINUTES)) is None:
                beyond.setdefault(book, []).append(line)
            else:
                yield from self._taken(line, there)
        for book, lines in beyond.items():
            yield self._beyond_the_end(book, lines)

    def _taken(self, line: Line, there: Line) -> Iterator[Finding]:
        """The neighbour's line of the number quoted says something else."""
        evidence = (str(line), str(there))
        if there.announces and there.cells[:3] == line.cells[:3] and (there.rung or not there.answered):
            self._section.false.add(line)  # Its answer was lost, and was given again by bell.
        elif there.mention or there in self._section.lone:
            text = f"{there.post} has written over its line {there.order}, which {line.post} still has"
            self._section.false.add(there)
            yield Finding("altered", there.post, text, "1920 IV", evidence)
        else:
            self._section.false.add(line)
            yield _invented(line, there.book)._replace(evidence=evidence)

    def _beyond_the_end(self, book: Book, lines: list[Line]) -> Finding:
        first, evidence = lines[0], tuple(map(str, lines[:3]))
        what = f"{len(lines)} lines" if len(lines) > 1 else "a line"
        text = f"{book.post}'s carnet lacks {what} that {first.post}'s has, from {first.time}"
        if self._whole:
            return Finding("missing", book.post, text, "1920 V.4", evidence)
        return Finding("note", "", text + ". It may be an extract", "1920 IV", evidence)

    def _weigh(self, pair: Pair) -> Finding:
        """Believe the version with which the rest of the two carnets makes the more sense."""
        section, evidence = self._section, (str(pair.first), str(pair.second))
        against = {line: _ABSURD * (_out_of_time(line) + _garbled(line)) for line in pair}
        blamed: list[set[str]] = []
        for line, other in (pair, pair[::-1]) if len(self._disputed) <= _WEIGHED_MAX else ():
            section.false.add(other)
            found = breaches(section.exchanges(), self._meetings)
            section.false.remove(other)
            against[line] += len(found)
            blamed.append({finding.post for finding in found})
        # Where both versions make as much sense, only a post at fault either way had a reason to lie.
        culprits = set.intersection(*blamed) if blamed else set()
        doubt = {line: (against[line], line.post in culprits) for line in pair}
        if doubt[pair.first] == doubt[pair.second]:
            self.unsettled.append(pair)
            text = f"{pair.first.post} and {pair.second.post} have a line differently, and one has changed it"
            return Finding("doubt", "", text, "1920 IV", evidence)
        liar, honest = sorted(pair, key=doubt.__getitem__, reverse=True)
        section.false.add(liar)
        text = f"{liar.post} has altered its line {liar.order}: {honest.post}'s version fits the other lines"
        return Finding("altered", liar.post, text, "1920 IV", (str(liar), str(honest)))


def _offset(pair: Pair) -> int:
    """How much later the first line is. An announcement that was repeated may have been heard at any time."""
    spans = [((line.resumes or line), line) for line in pair]
    (first_from, first_to), (second_from, second_to) = spans
    return max(0, first_from.minutes_after(second_to)) + min(0, first_to.minutes_after(second_from))


def _misquoted(pair: Pair) -> bool:
    """Whether the second line has the first's number wrong, or the first has changed it."""
    own, noted = pair
    return (noted.announces or noted.answers) and noted.quoted != own.number


def _out_of_series(line: Line) -> bool:
    return sum(line in (gap.before, gap.after) for gap in line.book.gaps) == 2


def _out_of_time(line: Line) -> bool:
    lines = line.book.lines
    early = line.index > 0 and line.minutes_after(lines[line.index - 1]) < -SAME_MINUTES
    return early or any(line.minutes_after(after) > SAME_MINUTES for after in lines[line.index + 1 :][:1])


def _garbled(line: Line) -> bool:
    letter, answer = line.announcement.partition("-")[0], line.answer.partition("-")[0]
    return len(letter) == 1 and answer not in (("B", "X", "Y") if letter == "A" else (letter + "z",))


def _removed(line: Line, book: Book) -> Finding:
    text = f"{book.post}'s line {line.quoted} is missing; {line.post}'s carnet still has that exchange"
    return Finding("missing", book.post, text, "1920 V.5", (str(line),))


def _invented(line: Line, book: Book) -> Finding:
    text = f"{line.post}'s line {line.order} records an exchange that never took place with {book.post}"
    return Finding("altered", line.post, text, "1920 IV", (str(line),))


def skipped(gap: Gap) -> Finding:
    post = gap.before.post
    text = f"{post}'s numbering goes from {gap.before.order} to {gap.after.order}"
    return Finding("missing", post, text, "1920 V.5", (str(gap.before), str(gap.after)))
