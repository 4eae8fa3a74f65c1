"""Announcements and their answers between two posts, and the lines that they take in the carnets.

An announcement is repeated under the same number until it is answered. One that has been answered
already gets the same answer again, with no new line, so a lost message never acts twice.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.messages import Speech
from blockpost.post.systems.sncb_telephone.carnet import Carnet, Line, carnets
from blockpost.post.systems.sncb_telephone.formulas import UNANSWERED, in_french, with_track

if TYPE_CHECKING:
    from blockpost.post.systems.sncb_telephone.listener import Listener

PHONE, BELL = "telephone", "bell"
REPEAT_MS = 30 * SECOND
REPEAT_DEAD_MS = MINUTE
TRIES = 2
"""A circuit on which this many calls in a row go unanswered is taken to be dead."""


class Call(Struct):
    """One of our announcements that is still unanswered."""

    code: str
    train: str
    track: int
    about: str
    circuit: str = PHONE
    said: int = 0
    tries: int = 0
    line: Line | None = None


class Incoming(Struct, frozen=True):
    """What the neighbour has said and we have not answered."""

    speech: Speech
    circuit: str
    clock: int


class Exchange:
    def __init__(self, side: Listener) -> None:
        self.side = side
        self.post = side.post
        self.outward, self.inward = carnets(side.post, side.neighbour)
        self.calls: dict[str, Call] = {}
        self.incoming: dict[str, Incoming] = {}
        self.dead: dict[str, int] = {}
        """When each circuit was last found dead."""
        self._answered: dict[str, Speech] = {}

    def announce(self, code: str, train: str, track: int, about: str, circuit: str) -> bool:
        """Make an announcement or repeat it, and say whether it is new."""
        call = self.calls.get(code)
        new = call is None or (call.train, call.track, call.about) != (train, track, about)
        if call is None or new:
            self.drop(code)
            call = self.calls[code] = Call(code, train, track, about)
        elif self.gone_dead(call):
            self.side.found_dead(call.circuit)
        call.tries = call.tries + 1 if circuit == call.circuit else 1
        call.circuit, call.said = circuit, self.post.now
        repeats = call.line.number if call.line else 0
        if call.line is None and self._is_written(code, circuit):
            call.line = self._carnet(code, ours=True).begin(self._words(call), train, self.post.clock)
        number = call.line.number if call.line else 0
        self.say(Speech(code, train, number=number, quotes=repeats, track=track, about=about), circuit)
        return new

    def due(self, call: Call) -> bool:
        """Whether it is time to repeat it."""
        return self.post.reached(call.said + (REPEAT_DEAD_MS if call.tries > TRIES else REPEAT_MS))

    def gone_dead(self, call: Call) -> bool:
        return call.tries >= TRIES and self.post.now >= call.said + REPEAT_MS

    def drop(self, code: str) -> None:
        """Give up an announcement that events have overtaken."""
        call = self.calls.pop(code, None)
        if call and call.line and not call.line.closed:
            self._carnet(code, ours=True).close(call.line, UNANSWERED)

    def take(self, speech: Speech, circuit: str) -> bool:
        """Note an announcement or a question, and say whether it is news."""
        before = self._answered.get(speech.code)
        if before and speech.quotes and (before.quotes, before.train) == (speech.number, speech.train):
            self.say(before, circuit)
            return False
        self.incoming[speech.code] = Incoming(speech, circuit, self.post.clock)
        return True

    def forget(self, code: str) -> None:
        """An announcement of the neighbour's no longer stands, and neither does our answer."""
        self.incoming.pop(code, None)
        self._answered.pop(code, None)

    def awaiting(self, answer: str) -> Incoming | None:
        """The oldest thing heard that takes this answer."""
        formulas = self.side.formulas
        return next((each for code, each in self.incoming.items() if answer in formulas[code].answers), None)

    def answer(self, heard: Incoming, code: str, about: str = "") -> None:
        asked, number = heard.speech, 0
        del self.incoming[asked.code]
        # A bell rung again for a train that is already written off names none, and takes no line.
        if self._is_written(asked.code, heard.circuit) and (asked.train or heard.circuit == PHONE):
            carnet = self._carnet(asked.code, ours=False)
            line = carnet.begin(self._words(asked), asked.train, heard.clock, asked.number)
            number = line.number
            carnet.close(line, with_track(self.side.formulas[code].written, asked.track), number)
        speech = Speech(code, asked.train, number=number, quotes=asked.number, track=asked.track, about=about)
        if asked.number:
            self._answered[asked.code] = speech
        self.say(speech, heard.circuit)

    def answered(self, speech: Speech, circuit: str) -> Call | None:
        """The announcement that this answers, which is now finished, if there is one."""
        formulas = self.side.formulas
        for code, call in self.calls.items():
            line = call.line
            if speech.code in formulas[code].answers and (
                circuit == BELL or speech.quotes == (line.number if line else 0)
            ):
                del self.calls[code]
                if line:
                    carnet = self._carnet(code, ours=True)
                    if line.closed:
                        line = carnet.begin(self._words(call), call.train, self.post.clock, line.number)
                    carnet.close(line, with_track(formulas[speech.code].written, call.track), speech.number)
                return call
        return None

    def say(self, speech: Speech, circuit: str = PHONE) -> None:
        text = self.side.formulas[speech.code].text.format(train=speech.train, about=in_french(speech.about))
        if speech.track:
            text += f" Voie {speech.track}."
        if speech.code == "X" and speech.about:
            text += f" Le train peut être reçu sur la voie {speech.about}."
        elif speech.code == "sent" and speech.about:
            text = f"Non, c'est le train n° {speech.about} qui est expédié."
        self.side.transmit(replace(speech, text=text, time=self.post.clock), circuit)

    def _is_written(self, code: str, circuit: str) -> bool:
        """RGS-II 415: C and Cz given on the bell take no line."""
        return bool(self.side.formulas[code].written) and (code, circuit) != ("C", BELL)

    def _words(self, said: Call | Speech) -> str:
        return with_track(
            self.side.formulas[said.code].written.format(about=in_french(said.about)), said.track
        )

    def _carnet(self, code: str, *, ours: bool) -> Carnet:
        return self.outward if ours != (code == "D") else self.inward
