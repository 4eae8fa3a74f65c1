"""Goes through the exchanges of one section, and finds who let a train in wrongly."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from blockpost.orchestrator.inquiry.findings import Finding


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


class Meeting(NamedTuple):
    """Two trains are known to have been in one section together."""

    trains: frozenset[str]
    evidence: tuple[str, ...] = ()


def breaches(exchanges: Sequence[Exchange], meetings: Sequence[Meeting] = ()) -> list[Finding]:
    section = _Section()
    found = [finding for exchange in exchanges for finding in section.take(exchange)]
    return found + [finding for meeting in meetings for finding in section.explain(meeting)]


def unfinished(exchanges: Sequence[Exchange]) -> list[Finding]:
    """Each train that went in on the strength of a D, and is never reported out."""
    section = _Section()
    for exchange in exchanges:
        list(section.take(exchange))
    return [
        Finding(
            "note",
            "",
            f"Train {train} is not reported out of {given.near}–{given.far}. If it met train {out.train} "
            f"there, {out.far}'s D of {out.time} was false: ask again with --met {out.train} {train}",
            "1920 IV",
        )
        for train, given in section.inside.items()
        if (out := section.followed.get(train))
    ]


class _Section:
    def __init__(self) -> None:
        self.inside: dict[str, Exchange] = {}
        """The trains that have the line, each with its B or C."""
        self.followed: dict[str, Exchange] = {}
        """For each train, the last D before it was given the line."""
        self._given: dict[str, Exchange] = {}
        self._out: dict[str, Exchange] = {}
        self._last_out: Exchange | None = None
        self._relied_on: set[str] = set()
        """The trains whose D has been followed by another train."""
        self._proved_false: set[str] = set()
        self._opening = True

    def take(self, exchange: Exchange) -> Iterator[Finding]:
        if exchange.letter == "A" and exchange.answer == "B":
            yield from self._given_the_line(exchange)
        elif exchange.letter == "C":
            yield from self._entered(exchange)
        elif exchange.letter == "D":
            yield from self._reported_out(exchange)
        elif exchange.letter == "E":
            self.inside.pop(exchange.train, None)
        # An extract may open in the middle of a train's passage.
        self._opening = self._opening and exchange.letter == "C"

    def _given_the_line(self, given: Exchange) -> Iterator[Finding]:
        self._given[given.train] = given
        if not given.heard:
            return
        other = next((each for train, each in self.inside.items() if train != given.train), None)
        if other:
            article = "1920 VI" if other.near == given.near else "1920 VIII"
            evidence = (*other.evidence, *given.evidence)
            what = f"train {given.train} at {given.time}, with train {other.train} not reported out"
            yield Finding("breach", given.far, f"{given.far} gave the line for {what}", article, evidence)
            yield Finding("breach", given.near, f"{given.near} asked for {what}", article, evidence)
        self._admit(given)

    def _admit(self, exchange: Exchange) -> None:
        self.inside[exchange.train] = exchange
        self._out.pop(exchange.train, None)
        if self._last_out and self._last_out.train != exchange.train:
            self.followed.setdefault(exchange.train, self._last_out)
            self._relied_on.add(self._last_out.train)

    def _entered(self, entered: Exchange) -> Iterator[Finding]:
        if entered.train in self._out:
            return  # Word of its entry was held up by a dead telephone.
        if entered.train not in self._given and not self._opening:
            text = f"{entered.near} sent train {entered.train} at {entered.time} with no B from {entered.far}"
            yield Finding("breach", entered.near, text, "1920 III", entered.evidence)
        self._admit(entered)

    def _reported_out(self, out: Exchange) -> Iterator[Finding]:
        earlier = self._out.get(out.train)
        if earlier and earlier.heard and out.train in self._relied_on:
            yield from self._false(
                earlier, f"it reported the same train out again at {out.time}", out.evidence
            )
        elif not (earlier or out.train in self._given or out.train in self.inside) and self.inside:
            other = next(iter(self.inside.values()))
            text = f"{out.far} reported train {out.train} out at {out.time}, but {other.train} had the line"
            yield Finding("breach", out.far, text, "1920 II", (*other.evidence, *out.evidence))
        self.inside.pop(out.train, None)
        self._out[out.train] = self._last_out = out

    def _false(self, out: Exchange, proof: str, evidence: tuple[str, ...]) -> Iterator[Finding]:
        if out.train not in self._proved_false:
            self._proved_false.add(out.train)
            text = (
                f"{out.far} gave a false line clear: it reported train {out.train} out of "
                f"{out.near}–{out.far} at {out.time}, yet {proof}"
            )
            yield Finding("breach", out.far, text, "1920 IV", (*out.evidence, *evidence))

    def explain(self, meeting: Meeting) -> Iterator[Finding]:
        for second in sorted(meeting.trains):
            out = self.followed.get(second)
            if out and out.train in meeting.trains:
                proof = f"train {second}, let in after that, met it there"
                yield from self._false(out, proof, meeting.evidence)
