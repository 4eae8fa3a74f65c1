"""Announcements as strokes on the block bell (art. 403.5 and 423).

After the code for A come the digits of the train's number, with ten strokes for a nought. A train whose
name is no plain number is called by a nought and its place among the section's trains.
"""

from blockpost.line.catalogue.sncb_single import Rhythm, codes
from blockpost.line.layout import Layout


class Taster:
    def __init__(self, layout: Layout, post: str, neighbour: str) -> None:
        self.layout = layout
        self.ends = (post, neighbour)
        self.codes = codes(layout.settings)
        self._meanings = {strokes: code for code, strokes in self.codes.items()}

    def strokes(self, code: str, train: str) -> Rhythm:
        if code != "A":
            return self.codes[code]
        if not (train.isascii() and train.isdecimal()) or train.startswith("0"):
            trains = self._trains()
            train = f"0{trains.index(train) + 1 if train in trains else 0}"
        return (*self.codes["A"], *(int(digit) or 10 for digit in train))

    def meaning(self, strokes: Rhythm) -> tuple[str, str]:
        """The code and the train, each empty if the strokes do not give it."""
        request = self.codes["A"]
        if strokes[: len(request)] != request:
            return self._meanings.get(strokes, ""), ""
        number = "".join(str(group % 10) for group in strokes[len(request) :])
        if number.startswith("0"):
            trains = self._trains()
            return "A", trains[int(number) - 1] if 0 < int(number) <= len(trains) else ""
        return "A", number

    def _trains(self) -> list[str]:
        layout = self.layout
        return [id_ for id_, train in layout.trains.items() if set(self.ends) <= set(layout.route(train))]
