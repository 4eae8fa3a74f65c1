"""One end of a section worked by telephone: the signaller's moves, and what his panel shows.

Nothing here is interlocked. A move is refused only when it makes no sense, never because it is unsafe.
"""

from __future__ import annotations

from typing import Any

from blockpost.line.clock import MINUTE
from blockpost.line.messages import Speech
from blockpost.line.scenario.schema import Move
from blockpost.post.part import Refused
from blockpost.post.systems.sncb_telephone.carnet import LAST_NUMBER
from blockpost.post.systems.sncb_telephone.exchange import PHONE, Incoming
from blockpost.post.systems.sncb_telephone.formulas import CANCELLED, SIGNATURES
from blockpost.post.systems.sncb_telephone.knowledge import DOUBT_MS
from blockpost.post.systems.sncb_telephone.listener import Listener

ENQUIRE_AGAIN_MS = 3 * MINUTE


class TelephoneSide(Listener):
    def do_announce(self, move: Move) -> Refused | None:
        return self.announce(move, PHONE)

    def announce(self, move: Move, circuit: str) -> Refused | None:
        formula = self.formulas.get(move.code)
        if formula is None or not (formula.answers and formula.written):
            return self._no_such(move, "announcement", written=True)
        train = (move.train or self._obvious_train(move.code)) if "{train}" in formula.text else ""
        if "{train}" in formula.text and not train:
            return Refused(self.signaller.cite.answer, f"announcement {move.code} must name a train")
        track = max(0, move.track) if move.code == "A" and circuit == PHONE else 0
        call = self.exchange.calls.get(move.code)
        if call and call.train == train and call.tries and not track:
            track = call.track
        about = move.part if "{about}" in formula.text else ""
        if self.exchange.announce(move.code, train, track, about, circuit):
            self.announced(move.code, train, track)
        return None

    def announced(self, code: str, train: str, track: int) -> None:
        outward, inward = self.outward, self.inward
        if code == "A":
            if train != outward.claim:
                outward.give_up()
            outward.claim = train
            if track:
                self.applied("1920 VII", f"Track {track} is asked for train {train}.", train)
        elif code == "C":
            outward.unannounced = ""
        elif code == "E":
            outward.give_up()
            self.exchange.drop("A")
            self.applied("1920 II", f"The request for train {train} is cancelled.", train)
        elif code == "D":
            self.exchange.forget("late")
            inward.reminded = False
            self.forgotten.discard("D")
            if train in inward.trains:
                inward.write_off(train)
            elif inward.unreported:
                inward.unreported.remove(train if train in inward.unreported else inward.unreported[0])

    def do_answer(self, move: Move) -> Refused | None:
        heard = self.exchange.awaiting(move.code)
        if heard is None:
            return Refused(
                self.signaller.cite.answer, f'nothing that was said takes the answer "{move.code}"'
            )
        if heard.speech.train and move.train not in ("", heard.speech.train):
            return Refused(self.signaller.cite.answer, "that is not the train that the neighbour named")
        about = ""
        if move.code == "X" and heard.speech.track and move.track > 0:
            about = str(move.track)
        elif move.code == "sent" and heard.speech.train not in self.outward.inside:
            about = next(iter(self.outward.inside), "")
        self.exchange.answer(heard, move.code, about)
        self.gave_answer(heard, move.code)
        return None

    def gave_answer(self, heard: Incoming, code: str) -> None:
        train = heard.speech.train
        if code == "B":
            self.inward.accept(train, heard.speech.track)
        elif code == "Y":
            self.inward.warned = train
            self.applied("1920 II", f"The section beyond is occupied: train {train} is warned.", train)
        elif code == "X" and self.single and (self.outward.busy or "A" in self.exchange.calls):
            self.applied(self.signaller.cite.single, f"Train {train} must wait for one of ours.", train)

    def do_ask(self, move: Move) -> Refused | None:
        formula = self.formulas.get(move.code)
        if formula is None or not formula.answers or formula.written:
            return self._no_such(move, "question", written=False)
        train = ""
        if move.code == "late":
            inside = self.outward.inside
            train = move.train or next(iter(inside), "")
            if not train:
                return Refused("1920 VI", "the enquiry must name a train")
            if train in inside:
                overdue = self.post.now >= inside[train]
                inside[train] = max(inside[train], self.post.now + ENQUIRE_AGAIN_MS)
                self.applied("1920 VI", f"No D has come for train {train}.", train, noticed=overdue)
        elif move.code == "sent?":
            train = move.train or next(iter(self.inward.trains), "")
            if not train:
                return Refused("1920 VI", "the enquiry must name a train")
            self.inward.doubt_at = self.post.now + DOUBT_MS
        self.exchange.say(Speech(move.code, train))
        return None

    def do_say(self, move: Move) -> Refused | None:
        """Free speech, which a robot hears and does nothing about."""
        if not move.text:
            return Refused("", "there is nothing to say")
        self.send(Speech("free", text=move.text))
        return None

    def do_open_signal(self, move: Move) -> Refused | None:
        if self.signal_open:
            return Refused("1920 VI", "the block signal is already open")
        self.outward.passed = False
        self.post.show(self.signal, "clear")
        return None

    def do_close_signal(self, move: Move) -> Refused | None:
        if not self.signal_open:
            return Refused("1920 VI", "the block signal is already at stop")
        self.post.show(self.signal, "stop")
        return None

    def do_sign(self, move: Move) -> Refused | None:
        words = SIGNATURES.get(move.code or "visit")
        if words is None or not move.text:
            return Refused("1920 V", "a signature needs a name, and the code on, off or visit")
        for carnet in (self.exchange.outward, self.exchange.inward):
            carnet.sign(words, move.text)
        return None

    def do_cancel_lines(self, move: Move) -> Refused | None:
        if not move.text or not 0 <= move.number <= LAST_NUMBER // 2:
            return Refused("1920 V", f"cancelling needs a name, and at most {LAST_NUMBER // 2} lines")
        for carnet in dict.fromkeys((self.exchange.outward, self.exchange.inward)):
            for _ in range(move.number or 1):
                carnet.note(CANCELLED, move.text)
        self.applied("1920 V", f"{move.text} cancels lines of the carnet.")
        return None

    def _obvious_train(self, code: str) -> str:
        """The train meant by an announcement that names none."""
        if call := self.exchange.calls.get(code):
            return call.train
        if code == "A":
            visit = self.post.station.next_for(self.neighbour)
            return visit.train if visit else ""
        if code == "D":
            return next(iter(self.inward.unreported or self.inward.trains), "")
        return self.outward.claim if code == "E" else next(reversed(self.outward.inside), self.outward.claim)

    def _no_such(self, move: Move, what: str, *, written: bool) -> Refused:
        codes = [
            code for code, each in self.formulas.items() if each.answers and bool(each.written) == written
        ]
        return Refused(
            self.signaller.cite.answer, f'there is no {what} "{move.code}": use {", ".join(codes)}'
        )

    def view(self) -> dict[str, Any]:
        exchange, outward, inward = self.exchange, self.outward, self.inward
        books = dict.fromkeys((exchange.outward, exchange.inward))
        return {
            "signal": "clear" if self.signal_open else "stop",
            "outward": {
                "asked": outward.claim,
                "granted": outward.granted is not None,
                "inside": list(outward.inside),
            },
            "inward": {
                "accepted": [train for train, entered in inward.trains.items() if not entered],
                "inside": [train for train, entered in inward.trains.items() if entered],
                "unreported": inward.unreported,
            },
            "calls": [
                {"code": c.code, "train": c.train, "circuit": c.circuit} for c in exchange.calls.values()
            ],
            "incoming": [
                {
                    "code": code,
                    "train": heard.speech.train,
                    "track": heard.speech.track,
                    "text": heard.speech.text,
                    "circuit": heard.circuit,
                    "answers": self.formulas[code].answers,
                }
                for code, heard in exchange.incoming.items()
            ],
            "dead": list(exchange.dead),
            "formulas": self.formulas,
            "carnets": {
                book.name: {"next": book.next, "waiting": [line.row for line in book.waiting]}
                for book in books
            },
        }
