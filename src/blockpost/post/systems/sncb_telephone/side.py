"""One end of a section worked by telephone: the moves, and what each thing seen or heard means.

Nothing here is interlocked. A move is refused only when it makes no sense, never because it is unsafe.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.events import RegimeName
from blockpost.line.inputs import Sight
from blockpost.line.messages import Message, Speech
from blockpost.line.scenario.schema import Move
from blockpost.post.part import Advice, Refused, Side
from blockpost.post.systems.sncb_telephone.carnet import LAST_NUMBER, is_lower
from blockpost.post.systems.sncb_telephone.exchange import PHONE, Call, Exchange, Incoming
from blockpost.post.systems.sncb_telephone.formulas import CANCELLED, COLLISION, FORMULAS, SIGNATURES
from blockpost.post.systems.sncb_telephone.knowledge import DOUBT_MS, Inward, Outward
from blockpost.post.systems.sncb_telephone.signaller import Signaller

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

ASK_AGAIN_MS = {True: 90 * SECOND, False: 75 * SECOND}
"""After X. The two ends of a section wait different times, so that their requests do not keep crossing."""
ENQUIRE_AGAIN_MS = 3 * MINUTE


class TelephoneSide(Side):
    formulas = FORMULAS

    def __init__(self, post: PostCore, neighbour: str) -> None:
        super().__init__(post, neighbour)
        self.single = self.link.system.single
        self.lower = is_lower(post, neighbour)
        self.exchange = Exchange(self)
        self.outward = Outward()
        self.inward = Inward(post, neighbour)
        self.working: RegimeName = "normal"
        """The regime when the posts can hear each other."""
        self.forgotten: set[str] = set()
        """The steps that the robot will not make until he is reminded."""
        self.signaller = Signaller(self)

    @property
    def signal_open(self) -> bool:
        return self.post.aspects.get(self.signal) == "clear"

    @property
    def uncovered(self) -> bool:
        """A train has gone by, and the signal has not been put back behind it."""
        return self.outward.passed and self.signal_open

    def advise(self) -> Advice | None:
        return self.signaller.advise()

    def breach(self, move: Move) -> str:
        return self.signaller.breach(move)

    def settle(self) -> None:
        if self.exchange.outward.waiting:
            self.exchange.outward.expire()
        if self.exchange.inward.waiting:
            self.exchange.inward.expire()

    # Trains.

    def see(self, sight: Sight) -> None:
        what, train, inward = sight.what, sight.train, self.inward
        if what == "head_out":
            self.left(train)
        elif what in ("approach", "head_in"):
            self._identify(train)
            inward.sighted = train
        elif what == "tail_in" and not sight.complete and not self.slips("tail-lamp"):
            inward.trains[train], inward.divided = True, train
            text = f"Train {train} has no tail lamp: the section stays occupied."
            self.applied(self.signaller.cite.whole, text, train, noticed=True)
        elif what == "tail_in" or (what == "cleared" and train == inward.divided):
            self.came_out(train)
        elif what == "report" and sight.text.startswith("collision"):
            book = self.exchange.outward if train in self.outward.inside else self.exchange.inward
            book.note(COLLISION.format(train, sight.text.removeprefix("collision with train ")), "")

    def _identify(self, train: str) -> None:
        if not self.inward.identify(train):
            text = f"Train {train} was announced under another number."
            self.applied(self.signaller.cite.answer, text, train, noticed=True)

    def left(self, train: str) -> None:
        post, outward = self.post, self.outward
        outward.give_up()
        self.exchange.drop("A")
        outward.inside[train] = post.now + post.layout.usual_ms(post.id, self.neighbour, train)
        outward.unannounced, outward.passed = train, True

    def came_out(self, train: str) -> None:
        self.inward.out(train)
        self.may_forget("D")

    def slips(self, mistake: str) -> bool:
        """Whether the robot makes this slip now."""
        errs = self.post.errs(mistake)
        if errs:
            self.post.erred(mistake)
        return errs

    def may_forget(self, step: str) -> None:
        if self.slips("forgotten-step"):
            self.forgotten.add(step)

    # The wire.

    def transmit(self, speech: Speech, circuit: str) -> None:
        self.send(speech)

    def found_dead(self, circuit: str) -> None:
        if circuit not in self.exchange.dead:
            text = "The telephone is not answered: no train may be sent until it is."
            self.applied("1920 V", text, noticed=True)
        self.exchange.dead[circuit] = self.post.now
        self.set_regime("held")

    def hear(self, message: Message) -> None:
        if type(message) is Speech and message.code in self.formulas:
            self.understand(message, PHONE)

    def understand(self, speech: Speech, circuit: str) -> None:
        exchange = self.exchange
        exchange.dead.pop(circuit, None)
        self.set_regime(self.working)
        formula = self.formulas[speech.code]
        if formula.answers:
            if exchange.take(speech, circuit):
                self.told(speech)
        elif not formula.written:
            self.replied(speech)
        elif call := exchange.answered(speech, circuit):
            self.answered(call, speech)

    def told(self, speech: Speech) -> None:
        """The neighbour makes an announcement or asks a question."""
        code, train, inward, outward = speech.code, speech.train, self.inward, self.outward
        if code == "C" and (inward.trains or not (inward.unreported or "D" in self.exchange.calls)):
            inward.told_entered(train)
        elif code == "D" and train in outward.inside:
            del outward.inside[train]
            if not outward.inside:
                outward.unannounced, outward.ask_at = "", 0
                self.exchange.drop("C")
        elif code == "D" and outward.inside:
            text = f"D names train {train}, which is not the train in the section."
            self.applied(self.signaller.cite.answer, text, train, noticed=True)
        elif code == "E":
            self.exchange.forget("A")
            inward.cancel()
        elif code == "late" and train in inward.gone and train not in inward.trains:
            del self.exchange.incoming[code]
            self.forgotten.discard("D")
            call = self.exchange.calls.get("D")
            if call is None or call.train != train:
                inward.out(train)
        elif code == "late" and not inward.trains.get(train):
            self._identify(train)
            inward.expect(train)

    def answered(self, call: Call, speech: Speech) -> None:
        """The neighbour answers one of our announcements."""
        outward, code = self.outward, speech.code
        if code == "B":
            outward.granted = self.post.now
        elif code == "X":
            outward.offered = int(speech.about) if speech.about.isdecimal() else outward.offered
            renew = speech.about and outward.offered != call.track
            outward.ask_at = self.post.now + (0 if renew else ASK_AGAIN_MS[self.lower])
        elif code == "Dz" and self.single:
            outward.ask_at = 0

    def replied(self, speech: Speech) -> None:
        """The neighbour answers a question."""
        inward, train, instead = self.inward, speech.train, speech.about
        if train in inward.unseen() and (speech.code == "not-sent" or (speech.code == "sent" and instead)):
            self.exchange.forget("A")
            inward.withdraw(train)
            if instead:
                inward.told_entered(instead)
            self.applied("1920 VI", f"Train {train} was announced and never left.", train, noticed=True)

    # Moves.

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
