"""The track on which trains come: what the guard has seen, and the line clears and answers that he owes."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from blockpost.line.clock import MINUTE
from blockpost.line.inputs import Sight
from blockpost.line.messages import Speech
from blockpost.post.part import SOON, Advice

if TYPE_CHECKING:
    from blockpost.post.systems.sncf_manual.side import ManualSide

REMEMBERED = 64
"""He looks this many trains back in his register."""
ASK_AGAIN_MS = 2 * MINUTE
OFFER_MS = MINUTE

V = TypeVar("V")


class Arrival(Struct):
    train: str
    number: int = 0
    """That of the MV bulletin which its driver handed in."""
    out: bool = False
    complete: bool | None = None
    """None while its tail has not been seen."""
    worked: bool = False
    """Line clear has been given by the instrument."""
    forgotten: bool = False
    ask_at: int = 0


class Enquiry(Struct):
    train: str
    by_telephone: bool
    tried: bool = False
    repeat: str = ""
    """The last train to come with an MV, if its line clear may have gone to a dead telephone (art. 14)."""


def remember(book: dict[str, V], train: str, value: V) -> None:
    book[train] = value
    if len(book) > REMEMBERED:
        del book[next(iter(book))]


class Reception:
    def __init__(self, side: ManualSide) -> None:
        self.side = side
        self.post = side.post
        self.instrument = side.instrument
        self.arrivals: list[Arrival] = []
        """Line clear is given in the order of arrival, so that an old one never follows a newer."""
        self.whole: dict[str, bool] = {}
        """The last trains to come, and whether each was seen complete."""
        self.last = ("", 0)
        self.cleared: dict[str, int] = {}
        """The last trains behind which line clear was given, with their MV numbers."""
        self.expected: dict[str, bool] = {}
        """The trains for which the post in rear waits for line clear by telephone."""
        self.telephone = False
        self.enquiry: Enquiry | None = None
        self.answers: dict[str, str] = {}
        """Other questions waiting for an answer, each with its train."""
        self.slipped = False
        self.offer_until = 0
        self._dial = side.instrument.variant.control == "dial"
        self._line_clear = side.advice(
            "line-clear",
            "SNCF 4",
            "The train is complete and out of the section: give line clear.",
            # At a block post it is one movement with covering and announcing the train.
            2_000 if self.post.place.tracks else 0,
            SOON,
        )

    # What he sees and hears.

    def head(self, train: str) -> Arrival:
        for arrival in self.arrivals:
            if arrival.train == train:
                return arrival
        self.arrivals.append(Arrival(train))
        return self.arrivals[-1]

    def bulletin(self, sight: Sight) -> None:
        self.head(sight.train).number = sight.number
        self.side.applied("SNCF 9", f"takes bulletin MV {sight.number} from the driver", sight.train)
        self.side.write(False, sight.train, "bulletin reçu", f"MV {sight.number}")

    def tail(self, train: str, complete: bool | None) -> bool:
        """Note a tail, and say whether it is that of a train on this track."""
        post, side = self.post, self.side
        if not complete and post.errs("tail-lamp"):
            post.erred("tail-lamp")
            complete = True
        self.received(train, bool(complete))
        for arrival in self.arrivals:
            if arrival.train == train:
                break
        else:
            return False
        arrival.out, arrival.complete = True, complete
        if complete is None:
            side.applied("SNCF 4.2", "could not see whether the train is complete", train, noticed=True)
        elif not complete:
            side.applied("SNCF 16", "the train has no tail lamp; line clear is withheld", train, noticed=True)
            side.write(False, train, "incomplet")
        elif post.errs("forgotten-step"):
            post.erred("forgotten-step")
            arrival.forgotten = True
        return True

    def received(self, train: str, whole: bool) -> None:
        remember(self.whole, train, whole)
        self.last = (train, self.post.clock)

    def confirm(self, train: str) -> None:
        """The whole of this train is now known to be out of the section."""
        if train in self.whole:
            self.whole[train] = True
        for arrival in self.arrivals:
            if arrival.train == train and arrival.out:
                arrival.complete = True

    def hear(self, speech: Speech) -> None:
        code = speech.code
        if code in ("announce", "announce-occupied"):
            remember(self.expected, speech.train, True)
        elif code in ("substitute", "resume"):
            self.telephone = code == "substitute"
        elif code == "enquiry":
            self.enquiry = Enquiry(speech.train, bool(speech.about))
            if speech.about and speech.train not in self.cleared:
                last = next(reversed(self.cleared), "")
                if speech.train not in self.expected and self.cleared.get(last):
                    self.enquiry.repeat = last
                remember(self.expected, speech.train, True)
            for arrival in self.arrivals:
                arrival.forgotten = False
        elif code in ("untimely", "ask-complete"):
            self.answers[code] = speech.train

    # What he does.

    def concerned(self) -> str:
        """The train that a line clear given now would be about."""
        if self.arrivals and (self.arrivals[0].out or not self.enquiry):
            return self.arrivals[0].train
        return self.enquiry.train if self.enquiry else next(reversed(self.expected or self.cleared), "")

    def number_of(self, train: str) -> int:
        return next((a.number for a in self.arrivals if a.train == train), self.cleared.get(train, 0))

    def at_station(self) -> bool:
        """Whether the garage lock is on: the train that left the section still stands here."""
        place = self.post.place
        if not place.tracks or place.spec.rva:
            return False
        train = self.arrivals[0].train if self.arrivals and self.arrivals[0].out else self.last[0]
        return train in self.post.station.visits

    def worked(self) -> None:
        """Line clear has gone by the instrument."""
        arrival = self.arrivals[0] if self.arrivals and self.arrivals[0].out else None
        self.side.write(False, self.concerned(), "voie libre rendue")
        self.slipped = arrival is None
        if arrival:
            arrival.worked = True
            if not self._by_telephone(arrival):
                self._done(arrival)

    def said(self, code: str, train: str) -> None:
        enquiry = self.enquiry
        if code == "clear":
            arrival = next((a for a in self.arrivals if a.train == train and a.out), None)
            # Whatever number he says, he means the train that he has just seen.
            if arrival is None and self.arrivals and self.is_clear(self.arrivals[0]):
                arrival = None if train in self.cleared else self.arrivals[0]
            if arrival:
                self._done(arrival)
            if enquiry:
                enquiry.repeat = ""
            if self._dial:
                self.offer_until = self.post.now + OFFER_MS
        if enquiry and (code in ("occupied", "left") or (code == "clear" and train == enquiry.train)):
            self.enquiry = None
        elif code in ("slip", "no-slip"):
            self.answers.pop("untimely", None)
            self.slipped = False
        elif code in ("complete", "not-complete"):
            self.answers.pop("ask-complete", None)

    def asked_onward(self, train: str) -> None:
        for arrival in self.arrivals:
            if arrival.train == train:
                arrival.ask_at = self.post.now + ASK_AGAIN_MS

    def _done(self, arrival: Arrival) -> None:
        if self.post.place.tracks and arrival.train in self.post.station.visits:
            self.side.applied("SNCF 5", "gives line clear with the train at the station", arrival.train)
        # A train that nobody announced by telephone shows that a "resume" has been missed.
        if not self.expected.pop(arrival.train, False) and not arrival.number:
            self.telephone = False
        while self.arrivals:
            first = self.arrivals.pop(0)
            remember(self.cleared, first.train, first.number)
            if first is arrival:
                break

    def _by_telephone(self, arrival: Arrival) -> bool:
        return self._dial or self.telephone or bool(arrival.number) or arrival.train in self.expected

    # What he should do.

    def is_clear(self, arrival: Arrival) -> bool:
        """Whether art. 4 and 5 allow line clear behind this train."""
        if not arrival.complete:
            return False
        station = self.post.station
        visit = station.visits.get(arrival.train)
        if visit is None or visit.aside:
            return True
        return station.place.spec.rva and station.homes.get(self.side.neighbour) != visit.track

    def advise(self) -> Advice | None:
        if self.arrivals and (first := self.arrivals[0]).out:
            if self.is_clear(first) and not (first.forgotten and not self.post.holder):
                return self._give(first)
            if first.complete is None and self.post.reached(first.ask_at):
                why = "Ask the next post whether the train came complete."
                return self.side.other.speak("ask-complete", "SNCF 4.2", why, first.train)
        if self.enquiry:
            return self._answer(self.enquiry)
        if "untimely" in self.answers:
            code = "slip" if self.slipped else "no-slip"
            return self.side.speak(code, "SNCF 10.1", "Say whether you gave that line clear.", rank=SOON)
        if "ask-complete" in self.answers:
            train = self.answers["ask-complete"]
            code = "complete" if self.whole.get(train) else "not-complete"
            return self.side.speak(code, "SNCF 4.2", "Say whether you saw the train complete.", train)
        return None

    def offers(self) -> bool:
        """Whether the Nantes-Bordeaux dial should be at "send" now."""
        if not self.instrument.passed or self.post.reached(self.offer_until):
            return False
        self.side.feel_garage()
        return not self.instrument.lock_on("line-clear")

    def _give(self, arrival: Arrival) -> Advice:
        side = self.side
        if not arrival.worked:
            side.feel_garage()
            lock = self.instrument.lock_on("line-clear")
            if lock is None and not self._dial:
                return self._line_clear
            if lock and lock.name == "garage":
                return side.advice(
                    "garage", "SNCF 5", "The train is aside: work the garage device.", rank=SOON
                )
        article = "SNCF 9" if arrival.number else "SNCF 4" if self._dial else "SNCF 11"
        why = "Give line clear by telephone" + (", quoting the bulletin." if arrival.number else ".")
        return side.speak("clear", article, why, arrival.train, arrival.number, SOON, slips=True)

    def _answer(self, enquiry: Enquiry) -> Advice:
        side, train = self.side, enquiry.repeat or enquiry.train
        if train in self.cleared:
            if enquiry.by_telephone:
                why = "Repeat the line clear that you gave."
                return side.speak("clear", "SNCF 14", why, train, self.cleared[train], SOON)
            return side.speak("left", "SNCF 6", "Say that the train has left the section.", train, rank=SOON)
        if self.post.errs("false-line-clear") and not enquiry.tried:
            slip = side.speak("clear", "SNCF 11", "", train) if enquiry.by_telephone else self._line_clear
            if self._dial and not self.telephone:
                slip = side.advice("dial", "SNCF 4", "", code="send")
            return replace(slip, mistake="false-line-clear")
        why = "Say that the section is occupied. An enquiry is no invitation to give line clear."
        return side.speak("occupied", "SNCF 6", why, train, rank=SOON)
