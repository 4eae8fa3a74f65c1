"""One end of an interlocked single-line section.

The announcements are those of telephone block (art. 402), and they alone decide whose the section is.
The instrument is a second guard, which is why it can be mended by hand or given up at any moment.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from blockpost.line.catalogue.sncb_single import rhythm
from blockpost.line.clock import MINUTE
from blockpost.line.events import Device
from blockpost.line.inputs import Defect, Sight
from blockpost.line.messages import MOMENT_MS, WIRE_MS, Bell, Current, Message, Speech
from blockpost.line.scenario.schema import Move
from blockpost.post.part import Refused
from blockpost.post.systems.sncb_single.apparatus import WHITE
from blockpost.post.systems.sncb_single.formulas import FALL_BACKS, FORMULAS, QUESTIONS
from blockpost.post.systems.sncb_single.instrument import TRIAL_BACK
from blockpost.post.systems.sncb_single.moves import InstrumentMoves
from blockpost.post.systems.sncb_single.signaller import SingleSignaller
from blockpost.post.systems.sncb_single.taster import Taster
from blockpost.post.systems.sncb_telephone.exchange import BELL, PHONE, Call, Incoming

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

CLOCKS_MS = MINUTE + WIRE_MS + MOMENT_MS
"""The minute of art. 411, and the longest that the time can take to be heard."""


class SingleSide(InstrumentMoves):
    formulas = FORMULAS

    def __init__(self, post: PostCore, neighbour: str) -> None:
        super().__init__(post, neighbour)
        self.taster = Taster(post.layout, post.id, neighbour)
        self.clock_doubted = False
        self.signaller = SingleSignaller(self)
        self.remedies = self.signaller.remedies

    def settle(self) -> None:
        if self.exchange.outward.waiting:
            self.exchange.outward.expire()
        if self.instrument.state is not self.watched:
            self.watch()

    def defect(self, defect: Defect) -> None:
        self.instrument.defect(defect)

    def restart(self, since: int) -> None:
        self.instrument.restart()

    def home_moves(self, opening: bool) -> Refused | None:
        return self.instrument.work("open-home" if opening else "close-home")

    def do_close_home(self, move: Move) -> Refused | None:
        """The station's move. It comes through this side so that art. 410 can judge it."""
        return self.post.station.do_close_home(move)

    # Trains.

    def see(self, sight: Sight) -> None:
        if sight.what in ("head_in", "head_out"):
            self.instrument.head_passes(leaving=sight.what == "head_out")
        elif sight.what in ("tail_in", "tail_out"):
            self.instrument.tail_passes()
        super().see(sight)

    def left(self, train: str) -> None:
        super().left(train)
        self.ordered = ""
        self.cycle.owed, self.cycle.stray = self.working == "normal", ""
        self.may_forget("block-receiver")

    def came_out(self, train: str) -> None:
        self.inward.out(train)
        self.cycle.back = self.cycle.given
        self.changed = self.post.now
        self.may_forget("block-control" if self.working == "normal" and self.cycle.given else "D")

    # The wires.

    def transmit(self, speech: Speech, circuit: str) -> None:
        self.send(speech if circuit == PHONE else Bell(self.taster.strokes(speech.code, speech.train)))

    def found_dead(self, circuit: str) -> None:
        dead = self.exchange.dead
        if circuit not in dead:
            self.applied("RGS-II 423", f"The {circuit} is not answered.", noticed=True)
        dead[circuit] = self.post.now
        if len(dead) > 1:
            self.set_regime("held")

    def hear(self, message: Message) -> None:
        if type(message) is Current:
            self.instrument.receive(message)
            self.sound = self.sound or (message.purpose == TRIAL_BACK and self.working == "telephone")
        elif type(message) is Bell:
            self._hear_bell(message)
        elif type(message) is Speech:
            if message.number and message.time and abs(message.time - self.post.clock) > CLOCKS_MS:
                self.clock_doubted = True
            super().hear(message)

    def _hear_bell(self, bell: Bell) -> None:
        code, train = self.taster.meaning(bell.rhythm)
        if code == "D":
            train = next(iter(self.outward.inside), "")
        elif code in ("C", "E"):
            train = next(iter(self.inward.trains), "")
        if code:
            self.understand(Speech(code, train, text=self.formulas[code].text.format(train=train)), BELL)

    def told(self, speech: Speech) -> None:
        super().told(speech)
        code, cycle = speech.code, self.cycle
        if code == "A" and cycle.stray == "kept":
            cycle.stray, self.changed = "wanted", self.post.now
        elif code == "D":
            self.watch()
        elif code == "E" and not self.inward.trains:
            cycle.spare = cycle.given
        elif code == "error":
            cycle.stray = cycle.stray or "kept"
        elif code in FALL_BACKS:
            self.fall_back()
        elif code in ("late", "control?"):
            self.forgotten.discard("block-control")
            if code == "control?" and cycle.given and not self.inward.trains:
                cycle.back, cycle.confirmed = True, "receiver-blocked"
        elif code == "receiver?":
            self.forgotten.discard("block-receiver")

    def answered(self, call: Call, speech: Speech) -> None:
        super().answered(call, speech)
        if speech.code == "B":
            self.changed = self.post.now
        elif speech.code == "Ez" and self.instrument.state.R == WHITE:
            self.cycle.stray = self.cycle.stray or "kept"
        elif call.code == "unseal":
            self.may_unseal = call.about
        elif speech.code == "resumed":
            self.resume()
        elif speech.code == "wait":
            self.sound = False

    def refused_after_all(self) -> None:
        if not self.ordered:
            super().refused_after_all()

    def replied(self, speech: Speech) -> None:
        super().replied(speech)
        code, cycle = speech.code, self.cycle
        if code == "no-release":
            cycle.stray = "false" if self.instrument.state.R == WHITE else ""
        elif code == "meant":
            cycle.stray = cycle.stray or "kept"
        elif code == "not-released" and not (self.signal_open or self.ordered):
            self.outward.granted, self.outward.ask_at = None, self.post.now + MINUTE
        elif code in ("released", "receiver-blocked", "control-blocked"):
            cycle.confirmed = code

    # Announcements.

    def announce(self, move: Move, circuit: str) -> Refused | None:
        if move.code == "unseal" and (refused := self.no_such_seal(move)):
            return refused
        if move.code == "resume" and not (self.instrument.state.normal or "resume" in self.exchange.calls):
            return Refused("RGS-II 418", "the instrument is not in its normal position")
        if move.code in ("unseal", "error", *FALL_BACKS):
            self.notice()
        return super().announce(move, circuit)

    def announced(self, code: str, train: str, track: int) -> None:
        super().announced(code, train, track)
        if code in FALL_BACKS:
            self.fall_back()
        elif code == "error":
            self.exchange.forget("error?")
            self.cycle.spare = self.cycle.given

    def do_answer(self, move: Move) -> Refused | None:
        if move.code == "resumed" and not self.instrument.state.normal:
            return Refused("RGS-II 418", "the instrument is not in its normal position")
        return super().do_answer(move)

    def gave_answer(self, heard: Incoming, code: str) -> None:
        super().gave_answer(heard, code)
        if code == "B":
            self.changed, self.cycle.spare = self.post.now, False
            self.rash = self.inward.occupied and self.post.errs("false-line-clear")
        elif code == "not-released":
            self.exchange.forget("A")
            self.inward.cancel()
        elif code == "resumed":
            self.resume()

    def do_ask(self, move: Move) -> Refused | None:
        if move.code in QUESTIONS:
            self.notice()
            self.asked = self.post.now
        return super().do_ask(move)

    def do_ring(self, move: Move) -> Refused | None:
        """Strokes that mean something count as that announcement or answer."""
        if not move.code:
            strokes = rhythm(move.text)
            if not strokes:
                return Refused("RGS-II 403", 'give a code, or strokes such as "2-2"')
            code, train = self.taster.meaning(strokes)
            if not code:
                self.send(Bell(strokes))
                return None
            move = replace(move, code=code, train=train or move.train)
        if move.code not in self.taster.codes:
            return Refused(
                "RGS-II 403", f'there is no bell code "{move.code}": use {", ".join(self.taster.codes)}'
            )
        return self.announce(move, BELL) if self.formulas[move.code].answers else self.do_answer(move)

    def do_set_clock(self, move: Move) -> Refused | None:
        post = self.post
        text = "The two posts' clocks differ: the station master sets ours."
        self.applied("RGS-II 411", text, noticed=self.clock_doubted)
        if post.clock_error:
            post.emit(Device(post.now, post.id, "clock", "set"))
        post.clock_error, self.clock_doubted = 0, False
        return None

    def view(self) -> dict[str, Any]:
        codes = {code: "-".join(map(str, strokes)) for code, strokes in self.taster.codes.items()}
        return {**super().view(), **self.instrument.view(), "working": self.working, "codes": codes}
