"""Station masters agreeing a way through posts where a train cannot wait.

A train is sent toward a post with one track, or with a loop too short for it, only when a track is
kept for it at every post up to the next where it can wait. The request runs forward from post to
post, and the answer runs back. A refusal frees every track on its way back, so nobody holds part of
a way while waiting for the rest. The post that began repeats its request until it is granted.

The tracks kept for such a train may be just those that another train going the same way needs, so at
every post of its way it leaves first.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.clock import SECOND
from blockpost.line.messages import Speech
from blockpost.post.station.tracks import Visit, can_wait

if TYPE_CHECKING:
    from blockpost.post.station.station import Station

ASK, YES, NO = "way", "way-yes", "way-no"
TEXTS = {
    ASK: "Pouvez-vous assurer le passage du train n° {} ?",
    YES: "Passage du train n° {} assuré.",
    NO: "Passage du train n° {} impossible, attendez.",
}
RETRY_MS = 40 * SECOND


class Ways:
    def __init__(self, station: Station) -> None:
        self.station = station
        self.post = station.post
        self._granted: set[str] = set()
        self._ask_again: dict[str, int] = {}
        self._passed_on: set[str] = set()

    def needed(self, visit: Visit) -> bool:
        """Whether this train may not yet go on, for want of a way."""
        if not visit.toward or visit.train in self._granted:
            return False
        layout = self.post.layout
        if not layout.links[self.post.id, visit.toward].system.single:
            return False
        onward = layout.calls(visit.train).get(visit.toward)
        return onward is not None and not (
            can_wait(layout, self.post.id, visit.call) and can_wait(layout, visit.toward, onward)
        )

    def agreed(self, train: str) -> bool:
        return train in self._granted

    def precedence(self, train: str) -> int:
        """2 with an agreed way, 1 while tracks ahead may be kept for it, and otherwise 0."""
        return 2 if train in self._granted else int(train in self._ask_again or train in self._passed_on)

    def seek(self, visit: Visit) -> bool:
        """Ask for the way, unless that was done a moment ago, and say whether it was asked now."""
        due = self.post.reached(self._ask_again.get(visit.train, 0))
        if due:
            # Two posts that ask at the same instant refuse each other, so each waits its own time.
            stagger = list(self.post.layout.places).index(self.post.id) * 3 * SECOND
            self._ask_again[visit.train] = self.post.now + RETRY_MS + stagger
            self.post.reached(self._ask_again[visit.train])
            self._say(visit.toward, ASK, visit.train)
        return due

    def forget(self, train: str) -> None:
        self._granted.discard(train)
        self._ask_again.pop(train, None)
        self._passed_on.discard(train)

    def hear(self, sender: str, speech: Speech) -> None:
        if speech.code == ASK:
            self._asked(sender, speech.train)
            return
        visit = self.station.visits.get(speech.train)
        if visit is None or visit.toward != sender or speech.train in self._granted:
            return
        self._passed_on.discard(visit.train)
        if speech.code == YES:
            self._granted.add(visit.train)
        if not can_wait(self.post.layout, self.post.id, visit.call) and visit.inside is None:
            if speech.code == NO:
                self.station.tracks.take_back(visit)
            if visit.from_:
                self._say(visit.from_, speech.code, visit.train)

    def _asked(self, sender: str, train: str) -> None:
        visit = self.station.visit(train, sender)
        track = self.station.tracks.choose(visit) if visit else 0
        if visit is None or not track:
            self._say(sender, NO, train)
            return
        ends_here = can_wait(self.post.layout, self.post.id, visit.call) or not self.needed(visit)
        ahead = self.station.routed.get(visit.toward)
        if not ends_here and not visit.track and ahead and not self.agreed(ahead.train):
            self._say(sender, NO, train)
            return
        self.station.tracks.give(visit, track)
        if ends_here:
            self._say(sender, YES, train)
        else:
            self._passed_on.add(train)
            self._say(visit.toward, ASK, train)

    def _say(self, to: str, code: str, train: str) -> None:
        self.post.send(to, Speech(code, train, TEXTS[code].format(train)))
