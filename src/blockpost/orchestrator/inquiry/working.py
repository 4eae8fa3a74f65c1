"""Goes through the exchanges of one section, and finds who let a train in wrongly."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from blockpost.orchestrator.inquiry.findings import Finding

_ACCIDENT = re.compile(r"collision|tamponn|accident", re.IGNORECASE)
_REMEMBERED = 16
"""How many trains back a repeated announcement is looked for."""


class Exchange(NamedTuple):
    """An announcement and its answer, for a train that runs from `near` to `far`."""

    near: str
    far: str
    letter: str
    answer: str
    train: str
    time: str
    heard: bool
    """Nothing suggests that the answer was lost on its way."""
    evidence: tuple[str, ...]

    @property
    def admits(self) -> bool:
        return self.letter == "C" or self.answer == "B"


class Meeting(NamedTuple):
    """Two trains are known to have been in one section together."""

    trains: frozenset[str]
    evidence: tuple[str, ...] = ()


def accident(text: str, trains: Collection[str], evidence: str) -> Meeting | None:
    """The meeting that a register's words report, if they name two of these trains."""
    if not _ACCIDENT.search(text):
        return None
    named = frozenset(word for word in re.findall(r"[\w-]+", text) if word in trains)
    return Meeting(named, (evidence,)) if len(named) > 1 else None


@dataclass(eq=False)
class _Passage:
    """One train's use of the section, under every number that it was given."""

    opened: Exchange
    names: set[str]
    after: "_Passage | None"
    """The one before, on whose D it was let in."""
    entered: bool = False
    out: Exchange | None = None
    misnamed_out: Exchange | None = None
    proved_false: bool = False
    voidable: bool = False
    """A derangement was announced since its B, which may have lapsed."""

    def out_as(self, train: str) -> bool:
        """It was let in and reported out under this number. One given to it in error is another train's."""
        return self.out is not None and self.opened.train == self.out.train == train


def breaches(exchanges: Sequence[Exchange], meetings: Sequence[Meeting] = ()) -> list[Finding]:
    section = _Section(exchanges)
    return section.found + [finding for meeting in meetings for finding in section.explain(meeting)]


def unfinished(exchanges: Sequence[Exchange]) -> list[Finding]:
    """Each train that went in on the strength of a D, and is never reported out."""
    return [
        Finding(
            "note",
            "",
            f"Train {last.train} is not reported out of {last.near}–{last.far}. If it met train {out.train} "
            f"there, {out.far}'s D of {out.time} was false: ask again with --met {out.train} {last.train}",
            "1920 IV",
        )
        for last, before in ((each.opened, each.after) for each in _Section(exchanges).open)
        if before and (out := before.out)
    ]


class _Section:
    def __init__(self, exchanges: Sequence[Exchange]) -> None:
        self.open: list[_Passage] = []
        self.found: list[Finding] = []
        self._closed: list[_Passage] = []
        self._unheard: set[str] = set()
        """The trains for which a B was given that may not have come through."""
        for exchange in exchanges:
            if exchange.letter == "A" and exchange.answer == "B":
                self._given(exchange)
            elif exchange.letter == "C":
                # An extract may open in the middle of a train's passage.
                self._entered(exchange, excused=exchange is exchanges[0])
            elif exchange.letter == "D":
                self._reported_out(exchange)
            elif len(exchange.letter) > 1:
                for passage in self.open:
                    passage.voidable = not passage.entered
            elif exchange.letter == "E":
                self.open = [p for p in self.open if p.entered or p.opened.near != exchange.near]
        for passage in self.open:
            if out := passage.misnamed_out:
                text = f"Train {passage.opened.train} had the line, and train {out.train} is reported out"
                self.found.append(
                    Finding("doubt", "", text, "1920 II", passage.opened.evidence + out.evidence)
                )

    def _blame(self, post: str, text: str, article: str, *shown_by: Exchange) -> None:
        evidence = tuple(line for exchange in shown_by for line in exchange.evidence)
        self.found.append(Finding("breach", post, f"{post} {text}", article, evidence))

    def _misnamed(self, text: str, first: Exchange, second: Exchange) -> None:
        told = frozenset((first.far, each.train) for each in (first, second))
        evidence = first.evidence + second.evidence
        self.found.append(Finding("breach", first.near, f"{first.near} {text}", "1920 I", evidence, told))

    def _begin(self, exchange: Exchange) -> _Passage:
        self.open.append(_Passage(exchange, {exchange.train}, self._closed[-1] if self._closed else None))
        return self.open[-1]

    def _close(self, passage: _Passage, out: Exchange) -> None:
        passage.out = out
        self.open.remove(passage)
        self._closed.append(passage)

    def _given(self, given: Exchange) -> None:
        if not given.heard:
            self._unheard.add(given.train)
            return
        for passage in list(self.open):
            first = passage.opened
            if out := passage.misnamed_out:
                text = f"announced train {first.train} at {first.time}, and took the D of {out.train} for it"
                self._misnamed(text, first, out)
                self._close(passage, out)
            elif first.near == given.near and first.train == given.train and not passage.entered:
                return
            elif passage.voidable and not passage.entered:
                self.open.remove(passage)
        if self.open:
            first = self.open[-1].opened
            article = "1920 VI" if first.near == given.near else "1920 VIII"
            what = f"train {given.train} at {given.time}, with train {first.train} not reported out"
            self._blame(given.far, f"gave the line for {what}", article, first, given)
            self._blame(given.near, f"asked for {what}", article, first, given)
        self._begin(given)

    def _entered(self, entered: Exchange, *, excused: bool) -> None:
        train, ours = entered.train, [p for p in self.open if p.opened.near == entered.near]
        passage = next((p for p in ours if train in p.names), None)
        if passage is None and (late := self._gone(entered)) and not late.entered:
            passage = late
        elif passage is None and (passage := next((p for p in ours if not p.entered), None)):
            text = f"announced train {train} at {entered.time}, having the line for {passage.opened.train}"
            self._misnamed(text, passage.opened, entered)
            passage.names.add(train)
        elif passage is None:
            if not (excused or train in self._unheard):
                text = f"sent train {train} at {entered.time} with no B from {entered.far}"
                self._blame(entered.near, text, "1920 III", entered)
            passage = self._begin(entered)
        passage.entered = True

    def _gone(self, exchange: Exchange) -> _Passage | None:
        """The last passage that is closed, of the train that this names."""
        for passage in reversed(self._closed[-_REMEMBERED:]):
            if exchange.train in passage.names and passage.opened.near == exchange.near:
                return passage
        return None

    def _reported_out(self, out: Exchange) -> None:
        ours = [p for p in self.open if p.opened.near == out.near]
        if passage := next((p for p in ours if out.train in p.names), None):
            if wrong := passage.misnamed_out:
                text = f"reported train {wrong.train} out at {wrong.time}, when it was {out.train}"
                self._blame(out.far, text, "1920 II", wrong, out)
            self._close(passage, out)
        elif (earlier := self._gone(out)) and earlier.out and earlier.out_as(out.train):
            if earlier.out.heard and earlier.out.time != out.time:
                proof = f"it reported the same train out again at {out.time}"
                self.found += _false(earlier, proof, out.evidence)
        elif ours:
            ours[0].misnamed_out = out
        else:
            self._close(self._begin(out), out)

    def explain(self, meeting: Meeting) -> Iterator[Finding]:
        met = [each for each in (*self._closed, *self.open) if each.names & meeting.trains]
        for first, second in pairwise(met[-2:]):
            if first.out and second.after and self._closed.index(first) <= self._closed.index(second.after):
                proof = f"train {second.opened.train}, let in after that, met it there"
                yield from _false(first, proof, meeting.evidence)


def _false(passage: _Passage, proof: str, evidence: tuple[str, ...]) -> Iterator[Finding]:
    if (out := passage.out) and not passage.proved_false:
        passage.proved_false = True
        text = (
            f"{out.far} gave a false line clear: it reported train {out.train} out of "
            f"{out.near}–{out.far} at {out.time}, yet {proof}"
        )
        yield Finding("breach", out.far, text, "1920 IV", out.evidence + evidence)
