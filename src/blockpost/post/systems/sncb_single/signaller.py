"""What art. 406-417 ask of the signaller next, on top of the announcements of telephone block."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msgspec.structs import replace

from blockpost.line.catalogue.sncb_single import rhythm
from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.messages import Speech
from blockpost.line.scenario.schema import Move
from blockpost.post.part import SOON, URGENT, Advice
from blockpost.post.systems.sncb_single.apparatus import PLUNGERS, RED, WHITE, State
from blockpost.post.systems.sncb_single.moves import whole_series
from blockpost.post.systems.sncb_single.remedies import Remedies
from blockpost.post.systems.sncb_telephone.exchange import BELL, PHONE, Call
from blockpost.post.systems.sncb_telephone.signaller import Citations, Signaller

if TYPE_CHECKING:
    from blockpost.post.station import Visit
    from blockpost.post.systems.sncb_single.side import SingleSide

AT_REST = State()
CRANK_MS = 3 * SECOND
ORDER_MS = 20 * SECOND
DEAD_MS = 10 * MINUTE
"""A circuit found dead is tried again after this long."""


class SingleSignaller(Signaller):
    side: SingleSide
    cite = Citations(
        answer="RGS-II 413",
        ask="RGS-II 412",
        single="RGS-II 413",
        open="RGS-II 412",
        close="RGS-II 414",
        entered="RGS-II 415",
        out="RGS-II 416",
        whole="RGS-II 415",
    )

    def __init__(self, side: SingleSide) -> None:
        super().__init__(side)
        self.instrument = side.instrument
        self.remedies = Remedies(self)

    def advise(self) -> Advice | None:
        side, instrument = self.side, self.instrument
        state, cycle = instrument.state, side.cycle
        if state == AT_REST and not (cycle.given or cycle.owed or cycle.dragged) and self._unoccupied():
            return None
        if state.tripped:
            return self.close("The train has closed the signal: put the lever back.")
        if side.working != "normal":
            return super().advise() or self.remedies.restore() or self._tidy()
        if state.normal and not (cycle.given or cycle.owed or cycle.dragged or self.outward.busy):
            return self._operate() or super().advise() or self._tidy()
        return self._operate() or super().advise() or self.remedies.advise() or self._tidy()

    def _unoccupied(self) -> bool:
        """Whether nothing else is in hand. It only saves time: most steps find a side idle."""
        side, exchange, outward, inward = self.side, self.exchange, self.outward, self.inward
        return side.working == "normal" and not (
            exchange.incoming or exchange.calls
            or outward.claim or outward.inside or outward.unannounced
            or inward.trains or inward.unreported
            or side.loose or side.clock_doubted or self.instrument.immobilised
            or self.post.station.next_for(side.neighbour)
        )  # fmt: skip

    def section_free(self) -> bool:
        """Whether no train is in the section or holds line clear for it, by the announcements."""
        return not (self.outward.busy or self.inward.trains or self.instrument.state.lever)

    def _operate(self) -> Advice | None:
        """The plunger that is due."""
        side, state, cycle = self.side, self.instrument.state, self.side.cycle
        if cycle.owed and state.R == WHITE and not state.lever and not self.forgets("block-receiver"):
            return self._plunger("block-receiver", "414", "Give the release back: block the receiver.")
        if state.caught and not (state.lever or cycle.restored) and self.outward.granted is not None:
            return self._plunger("block-receiver", "408", "Plunger R has been pressed: finish blocking it.")
        if side.rash:
            return replace(self._plunger("release", "413", "Give the release."), mistake="false-line-clear")
        if not cycle.given:
            if self.inward.trains and state.normal and not self.inward.occupied:
                return self._plunger("release", "413", "B is given: send the release.")
            return None
        if not cycle.back or self.inward.trains or state.home or self.forgets("block-control"):
            return None
        if state.D == RED and state.pedal:
            return self._plunger("disarm", "415", "The train is out complete: disarm the trigger.")
        if state.D == WHITE and state.C == RED:
            return self._plunger("block-control", "415", "Block the control field.")
        return None

    def _plunger(self, do: str, article: str, why: str) -> Advice:
        return Advice(self.move(do), f"RGS-II {article}", why, CRANK_MS, SOON)

    def _tidy(self) -> Advice | None:
        side, instrument = self.side, self.instrument
        if side.clock_doubted:
            why = "The neighbour's clock differs from ours: tell the station master."
            return Advice(self.move("set-clock"), "RGS-II 411", why)
        if instrument.immobilised and instrument.state.R == RED and not side.loose:
            return Advice(self.move("free-lever"), "RGS-II 419a", "The receiver holds the lever again.")
        return None

    def guard_lever(self) -> Advice | None:
        """A lever that the instrument leaves free, with no train to use it, gets the immobilising device."""
        side, instrument = self.side, self.instrument
        if instrument.immobilised or instrument.state.lever or self.outward.granted is not None:
            return None
        if side.loose and not self.outward.claim and side.cycle.stray not in ("wanted", "false"):
            return Advice(
                self.move("immobilise"), "RGS-II 423", "The lever lock is deranged: fit the device."
            )
        if instrument.state.R == RED or side.cycle.owed or "A" in self.exchange.calls:
            return None
        if side.cycle.stray in ("wanted", "false") and self.section_free():
            return None
        return Advice(self.move("immobilise"), "RGS-II 419a", "No train holds this release: fit the device.")

    # Answering.

    def answer_to(self, speech: Speech) -> Advice | None:
        code, side = speech.code, self.side
        cycle, state = side.cycle, self.instrument.state
        if code == "late" and (slip := self._force_trigger(speech.train)):
            return slip
        if code == "error?":
            if cycle.given and not (self.inward.trains or cycle.back):
                return Advice(self.move("announce", code="error"), "RGS-II 419a", "Own up to the release.")
            if cycle.given and not cycle.back:
                return self.reply("meant", "RGS-II 419a", "Say that the release went with a B.")
            return self.reply("no-release", "RGS-II 419a", "Say that no release was sent.")
        if code == "release?":
            sent = cycle.given and not self.inward.occupied
            return self.reply(
                "released" if sent else "not-released", "RGS-II 419b", "Say what you have done."
            )
        if code == "receiver?":
            answer = "receiver-blocked" if state.R == RED or cycle.restored else "receiver-not-blocked"
            return self.reply(answer, "RGS-II 421a", "Say whether the receiver was blocked.")
        if code == "control?":
            answer = "control-not-blocked" if cycle.given or self.inward.trains else "control-blocked"
            return self.reply(answer, "RGS-II 420c", "Say whether the control field was blocked.")
        if code == "resume":
            if self.section_free() and state.normal:
                return self.reply("resumed", "RGS-II 418", "The section is clear: use the instruments again.")
            if not self.section_free() or side.working == "normal":
                return self.reply("wait", "RGS-II 418", "The section is not at rest.")
            return None
        return super().answer_to(speech)

    def objection(self, train: str) -> tuple[str, str] | None:
        if objection := super().objection(train):
            return objection
        side, cycle = self.side, self.side.cycle
        if train in self.inward.trains:
            return None
        if "resume" in self.exchange.calls:
            return "RGS-II 418", "The return to the instruments comes first: answer X."
        state = self.instrument.state
        kept = cycle.given and self.remedies.at_rest()
        if side.working == "normal" and not (
            kept or (state.normal and not cycle.given and not cycle.dragged)
        ):
            return "RGS-II 413", "The instrument is not in its normal position: answer X."
        return None

    def false_report(self, train: str) -> Advice | None:
        if self.side.working != "normal":
            return super().false_report(train)
        return self._force_cycle(train, "false-line-clear") or replace(
            self._plunger("disarm", "415", "Disarm the trigger."), mistake="false-line-clear"
        )

    def _force_trigger(self, train: str) -> Advice | None:
        """The broken seal: asked about a late train, he takes it that the pedal has missed it."""
        if not self.post.errs("broken-seal") or self.side.working != "normal":
            return None
        by_hand = "D" in self.instrument.unsealed
        move = self.move("by-hand", part="D", code=WHITE) if by_hand else self.move("unseal", part="D")
        slip = Advice(move, "RGS-II 422b", "Disarm the trigger by hand.", mistake="broken-seal")
        return self._force_cycle(train, "broken-seal") or slip

    def _force_cycle(self, train: str, mistake: str) -> Advice | None:
        """What follows once the trigger is white with the train still in the section."""
        state = self.instrument.state
        if not self.side.cycle.given:
            return self.announce("D", train, self.cite.out, "Report the train out.", mistake=mistake)
        if state.D == RED:
            return None
        if self.instrument.refusal("block-control"):
            return self.reply("occupied", "1920 VI", "Confirm that the section is still occupied.")
        return replace(self._plunger("block-control", "415", "Block the control field."), mistake=mistake)

    # Trains.

    def report_exit(self) -> Advice | None:
        """D waits for the control field, but not for a release that was sent after the train came out."""
        side = self.side
        pending = side.working == "normal" and side.cycle.given and side.cycle.back
        return None if pending else super().report_exit()

    def dispatch(self) -> Advice | None:
        if self.side.ordered:
            return None
        if self.side.loose or self.instrument.state.R == WHITE:
            return self.guard_lever() or super().dispatch()
        return super().dispatch()

    def may_ask(self) -> bool:
        side = self.side
        if not super().may_ask():
            return False
        if side.working == "normal":
            return self.remedies.at_rest()
        return not (side.sound or "resume" in self.exchange.calls or "resume" in self.exchange.incoming)

    def send(self, visit: Visit) -> Advice | None:
        side, instrument = self.side, self.instrument
        if side.signal_open:
            return None
        if side.working != "normal":
            if not visit.standing:
                return None
            move = self.move("give-order", train=visit.train)
            return Advice(move, "RGS-II 418", "B has come: hand the driver his written order.", ORDER_MS)
        if instrument.state.home and not self.inward.trains:
            return Advice(self.move("close-home"), "RGS-II 403", "Close the home signal first.", rank=URGENT)
        if instrument.apparatus.refusal(instrument.state, "open-signal"):
            return None
        if instrument.immobilised:
            return Advice(
                self.move("free-lever"), "RGS-II 419a", "B has come: take the device off.", rank=SOON
            )
        return Advice(
            self.move("open-signal"), "RGS-II 412", "Open the signal in one movement.", SECOND, SOON
        )

    # Bell or telephone.

    def medium(self, code: str) -> str:
        return "ring" if self._circuit(code) == BELL else "announce"

    def _circuit(self, code: str) -> str:
        """Art. 403.5 puts C and D on the bell. Art. 423 sends everything by whichever circuit works."""
        if code not in self.side.taster.codes:
            return PHONE
        usual, other = (
            (BELL, PHONE) if code in ("C", "D") and self.side.working == "normal" else (PHONE, BELL)
        )
        dead = self.exchange.dead
        if usual not in dead or self.post.now >= dead[usual] + DEAD_MS:
            return usual
        return other if dead.get(other, -1) < dead[usual] else usual

    def again(self, call: Call) -> Move:
        ringing = call.circuit == BELL
        if self.exchange.gone_dead(call) and call.code in self.side.taster.codes:
            ringing = not ringing
        return replace(super().again(call), do="ring" if ringing else "announce")

    # Moves that go against the rules.

    def breach(self, move: Move) -> str:
        side, do, state = self.side, move.do, self.instrument.state
        if do == "ring" and not move.code:
            move = replace(move, code=side.taster.meaning(rhythm(move.text))[0])
        if do in PLUNGERS and not whole_series(move):
            return "RGS-II 408"
        if do == "close-home":
            return "RGS-II 410" if state.contact else self.post.station.breach(move)
        if do == "release":
            return "RGS-II 409" if not self.inward.trains or self.inward.occupied else ""
        if do == "close-signal":
            return "RGS-II 406" if state.signal_open and self.outward.granted is not None else ""
        if do == "block-receiver":
            if state.lever:
                return "RGS-II 407"
            return "RGS-II 409" if self.outward.granted is not None else ""
        if do in ("disarm", "block-control"):
            return "RGS-II 415" if self.inward.occupied or state.home else ""
        if do == "give-order":
            allowed = side.working != "normal" and not super().breach(replace(move, do="open-signal"))
            return "" if allowed else "RGS-II 418"
        if do in ("unseal", "by-hand"):
            symptom = self.remedies.symptom()
            cause = symptom and (symptom.part or ("R" if side.cycle.stray == "false" else "")) == move.part
            cause = cause or (side.working != "normal" and self.section_free())
            return "" if cause and (do == "by-hand" or side.may_unseal == move.part) else "RGS-II 418"
        return super().breach(move)
