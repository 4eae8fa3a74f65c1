"""The guard's moves, the articles that each can go against, and what his panel shows."""

from typing import Any

from blockpost.line.events import Bulletin
from blockpost.line.messages import Speech
from blockpost.line.scenario.schema import Move
from blockpost.post.part import Refused
from blockpost.post.systems.sncf_manual import masters
from blockpost.post.systems.sncf_manual.breaches import breach
from blockpost.post.systems.sncf_manual.dispatch import TEST_EVERY_MS
from blockpost.post.systems.sncf_manual.formulas import GUARDS
from blockpost.post.systems.sncf_manual.instrument import TEST
from blockpost.post.systems.sncf_manual.side import ManualSide

_PARTS = Refused("SNCF 4", 'part is "semaphore" or "distant", or left out for both')
_OUT = Refused("SNCF 19", "the post is switched out")


class Guard(ManualSide):
    seals_broken = 0

    # Signals.

    def do_open_signal(self, move: Move) -> Refused | None:
        instrument = self.instrument
        if move.part not in ("", "semaphore", "distant"):
            return _PARTS
        refused = (
            instrument.open_distant() if move.part == "distant" else instrument.open(distant=not move.part)
        )
        if refused is None:
            self.show()
        elif refused.article == "SNCF 10":
            self.devices.felt("semaphore", "closed")
            self.dispatch.semaphore_failed(refused.why)
        return refused

    def do_close_signal(self, move: Move) -> Refused | None:
        if move.part not in ("", "semaphore", "distant"):
            return _PARTS
        if self.switched_out:
            return _OUT
        if move.part == "distant":
            self.instrument.distant = False
        else:
            self.instrument.close()
            self._check_closure()
        self.show()
        return None

    def _check_closure(self) -> None:
        if self.instrument.arm:
            self.devices.felt("semaphore", "open")
            self.dispatch.semaphore_failed("the semaphore stays open")

    def do_flag(self, move: Move) -> Refused | None:
        return _OUT if self.switched_out else self._set_flag(shown=True)

    def do_unflag(self, move: Move) -> Refused | None:
        return self._set_flag(shown=False)

    def _set_flag(self, *, shown: bool) -> Refused | None:
        if shown == self.flag:
            return Refused("SNCF 10", f"the hand signal is {'already' if shown else 'not'} shown")
        self.flag = shown
        self.device("flag", "shown" if shown else "taken in")
        self.show()
        return None

    # The instrument.

    def do_announce(self, move: Move) -> Refused | None:
        refused = _OUT if self.switched_out else self.instrument.announce()
        if refused is None:
            last = self.dispatch.last
            if last:
                last.to_announce = False
                self.dispatch.behind = self.dispatch.behind and last.to_tell
            self._check_closure()
            self.show()
        return refused

    def do_line_clear(self, move: Move) -> Refused | None:
        self.feel_garage()
        if self.reception.enquiry:
            self.reception.enquiry.tried = True
        refused = _OUT if self.switched_out else self.instrument.give_line_clear()
        if refused is None:
            self.reception.worked()
            self.show()
        return refused

    def do_garage(self, move: Move) -> Refused | None:
        if not self.post.place.tracks:
            return Refused("SNCF 5", "a post with no siding has no garage device")
        self.instrument.shunt()
        self.device("garage", "worked")
        return None

    def do_dial(self, move: Move) -> Refused | None:
        self.feel_garage()
        if self.reception.enquiry and move.code == "send":
            self.reception.enquiry.tried = True
        refused = _OUT if self.switched_out else self.instrument.turn(move.code)
        if refused is None:
            if move.code == "receive":
                self.dispatch.draws += 1
                self.dispatch.drawn_at = self.post.now
            self.device("dial", move.code)
            self.show()
        return refused

    def do_pin(self, move: Move) -> Refused | None:
        return self._set_pin(pinned=True)

    def do_unpin(self, move: Move) -> Refused | None:
        return self._set_pin(pinned=False)

    def _set_pin(self, *, pinned: bool) -> Refused | None:
        refused = self.instrument.pin(pinned)
        if refused is None:
            self.device("pin", "in" if pinned else "out")
        return refused

    def do_unblock(self, move: Move) -> Refused | None:
        if refused := self.instrument.unblock():
            return refused
        self.seals_broken += 1
        self.device("seal", "broken")
        self.write(True, "", "observation", "", "plomb rompu, sémaphore débloqué")
        if self.post.errs("broken-seal"):
            self.dispatch.take_as_clear()
        self.show()
        return None

    def do_test(self, move: Move) -> Refused | None:
        if self.switched_out:
            return _OUT
        now = self.post.now
        self.dispatch.tested_at, self.dispatch.test_at = now, now + TEST_EVERY_MS
        self.dispatch.works = False
        if not self.instrument.jam:
            self.dispatch.jam_found = False
        self.instrument.outgoing = TEST
        self.show()
        return None

    # Bulletins.

    def do_ask_consent(self, move: Move) -> Refused | None:
        if not self.post.place.tracks:
            return Refused("SNCF 7", "there is no station master here")
        train = move.train or self._waiting()
        if not train:
            return Refused("SNCF 7", "no train stands at the semaphore")
        call = self.post.layout.calls(train).get(self.post.id)
        if call is None or call.toward != self.neighbour:
            return Refused("SNCF 7", f"train {train} does not stand here")
        self.dispatch.consent = train
        self.write(True, train, "observation", "", "accord du chef de gare pour la marche à vue")
        return None

    def do_bulletin(self, move: Move) -> Refused | None:
        post, train = self.post, move.train or self._waiting()
        visit = post.station.visits.get(train)
        if self.switched_out:
            return _OUT
        if move.code not in self.pads:
            return Refused("SNCF 7", "a bulletin's code is MV or S")
        if visit is None or not visit.standing or visit.toward != self.neighbour:
            return Refused(
                "SNCF 7", f"{f'train {train} does not stand' if train else 'no train stands'} here"
            )
        if self.single_line.ordered and train == self.single_line.borrowing:
            return Refused("SNCF 17", "its driver has an order for the other track")
        number = self.pads[move.code]
        self.pads[move.code] += 1
        post.emit(
            Bulletin(post.now, post.id, train, "MV" if move.code == "MV" else "S", number, self.neighbour)
        )
        self.dispatch.handed(train, move.code, number)
        return None

    def _waiting(self) -> str:
        visit = self.post.station.next_for(self.neighbour)
        return visit.train if visit and visit.standing else ""

    # The telephone.

    def subject(self, move: Move) -> tuple[str, int]:
        """The train and the bulletin that a message names: those given, or else the obvious ones."""
        formula = GUARDS.get(move.code)
        if formula is None or "{train}" not in formula.text:
            return "", 0
        if move.code == "ask-complete":
            obvious = self.last_sent[0]
        elif "complete" in move.code:
            obvious = self.reception.answers.get("ask-complete", "")
        else:
            obvious = self.last_sent[0] if formula.outbound else self.reception.concerned()
        train = move.train or obvious
        return train, (move.number or self.reception.number_of(train)) if move.code == "clear" else 0

    def do_say(self, move: Move) -> Refused | None:
        code, (train, number) = move.code, self.subject(move)
        if move.text and code in ("", "free"):
            self.send(Speech("free", text=move.text))
            self.write(True, "", "dépêche transmise", "", move.text)
            return None
        if code not in GUARDS:
            return Refused("", f'"{code}" is not a message of this block; they are {", ".join(GUARDS)}')
        if "{train}" in GUARDS[code].text and not train:
            return Refused(GUARDS[code].article, "say which train")
        if self.switched_out and code != "ask-switch":
            return _OUT
        if code == "ask-assurance":
            masters.ask(self)
            return None
        by_telephone = code == "enquiry" and self.dispatch.by_telephone
        self.tell(code, train, number, about="telephone" if by_telephone else "")
        if code == "ask-switch" and self.temporary:
            self.temporary.has_asked(self.neighbour)
        elif code in ("switch-agreed", "switch-refused"):
            self.switch_asked = False
        elif code == "ask-complete" and not self.post.place.tracks:
            self.other.reception.asked_onward(train)
        elif GUARDS[code].outbound:
            self.dispatch.said(code, train)
        else:
            self.reception.said(code, train)
        return None

    def do_time_interval(self, move: Move) -> Refused | None:
        if self.switched_out:
            return _OUT
        if self.dispatch.deaf:
            return Refused("SNCF 13", "trains are already spaced by time")
        if not self.dispatch.sent:
            return Refused("SNCF 13", "line clear has come behind the last train")
        self.dispatch.went_deaf()
        return None

    # The service.

    def do_switch_out(self, move: Move) -> Refused | None:
        return self._switch(out=True)

    def do_switch_in(self, move: Move) -> Refused | None:
        return self._switch(out=False)

    def _switch(self, *, out: bool) -> Refused | None:
        if self.temporary is None:
            return Refused("SNCF 19", "this is not a temporary post")
        if self.temporary.out == out:
            return Refused("SNCF 19", f"the post is already switched {'out' if out else 'in'}")
        if not self.temporary.quiet():
            return Refused(
                "SNCF 19", "the switch turns only with both semaphores open and no train at the post"
            )
        self.temporary.switch(out=out)
        return None

    def do_sign(self, move: Move) -> Refused | None:
        what = "fin de service" if move.code == "off" else "prise de service"
        self.write(True, "", "observation", "", f"{what} : {move.text}")
        return None

    def breach(self, move: Move) -> str:
        return breach(self, move, move.train or self._waiting(), self.subject(move))

    # The panel.

    def view(self) -> dict[str, Any]:
        instrument, known, line = self.instrument, self.dispatch, self.single_line
        return {
            "variant": self.link.variant,
            "track_out": self.track_out,
            "track_in": 3 - self.track_out,
            "tunnel": self.link.spec.tunnel,
            "moves": self._moves(),
            "control": instrument.variant.control,
            "semaphore": "open" if instrument.arm else "closed",
            "lever": "open" if instrument.lever else "closed",
            "distant": "open" if instrument.distant else "closed",
            "windows": {
                "line": "red" if instrument.blocked else "white",
                "announcement": "red" if instrument.announced else "white",
            },
            "dial": instrument.dial,
            "ringing": instrument.ringing,
            "pinned": instrument.pinned,
            "flag": self.flag,
            "garage": instrument.shunted,
            "seals_broken": self.seals_broken,
            "sent": [
                {"train": p.train, "at": p.at, "bulletin": p.bulletin, "number": p.number} for p in known.sent
            ],
            "due": known.due if known.sent else None,
            "arrivals": [
                {"train": a.train, "number": a.number, "out": a.out, "complete": a.complete}
                for a in self.reception.arrivals
            ],
            "pads": self.pads,
            "reconnoitre": known.reconnoitre,
            "failed": known.failed,
            "technician": known.technician,
            "distress": known.distress,
            "telephone_in": self.reception.telephone,
            "single_line": "closed" if line.in_force else "lent" if line.lending else "",
            "switched_out": self.switched_out,
            "formulas": self._formulas(),
        }

    def _moves(self) -> list[str]:
        variant, station = self.instrument.variant, bool(self.post.place.tracks)
        has = {
            "open-signal close-signal": True,
            "announce": variant.announced_by == "guard",
            "dial" if variant.control == "dial" else "line-clear": True,
            "garage ask-consent": station,
            "pin unpin": variant.rod,
            "unblock test flag unflag bulletin say time-interval": True,
            "switch-out switch-in": self.temporary is not None,
        }
        return [move for moves, offered in has.items() if offered for move in moves.split()]

    def _formulas(self) -> list[dict[str, Any]]:
        post, ends = self.post, (self.post.id, self.neighbour)
        beside_temporary = bool(post.layout.places[self.neighbour].spec.closed)
        offered = {
            "ask-switch": self.temporary is not None,
            "switch-agreed": beside_temporary,
            "switch-refused": beside_temporary,
            "ask-complete": not post.place.tracks,
        }
        return [
            {
                "code": code,
                "label": formula.label,
                "text": self.words(code, self.neighbour, ends, train="{train}", time="… h … m"),
                "needs": ["train"] * ("{train}" in formula.text) + ["number"] * (code == "clear"),
            }
            for code, formula in GUARDS.items()
            if offered.get(code, True)
        ]
