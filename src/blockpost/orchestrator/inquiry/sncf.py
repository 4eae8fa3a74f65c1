"""The same inquiry on SNCF block registers (art. 20).

Their lines are not numbered, so they prove less than carnets. What a post notes as sent may have been
lost; only what it notes as received must stand in the other register.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from blockpost.line.clock import DAY, MINUTE, hhmm
from blockpost.line.tabular import Columns, Row
from blockpost.orchestrator.inquiry.findings import Finding
from blockpost.orchestrator.inquiry.working import Meeting, accident
from blockpost.orchestrator.runs.cells import restore

COLUMNS: Columns = {"de": (), "vers": (), "mention": (), "bulletin": (), "texte": ()}
"""With a carnet's `time` and `train`."""

_SENT, _CLEAR_GIVEN, _CLEAR_HEARD = "expédié", "voie libre rendue", "voie libre reçue"
_SENT_AS = {_CLEAR_HEARD: _CLEAR_GIVEN, "dépêche reçue": "dépêche transmise"}
_GONE = re.compile(r" a dégagé|Dernier train reçu")
_SAME_MINUTES, _CLOCK_MINUTES = 1, 30


class Note(NamedTuple):
    """One line of a register."""

    post: str
    place: str
    minute: int
    """It runs on past midnight."""
    way: tuple[str, str]
    train: str
    mention: str
    bulletin: str
    text: str

    @property
    def time(self) -> str:
        return hhmm(self.minute * MINUTE)

    @property
    def neighbour(self) -> str:
        return self.way[self.way[0] == self.post]

    @property
    def said(self) -> tuple[str, ...]:
        """A message names its own two posts, which need not be neighbours. An instrument's does not."""
        return (self.text,) if self.text else (*self.way, self.train)

    def apart(self, other: "Note") -> int:
        day = DAY // MINUTE
        return abs((self.minute - other.minute + day // 2) % day - day // 2)

    def __str__(self) -> str:
        cells = (self.time, self.train, self.mention, self.bulletin, self.text)
        return f"{self.place}: {' · '.join(filter(None, cells))}"


def read_register(post: str, rows: list[Row]) -> list[Note]:
    notes: list[Note] = []
    for row in rows:
        minute, day = row.clock("time") // MINUTE, DAY // MINUTE
        if notes:
            minute += day * round((notes[-1].minute - minute) / day + 0.4)
        way, train = (restore(row["de"]), restore(row["vers"])), restore(row.label("train"))
        cells = (row["mention"].lower(), row["bulletin"].upper(), restore(row["texte"]))
        notes.append(Note(post, row.place, minute, way, train, *cells))
    return notes


class Comparison:
    def __init__(self, notes: list[Note], met: Sequence[str]) -> None:
        self.agreed = 0
        self.findings: list[Finding] = []
        self._doubted: set[Note] = set()
        self._posts = {note.post for note in notes}
        ways: defaultdict[tuple[str, str], list[Note]] = defaultdict(list)
        self._sent: defaultdict[tuple[str, ...], list[Note]] = defaultdict(list)
        for note in notes:
            ways[note.way].append(note)
            self._sent[note.mention, *note.said].append(note)
        onward = {(note.post, note.train) for note in notes if note.mention == _SENT}
        for (_, far), lines in ways.items():
            trains = {note.train for note in lines}
            meetings = [found for note in lines if (found := accident(note.text, trains, str(note)))]
            if met and not any((far, train) in onward for train in met):
                meetings.append(Meeting(frozenset(met)))
            ticks = list(self._tick(lines))
            self.findings += [*dict.fromkeys(self._breaches(lines, meetings)), *ticks]

    def _tick(self, lines: list[Note]) -> Iterator[Finding]:
        for note in lines:
            if note.mention not in _SENT_AS or note.neighbour not in self._posts:
                continue
            same = self._sent[_SENT_AS[note.mention], *note.said]
            match = min(same, key=note.apart, default=None)
            if match and match.apart(note) <= _CLOCK_MINUTES:
                same.remove(match)
                self.agreed += 2
            elif note.text:
                yield self._unconfirmed(note, lines)
            else:
                self._doubted.add(note)  # An instrument may move of itself.

    def _unconfirmed(self, heard: Note, lines: list[Note]) -> Finding:
        other = heard.neighbour
        then = [note for note in lines if note.post == other and note.apart(heard) <= _SAME_MINUTES]
        reworded = [note for note in then if note.mention == _SENT_AS[heard.mention]]
        asked = then and then[-1].mention == "dépêche reçue" and "?" in then[-1].text
        evidence = (str(heard), *map(str, (reworded or then)[-1:]))
        if any(note.train and note.train not in note.text.split() for note in reworded if note.text):
            return Finding(
                "altered", other, f"{other} has altered its line of {heard.time}", "SNCF 20", evidence
            )
        if asked and not reworded:
            text = f"{other}'s register has the question of {heard.time}, and lacks the answer that it gave"
            return Finding("missing", other, text, "SNCF 20", evidence)
        if not reworded:
            self._doubted.add(heard)
        text = f"{heard.post} notes a message at {heard.time} that {other}'s register does not have"
        return Finding("doubt", "", text, "SNCF 20", evidence)

    def _breaches(self, lines: list[Note], meetings: list[Meeting]) -> Iterator[Finding]:
        near, far = lines[0].way
        before: Note | None = None
        clear: Note | None = None
        for note in (note for note in lines if note.post == near):
            if note.mention == _CLEAR_HEARD or (note.mention == "dépêche reçue" and _GONE.search(note.text)):
                clear = note
            elif note.mention == _SENT:
                if before and not note.bulletin.startswith("MV"):
                    yield from self._followed(before, clear, note, meetings)
                before, clear = note, None
        given: dict[str, Note] = {}
        for note in (note for note in lines if note.post == far and note.train):
            still_in = note.mention in ("bulletin reçu", "incomplet") or "n'a pas dégagé" in note.text
            if still_in and (false := given.pop(note.train, None)):
                yield _false(false, f"its own line of {note.time} has that train still there", (str(note),))
            elif note.mention == _CLEAR_GIVEN and note.text:
                given.setdefault(note.train, note)

    def _followed(
        self, first: Note, clear: Note | None, second: Note, meetings: list[Meeting]
    ) -> Iterator[Finding]:
        meeting = next((each for each in meetings if each.trains == {first.train, second.train}), None)
        if clear is None:
            text = (
                f"{second.post} sent train {second.train} at {second.time} with no bulletin MV, "
                f"and no line clear behind train {first.train}"
            )
            yield Finding("breach", second.post, text, "SNCF 7", (str(first), str(second)))
        elif meeting and clear:
            found = _false(clear, f"train {second.train}, let in after that, met it there", meeting.evidence)
            if clear in self._doubted:
                text = (
                    f"{second.post} let train {second.train} in on a line clear of {clear.time} that "
                    f"{clear.neighbour}'s register does not have"
                )
                hint = "" if clear.text else ". The instrument may have given it of itself"
                found = Finding("doubt", "", text + hint, "SNCF 6", found.evidence)
            yield found


def _false(clear: Note, proof: str, evidence: tuple[str, ...]) -> Finding:
    far = clear.way[1]
    text = f"{far} gave a false line clear behind train {clear.train} at {clear.time}: {proof}"
    return Finding("breach", far, text, "SNCF 6", (str(clear), *evidence))
