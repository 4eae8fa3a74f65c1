"""The ready-made layouts.

One rule draws them all. Tracks that are used alike form a group behind a ladder of points, and each
running line is joined to the groups that it must reach. Two such roads that cannot lie side by side
get a crossing. That gives a passing loop, a double-track station, its scissors for wrong-line working,
and a single or double junction.
"""

from itertools import combinations

from msgspec.structs import replace

from blockpost.line.box.plan import BUFFER, NORMAL, REVERSE, TOE, Unsound
from blockpost.line.box.site import Site
from blockpost.line.scenario.box import Box, Crossing, Point

SHAPES = {
    "loop": "one or two sections, both single",
    "double": "one or two sections, at least one of them double",
    "junction": "three sections or more",
}


def shape_of(site: Site) -> str:
    if len(site.place.neighbours) > 2:
        return "junction"
    return "loop" if site.place.shared else "double"


def ready_made(site: Site) -> Box:
    """The site's box, with the points and crossings of its ready-made layout."""
    shape, box = shape_of(site), site.box
    if box.layout not in (None, "hump", shape):
        text = f'a "{box.layout}" needs {SHAPES[str(box.layout)]}; {site.place.id} is a "{shape}"'
        raise Unsound(text, "layout")
    draft = _Draft(site)
    draft.sidings(box.sidings if box.sidings is not None else 2 * (box.layout == "double"))
    for side in "ab":
        draft.throat(side)
    points = tuple(
        Point(id=n, **{leg: draft.joined[f"{n}.{leg}"] for leg in (TOE, NORMAL, REVERSE)}, lock=True)
        for n in map(str, range(1, draft.count + 1))
    )
    joins = tuple((a, b) for a, b in draft.joined.items() if a < b and "." not in a + b)
    return replace(box, points=points, joins=joins, crossings=tuple(draft.crossings))


class _Draft:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.joined: dict[str, str] = {}
        self.crossings: list[Crossing] = []
        self.count = 0
        self.groups = sorted({want.tracks for want in site.wants})
        self.ends = {f"{n}{side}": f"{n}{side}" for n in site.tracks for side in "ab"}
        """Where each track now ends, past the points of its sidings."""

    def sidings(self, count: int) -> None:
        """Each siding leaves the outer track of a group by a crossover, whose far half is its trap."""
        sides = sorted(set(self.site.sides.values()))
        for number in range(count):
            end = f"{self.groups[number % len(self.groups)][-1]}{sides[number % len(sides)]}"
            self.ends[end], spur = self._fan(self.ends[end], 2)
            self._join(self._merge([BUFFER, spur]), f"siding-{number + 1}")

    def throat(self, side: str) -> None:
        wants = [want for want in self.site.wants if self.site.sides[want.neighbour] == side]
        roads = list(dict.fromkeys((want.line, want.tracks) for want in wants))
        first_group = {line: self.groups.index(tracks) for line, tracks in reversed(roads)}
        neighbours = self.site.place.neighbours
        lines = sorted(first_group, key=lambda n: (neighbours.index(self.site.lines[n]), first_group[n]))
        outer: dict[tuple[str, tuple[int, ...]], str] = {}
        for line in lines:
            own = [road for road in roads if road[0] == line]
            outer.update(zip(own, self._fan(line, len(own)), strict=True))
        for group in self.groups:
            if own := [road for road in roads if road[1] == group]:
                root = self._merge([self.ends[f"{n}{side}"] for n in group])
                for road, end in zip(own, self._fan(root, len(own)), strict=True):
                    self._join(outer[road], end)
        for one, two in combinations(roads, 2):
            across = lines.index(one[0]) - lines.index(two[0])
            if across * (self.groups.index(one[1]) - self.groups.index(two[1])) < 0:
                name = f"x{len(self.crossings) + 1}"
                self.crossings.append(Crossing(id=name, roads=(outer[one], outer[two])))

    def _fan(self, root: str, ways: int) -> list[str]:
        if ways == 1:
            return [root]
        point = self._point()
        self._join(root, f"{point}.{TOE}")
        return [f"{point}.{NORMAL}", *self._fan(f"{point}.{REVERSE}", ways - 1)]

    def _merge(self, ends: list[str]) -> str:
        if len(ends) == 1:
            return ends[0]
        point = self._point()
        self._join(f"{point}.{NORMAL}", ends[0])
        self._join(f"{point}.{REVERSE}", self._merge(ends[1:]))
        return f"{point}.{TOE}"

    def _point(self) -> int:
        self.count += 1
        return self.count

    def _join(self, one: str, two: str) -> None:
        self.joined[one], self.joined[two] = two, one
