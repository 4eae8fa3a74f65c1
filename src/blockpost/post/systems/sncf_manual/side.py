"""Joins the instrument and the guard's knowledge to the post: its sights, its wires and its register."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from blockpost.line.catalogue.sncf_manual import beyond
from blockpost.line.clock import SECOND, hhmm
from blockpost.line.events import Device, Window
from blockpost.line.inputs import Defect, Sense, Sight
from blockpost.line.messages import Current, Message, Speech
from blockpost.line.scenario.schema import Move
from blockpost.post.part import ROUTINE, SOON, Advice, Side
from blockpost.post.systems.sncf_manual import masters
from blockpost.post.systems.sncf_manual.devices import Devices
from blockpost.post.systems.sncf_manual.dispatch import Dispatch
from blockpost.post.systems.sncf_manual.formulas import BY_TELEPHONE, FORMULAS, THROUGH, WITH_BULLETIN, hour
from blockpost.post.systems.sncf_manual.instrument import TEST_BACK, VARIANTS, Instrument
from blockpost.post.systems.sncf_manual.procedure import Procedure
from blockpost.post.systems.sncf_manual.reception import Reception
from blockpost.post.systems.sncf_manual.single_line import SingleLine
from blockpost.post.systems.sncf_manual.temporary import Temporary

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

REGISTER = "cantonnement"
SPEAKING_MS = 5 * SECOND


class ManualSide(Side):
    def __init__(self, post: PostCore, neighbour: str) -> None:
        super().__init__(post, neighbour)
        km = (post.place.spec.km, post.id), (post.layout.places[neighbour].spec.km, neighbour)
        self.track_out = 1 if km[0] < km[1] else 2
        self.instrument = Instrument(VARIANTS[self.link.variant])
        self.devices = Devices(self)
        self.dispatch = Dispatch(self)
        self.reception = Reception(self)
        self.single_line = SingleLine(self)
        self.procedure = Procedure(self)
        self.temporary: Temporary | None = None
        if post.place.spec.closed and not post.place.tracks:
            self.temporary = post.shared.setdefault("sncf-temporary", Temporary(self))
        self.pads: dict[str, int] = post.shared.setdefault(
            "sncf-pads", dict.fromkeys(("MV", "S"), post.place.spec.first_number or 1)
        )
        self.flag = False
        self.shows_clear = False
        self.closed_at = 0
        self.last_sent = ("", 0)
        self.switch_asked = False
        self._dial = self.instrument.variant.control == "dial"
        self._distant = "distant-" + neighbour
        self._shown = (False, False, False)

    @cached_property
    def other(self) -> ManualSide:
        """At an intermediate post, the side toward its other neighbour."""
        return cast("ManualSide", self.post.sides[beyond(self.post.layout, self.neighbour, self.post.id)])

    @property
    def switched_out(self) -> bool:
        return self.temporary is not None and self.temporary.out

    # What the parts of the side use.

    def advice(
        self, do: str, article: str, why: str, takes_ms: int = 2 * SECOND, rank: int = ROUTINE, **keys: Any
    ) -> Advice:
        return Advice(Move(do=do, toward=self.neighbour, **keys), article, why, takes_ms, rank)

    def speak(
        self,
        code: str,
        article: str,
        why: str,
        train: str = "",
        number: int = 0,
        rank: int = ROUTINE,
        *,
        slips: bool = False,
    ) -> Advice:
        """Advice to telephone. With `slips`, an erring robot gets a number wrong."""
        mistake = ""
        if slips and self.post.errs("wrong-train"):
            mistake, train = "wrong-train", train[:-1] + ("1" if train[-1] == "7" else "7")
        elif slips and number and self.post.errs("wrong-bulletin"):
            mistake, number = "wrong-bulletin", number + 1
        move = Move(do="say", toward=self.neighbour, code=code, train=train, number=number)
        return Advice(move, article, why, SPEAKING_MS, rank, mistake)

    def words(self, code: str, to: str, ends: tuple[str, str], **blanks: object) -> str:
        places, formula = self.post.layout.places, FORMULAS[code]
        name = places[to].name
        text = formula.text + (WITH_BULLETIN if code == "clear" and blanks.get("number") else "")
        first, second = (places[end].name for end in ends)
        said = text.format(to=name, first=first, second=second, track=self.track_out, **blanks)
        return f"{self.post.place.name} à {name} - {said}"

    def tell(
        self,
        code: str,
        train: str = "",
        number: int = 0,
        *,
        about: str = "",
        to: str = "",
        time: int | None = None,
        ends: tuple[str, str] | None = None,
    ) -> None:
        """Say a formula, and write it down."""
        post, time = self.post, self.post.clock if time is None else time
        if not to and self.dispatch.through:
            to = beyond(post.layout, post.id, self.neighbour)
        blanks = {"train": train or "néant", "number": number, "time": hour(time), "last": about or "néant"}
        text = self.words(code, to or self.neighbour, ends or (post.id, self.neighbour), **blanks)
        if code == "enquiry" and about:
            text += BY_TELEPHONE
        speech = Speech(code, train, text, quotes=number, time=time, about=about)
        self.send(speech)
        self._write_speech(speech, ours=True)

    def write(self, outbound: bool, train: str, mention: str, bulletin: str = "", text: str = "") -> None:
        post = self.post
        row = {
            "heure": hhmm(post.now + post.clock_error),
            "de": post.id if outbound else self.neighbour,
            "vers": self.neighbour if outbound else post.id,
            "train": train,
            "mention": mention,
            "bulletin": bulletin,
            "texte": text,
        }
        post.write(REGISTER, row)

    def _write_speech(self, speech: Speech, *, ours: bool) -> None:
        formula = FORMULAS.get(speech.code)
        mention = "dépêche transmise" if ours else "dépêche reçue"
        if speech.code == "clear":
            mention = "voie libre rendue" if ours else "voie libre reçue"
        outbound = (formula is None or formula.outbound) == ours
        self.write(
            outbound, speech.train, mention, f"MV {speech.quotes}" if speech.quotes else "", speech.text
        )

    def device(self, name: str, state: str) -> None:
        self.post.emit(Device(self.post.now, self.post.id, name, state, self.neighbour))

    def show(self) -> None:
        """Bring the signals and windows into line with the instrument, and send its current."""
        post, instrument = self.post, self.instrument
        distant, blocked, announced = self._shown
        self._shown = (instrument.distant, instrument.blocked, instrument.announced)
        if distant and not instrument.distant:
            post.show(self._distant, "stop")
        clear = instrument.arm and not self.flag
        if clear != self.shows_clear:
            self.shows_clear, self.closed_at = clear, post.now
            post.show(self.signal, "clear" if clear else "stop")
        if instrument.distant and not distant:
            post.show(self._distant, "clear")
        if blocked != instrument.blocked:
            post.emit(Window(post.now, post.id, self.neighbour, "line", "white" if blocked else "red"))
            if not blocked and self.devices.faults:
                self.devices.blocked()
        if announced != instrument.announced:
            post.emit(
                Window(post.now, post.id, self.neighbour, "announcement", "white" if announced else "red")
            )
        if instrument.outgoing:
            post.send(self.neighbour, Current(instrument.outgoing))
            instrument.outgoing = ""

    def show_regime(self) -> None:
        regime = self.dispatch.regime
        self.set_regime("telephone" if regime == "normal" and self.single_line.in_force else regime)

    def feel_garage(self) -> None:
        self.instrument.standing = self.reception.at_station()

    def call_technician(self) -> None:
        self.devices.call_technician()

    def switched(self, *, out: bool) -> None:
        instrument = self.instrument
        instrument.announced = instrument.passed = False
        if out:
            self.stand_open()
        elif instrument.jam == "closed":
            self.dispatch.semaphore_failed("the semaphore will not open")
        self.show()

    def stand_open(self) -> None:
        self.flag = self.instrument.blocked = self.instrument.pinned = False
        self.instrument.open()

    # Inputs.

    def start(self) -> None:
        self.show()

    def see(self, sight: Sight) -> None:
        what, train = sight.what, sight.train
        if self.temporary:
            self.temporary.agreed.clear()
            if self.temporary.out:
                if what == "head_out":
                    self.last_sent = (train, self.post.clock)
                return
        if what == "head_out":
            self._head_out(train)
        elif what == "tail_out":
            last = self.dispatch.last
            if last and last.train == train:
                last.tail_gone = True
        elif what == "head_in":
            if not (self.single_line.agreed and train == self.single_line.lending):
                self.reception.head(train)
        elif what == "tail_in":
            if self.reception.tail(train, self.devices.tail_lamp(sight)):
                self.instrument.train_leaves()
        elif what == "bulletin":
            self.reception.bulletin(sight)
        elif what == "cleared" and train not in self.devices.lampless:
            self.reception.confirm(train)
        elif what == "report":
            self._driver_reports(train, sight.text)
        elif what == "halt_out" and self.single_line.closures:
            self.single_line.watch()
        if self.single_line.lending:
            self.single_line.check_arrival()

    def _driver_reports(self, train: str, text: str) -> None:
        other = text.removeprefix("collision with train ")
        note = text if other == text else f"Collision des trains {train} et {other}"
        self.write(
            any(passage.train == train for passage in self.dispatch.sent), train, "observation", "", note
        )

    def _head_out(self, train: str) -> None:
        if self.single_line.leaves(train):
            return
        self.last_sent = (train, self.post.clock)
        self.dispatch.entered(train, on_signal=self.shows_clear)
        self.instrument.train_enters()
        self.show()

    def sense(self, sense: Sense) -> None:
        start, train = sense.state == "start", sense.train
        if sense.device == "single-line":
            self.single_line.notice(start)
        elif sense.device == "distress":
            if start:
                self.applied("SNCF 16", "the train asks for assistance", train, noticed=True)
                self.write(True, train, "observation", "", "demande de secours")
            if start or self.dispatch.distress == train:
                self.dispatch.distress = train if start else ""
        elif sense.device == "relief":
            self.reception.received(train, whole=True)
        elif sense.device == "no-tail-lamp":
            self.devices.lose_lamp(train, lost=start)
            if not start:
                self.reception.confirm(train)
        if self.single_line.lending:
            self.single_line.check_arrival()

    def defect(self, defect: Defect) -> None:
        self.devices.defect(defect)

    def restart(self, since: int) -> None:
        instrument = self.instrument
        instrument.close()
        instrument.arm = self.shows_clear = False
        self.closed_at = self.post.now
        self._shown = (False, *self._shown[1:])
        if self.switched_out:
            self.stand_open()
        else:
            self.write(
                True, "", "observation", "", f"service interrompu à {hour(since + self.post.clock_error)}"
            )
            self.dispatch.restarted()
        self.show()

    def hear(self, message: Message) -> None:
        if self.temporary and self._for_temporary(self.temporary, message):
            return
        if type(message) is Current:
            if self.instrument.stuck:
                self.devices.felt("instrument", "stuck")
            if self.instrument.receive(message.purpose):
                self.dispatch.released()
            elif message.purpose == TEST_BACK and not self.instrument.stuck:
                self.dispatch.works = True
            self.show()
        elif type(message) is Speech:
            self._hear_speech(message)

    def _for_temporary(self, temporary: Temporary, message: Message) -> bool:
        if type(message) is Speech and message.code in ("switch-agreed", "switch-refused"):
            self._write_speech(message, ours=False)
            if message.code == "switch-agreed":
                temporary.agreed[self.neighbour] = self.post.now
            return True
        if temporary.out:
            self.other.send(message)
        return temporary.out

    def _hear_speech(self, speech: Speech) -> None:
        code, post = speech.code, self.post
        intermediate = not post.place.tracks
        if code in THROUGH and intermediate and (code != "assurance" or speech.about != post.id):
            self.other.send(speech)
            return
        self._write_speech(speech, ours=False)
        if code == "assurance":
            if intermediate:
                self.other.dispatch.assured(speech.train)
        elif code in THROUGH:
            if "wrong-line" in code:
                self.single_line.hear(speech)
            else:
                masters.hear(self, speech)
        elif code == "complete" and intermediate:
            self.other.reception.confirm(speech.train)
        elif code == "ask-switch":
            self.switch_asked = True
        elif code in ("switched-out", "switched-in"):
            self.dispatch.through = code == "switched-out" and not post.layout.places[self.neighbour].tracks
        else:
            self.dispatch.hear(speech)
            self.reception.hear(speech)

    # Advice.

    def advise(self) -> Advice | None:
        temporary, reception = self.temporary, self.reception
        if temporary and temporary.out:
            return temporary.advise() if temporary.first is self else None
        advice = self.procedure.advise()
        if reception.arrivals or reception.enquiry or reception.answers:
            owed = reception.advise()
            if owed and (advice is None or owed.rank < advice.rank):
                advice = owed
        if self._dial and (advice is None or advice.rank == ROUTINE):
            advice = self._turn_dial() or advice
        if advice is None and self.switch_asked:
            code = "switch-agreed" if self.lets_switch() else "switch-refused"
            return self.speak(code, "SNCF 19", "Say whether you have line clear and normal working.")
        if advice is None and temporary and temporary.first is self:
            return temporary.advise()
        return advice

    def lets_switch(self) -> bool:
        """Whether the next post may switch. A question about a train must go to the post that saw it."""
        asking = not self.post.place.tracks and any(
            a.out and a.complete is None for a in self.other.reception.arrivals
        )
        return self.dispatch.may_open and not asking

    def _turn_dial(self) -> Advice | None:
        if self.procedure.draws():
            code, why, takes_ms = "receive", "Turn to Réception de déclenchement.", 2 * SECOND
        elif self.reception.offers():
            code, why, takes_ms = "send", "Turn to Envoi de déclenchement.", 0
        else:
            code, why, takes_ms = "wait", "Turn back to Attente sur téléphone.", SECOND
        return (
            None
            if code == self.instrument.dial
            else self.advice("dial", "SNCF 4", why, takes_ms, SOON, code=code)
        )
