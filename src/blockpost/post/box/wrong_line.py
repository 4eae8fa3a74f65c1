"""Wrong-line working between two boxes (art. 140 to 149).

The box that sends makes one call at a time, and repeats it until it is answered: `ask` for the track,
`offer` each train, `end`. Each side counts the trains that it has sent and received, and the counts
travel with the words, so a message that is lost can delay the working but never make it unsafe.
"""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from blockpost.line.clock import MINUTE
from blockpost.line.inputs import Sight
from blockpost.line.messages import Relay, Speech
from blockpost.post.box.staff import advice
from blockpost.post.box.workings import cite
from blockpost.post.part import Advice, Refused
from blockpost.post.station import Visit

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

PREFIX = "contrevoie-"
"""What the codes of these telephone messages begin with. Their `track` carries a count of trains."""
ARRIVAL, DEPARTURE = BUTTONS = ("wrong-line-arrival", "wrong-line-departure")
CALLS = {
    "ask": "Puis-je expédier des trains à contrevoie ?",
    "offer": "Puis-je expédier le train n° {} à contrevoie ?",
    "end": "La circulation à contrevoie est terminée.",
}
ANSWERS = {
    "ask": "Vous pouvez circuler à contrevoie.",
    "offer": "Expédiez le train n° {} à contrevoie.",
    "end": "La circulation à voie normale est rétablie.",
}
REFUSED, REFUSAL = PREFIX + "refused", "La contrevoie ne vous est plus accordée."
RETRY_MS = MINUTE


class WrongLine:
    """This box's share of the working toward one neighbour, as sender and as receiver."""

    def __init__(self, box: SignalBox, neighbour: str) -> None:
        self.box, self.neighbour = box, neighbour
        self.locked = box.spec.wrong_line == "locked"
        self.reversed: set[str] = set()
        """The handles that are reversed."""
        self.freed: dict[str, int] = {}
        """For each handle that the neighbour has freed, how many trains he had then sent over the track."""
        self.unsealed: set[str] = set()
        self.sent = {False: 0, True: 0}
        self.arrived = {False: 0, True: 0}
        """Whole trains, by whether they ran on the wrong line."""
        self.carried: deque[str] = deque(maxlen=16)
        self._divided: dict[str, bool] = {}
        # As sender.
        self.ordered = False
        self.train: Visit | None = None
        self.call = Speech("")
        self.called_at = 0
        self.answered = False
        self.granted: int | None = None
        """Once the track is granted, how many trains the neighbour has sent over it."""
        # As receiver.
        self.request: Speech | None = None
        self.expected = ""
        self.lent = False
        """The other box has been granted our track, and has not given it back."""

    @property
    def closed(self) -> bool:
        """Whether our own track is not to be used."""
        return self.ordered or bool(self.box.faults.find("works", self.neighbour))

    @property
    def routed(self) -> Visit | None:
        return self.train if self.train and self.box.routed.get(self.neighbour) is self.train else None

    @property
    def begun(self) -> bool:
        return self.call.code != "" and not (self.answered and self.call.code == PREFIX + "end")

    @property
    def released(self) -> bool:
        visit = self.routed
        accepted = visit is not None and self.answered and self.call.train == visit.train
        return accepted and DEPARTURE in self.reversed

    def see(self, sight: Sight, wrong_line: bool) -> None:
        what, train = sight.what, sight.train
        if wrong_line and what in ("head_out", "approach") and train not in self.carried:
            self.carried.append(train)
        if what == "head_out":
            self.sent[wrong_line] += 1
        elif what == "tail_in" and not sight.complete:
            self._divided[train] = wrong_line
        elif what == "tail_in" or (what == "cleared" and train in self._divided):
            self.arrived[self._divided.pop(train, wrong_line)] += 1

    def hear(self, message: Speech | Relay) -> None:
        if isinstance(message, Relay):
            self.freed.pop(message.purpose, None)
            if message.state.isdecimal() and not self.box.faults.bite("direction-lock", self.neighbour):
                self.freed[message.purpose] = int(message.state)
        elif message.code.removeprefix(PREFIX) in CALLS:
            self.request = message
        elif message.quotes == self.call.number and not self.answered:
            self.answered = message.code != REFUSED
            self.box.books.block(f"De {self.neighbour} : {message.text}", message.train)
            if self.call.code == PREFIX + "ask" or not self.answered:
                self.granted = message.track if self.answered else None

    def lock(self, handle: str) -> Refused | None:
        """What holds a handle where it is."""
        back = handle in self.reversed
        if handle == ARRIVAL and not back and self._sending():
            return Refused(cite("140"), "a train is about to leave by that track")
        if handle == ARRIVAL and self.lent and not self.locked and not self._given_back():
            return Refused(cite("148"), "the other box has not given the track back")
        if not self.locked or handle in self.unsealed or back == (handle == DEPARTURE):
            return None
        if self.freed.get(handle) != self.arrived[back]:
            return Refused(
                cite("142" if back else "141"), "the other box has not freed it, or the track is not clear"
            )
        return None

    def _given_back(self) -> bool:
        request = self.request
        return request is not None and request.code == PREFIX + "end" and request.track <= self.arrived[True]

    def _sending(self) -> bool:
        return bool(self.box.next_for(self.neighbour) or self.box.traffic.papered(self.neighbour))

    def turn(self, handle: str) -> None:
        box = self.box
        self.reversed ^= {handle}
        self.unsealed.discard(handle)
        self.freed.pop(handle, None)
        state = "reversed" if handle in self.reversed else "normal"
        box.device(f"{handle} {self.neighbour}", state)
        box.applied(self.article(handle, state == "normal"), f"The {handle} handle is {state}.")
        if handle == ARRIVAL and state == "normal":
            self.lent = False
        self.feed(handle)

    def article(self, handle: str, back: bool) -> str:
        return str((142 if back else 140 + (handle == DEPARTURE)) + (0 if self.locked else 6))

    def feed(self, handle: str) -> None:
        """The direction locking tells the other box how one of our handles stands, with a count of trains."""
        if self.locked:
            frees = (handle in self.reversed) == (handle == ARRIVAL)
            state = str(self.sent[handle == DEPARTURE]) if frees else "locked"
            self.box.post.send(self.neighbour, Relay(DEPARTURE if handle == ARRIVAL else ARRIVAL, state))

    # Advice.

    def advise(self) -> Advice | None:
        found = (self._receive(self.request) if self.request else self._take_back()) or self._send()
        return found and replace(found, move=replace(found.move, toward=self.neighbour))

    def _turn(self, handle: str) -> Advice | None:
        back = handle in self.reversed
        refused = self.lock(handle)
        if refused is None:
            why = f"Put the {handle} handle back." if back else f"Reverse the {handle} handle."
            return advice("wrong-line-handle", handle, self.article(handle, back), why)
        if refused.article == cite("140"):
            return None
        why = "The track is known to be clear: use the handle's sealed button."
        return self.box.staff.with_master(advice("press-sealed", handle, "144" if back else "143", why))

    def _take_back(self) -> Advice | None:
        """An arrival handle that nobody asked for would hold our own trains for ever."""
        return self._turn(ARRIVAL) if ARRIVAL in self.reversed and not self.lent else None

    def _receive(self, request: Speech) -> Advice | None:
        code, receiving = request.code.removeprefix(PREFIX), ARRIVAL in self.reversed
        if code == "ask" and not receiving:
            return self._turn(ARRIVAL)
        if request.track > self.arrived[code != "ask"]:
            return None
        if code == "end" and receiving:
            return self._turn(ARRIVAL)
        return advice("wrong-line-answer", "", self.article(ARRIVAL, code == "end"), "Answer the other box.")

    def _send(self) -> Advice | None:
        code, visit = self.call.code.removeprefix(PREFIX), self.routed
        if not self.begun and DEPARTURE not in self.reversed:
            return self._call("ask") if visit else None
        if visit is None or code == "end":
            return self._turn(DEPARTURE) if DEPARTURE in self.reversed else self._call("end")
        if self.granted is None:
            return self._call("ask")
        if self.granted > self.arrived[False]:
            return None
        if DEPARTURE not in self.reversed:
            return self._turn(DEPARTURE)
        return None if self.released else self._call("offer", visit.train)

    def _call(self, code: str, train: str = "") -> Advice | None:
        repeated = (self.call.code, self.call.train) == (PREFIX + code, train) and not self.answered
        if repeated and not self.box.post.reached(self.called_at + RETRY_MS):
            return None
        why = {
            "ask": "Ask the other box for its track.",
            "offer": "Offer the train for the wrong line.",
            "end": "Tell the other box that wrong-line working is over.",
        }[code]
        return advice("wrong-line-call", "", self.article(DEPARTURE, code == "end"), why, code=code)

    def view(self) -> dict[str, Any]:
        return {
            "locked": self.locked,
            "closed": self.closed,
            "reversed": sorted(self.reversed),
            "free": [handle for handle in BUTTONS if not self.lock(handle)],
            "request": self.request.text if self.request else "",
            "expected": self.expected,
            "released": self.released,
        }
