"""The moves of wrong-line working, and what the rest of the box asks of it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.events import Route
from blockpost.line.inputs import Sight
from blockpost.line.layout import WRONG, block_signal
from blockpost.line.messages import Message, Relay, Speech
from blockpost.line.scenario.schema import Move
from blockpost.post.box.levers import unknown
from blockpost.post.box.workings import cite
from blockpost.post.box.wrong_line import (
    ANSWERS,
    ARRIVAL,
    BUTTONS,
    CALLS,
    DEPARTURE,
    PREFIX,
    REFUSAL,
    REFUSED,
    WrongLine,
)
from blockpost.post.part import Advice, Refused
from blockpost.post.station import Visit

if TYPE_CHECKING:
    from blockpost.post.box.box import SignalBox

_UNFITTED = Refused(cite("140"), "there is no wrong-line working toward that post")


class WrongLines:
    def __init__(self, box: SignalBox) -> None:
        self.box = box
        fitted = dict.fromkeys(road.neighbour for road in box.plan.roads.values() if road.wrong_line)
        self.lines = {neighbour: WrongLine(box, neighbour) for neighbour in fitted}

    def routed(self, toward: str) -> Visit | None:
        """The train that is to leave next by the wrong line."""
        return self.lines[toward].routed if toward in self.lines else None

    def released(self, toward: str) -> bool:
        return toward in self.lines and self.lines[toward].released

    def receives(self, from_: str) -> bool:
        return from_ in self.lines and ARRIVAL in self.lines[from_].reversed

    def holds(self, toward: str) -> bool:
        """Whether no train may be routed this way, because it would take a track that is given up."""
        line = self.lines.get(toward)
        if line is None or line.closed:
            return False
        asked = line.request is not None and line.request.code == PREFIX + "ask"
        return line.begun or asked or ARRIVAL in line.reversed

    def route(self, visit: Visit) -> bool:
        """Take note of the next train to leave, and say whether it is for the wrong line."""
        line = self.lines.get(visit.toward)
        if line is None:
            return False
        line.train = visit if line.closed and not visit.call.train.assists else None
        if line.train:
            self.box.faults.bite("works", visit.toward)
        return line.train is not None

    def carries(self, train: str, side: str) -> bool:
        line = self.lines.get(side)
        if line is None:
            return False
        routed = line.routed
        return (
            train == line.expected or train in line.carried or (routed is not None and routed.train == train)
        )

    def see(self, sight: Sight, wrong_line: bool) -> None:
        if sight.side in self.lines:
            self.lines[sight.side].see(sight, wrong_line)

    def hear(self, sender: str, message: Message) -> bool:
        spoken = isinstance(message, Speech) and message.code.startswith(PREFIX)
        if not (spoken or (isinstance(message, Relay) and message.purpose in BUTTONS)):
            return False
        if sender in self.lines and isinstance(message, Speech | Relay):
            self.lines[sender].hear(message)
        return True

    def settle(self) -> None:
        for neighbour, line in self.lines.items():
            if line.routed and not line.closed and DEPARTURE not in line.reversed:
                # Its own track is open again before the other has been obtained.
                del self.box.routed[neighbour]
                line.train = None
                self.box.post.emit(Route(self.box.post.now, self.box.post.id, neighbour, 0))
            self.box.post.show(WRONG + block_signal(neighbour), "clear" if line.released else "stop")

    def advise(self) -> Advice | None:
        for line in self.lines.values():
            if found := line.advise():
                return found
        return None

    # Moves.

    def do_wrong_line_order(self, move: Move) -> Refused | None:
        line = self.lines.get(move.toward)
        if line is None:
            return _UNFITTED
        if move.code not in ("start", "end"):
            return Refused(cite("141"), 'give the order as code: "start" or "end"')
        line.ordered = move.code == "start"
        way = "à contrevoie" if line.ordered else "à voie normale"
        self.box.books.block(f"Ordre du chef de gare : expédier {way} vers {move.toward}")
        return None

    def do_wrong_line_handle(self, move: Move) -> Refused | None:
        line = self.lines.get(move.toward)
        if line is None:
            return _UNFITTED
        refused = unknown(move.part, BUTTONS) or line.lock(move.part)
        if not refused:
            line.turn(move.part)
        return refused

    def unseal(self, move: Move) -> Refused | None:
        line = self.lines.get(move.toward)
        if line is None or not line.locked:
            return Refused(cite("146"), "there is no direction locking toward that post")
        line.unsealed.add(move.part)
        article = "143" if move.part == DEPARTURE else "144"
        self.box.troubles.notice("direction", move.toward, article)
        self.box.seals.unseal(move.part, article, move.text or "la manette de contrevoie reste enclenchée")
        return None

    def do_wrong_line_call(self, move: Move) -> Refused | None:
        line, code = self.lines.get(move.toward), move.code
        if line is None:
            return _UNFITTED
        if code not in CALLS:
            return Refused(cite("141"), 'give the call as code: "ask", "offer" or "end"')
        train = line.routed.train if line.routed and code == "offer" else ""
        if code == "offer" and not (train and DEPARTURE in line.reversed):
            return Refused(cite("141"), "the departure handle is not reversed, or no train is to leave")
        if code == "end" and DEPARTURE in line.reversed:
            return Refused(cite("142"), "the departure handle must be put back first")
        if (line.call.code, line.call.train) != (PREFIX + code, train) or line.answered:
            text = CALLS[code].format(train)
            number = self.box.books.block(f"À {move.toward} : {text}", train)
            line.call, line.answered = (
                Speech(PREFIX + code, train, text, number, track=line.sent[code != "ask"]),
                False,
            )
        if code != "offer":
            line.granted = None
            line.freed.pop(DEPARTURE, None)
        line.called_at = self.box.post.now
        self.box.post.send(move.toward, line.call)
        if code == "end":
            line.feed(DEPARTURE)
        return None

    def do_wrong_line_answer(self, move: Move) -> Refused | None:
        line = self.lines.get(move.toward)
        if line is None:
            return _UNFITTED
        if line.request is None:
            return Refused(cite("140"), "the other box has not called")
        request, code = line.request, line.request.code.removeprefix(PREFIX)
        if code != "offer" and (code == "end") == (ARRIVAL in line.reversed):
            return Refused(cite("142" if code == "end" else "140"), "the arrival handle must be turned first")
        line.request = None
        # A handle put back since the grant may have let our own trains onto the track.
        refused = code == "offer" and not line.lent
        line.lent = code != "end" and not refused
        line.expected = request.train if line.lent else ""
        said, text = (
            (REFUSED, REFUSAL) if refused else (PREFIX + "agreed", ANSWERS[code].format(request.train))
        )
        number = self.box.books.block(f"À {move.toward} : {text}", request.train)
        answer = Speech(said, request.train, text, number, request.number, line.sent[False])
        self.box.post.send(move.toward, answer)
        if code == "ask":
            line.feed(ARRIVAL)
        return None
