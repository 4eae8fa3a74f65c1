"""What the line asks of a station's layout: which running line must reach which track."""

from collections.abc import Iterator
from typing import Literal

from msgspec import Struct

from blockpost.line.box.plan import Unsound
from blockpost.line.layout import Layout
from blockpost.line.scenario.box import Box


class Want(Struct, frozen=True):
    """A group of tracks that must be joined to a running line."""

    kind: Literal["arrival", "departure"]
    neighbour: str
    line: str
    tracks: tuple[int, ...]
    wrong_line: bool


class Site:
    def __init__(self, layout: Layout, post_id: str) -> None:
        self.layout = layout
        self.place = place = layout.places[post_id]
        self.box = place.spec.box or Box()
        if not place.tracks or not place.neighbours:
            raise Unsound('a box needs a station with a section to it: give its post kind = "station"')
        for name in self.box.left:
            if name not in place.neighbours:
                raise Unsound(f'"{name}" is not a neighbour of {post_id}', "left")
        left = self.box.left or [n for n in place.neighbours if layout.places[n].spec.km < place.spec.km]
        self.sides = {n: "a" if n in left else "b" for n in place.neighbours}
        self.lines = {self.line(n, inward): n for n in place.neighbours for inward in (True, False)}
        self.wants = tuple(dict.fromkeys((*self._wants(False), *self._wants(True))))
        exits = 1 if place.shared else max(2, len(place.neighbours))
        self.tracks = range(1, place.tracks * exits + 1)

    def line(self, neighbour: str, inward: bool) -> str:
        if self.layout.links[self.place.id, neighbour].system.single:
            return f"line-{neighbour}"
        return f"{'from' if inward else 'to'}-{neighbour}"

    def has_wrong_line(self, neighbour: str) -> bool:
        """Both ends must be fitted alike, on a double line that is not worked by automatic block."""
        system = self.layout.links[self.place.id, neighbour].system
        theirs = self.layout.places[neighbour].spec.box
        fitted = self.box.wrong_line is not None and theirs is not None
        alike = fitted and theirs is not None and theirs.wrong_line == self.box.wrong_line
        return alike and not system.single and not system.steady

    def _wants(self, wrong_line: bool) -> Iterator[Want]:
        for here in self.place.neighbours:
            if wrong_line and not self.has_wrong_line(here):
                continue
            across = [n for n in self.place.neighbours if self.sides[n] != self.sides[here]]
            for toward in (*across, ""):
                tracks = tuple(self.place.tracks_for(here, toward))
                yield Want("arrival", here, self.line(here, not wrong_line), tracks, wrong_line)
            tracks = tuple(self.place.tracks_for("", here))
            yield Want("departure", here, self.line(here, wrong_line), tracks, wrong_line)
