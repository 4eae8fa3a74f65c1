"""Derangements (art. 418-423): each is a window that disagrees with what the signaller has done and heard.

`symptom` names the first disagreement, and `advise` gives the next step of its article's remedy. What no
article puts right within a few minutes ends in telephone block, from which there is one way back.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from msgspec import Struct

from blockpost.line.clock import MINUTE, SECOND
from blockpost.post.part import SOON, Advice
from blockpost.post.systems.sncb_single.apparatus import NORMAL, RED, WHITE

if TYPE_CHECKING:
    from blockpost.post.systems.sncb_single.signaller import SingleSignaller

GRACE_MS = MINUTE
"""How long he waits for the neighbour's current before he asks about it."""
ASK_AGAIN_MS = 30 * SECOND
GIVE_UP_MS = 5 * MINUTE
TRY_AGAIN_MS = {True: 5 * MINUTE, False: 7 * MINUTE}
"""Between trials of an instrument that is out of use, at the lower post and at the other."""


class Symptom(Struct, frozen=True):
    number: str
    text: str
    part: str = ""
    colour: str = ""
    """The remedy is to unseal `part` and turn it to this colour."""
    question: str = ""
    """The remedy waits on the neighbour's answer to this."""
    announcement: str = ""

    @property
    def article(self) -> str:
        return f"RGS-II {self.number}"


class Remedies:
    def __init__(self, signaller: SingleSignaller) -> None:
        self.signaller = signaller
        self.side = signaller.side
        self.post = signaller.post
        self.instrument = signaller.side.instrument

    def advise(self) -> Advice | None:
        symptom = self.symptom()
        if symptom is None:
            return None
        signaller, side = self.signaller, self.side
        if symptom.announcement:
            move = signaller.move("announce", code=symptom.announcement)
            return Advice(move, symptom.article, f"{symptom.text} Tell the neighbour.")
        if symptom.question:
            if not self.post.reached(side.asked + ASK_AGAIN_MS):
                return None
            move = signaller.move("ask", code=symptom.question)
            return Advice(move, symptom.article, f"{symptom.text} Ask the neighbour.")
        return self.mend(symptom) if symptom.part else self._undo_release(symptom)

    def mend(self, symptom: Symptom) -> Advice | None:
        """Announce the unsealing, wait for its answer, break the seal, and work the part by hand."""
        move, part, article = self.signaller.move, symptom.part, symptom.article
        if part in self.instrument.unsealed:
            by_hand = move("by-hand", part=part, code=symptom.colour)
            return Advice(by_hand, article, f"{symptom.text} Work {part} by hand.", 5 * SECOND)
        if self.side.may_unseal == part:
            return Advice(move("unseal", part=part), article, f"{symptom.text} Break the seal.", 5 * SECOND)
        if "unseal" in self.side.exchange.calls:
            return None
        announce = move("announce", code="unseal", part=part)
        return Advice(announce, article, f"{symptom.text} Announce that you will unseal {part}.")

    def _undo_release(self, symptom: Symptom) -> Advice | None:
        side, move = self.side, self.signaller.move
        if side.cycle.stray not in ("wanted", "false") or not self.signaller.section_free():
            return None
        if not side.cycle.swung and not self.instrument.apparatus.refusal(
            self.instrument.state, "open-signal"
        ):
            if self.instrument.immobilised:
                return Advice(
                    move("free-lever"), symptom.article, "Take the device off the lever.", rank=SOON
                )
            return Advice(move("swing-lever"), symptom.article, "Open and close the signal for no train.")
        if side.cycle.stray == "false":
            return self.mend(Symptom(symptom.number, symptom.text, "R", RED))
        return Advice(move("block-receiver"), symptom.article, "Give the release back: block the receiver.")

    # What is wrong.

    def symptom(self) -> Symptom | None:
        side, state = self.side, self.instrument.state
        if side.working != "normal":
            return None
        cycle = side.cycle
        if state.D == WHITE and not cycle.given:
            return Symptom("422a", "The trigger is white with no train out.", announcement="trigger")
        if self.signaller.section_free() and not self.at_rest() and self._waited(GIVE_UP_MS):
            return Symptom("418", "The instrument cannot be put right.", announcement="deranged")
        if side.outward.granted is not None:
            return self._before_leaving()
        if cycle.given:
            return self._in_advance()
        if side.inward.trains:
            if state.normal or side.inward.occupied or not self._waited(GRACE_MS):
                return self._stray()
            return Symptom("418", "The instrument will not give the release.", announcement="deranged")
        if side.outward.inside or cycle.restored or cycle.owed:
            return self._in_rear()
        return self._when_free()

    def at_rest(self) -> bool:
        """Whether the windows are normal, or differ only by a release that is kept for the next train."""
        state, cycle = self.instrument.state, self.side.cycle
        windows = (state.R, state.T, state.D, state.C)
        if cycle.given:
            return cycle.spare and not cycle.back and windows == (RED, RED, RED, WHITE)
        if cycle.stray == "kept" and state.R == WHITE:
            return windows == (WHITE, WHITE, RED, WHITE)
        return state.normal and not cycle.dragged

    def _in_advance(self) -> Symptom | None:
        side, state, cycle = self.side, self.instrument.state, self.side.cycle
        if state.T == WHITE:
            return Symptom("420a", "The transmitter is white though a release was sent.", "T", RED)
        if not (side.inward.trains or cycle.spare or cycle.back):
            if "error" in side.exchange.calls:
                return None
            return Symptom("419a", "A release was sent for no train.", announcement="error")
        if state.C == WHITE and (cycle.back or self._train_at_home()):
            text = "The control field is still white."
            if cycle.confirmed == "receiver-blocked":
                return Symptom("421a", text, "C", RED)
            return Symptom("421a", text, question="receiver?")
        if cycle.back and state.D == RED and not state.pedal and not side.inward.trains:
            if cycle.spare:
                return Symptom("419a", "The release has been given back with no train.", "D", WHITE)
            return Symptom("422b", "The train is out complete, and the trigger is still red.", "D", WHITE)
        return self._stray()

    def _train_at_home(self) -> bool:
        visits = self.post.station.visits
        for train in self.side.inward.trains:
            visit = visits.get(train)
            if visit and visit.near is not None:
                return self.post.reached(visit.near + GRACE_MS)
        return False

    def _before_leaving(self) -> Symptom | None:
        state, cycle = self.instrument.state, self.side.cycle
        if state.lever:
            return None
        if state.R == RED and self._waited(GRACE_MS):
            text = "The receiver is red though B has come."
            if cycle.confirmed == "released":
                return Symptom("419b", text, announcement="deranged")
            return Symptom("419b", text, question="release?")
        if state.R == WHITE and (self.instrument.lever_locked or state.caught):
            if cycle.swung or state.caught:
                return Symptom("406", "The lever was locked before the train passed.", "lever")
            return Symptom("423", "The one-opening lock has not freed the lever.", "lever")
        return None

    def _in_rear(self) -> Symptom | None:
        side, state, cycle = self.side, self.instrument.state, self.side.cycle
        if state.lever or (cycle.owed and state.R == WHITE):
            return None
        if state.R == WHITE:
            return Symptom("419c", "The receiver is white though it was blocked.", "R", RED)
        if not side.outward.inside:
            return self._when_free()
        if state.T == WHITE and not cycle.freed:
            return Symptom("420b", "The transmitter is white with our train in the section.", "T", RED)
        return None

    def _when_free(self) -> Symptom | None:
        state, cycle = self.instrument.state, self.side.cycle
        if cycle.dragged:
            return Symptom(
                "419a", "Plunger T went down with the receiver.", "T", RED if state.T == WHITE else WHITE
            )
        if state.C == RED:
            return Symptom("421b", "The control field is red with no train to come.", "C", WHITE)
        if state.T == RED:
            text = "The transmitter is red with the section clear."
            if cycle.cleared or cycle.confirmed == "control-blocked":
                return Symptom("420c", text, "T", WHITE)
            return Symptom("420c", text, question="control?") if self._waited(GRACE_MS) else None
        return self._stray()

    def _stray(self) -> Symptom | None:
        side = self.side
        if self.instrument.state.R == RED or "A" in side.exchange.calls or "E" in side.exchange.calls:
            return None
        text = "The receiver is white though no release was asked for."
        return Symptom("419a", text, question="" if side.cycle.stray else "error?")

    def _waited(self, delay_ms: int) -> bool:
        return self.post.reached(self.side.changed + delay_ms)

    # The return from telephone block.

    def restore(self) -> Advice | None:
        side, signaller, calls = self.side, self.signaller, self.side.exchange.calls
        offered = "resume" in side.exchange.incoming
        if not (side.sound or offered):
            if not self.post.reached(side.tried + TRY_AGAIN_MS[side.lower]):
                return None
            return Advice(signaller.move("try-instrument"), "RGS-II 418", "Try the instrument again.")
        if not signaller.section_free():
            return None
        for field, colour in NORMAL.items():
            if getattr(self.instrument.state, field) != colour:
                return self.mend(Symptom("418", "The instrument is to be used again.", field, colour))
        if offered or "resume" in calls or "deranged" in calls or "trigger" in calls:
            return None
        move = signaller.move("announce", code="resume")
        return Advice(move, "RGS-II 418", "The trial was answered: offer to use the instruments again.")
