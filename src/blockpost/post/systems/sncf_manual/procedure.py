"""What the rulebook asks next of a guard, for the track on which he sends trains."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.scenario.schema import Move
from blockpost.post.part import SOON, URGENT, Advice
from blockpost.post.systems.sncf_manual.dispatch import ANSWER_MS, CALLS, Passage

if TYPE_CHECKING:
    from blockpost.post.systems.sncf_manual.side import ManualSide

GRACE_MS = MINUTE
"""How long after line clear by telephone the instrument may take to free the semaphore."""
PATIENCE_MS = 10 * MINUTE
"""A train is sent into an occupied section once line clear is this late (art. 7)."""
TEST_MS = 6 * SECOND
WRITING_MS = 20 * SECOND
DRAWS = 3
DRAW_MS = 5 * SECOND


class Procedure:
    def __init__(self, side: ManualSide) -> None:
        self.side = side
        self.post = side.post
        self.known = side.dispatch
        self.instrument = side.instrument
        rod = side.instrument.variant.rod
        self._close = side.advice(
            "close-signal", "SNCF 4", "Close the distant signal and the semaphore.", rank=URGENT
        )
        why = "Turn the crank: it closes the semaphore and announces." if rod else "Announce the train."
        self._announce = side.advice("announce", "SNCF 4", why, 2 * SECOND * rod, URGENT)
        self._open = side.advice(
            "open-signal", "SNCF 4", "The section is clear: open the signals.", rank=SOON
        )
        self._pin = side.advice("pin", "SNCF 7", "Pin the semaphore's rod.")

    def advise(self) -> Advice | None:
        known, instrument, side = self.known, self.instrument, self.side
        troubled = known.sent or known.failed or known.reconnoitre or known.papers
        if instrument.distant and not (troubled or side.flag or side.single_line.holds):
            return None
        if known.forgotten_until and not self.post.holder and not self.post.reached(known.forgotten_until):
            return None
        if instrument.arm != side.flag and not instrument.lever:
            if instrument.arm:
                return side.advice(
                    "flag", "SNCF 10", "The semaphore stays open: show a stop signal.", 0, URGENT
                )
            return side.advice("unflag", "SNCF 10", "The semaphore is closed: take the hand signal in.")
        if known.behind and known.last:
            passed = known.last.tail_gone or known.prompt or known.by_telephone
            if not passed and not self.post.reached(known.last.at + MINUTE):
                return None
            if advice := self._behind(known.last):
                return advice
        if known.may_open and known.doubt is None:
            if not side.single_line.holds:
                return self._reopen()
            # The signal is never put back in the face of a train that has its road.
            return self._close if instrument.lever and not self._next_train() else None
        if instrument.lever:
            return self._close
        if known.sent and not known.by_telephone and not self.post.reached(known.call_at):
            return self._bulletin() if self.post.station.visits else None
        return self._doubt() or self._failure() or self._enquire() or self._recover() or self._bulletin()

    def _behind(self, last: Passage) -> Advice | None:
        instrument = self.instrument
        if instrument.lever and not (instrument.variant.rod and last.to_announce):
            return self._close
        if last.to_announce:
            return self._announce
        if last.to_tell:
            code, article = "announce", "SNCF 11" if last.bulletin else "SNCF 4"
            if last.bulletin == "MV":
                code, article = "announce-occupied", "SNCF 7"
            why = "Announce the train by telephone."
            return self.side.speak(code, article, why, last.train, rank=URGENT, slips=True)
        return None

    def _reopen(self) -> Advice | None:
        instrument, side = self.instrument, self.side
        if side.flag:
            return side.advice("unflag", "SNCF 4", "Take the hand signal in.")
        if instrument.pinned:
            return side.advice("unpin", "SNCF 8", "Take the pin out of the rod.")
        if not instrument.blocked:
            return self._open
        if self.post.reached(self.known.cleared_at + GRACE_MS):
            return side.speak(
                "substitute", "SNCF 10", "The semaphore stays blocked: go over to the telephone."
            )
        return None

    def draws(self) -> bool:
        """Whether the Nantes-Bordeaux dial should be at "receive" now."""
        known, instrument = self.known, self.instrument
        if known.sent or known.papers:
            return False
        if instrument.dial == "receive":
            if not instrument.blocked:
                return known.may_open and not (instrument.lever or self.side.single_line.holds)
            return not self.post.reached(known.drawn_at + DRAW_MS)
        if not instrument.blocked or known.draws >= DRAWS:
            return False
        # Two guards who draw at once miss each other, so each waits his own time before trying again.
        return not known.draws or self.post.reached(known.drawn_at + DRAW_MS * (1 + 2 * self.side.track_out))

    def _doubt(self) -> Advice | None:
        asked = self.known.doubt
        if asked is None:
            return None
        if not asked:
            return self.side.speak(
                "untimely", "SNCF 10.1", "Line clear came too soon: ask whether he gave it."
            )
        if self.post.reached(asked + ANSWER_MS):
            return self.side.speak("substitute", "SNCF 10.1", "No explanation: go over to the telephone.")
        return None

    def _failure(self) -> Advice | None:
        known, side = self.known, self.side
        if known.failed and self.instrument.variant.rod and not self.instrument.pinned:
            return self._pin
        if known.failed and known.regime == "normal":
            return side.speak("substitute", "SNCF 10", "The apparatus has failed: go over to the telephone.")
        unasked = known.reconnoitre == "SNCF 10" and known.assurance_by is None
        if unasked and side.post.place.tracks and not known.sent:
            why = "Ask the station master whether the section is clear."
            return side.speak("ask-assurance", "SNCF 10.a", why)
        return None

    def _enquire(self) -> Advice | None:
        known, side = self.known, self.side
        if not known.sent:
            return None
        if known.unanswered > 1 and not known.by_telephone and (known.tested_at or 0) < known.called_at:
            return side.advice("test", "SNCF 13", "No answer: try whether the apparatus works.")
        if not self.post.reached(known.call_at):
            return None
        if known.unanswered >= CALLS and not known.deaf and not self._trusts_apparatus():
            return side.advice(
                "time-interval", "SNCF 13", "No line clear and no answer: space trains by time."
            )
        why = "Try the telephone again." if known.unanswered else "Ask the next post about the last train."
        return side.speak("enquiry", "SNCF 14" if known.deaf else "SNCF 6", why, known.sent[-1].train)

    def _trusts_apparatus(self) -> bool:
        """With the telephone alone dead he waits for line clear: for a while, or at a tunnel for good."""
        known = self.known
        if known.by_telephone or not known.works:
            return False
        return self.side.link.spec.tunnel or self.post.now < known.due + PATIENCE_MS

    def _recover(self) -> Advice | None:
        known, side, reached = self.known, self.side, self.post.reached
        if known.regime == "normal" or known.deaf:
            return None
        clear = not (known.sent or known.papers or known.technician)
        if clear and known.works and not known.jam_found:
            if self.instrument.blocked:
                return side.advice(
                    "unblock", "SNCF 12", "The apparatus works: put the instrument back to normal."
                )
            return side.speak("resume", "SNCF 12", "Line clear has come and the apparatus works: resume.")
        if clear and reached(known.test_at):
            return side.advice("test", "SNCF 12", "Try whether the apparatus works again.")
        if known.regime == "time-interval" and (
            known.tested_at is None or reached(known.tested_at + TEST_MS)
        ):
            return side.speak("substitute", "SNCF 14", "The telephone is back: go over to telephone block.")
        return None

    def _next_train(self) -> bool:
        return self.post.station.next_for(self.side.neighbour) is not None

    def _bulletin(self) -> Advice | None:
        known, side, post = self.known, self.side, self.post
        visit = post.station.next_for(side.neighbour)
        if visit is None or not visit.standing or known.papers or side.single_line.holds:
            return None
        train = visit.train
        if not known.sent and not known.reconnoitre:
            if known.regime != "telephone":
                return None
            return self._hand("S", train, "SNCF 11", "Line clear has come: hand the driver an S bulletin.")
        if known.sent and known.regime == "normal" and post.errs("broken-seal") and self.instrument.blocked:
            move = Move(do="unblock", toward=side.neighbour)
            return Advice(move, "SNCF 4", "Free the semaphore.", WRITING_MS, mistake="broken-seal")
        if not self._mv_is_due(train):
            return None
        if post.place.tracks and not known.deaf and known.consent != train:
            why = "Refer to the station master before sending a train at sight."
            return side.advice("ask-consent", "SNCF 7", why, WRITING_MS, train=train)
        if self.instrument.variant.rod and not self.instrument.pinned:
            return self._pin
        article, why = known.ground_for_mv(train)
        return self._hand("MV", train, article, f"Hand the driver an MV bulletin, {why}.")

    def _mv_is_due(self, train: str) -> bool:
        known, reached = self.known, self.post.reached
        if not known.sent:
            return known.assurance_by is None or reached(known.assurance_by)
        if not known.sent[-1].tail_gone:
            return False
        if known.assists(train):
            return True
        if known.deaf:
            return reached(known.interval_ends)
        return known.occupied and not self.side.link.spec.tunnel and reached(known.due + PATIENCE_MS)

    def _hand(self, kind: str, train: str, article: str, why: str) -> Advice:
        return self.side.advice("bulletin", article, why, WRITING_MS, code=kind, train=train)
