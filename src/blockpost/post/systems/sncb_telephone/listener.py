"""What the signaller at one end of a section makes of each thing that he sees or hears."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.clock import SECOND
from blockpost.line.events import RegimeName
from blockpost.line.inputs import Sight
from blockpost.line.messages import Message, Speech
from blockpost.line.scenario.schema import Move
from blockpost.post.part import Advice, Side
from blockpost.post.systems.sncb_telephone.carnet import is_lower
from blockpost.post.systems.sncb_telephone.exchange import PHONE, Call, Exchange
from blockpost.post.systems.sncb_telephone.formulas import COLLISION, FORMULAS
from blockpost.post.systems.sncb_telephone.knowledge import Inward, Outward
from blockpost.post.systems.sncb_telephone.signaller import Signaller

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

ASK_AGAIN_MS = {True: 90 * SECOND, False: 75 * SECOND}
"""After X. The two ends of a section wait different times, so that their requests do not keep crossing."""


class Listener(Side):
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

    def belgian_sides(self) -> dict[str, Listener]:
        """This post's sides under any Belgian system, itself included, by neighbour."""
        return {name: side for name, side in self.post.sides.items() if isinstance(side, Listener)}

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
            inward.reminded = True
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
            self.refused_after_all()
            outward.offered = int(speech.about) if speech.about.isdecimal() else outward.offered
            renew = speech.about and outward.offered != call.track
            outward.ask_at = self.post.now + (0 if renew else ASK_AGAIN_MS[self.lower])
        elif code == "Dz" and self.single:
            outward.ask_at = 0

    def refused_after_all(self) -> None:
        """The last answer stands: a B is void, unless the driver has already been shown it."""
        if not self.signal_open:
            self.outward.granted = None

    def replied(self, speech: Speech) -> None:
        """The neighbour answers a question."""
        inward, train, instead = self.inward, speech.train, speech.about
        if train in inward.unseen() and (speech.code == "not-sent" or (speech.code == "sent" and instead)):
            self.exchange.forget("A")
            inward.withdraw(train)
            if instead:
                inward.told_entered(instead)
            self.applied("1920 VI", f"Train {train} was announced and never left.", train, noticed=True)
