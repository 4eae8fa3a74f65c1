"""Temporary single line (art. 17), as the station masters at its two ends work it.

Trains in the normal direction keep the block. The master whose track is closed borrows the other for one
named train at a time. The lender keeps his semaphore closed until he has seen that train arrive whole,
and the borrower waits for the last train that the lender sent. So no lost message can open the line from
both ends: the borrower only asks again. If his own track is given back before he has written the order,
he withdraws his request in the same way, until the lender answers.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.catalogue.sncf_manual import stretch
from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.events import Order
from blockpost.line.messages import Speech

if TYPE_CHECKING:
    from blockpost.post.systems.sncf_manual.side import ManualSide

ROUND_MS = 15 * SECOND
ASK_AGAIN_MS = MINUTE
ENQUIRE_MS = 5 * MINUTE
STOPPING_MS = 3 * MINUTE
"""A train may still run past a semaphore that fell in its face less than this long ago."""


class SingleLine:
    def __init__(self, side: ManualSide) -> None:
        self.side = side
        self.post = side.post
        self.holds = False
        """No train may be sent on our own track."""
        self.closures = 0
        self.borrowing = ""
        """Our train that is to run, or is running, on the other track."""
        self.after: str | None = None
        """Once that is agreed, the opposing train that must arrive first."""
        self.ordered = False
        self._withdrawing = False
        self.lending = ""
        self.agreed = False
        self._owed_turn = False
        self._ask_at = 0
        self._watching = False

    @property
    def in_force(self) -> bool:
        return bool(self.closures or self.borrowing)

    def notice(self, closed: bool) -> None:
        self.closures += 1 if closed else -1
        text = "the track is closed; trains will use the other" if closed else "the track is given back"
        self.side.applied("SNCF 17", text, noticed=closed)
        self.side.write(True, "", "observation", "", "voie unique temporaire" if closed else "voie rendue")
        self._changed()

    def hear(self, speech: Speech) -> None:
        if speech.code == "ask-wrong-line":
            self._asked(speech.train, speech.about)
        elif speech.code == "wrong-line-withdraw":
            self._withdrawn(speech.train)
        elif speech.train != self.borrowing:
            return
        elif speech.code == "wrong-line-agreed":
            self.after = speech.about
        elif speech.code == ("wrong-line-withdrawn" if self._withdrawing else "wrong-line-clear"):
            self.borrowing, self.after, self.ordered, self._withdrawing = "", None, False, False
            self._changed()

    def _changed(self) -> None:
        self.holds = self.in_force or bool(self.lending)
        self.side.dispatch.cleared_at = self.post.now
        self.side.show_regime()
        self.watch()

    def _tell(self, code: str, train: str, about: str = "") -> None:
        far = stretch(self.post.layout, self.post.id, self.side.neighbour)[-1]
        self.side.tell(code, train, about=about, to=far)

    def _has_come(self, train: str) -> bool:
        return not train or self.side.reception.whole.get(train, False)

    def _protected(self) -> bool:
        """Whether no train can leave on our own track."""
        side = self.side
        if side.shows_clear or side.dispatch.papers:
            return False
        visit = self.post.station.next_for(side.neighbour)
        wait_ms = 5 * SECOND if visit is None or visit.standing else STOPPING_MS
        return self.post.now >= side.closed_at + wait_ms

    # The borrower.

    def watch(self) -> None:
        """Look again shortly, for as long as a train waits to leave or is on its way."""
        visits = self.post.station.visits.values()
        waiting = self.closures and any(v.standing and v.toward == self.side.neighbour for v in visits)
        if (waiting or self.borrowing) and not self._watching:
            self._watching = True
            self.post.after(ROUND_MS, self._round)

    def _round(self) -> None:
        post, side = self.post, self.side
        self._watching = False
        visit = post.station.next_for(side.neighbour)
        if self.closures and not self.borrowing and visit and visit.standing and self._protected():
            self.borrowing, self._ask_at = visit.train, 0
        if self.borrowing and not (self.closures or self.ordered or self._withdrawing):
            self._withdrawing, self._ask_at = True, 0
        if self.borrowing and self.after is not None and not (self.ordered or self._withdrawing):
            if self._has_come(self.after):
                self._order()
        elif self.borrowing and post.now >= self._ask_at:
            self._ask_at = post.now + ASK_AGAIN_MS
            code = "wrong-line-withdraw" if self._withdrawing else "ask-wrong-line"
            self._tell(code, self.borrowing, side.last_sent[0])
        self.watch()

    def _order(self) -> None:
        post, side, train = self.post, self.side, self.borrowing
        far = post.layout.places[stretch(post.layout, post.id, side.neighbour)[-1]].name
        text = f"Circulez à contre-sens jusqu'à {far}, sans tenir compte des sémaphores."
        post.emit(Order(post.now, post.id, train, side.signal, text, wrong_line=True))
        side.applied("SNCF 17", f"orders the train onto the other track, as far as {far}", train)
        self.ordered, self._ask_at = True, post.now + ENQUIRE_MS

    def leaves(self, train: str) -> bool:
        """A train passes the semaphore: say whether it takes the other track."""
        if train != self.borrowing:
            self._owed_turn = False
            return False
        if not self.ordered:
            return False
        self.side.write(True, train, "observation", "", "expédié à contre-sens")
        self._tell("wrong-line-announce", train)
        return True

    # The lender.

    def _asked(self, train: str, ahead: str) -> None:
        side = self.side
        if self._has_come(train):
            self._tell("wrong-line-clear", train)
            return
        if self.lending != train and not self.agreed:
            waiting = self._owed_turn and not self.in_force and self.post.station.next_for(side.neighbour)
            if self.closures or waiting or not self._has_come(ahead):
                return
            self.lending = train
            self._changed()
        if self.lending == train and (self.agreed or self._protected()):
            self.agreed = True
            self._tell("wrong-line-agreed", train, side.last_sent[0])

    def _withdrawn(self, train: str) -> None:
        self._tell("wrong-line-withdrawn", train)
        if self.lending == train:
            self.lending, self.agreed = "", False
            self._changed()

    def check_arrival(self) -> None:
        if self._has_come(self.lending):
            self._tell("wrong-line-clear", self.lending)
            self.lending, self.agreed, self._owed_turn = "", False, True
            self._changed()
