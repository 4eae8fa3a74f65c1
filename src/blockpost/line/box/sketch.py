"""Where to draw a plan's tracks and points. One unit of `y` is the distance between two tracks."""

from msgspec import Struct

from blockpost.line.box.plan import BUFFER, NORMAL, REVERSE, Plan, track_of

TRACK_HALF = 1.6
_ROUNDS = 60


class Piece(Struct, frozen=True):
    """Plain track between two ends."""

    ends: tuple[str, str]
    start: tuple[float, float]
    stop: tuple[float, float]
    routes: tuple[str, ...]


class Sketch(Struct, frozen=True):
    places: dict[str, tuple[float, float]]
    """Each point, end of a track, running line and siding."""
    pieces: tuple[Piece, ...]
    starts: dict[str, str]
    """The end at which each signal stands."""
    ends: dict[str, str]
    """The end at which each route finishes."""
    lines: dict[str, str]


def _node(end: str) -> str:
    return end.partition(".")[0]


def sketch_of(plan: Plan) -> Sketch:
    xs = _columns(plan)
    ys = _rows(plan, xs)
    places = {node: (x, ys[node]) for node, x in xs.items()}
    pieces = []
    for end, far in plan.tracery.joined.items():
        if _node(end) in places and (far == BUFFER or (end < far and _node(far) in places)):
            x, y = start = places[_node(end)]
            stop = places.get(_node(far), (x - 0.6 if x > 0 else x + 0.6, y))
            routes = tuple(name for name in plan.roads if end in _ends(plan, name))
            pieces.append(Piece((end, far), start, stop, routes))
    starts = {road.signal: road.path.start for road in plan.roads.values() if road.signal}
    ends = {name: road.path.end for name, road in plan.roads.items()}
    return Sketch(places, tuple(pieces), starts, ends, plan.lines)


def _ends(plan: Plan, name: str) -> set[str]:
    path = plan.roads[name].path
    return {path.start, path.end, *(f"{point}.{each}" for point, leg in path.lies for each in (leg, "toe"))}


def _tracks(plan: Plan) -> list[int]:
    """The tracks from top to bottom. Those used alike lie together, with the main lines in the middle."""
    groups: dict[frozenset[str], list[int]] = {}
    for track in plan.tracks:
        leaving = (road for road in plan.roads.values() if (road.kind, road.track) == ("departure", track))
        groups.setdefault(frozenset(road.neighbour for road in leaving), []).append(track)
    first, *others = groups.values()
    return [*first[:: -1 if others else 1], *(track for group in others for track in group)]


def _columns(plan: Plan) -> dict[str, float]:
    """Each point stands one step further out than everything between it and the tracks."""
    depths: dict[str, int] = {}
    signs: dict[str, int] = {}
    paths = [path for n in plan.tracks for side in "ab" for path in plan.tracery.paths(f"{n}{side}")]
    chains = [[path.start, *(point for point, _ in path.lies), path.end] for path in paths]
    for _ in range(len(plan.points) + 1):
        for chain in chains:
            depth = -1
            for node in (node for node in chain if node != BUFFER):
                depth = depths[node] = max(depths.get(node, 0), depth + 1)
                signs[node] = -1 if chain[0].endswith("a") else 1
    for line in (line for line in plan.lines if line in depths):
        depths[line] = 1 + max(depths[n] for n in depths if signs[n] == signs[line] and n not in plan.lines)
    return {node: signs[node] * (TRACK_HALF + depth) for node, depth in depths.items()}


def _rows(plan: Plan, xs: dict[str, float]) -> dict[str, float]:
    """Tracks and lines are fixed. A point is drawn toward its neighbours, along its straight road most."""
    tracks = _tracks(plan)
    ys = {node: float(tracks.index(track_of(node))) for node in xs if track_of(node)}
    normal = dict.fromkeys(plan.points, NORMAL)
    taken: set[tuple[bool, float]] = set()
    outer = [node for node in xs if node not in ys and node not in normal]
    for node in sorted(outer, key=lambda each: each.startswith("line-")):
        reached = [plan.tracery.follow(node, normal).end, *(path.end for path in plan.tracery.paths(node))]
        y = next(ys[end] for end in reached if track_of(end))
        siding = node not in plan.lines
        step = -0.75 if siding and y == 0 and len(tracks) > 1 else 0.75 if siding else 1.0
        y += step * siding
        while (xs[node] > 0, y) in taken:
            y += step
        taken.add((xs[node] > 0, y))
        ys[node] = y
    free = [point for point in plan.points if point in xs]
    ys.update(dict.fromkeys(free, 0.0))
    for _ in range(_ROUNDS):
        for point in free:
            pulls = []
            for leg in ("toe", NORMAL, REVERSE):
                far = plan.tracery.joined[f"{point}.{leg}"]
                if _node(far) in ys:
                    pulls.append((1 if leg == REVERSE or far.endswith("." + REVERSE) else 40, ys[_node(far)]))
            ys[point] = sum(weight * y for weight, y in pulls) / sum(weight for weight, _ in pulls)
    return {node: round(y * 4) / 4 for node, y in ys.items()}
