"""A track plan is a set of ends, joined in pairs.

An end is a leg of a point ("3.toe"), an end of a station track ("2a", "2b"), a running line ("line-A"
if single, "from-A" and "to-A" if double), a siding ("siding-1") or a buffer stop. The points at each
end of the tracks make a throat, which has no length: a train is on every point of its route from when
its head passes the signal until its tail does.
"""

from collections.abc import Iterator, Mapping
from typing import Literal

from msgspec import Struct

from blockpost.line.errors import BadInput

NORMAL, REVERSE, TOE = "normal", "reverse", "toe"
BUFFER = "buffer"


class Unsound(BadInput):
    """A layout that cannot be built or worked safely. `path` leads to the cause, from `[post.box]`."""

    def __init__(self, text: str, *path: str | int) -> None:
        super().__init__(text)
        self.path = path


def other(position: str) -> str:
    return REVERSE if position == NORMAL else NORMAL


def track_of(end: str) -> int:
    """The number of the station track that has this end, or 0."""
    return int(end[:-1]) if end[:-1].isdecimal() and end[-1] in "ab" else 0


class Path(Struct, frozen=True):
    """A way through a throat."""

    start: str
    end: str = ""
    """Empty if it stops at a point that lies neither way."""
    lies: tuple[tuple[str, str], ...] = ()
    """Each point on the way, and the leg taken."""
    facing: tuple[str, ...] = ()
    crossings: tuple[str, ...] = ()

    @property
    def parts(self) -> tuple[str, ...]:
        return (*(point for point, _ in self.lies), *self.crossings)


class Road(Struct, frozen=True):
    """A route: a path, with all that the interlocking derives from it."""

    id: str
    kind: Literal["arrival", "departure", "shunt"]
    path: Path
    neighbour: str
    track: int
    wrong_line: bool
    signal: str
    """Empty for a movement that has no signal."""
    pedal: str
    needs: dict[str, str]
    """The position of each point that it runs over, or that protects its flank."""
    locks: tuple[str, ...]
    """The points whose facing-point locks it needs."""
    circuits: tuple[str, ...]


class Tracery:
    """The ends, and the ways between them."""

    def __init__(self, joined: dict[str, str], crossed: dict[str, tuple[str, ...]]) -> None:
        self.joined = joined
        self.crossed = crossed
        """The crossings on the piece of track that leaves each end."""

    def paths(self, start: str) -> Iterator[Path]:
        """Every way from an end, those over normal legs first."""
        return self._onward(Path(start), start, None)

    def follow(self, start: str, lies: Mapping[str, str]) -> Path:
        """Where a vehicle goes with the points as they lie. It forces those that it trails."""
        return next(self._onward(Path(start), start, lies), Path(start))

    def _onward(self, path: Path, leaving: str, lies: Mapping[str, str] | None) -> Iterator[Path]:
        reached = self.joined.get(leaving, BUFFER)
        crossings = (*path.crossings, *self.crossed.get(leaving, ()))
        point, _, leg = reached.partition(".")
        if not leg:
            yield Path(path.start, reached, path.lies, path.facing, crossings)
            return
        if point in path.parts:
            raise Unsound(f'the track from "{path.start}" runs in a circle through point {point}', "point")
        if leg != TOE:
            trailed = Path(path.start, "", (*path.lies, (point, leg)), path.facing, crossings)
            yield from self._onward(trailed, f"{point}.{TOE}", lies)
            return
        for taken in (NORMAL, REVERSE) if lies is None else (lies[point],):
            faced = Path(path.start, "", (*path.lies, (point, taken)), (*path.facing, point), crossings)
            if taken in (NORMAL, REVERSE):
                yield from self._onward(faced, f"{point}.{taken}", lies)
            else:
                yield faced


class Plan(Struct, frozen=True):
    post: str
    tracery: Tracery
    sides: dict[str, str]
    """The end of the tracks, "a" or "b", at which each neighbour lies."""
    lines: dict[str, str]
    """The neighbour to which each running line leads."""
    tracks: range
    points: tuple[str, ...]
    circuit_of: dict[str, str]
    """The track circuit of each point and crossing."""
    circuits: tuple[str, ...]
    pedals: dict[str, str]
    """By the end at which each lies."""
    roads: dict[str, Road]
    conflicts: dict[str, tuple[str, ...]]

    @property
    def signals(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(road.signal for road in self.roads.values() if road.signal))

    @property
    def locks(self) -> tuple[str, ...]:
        return tuple(p for p in self.points if any(p in road.locks for road in self.roads.values()))

    def line(self, neighbour: str, *, inward: bool) -> str:
        """The running line that is meant for trains from a neighbour, or for those to it."""
        single = f"line-{neighbour}"
        return single if single in self.lines else f"{'from' if inward else 'to'}-{neighbour}"

    def road(self, kind: str, neighbour: str, track: int, wrong_line: bool = False) -> Road | None:
        wanted = (kind, neighbour, track, wrong_line)
        roads = self.roads.values()
        return next((r for r in roads if (r.kind, r.neighbour, r.track, r.wrong_line) == wanted), None)


def track_circuit(track: int) -> str:
    return f"t{track}"


def conflict(one: Road, two: Road) -> bool:
    """Two routes conflict if they share track, want a point both ways, or lead into the same track."""
    first, second = ({road.path.start, road.path.end, *road.path.parts} for road in (one, two))
    return (
        not first.isdisjoint(second)
        or any(two.needs.get(point, lie) != lie for point, lie in one.needs.items())
        or (one.track == two.track and "departure" not in (one.kind, two.kind))
    )
