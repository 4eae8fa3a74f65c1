"""What a guard knows of the track on which he sends trains, and how each thing that happens changes it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msgspec import Struct

from blockpost.line.catalogue.sncf_manual import beyond
from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.events import RegimeName
from blockpost.line.messages import Speech

if TYPE_CHECKING:
    from blockpost.post.systems.sncf_manual.side import ManualSide

CALLS = 3
"""After this many unanswered calls the telephone is taken to be dead."""
ANSWER_MS = 30 * SECOND
CALL_AGAIN_MS = 2 * MINUTE
SILENCE_MS = 15 * MINUTE
"""In degraded working he asks after a train at least this soon."""
TEST_EVERY_MS = 5 * MINUTE
TUNNEL_MS = 15 * MINUTE
FORGETS_MS = 10 * MINUTE
SHORT_M = 2_000
"""Before so short a section, a train is announced without waiting for its tail."""


class Passage(Struct):
    train: str
    at: int
    bulletin: str = ""
    number: int = 0
    to_announce: bool = False
    to_tell: bool = False
    """It has still to be announced by telephone."""
    tail_gone: bool = False
    cleared_by_telephone: bool = False
    """It was both announced and cleared by telephone."""


class Dispatch:
    def __init__(self, side: ManualSide) -> None:
        self.side = side
        self.post = side.post
        self.regime: RegimeName = "normal"
        self.sent: list[Passage] = []
        """The trains behind which no line clear that counts has come."""
        self.last: Passage | None = None
        self.cleared: Passage | None = None
        """The last train behind which line clear has come."""
        self.behind = False
        """Something remains to be done behind the last train."""
        self.forgotten_until = 0
        self.due = 0
        self.cleared_at = 0
        self.papers: dict[str, tuple[str, int]] = {}
        """The bulletins handed to drivers who have not yet left."""
        self.by_telephone = False
        """Only a line clear by telephone will do."""
        self.reconnoitre = ""
        """The article that wants the next train sent with an MV bulletin."""
        self.failed = False
        self.works = False
        """The apparatus has been seen to work since it failed, and since the last train left."""
        self.jam_found = False
        """The semaphore has failed to follow its lever, and has not passed a test since."""
        self.test_at = 0
        self.tested_at: int | None = None
        self.doubt: int | None = None
        """A line clear came too soon: 0, or when he asked about it."""
        self.technician = False
        """The technician has been called, and has not yet put the instrument right."""
        self.called_at = self.call_at = 0
        self.unanswered = 0
        self.deaf = False
        self.occupied = False
        """The next post has said that the last train is still in the section."""
        self.consent = ""
        self.distress = ""
        self.assurance_by: int | None = None
        self.draws = 0
        self.drawn_at = 0
        self.through = False
        """The next post is switched out."""
        self.prompt = bool(self.post.place.tracks) or side.link.open_m < SHORT_M
        """A train is covered as soon as its head has passed, for another could follow from a siding."""

    @property
    def may_open(self) -> bool:
        return self.regime == "normal" and not (self.sent or self.reconnoitre or self.failed or self.papers)

    @property
    def interval_ends(self) -> int:
        """When another train may follow the last with neither apparatus nor telephone (art. 13, 15)."""
        if self.last and self.side.link.spec.tunnel:
            return max(self.due, self.last.at + TUNNEL_MS)
        return self.due

    def assists(self, train: str) -> bool:
        """Whether this train would go in to help another (art. 16)."""
        spec = self.post.layout.trains.get(train)
        casualty = self.distress or (spec.assists if spec else "")
        # A train that has already followed the casualty in will do the helping.
        return bool(self.sent) and self.sent[-1].train == casualty

    # Trains.

    def entered(self, train: str, *, on_signal: bool) -> None:
        side, now = self.side, self.post.now
        bulletin, number = self.papers.pop(train, ("", 0))
        if self.last is None:
            side.applied("SNCF 4", "covers and announces each train", train)
        irregular = not bulletin and (not on_signal or bool(self.sent))
        if irregular:
            self.irregularity(f"train {train} has entered the section irregularly")
        announcer = side.instrument.variant.announced_by
        self.by_telephone = bool(bulletin) or irregular or announcer == "telephone" or self.regime != "normal"
        self.last = Passage(train, now, bulletin, number, announcer == "guard", self.by_telephone)
        self.sent.append(self.last)
        self.behind = True
        self.works = self.occupied = False
        self.due = now + self._usual_ms(train, bulletin == "MV")
        self.call_at = self.due if self.regime == "normal" else min(self.due, now + SILENCE_MS)
        if on_signal and self.post.errs("forgotten-step"):
            self.post.erred("forgotten-step")
            self.forgotten_until = now + FORGETS_MS
        note = "" if bulletin or on_signal else "sémaphore fermé, sans bulletin"
        side.write(True, train, "expédié", bulletin and f"{bulletin} {number}", note)

    def _usual_ms(self, train: str, at_sight: bool) -> int:
        layout, here, there = self.post.layout, self.post.id, self.side.neighbour
        usual = layout.usual_ms(here, there, train, at_sight=at_sight)
        if self.through:
            usual += layout.usual_ms(there, beyond(layout, here, there), train, at_sight=at_sight)
        return usual

    def handed(self, train: str, kind: str, number: int) -> None:
        side = self.side
        if kind == "S":
            side.applied("SNCF 11", f"hands bulletin S {number} to the driver", train)
        else:
            article, why = self.ground_for_mv(train)
            side.applied(article, f"hands bulletin MV {number} to the driver, {why}", train)
            self.reconnoitre = self.distress = self.consent = ""
        self.papers[train] = (kind, number)
        side.write(True, train, "bulletin délivré", f"{kind} {number}")

    def ground_for_mv(self, train: str) -> tuple[str, str]:
        if self.assists(train):
            return "SNCF 16", "to go to the help of the train ahead"
        if self.deaf:
            return "SNCF 15" if self.side.link.spec.tunnel else "SNCF 13", "the interval being over"
        if self.reconnoitre:
            return self.reconnoitre, "to reconnoitre the section"
        return "SNCF 7", "to enter the occupied section"

    # The apparatus.

    def released(self) -> None:
        """The instrument has freed the semaphore."""
        side, last = self.side, self.last
        self.works = True
        if not self.sent or last is None:
            return
        # With several trains sent, the current may be for an earlier one.
        if self.by_telephone and (len(self.sent) > 1 or self.deaf or self.technician):
            return
        spec = self.post.layout.trains.get(last.train)
        kmh = min(side.link.spec.speed, spec.speed) if spec else side.link.spec.speed
        if (self.post.now - last.at) * kmh < side.link.open_m * 3_600:
            self.doubt, self.by_telephone, self.works = 0, True, False
            text = "line clear has come before the train can have left the section"
            side.applied("SNCF 10.1", text, last.train, noticed=True)
            side.write(True, last.train, "observation", "", "reddition de voie libre intempestive")
        elif not self.by_telephone:
            side.write(True, last.train, "voie libre reçue")
            self.take_as_clear()

    def take_as_clear(self) -> None:
        self.sent.clear()
        self.cleared = self.last
        self.by_telephone = self.occupied = self.behind = False
        self.cleared_at, self.draws, self.unanswered, self.forgotten_until = self.post.now, 0, 0, 0
        self.distress = ""

    def conclude_failure(self, why: str) -> None:
        self.works = False
        if self.failed:
            return
        self.failed = self.by_telephone = True
        self.test_at, self.assurance_by = self.post.now + TEST_EVERY_MS, None
        self.side.applied("SNCF 10", why, noticed=True)
        # A line clear by telephone behind the last train is what a reconnaissance would bring.
        if not (self.reconnoitre or (self.last and self.last.cleared_by_telephone)):
            self.reconnoitre = "SNCF 10"

    def semaphore_failed(self, why: str) -> None:
        self.jam_found = True
        self.conclude_failure(why)

    def wrong_side(self) -> None:
        self.doubt, self.technician = None, True
        self.conclude_failure("the instrument gave line clear of itself; the technician is called")
        self.side.call_technician()

    def irregularity(self, why: str) -> None:
        self.reconnoitre, self.assurance_by = "SNCF 18", None
        self.by_telephone = bool(self.sent)
        self.side.applied("SNCF 18", why, noticed=True)

    def restarted(self) -> None:
        self.irregularity("the service was interrupted, so the section must be reconnoitred")
        self.call_at, self.unanswered, self.forgotten_until = self.post.now + ANSWER_MS, 0, 0

    # The telephone.

    def said(self, code: str, train: str) -> None:
        now = self.post.now
        if code in ("announce", "announce-occupied") and self.last:
            self.last.to_tell = False
        elif code == "enquiry":
            if self.sent and not (self.unanswered or self.occupied or self.deaf) and now >= self.due:
                self.side.applied("SNCF 6", "line clear is late; he asks the next post", train, noticed=True)
            self.unanswered += 1
            patient = self.deaf or (self.works and self.unanswered >= CALLS)
            self.called_at, self.call_at = now, now + (CALL_AGAIN_MS if patient else ANSWER_MS)
        elif code == "untimely" and self.doubt is not None:
            self.doubt = now
        elif code == "substitute":
            if self.doubt is not None:
                self.wrong_side()
            elif self.regime == "normal":
                self.conclude_failure("the semaphore cannot be opened")
            self.failed, self.deaf, self.by_telephone = True, False, True
            self._set_regime("telephone")
        elif code == "resume":
            self.side.applied("SNCF 12", "resumes normal working")
            self.failed = self.deaf = False
            self.by_telephone = bool(self.sent)
            self.cleared_at = now
            if self.reconnoitre == "SNCF 10":
                self.reconnoitre = ""
            self._set_regime("normal")

    def went_deaf(self) -> None:
        text = "neither line clear nor any answer comes; trains will follow at the usual interval"
        self.side.applied("SNCF 13", text, noticed=True)
        self.deaf = self.failed = self.by_telephone = True
        self.works = False
        self._set_regime("time-interval")

    def hear(self, speech: Speech) -> None:
        code, last = speech.code, self.last
        if code == "clear":
            self._answered()
            self._line_clear(speech)
        elif code in ("occupied", "left"):
            self._answered()
            if not (last and self.sent) or speech.train != last.train:
                return
            if code == "left" and not self.by_telephone:
                self.take_as_clear()
                self.conclude_failure(f"train {last.train} has left the section, and no line clear came")
            elif not self.occupied:
                self.occupied = True
                if self.side.link.spec.tunnel:
                    self.side.applied("SNCF 15", "no train may enter the tunnel section until line clear")
        elif code == "slip" and self.doubt is not None:
            self.doubt = None
            self.irregularity("the next post gave line clear in error")
        elif code == "no-slip" and self.doubt is not None:
            self.wrong_side()

    def _answered(self) -> None:
        now = self.post.now
        if self.deaf:
            self.side.applied("SNCF 14", "the telephone works again")
            self.deaf, self.test_at, self.tested_at = False, now, None
        if self.unanswered:
            self.unanswered, self.call_at = 0, now + CALL_AGAIN_MS

    def _line_clear(self, speech: Speech) -> None:
        last = self.last
        if last is None:
            return
        old = self.cleared
        if (
            old
            and old is not last
            and speech.quotes
            and (speech.train, speech.quotes) == (old.train, old.number)
        ):
            return  # It is repeated in case the telephone was dead (art. 14).
        number = last.number if last.bulletin == "MV" else 0
        if speech.train != last.train or (number and speech.quotes != number):
            if not (number and self.sent and self.post.errs("wrong-bulletin")):
                if self.sent and all(passage.train != speech.train for passage in self.sent[:-1]):
                    text = "the line clear does not name the last train and its bulletin"
                    self.side.applied("SNCF 8", text, last.train, noticed=True)
                    self.call_at = min(self.call_at, self.post.now + ANSWER_MS)
                return
            self.post.erred("wrong-bulletin")
        dial = self.side.instrument.variant.control == "dial"
        last.cleared_by_telephone = dial or bool(last.bulletin)
        if self.sent:
            if number:
                self.side.applied("SNCF 8", f"line clear quotes bulletin MV {speech.quotes}", last.train)
            self.take_as_clear()
            if self.reconnoitre == "SNCF 10" and dial:
                self.reconnoitre = ""

    def assured(self, train: str) -> None:
        """The station masters find the line clear behind `train` (art. 10 a and b)."""
        self.assurance_by = self.post.now
        if self.reconnoitre and not (self.sent or self.papers) and train == self.side.last_sent[0]:
            self.reconnoitre, self.cleared_at = "", self.post.now
            self.side.applied("SNCF 10.a", "the station masters find the section clear", train)
            self.side.write(True, train, "observation", "", "canton libre, assurance du chef de gare")

    def _set_regime(self, regime: RegimeName) -> None:
        self.regime = regime
        self.side.show_regime()
