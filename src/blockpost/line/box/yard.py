"""The sorting sidings under a hump: a tree of points, each with its insulated rail."""

from msgspec import Struct

from blockpost.line.box.plan import NORMAL, REVERSE
from blockpost.line.scenario.box import Box

HUMP = "hump"
"""The hump signal, and the crest where the photocell counts the cuts."""


class Yard(Struct, frozen=True):
    forks: dict[str, dict[str, str | int]]
    """What each leg of each point leads to: another point, or a siding's number."""
    ways: dict[int, dict[str, str]]
    """The points on the way to each siding, from the top, with their positions."""

    @property
    def top(self) -> str:
        return next(iter(self.forks))


def rail(point: str) -> str:
    return "z" + point


def yard_of(box: Box) -> Yard | None:
    if box.layout != "hump":
        return None
    yard = Yard({}, {})

    def grow(sidings: range, way: dict[str, str]) -> str | int:
        if len(sidings) == 1:
            yard.ways[sidings[0]] = way
            return sidings[0]
        point, half = f"h{len(yard.forks) + 1}", (len(sidings) + 1) // 2
        legs = yard.forks[point] = {}
        for leg, part in ((NORMAL, sidings[:half]), (REVERSE, sidings[half:])):
            legs[leg] = grow(part, {**way, point: leg})
        return point

    grow(range(1, box.sorting + 1), {})
    return yard
