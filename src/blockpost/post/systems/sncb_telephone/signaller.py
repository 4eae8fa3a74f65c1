"""What the 1920 paper asks of the signaller next. The robot does it, and the panel's guide shows it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msgspec import Struct

from blockpost.line.clock import SECOND
from blockpost.line.messages import Speech
from blockpost.line.scenario.schema import Move
from blockpost.post.part import ROUTINE, SOON, URGENT, Advice
from blockpost.post.systems.sncb_telephone.exchange import Call

if TYPE_CHECKING:
    from blockpost.post.station import Visit
    from blockpost.post.systems.sncb_telephone.listener import Listener


class Citations(Struct, frozen=True):
    """Where a rulebook says each thing."""

    answer: str = "1920 II"
    ask: str = "1920 VI"
    single: str = "1920 VIII"
    open: str = "1920 III"
    close: str = "1920 VI"
    entered: str = "1920 III"
    out: str = "1920 III"
    whole: str = "1920 I"


class Signaller:
    cite = Citations()

    def __init__(self, side: Listener) -> None:
        self.side = side
        self.post = side.post
        self.exchange = side.exchange
        self.outward = side.outward
        self.inward = side.inward

    def advise(self) -> Advice | None:
        exchange, outward = self.exchange, self.outward
        if outward.passed and self.side.signal_open:
            return self.close("Put the signal back behind the train.")
        return (
            (self.answer() if exchange.incoming else None)
            or (self.report_entry() if outward.unannounced else None)
            or ((self.cover() or self.report_exit()) if self.inward.unreported else None)
            or self.dispatch()
            or (self.repeat() if exchange.calls else None)
            or (self.enquire() if outward.inside else None)
            or (self.doubt() if self.inward.trains else None)
        )

    # Answering.

    def answer(self) -> Advice | None:
        for heard in self.exchange.incoming.values():
            if advice := self.answer_to(heard.speech):
                return advice
        return None

    def answer_to(self, speech: Speech) -> Advice | None:
        if speech.code == "A":
            return self.answer_request(speech)
        if speech.code == "late":
            if self.post.errs("false-line-clear") and (slip := self.false_report(speech.train)):
                return slip
            return self.reply("occupied", "1920 VI", "Confirm that the section is still occupied.")
        if speech.code == "sent?":
            sent = self.outward.busy or "A" in self.exchange.calls
            return self.reply("sent" if sent else "not-sent", "1920 VI", "Say whether a train has left.")
        code = self.side.formulas[speech.code].answers[0]
        move = self.move("answer", code=code, train=speech.train)
        return Advice(move, self.cite.answer, "Acknowledge the announcement.", 0, SOON)

    def answer_request(self, speech: Speech) -> Advice | None:
        train, track = speech.train, speech.track
        if self.inward.occupied and self.post.errs("false-line-clear"):
            move = self.move("answer", code="B", train=train)
            return Advice(move, self.cite.answer, "Give line clear.", rank=SOON, mistake="false-line-clear")
        if objection := self.objection(train):
            return self.reply("X", *objection, train=train)
        station, neighbour = self.post.station, self.side.neighbour
        if (track or self.side.single) and not station.track_for(train, neighbour, track):
            other = station.track_for(train, neighbour) if track else 0
            why = f"Track {track} is not free: answer X." if track else "No track can take it: answer X."
            return self.reply("X", "1920 VII", why, train=train, track=other)
        if self.side.link.spec.short and self.inward.warned != train and self._occupied_beyond(train):
            return self.reply("Y", "1920 II", "The section is short and the next is occupied.", train=train)
        return self.reply("B", self.cite.answer, "The section is clear: answer B.", train=train)

    def objection(self, train: str) -> tuple[str, str] | None:
        """The article and the reason that forbid B for this train, if any."""
        side, inward, calls = self.side, self.inward, self.exchange.calls
        if inward.occupied or any(each != train for each in inward.trains):
            return self.cite.answer, "The section is occupied or given for another train: answer X."
        if not side.single:
            return None
        if self.outward.busy or side.signal_open:
            return self.cite.single, "The section is ours: answer X."
        if inward.unreported or "D" in calls:
            return self.cite.single, "D and Dz have not been exchanged for the last train: answer X."
        if side.lower and "A" in calls and train not in inward.trains:
            return self.cite.single, "Both posts have asked at once, and ours goes first: answer X."
        return None

    def _occupied_beyond(self, train: str) -> bool:
        call = self.post.layout.calls(train).get(self.post.id)
        beyond = self.side.belgian_sides().get(call.toward) if call else None
        return beyond is not None and (
            bool(beyond.outward.inside) or (beyond.single and bool(beyond.inward.trains))
        )

    def false_report(self, train: str) -> Advice | None:
        return self.announce("D", train, self.cite.out, "Report the train out.", mistake="false-line-clear")

    # Trains that pass.

    def report_entry(self) -> Advice | None:
        """§ V.3: it outranks D, so the post in advance hears first."""
        why = "Announce that the train has entered the section."
        return self.name_train("C", self.outward.unannounced, self.cite.entered, why, rank=SOON)

    def report_exit(self) -> Advice | None:
        if "D" in self.exchange.calls or self.forgets("D") or not self.covered():
            return None
        why = "Announce that the train has left the section."
        return self.name_train("D", self.inward.unreported[0], self.cite.out, why)

    def cover(self) -> Advice | None:
        """§ VI: reminded of a train that is out, he puts back a home signal that was left open."""
        if not (self.inward.reminded and self.post.place.tracks) or self.covered():
            return None
        return Advice(self.move("close-home"), "1920 VI", "Close the home signal behind the train.", SECOND)

    def covered(self) -> bool:
        """Whether the signal at the end of the section has been put back behind the last train."""
        post, side = self.post, self.side
        if post.place.tracks:
            return side.neighbour not in post.station.homes or bool(self.inward.trains)
        return not any(other.uncovered for other in side.belgian_sides().values() if other is not side)

    # Sending a train.

    def dispatch(self) -> Advice | None:
        outward, side = self.outward, self.side
        visit = self.post.station.next_for(side.neighbour)
        if visit is None and not outward.claim and not side.signal_open:
            return None
        ours = visit is not None and outward.claim in (visit.train, self.named(visit.train))
        if outward.granted is not None and visit and ours and not self.opposed():
            return self.send(visit)
        if side.signal_open:
            return self.close("No train holds line clear: put the signal back.")
        if outward.claim and (not ours or outward.granted is not None):
            return self.announce("E", outward.claim, "1920 II", "Cancel the request: it cannot be used.")
        if visit is None or not self.may_ask() or not self.post.reached(outward.ask_at):
            return None
        call = self.post.layout.calls(visit.train).get(side.neighbour)
        track = outward.offered or (call and call.stop and call.stop.track) or 0
        track = track if self.post.layout.places[side.neighbour].tracks else 0
        return self.name_train("A", visit.train, self.cite.ask, "Ask for line clear.", track=track)

    def opposed(self) -> bool:
        return bool(self.outward.inside) or (self.side.single and bool(self.inward.trains))

    def may_ask(self) -> bool:
        calls = self.exchange.calls
        if self.opposed() or "A" in calls or "E" in calls:
            return False
        return not (self.side.single and (self.inward.unreported or "D" in calls))

    def send(self, visit: Visit) -> Advice | None:
        if self.side.signal_open:
            return None
        return Advice(self.move("open-signal"), self.cite.open, "B has come: open the signal.", SECOND, SOON)

    def close(self, why: str) -> Advice:
        return Advice(self.move("close-signal"), self.cite.close, why, SECOND, URGENT)

    # When nothing is heard.

    def repeat(self) -> Advice | None:
        for call in self.exchange.calls.values():
            if not (call.code == "A" and self.opposed()) and self.exchange.due(call):
                return Advice(self.again(call), self.cite.answer, "No answer has come: call again.")
        return None

    def again(self, call: Call) -> Move:
        return self.move("announce", code=call.code, train=call.train, track=call.track, part=call.about)

    def enquire(self) -> Advice | None:
        for train, late in self.outward.inside.items():
            if self.post.reached(late):
                move = self.move("ask", code="late", train=train)
                return Advice(move, "1920 VI", "D is late: ask whether the train is out.")
        return None

    def doubt(self) -> Advice | None:
        due, unseen = self.inward.doubt_at, self.inward.unseen()
        if due is None or not unseen or not self.post.reached(due):
            return None
        move = self.move("ask", code="sent?", train=unseen[0])
        return Advice(move, "1920 VI", "The train announced has not come: ask whether it left.")

    # Moves that go against the rules.

    def breach(self, move: Move) -> str:
        outward, inward, cite = self.outward, self.inward, self.cite
        code = move.code if move.do in ("announce", "answer", "ring") else ""
        if move.do == "open-signal":
            visit = self.post.station.next_for(self.side.neighbour)
            other = visit is not None and visit.train != outward.claim
            return cite.open if outward.granted is None or other or self.opposed() else ""
        if code == "A" and self.opposed():
            return cite.single if self.side.single else cite.ask
        if code == "A" and self.side.single and "A" not in self.exchange.calls:
            unfinished = inward.unreported or "D" in self.exchange.calls or self.side.signal_open
            return cite.single if unfinished else ""
        if code in ("B", "Y") and (heard := self.exchange.incoming.get("A")):
            return (self.objection(heard.speech.train) or ("",))[0]
        if code == "C" and not (move.train in outward.inside if move.train else outward.inside):
            return cite.entered
        if code == "E" and (self.side.signal_open or move.train in outward.inside):
            return "1920 II"
        if code == "D":
            if move.train not in inward.gone if move.train else inward.trains and not inward.unreported:
                return cite.out
            if not self.covered():
                return cite.close
            sides = self.side.belgian_sides().values()
            if any(side.outward.unannounced in inward.unreported for side in sides):
                return "1920 V"
        return ""

    # Wording advice.

    def move(self, do: str, *, code: str = "", train: str = "", track: int = 0, part: str = "") -> Move:
        return Move(do=do, toward=self.side.neighbour, code=code, train=train, track=track, part=part)

    def reply(self, code: str, article: str, why: str, *, train: str = "", track: int = 0) -> Advice:
        return Advice(self.move("answer", code=code, train=train, track=track), article, why, rank=SOON)

    def medium(self, code: str) -> str:
        """The move by which this announcement is best made."""
        return "announce"

    def announce(self, code: str, train: str, article: str, why: str, *, mistake: str = "") -> Advice:
        return Advice(self.move(self.medium(code), code=code, train=train), article, why, mistake=mistake)

    def name_train(
        self, code: str, train: str, article: str, why: str, *, track: int = 0, rank: int = ROUTINE
    ) -> Advice:
        do = self.medium(code)
        named = self.named(train) if do == "announce" else train
        move = self.move(do, code=code, train=named, track=track)
        return Advice(move, article, why, rank=rank, mistake="wrong-train" if named != train else "")

    def named(self, train: str) -> str:
        """The number that he gives a train: when he errs, that of the next in his timetable."""
        if not self.post.errs("wrong-train"):
            return train
        ids = list(self.post.layout.trains)
        return ids[(ids.index(train) + 1) % len(ids)] if train in ids and len(ids) > 1 else train + "0"

    def forgets(self, step: str) -> bool:
        return step in self.side.forgotten and not self.post.holder
