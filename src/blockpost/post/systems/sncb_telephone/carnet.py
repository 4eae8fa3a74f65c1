"""The carnet de bloc (1920 § II and V): lines numbered in advance, filled in order, none skipped."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING

from msgspec import Struct

from blockpost.line.clock import SECOND, hhmm
from blockpost.post.systems.sncb_telephone.formulas import UNANSWERED

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

LAST_NUMBER = 100
STAGGER = 22
"""Each post opens its carnets this much further on than the last, so that a number shows whose it is."""
OPEN_MS = 90 * SECOND
"""A line still waiting for its answer after this long is closed as unanswered."""


class Line(Struct):
    number: int
    row: dict[str, str]
    opened: int
    closed: bool = False


class Carnet:
    def __init__(self, post: PostCore, name: str, *, even: bool) -> None:
        self.post = post
        self.name = name
        first = post.place.spec.first_number or list(post.layout.places).index(post.id) * STAGGER % 100 + 1
        self.next = first if (first % 2 == 0) == even else first % LAST_NUMBER + 1
        self.waiting: deque[Line] = deque()
        """The first line that lacks its answer, and those after it, which reach the register in order."""
        self._signed: tuple[int, str, str] | None = None

    def begin(self, announcement: str, train: str, clock: int, number: int | None = None) -> Line:
        """Take the next line. `number` is the announcement's: ours if None, and 0 if it came with none."""
        order, self.next = self.next, (self.next + 1) % LAST_NUMBER + 1
        row = {
            "order": str(order),
            "announcement_no": str(order if number is None else number or ""),
            "announcement": announcement,
            "train": train,
            "answer": "",
            "answer_no": "",
            "time": hhmm(clock),
        }
        line = Line(order, row, self.post.now)
        self.waiting.append(line)
        return line

    def close(self, line: Line, answer: str = "", number: int = 0) -> None:
        line.row["answer"], line.row["answer_no"], line.closed = answer, str(number or ""), True
        while self.waiting and self.waiting[0].closed:
            self.post.write(self.name, self.waiting.popleft().row)

    def expire(self) -> None:
        while self.waiting and self.post.reached(self.waiting[0].opened + OPEN_MS):
            self.close(self.waiting[0], UNANSWERED)

    def note(self, words: str, name: str) -> None:
        """A line that is no exchange, with its author's name in the train's column."""
        self.close(self.begin(words, name, self.post.clock, 0))

    def sign(self, words: str, name: str) -> None:
        """Both sides of a post may offer the same signature to the carnet that they share."""
        if self._signed != (self.post.now, words, name):
            self._signed = (self.post.now, words, name)
            self.note(words, name)


def is_lower(post: PostCore, neighbour: str) -> bool:
    """Whether this post has the lower kilometre point. Trains that leave it take the even numbers."""
    places = post.layout.places
    return (post.place.spec.km, post.id) < (places[neighbour].spec.km, neighbour)


def carnets(post: PostCore, neighbour: str) -> tuple[Carnet, Carnet]:
    """The carnets for trains toward this neighbour and from it. On a single line they are one (§ VIII)."""
    lower = is_lower(post, neighbour)
    if post.layout.links[post.id, neighbour].system.single:
        only = Carnet(post, f"carnet-to-{neighbour}", even=lower)
        return only, only
    if "carnets" not in post.shared:
        post.shared["carnets"] = (
            Carnet(post, "carnet-even", even=True),
            Carnet(post, "carnet-odd", even=False),
        )
    even, odd = post.shared["carnets"]
    return (even, odd) if lower else (odd, even)
