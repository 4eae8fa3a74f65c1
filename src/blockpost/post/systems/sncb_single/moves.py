"""The moves that work the instrument, and what the signaller remembers of each."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.events import Order
from blockpost.line.messages import MAGNETO_ALTERNATIONS, Speech
from blockpost.line.scenario.schema import Move
from blockpost.post.part import Refused
from blockpost.post.systems.sncb_single.apparatus import RED, WHITE
from blockpost.post.systems.sncb_single.cycle import Cycle
from blockpost.post.systems.sncb_single.formulas import FALL_BACKS, ORDER
from blockpost.post.systems.sncb_single.instrument import SEALS, Instrument
from blockpost.post.systems.sncb_telephone.exchange import PHONE
from blockpost.post.systems.sncb_telephone.side import TelephoneSide

if TYPE_CHECKING:
    from blockpost.post.core import PostCore
    from blockpost.post.systems.sncb_single.remedies import Remedies

LONG_AGO = -(1 << 40)


class InstrumentMoves(TelephoneSide):
    remedies: Remedies

    def __init__(self, post: PostCore, neighbour: str) -> None:
        super().__init__(post, neighbour)
        self.instrument = Instrument(post, neighbour)
        self.cycle = Cycle()
        self.watched = self.instrument.state
        self.changed = post.now
        """When the windows last changed, or last had cause to."""
        self.asked = LONG_AGO
        """When he last asked the neighbour about his instrument."""
        self.tried = LONG_AGO
        self.sound = False
        """A trial has been answered since the instrument was given up."""
        self.may_unseal = ""
        """The part whose unsealing the neighbour has acknowledged."""
        self.ordered = ""
        """The train that holds a written order."""
        self.loose = False
        """He has seen the one-opening lock fail to catch the lever."""
        self.rash = False
        """The robot has said B of an occupied section, and has not yet tried the plunger."""
        self._noticed: set[str] = set()

    def watch(self) -> None:
        """The windows have changed."""
        before, state, cycle = self.watched, self.instrument.state, self.cycle
        self.watched, self.changed = state, self.post.now
        if state.R != before.R:
            cycle.swung = False
            cycle.stray = cycle.stray if state.R == WHITE else ""
        if state.T == WHITE and before.T == RED:
            cycle.freed = cycle.restored
        if state.C == RED and before.C == WHITE and cycle.spare:
            cycle.back = True
        if state.normal and not (cycle.given or cycle.owed or cycle.dragged or self.outward.inside):
            self.cycle, self.may_unseal = Cycle(), ""
            self._noticed.clear()

    def notice(self) -> None:
        """He sets about a remedy, which shows that he has seen the symptom."""
        symptom = self.remedies.symptom()
        if symptom and symptom.article not in self._noticed:
            self._noticed.add(symptom.article)
            self.applied(symptom.article, symptom.text, noticed=True)

    def fall_back(self) -> None:
        self.sound, self.tried = False, self.post.now
        self.exchange.drop("resume")
        if self.working == "normal":
            self.working = "telephone"
            self.applied("RGS-II 418", "The section is worked by telephone block.")
            if self.regime != "held":
                self.set_regime("telephone")

    def resume(self) -> None:
        for code in FALL_BACKS:
            self.exchange.drop(code)
        self.instrument.rest()
        self.cycle, self.sound = Cycle(), False
        self._noticed.clear()
        if self.working == "telephone":
            self.working = "normal"
            self.applied("RGS-II 418", "The instruments are in use again.")
            self.set_regime("normal")

    # The block signal.

    def do_open_signal(self, move: Move) -> Refused | None:
        refused = self.instrument.work("open-signal")
        if not refused:
            self.outward.passed = False
        return refused

    def do_close_signal(self, move: Move) -> Refused | None:
        refused = self.instrument.work("close-signal")
        if not refused:
            self.cycle.swung = True
            if not self.instrument.lever_locked and not self.loose:
                self.applied("RGS-II 423", "The one-opening lock has not caught the lever.", noticed=True)
            self.loose = not self.instrument.lever_locked
        return refused

    def do_swing_lever(self, move: Move) -> Refused | None:
        return self.do_open_signal(move) or self.do_close_signal(move)

    def do_immobilise(self, move: Move) -> Refused | None:
        if self.instrument.immobilised or self.instrument.state.lever:
            return Refused("RGS-II 419a", "the lever must be back, with no device on it")
        self.notice()
        self.instrument.immobilise(True)
        return None

    def do_free_lever(self, move: Move) -> Refused | None:
        if not self.instrument.immobilised:
            return Refused("RGS-II 419a", "there is no immobilising device on the lever")
        self.instrument.immobilise(False)
        return None

    def do_give_order(self, move: Move) -> Refused | None:
        post = self.post
        visit = post.station.next_for(self.neighbour)
        if visit is None or not visit.standing or move.train not in ("", visit.train):
            return Refused("RGS-II 418", "an order is handed to the train that stands next to leave")
        self.ordered = visit.train
        text = ORDER.format(post.layout.places[self.neighbour].name)
        post.emit(Order(post.now, post.id, visit.train, self.signal, text))
        return None

    # The plungers.

    def do_release(self, move: Move) -> Refused | None:
        refused = self.instrument.work("release", move.number)
        if not refused and whole_series(move):
            self.cycle = Cycle(given=True)
        elif refused and self.rash:
            self.exchange.take(Speech("release?"), PHONE)
        self.rash = False
        return refused

    def do_block_receiver(self, move: Move) -> Refused | None:
        refused = self.instrument.work("block-receiver", move.number)
        if not refused and whole_series(move):
            self.cycle = Cycle(restored=True)
            self.forgotten.discard("block-receiver")
        return refused

    def do_disarm(self, move: Move) -> Refused | None:
        refused = self.instrument.work("disarm", move.number)
        if not refused and whole_series(move):
            self.cycle.disarmed = True
        elif refused and self.post.errs("false-line-clear") and "late" in self.exchange.incoming:
            self.exchange.answer(self.exchange.incoming["late"], "occupied")
        return refused

    def do_block_control(self, move: Move) -> Refused | None:
        refused = self.instrument.work("block-control", move.number)
        if not refused and whole_series(move):
            self.cycle = Cycle(cleared=True)
            self.forgotten.discard("block-control")
        return refused

    def do_try_instrument(self, move: Move) -> Refused | None:
        self.tried = self.post.now
        self.instrument.send_trial()
        return None

    # Seals.

    def do_unseal(self, move: Move) -> Refused | None:
        if refused := self.no_such_seal(move):
            return refused
        if move.part in self.instrument.unsealed:
            return Refused("RGS-II 418", f"the seal of {move.part} is already broken")
        self.notice()
        self.may_unseal = ""
        self.instrument.unseal(move.part)
        return None

    def do_by_hand(self, move: Move) -> Refused | None:
        part, cycle, state = move.part, self.cycle, self.instrument.state
        if refused := self.no_such_seal(move):
            return refused
        if part not in self.instrument.unsealed:
            return Refused("RGS-II 418", f"{part} is sealed")
        colour = "" if part == "lever" else move.code or (WHITE if getattr(state, part) == RED else RED)
        if colour not in ("", RED, WHITE):
            return Refused("RGS-II 418", f'a field turns red or white, not "{colour}"')
        self.notice()
        if part == "R" and cycle.stray == "false":
            cycle.dragged = True
        elif part == "T" and colour == WHITE:
            cycle.dragged = False
        self.instrument.by_hand(part, colour)
        return None

    def no_such_seal(self, move: Move) -> Refused | None:
        if move.part in SEALS:
            return None
        return Refused("RGS-II 418", f'there is no seal "{move.part}": use {", ".join(SEALS)}')


def whole_series(move: Move) -> bool:
    return not 0 < move.number < MAGNETO_ALTERNATIONS
