"""From a `[post.box]` table to a plan: routes, flank protection, locks and conflicts are all derived."""

from collections.abc import Hashable, Iterator
from typing import Literal

from blockpost.line.box.joints import suggest, tracery_of
from blockpost.line.box.plan import (
    BUFFER,
    NORMAL,
    REVERSE,
    Path,
    Plan,
    Road,
    Unsound,
    conflict,
    track_circuit,
    track_of,
)
from blockpost.line.box.ready import ready_made
from blockpost.line.box.site import Site
from blockpost.line.layout import WRONG, Layout, home_signal
from blockpost.line.scenario.box import Fitting

_PLANS: dict[Hashable, Plan] = {}
"""Plans never change, and a campaign needs the same few for every run."""
_PLANS_MAX = 64


def plans(layout: Layout) -> dict[str, Plan]:
    return {post: plan_of(layout, post) for post, place in layout.places.items() if place.spec.box}


def plan_of(layout: Layout, post_id: str) -> Plan:
    """Raises `Unsound`, with the reason, for a layout that cannot be worked safely."""
    place = layout.places[post_id]
    around = ((layout.places[n].spec, layout.links[post_id, n].system) for n in place.neighbours)
    key = (place, *around)
    if key not in _PLANS:
        if len(_PLANS) >= _PLANS_MAX:
            del _PLANS[next(iter(_PLANS))]
        _PLANS[key] = _Builder(Site(layout, post_id)).plan()
    return _PLANS[key]


class _Builder:
    def __init__(self, site: Site) -> None:
        self.site = site
        drawn = bool(site.box.points or site.box.joins)
        if drawn and site.box.layout not in (None, "hump"):
            raise Unsound("give either a ready-made layout or points of your own, not both", "layout")
        if not drawn and site.box.crossings:
            raise Unsound("a ready-made layout has its own crossings", "crossing")
        self.box = box = site.box if drawn else ready_made(site)
        self.tracery = tracery_of(site, box)
        self.circuit_of = self._circuits()
        ends = [f"{n}{side}" for n in site.tracks for side in "ab"]
        self.starters = _fittings(box.signals, "signal", "start-", ends)
        self.pedals = _fittings(box.pedals, "pedal", "p-", [*ends, *site.lines])

    def plan(self) -> Plan:
        roads = {road.id: road for road in self._roads()}
        conflicts = {
            one.id: tuple(two.id for two in roads.values() if two is not one and conflict(one, two))
            for one in roads.values()
        }
        site = self.site
        circuits = (*dict.fromkeys(self.circuit_of.values()), *map(track_circuit, site.tracks))
        pedals = {road.path.end: road.pedal for road in roads.values() if road.pedal}
        points = tuple(point.id for point in self.box.points)
        names = [*points, *circuits, *pedals.values(), *roads, *self.starters.values()]
        for name in names:
            if names.count(name) > 1:
                raise Unsound(f'the id "{name}" is also the default name of another part')
        return Plan(
            site.place.id, self.tracery, site.sides, site.lines, site.tracks, points,
            self.circuit_of, circuits, pedals, roads, conflicts,
        )  # fmt: skip

    def _circuits(self) -> dict[str, str]:
        parts = [point.id for point in self.box.points] + [crossing.id for crossing in self.box.crossings]
        if not self.box.circuits:
            return {part: f"z{part}" for part in parts}
        circuit_of: dict[str, str] = {}
        for index, circuit in enumerate(self.box.circuits):
            for part in circuit.covers:
                if part not in parts:
                    text = f'the layout has no point or crossing "{part}".{suggest(part, parts)}'
                    raise Unsound(text, "circuit", index, "covers")
                if circuit_of.setdefault(part, circuit.id) != circuit.id:
                    raise Unsound(f"{part} is already in track circuit {circuit_of[part]}", "circuit", index)
        for part in parts:
            if part not in circuit_of:
                raise Unsound(f"{part} is in no track circuit, so a train on it would not be seen", "circuit")
        return circuit_of

    def _roads(self) -> Iterator[Road]:
        wanted = dict(self._wanted())
        listed: dict[tuple[str, str], int] = {}
        for index, route in enumerate(self.box.routes):
            if (route.from_, route.to) not in wanted:
                text = f'no train or engine has to go from "{route.from_}" to "{route.to}"'
                raise Unsound(text, "route", index)
            if listed.setdefault((route.from_, route.to), index) != index:
                raise Unsound(f'two routes lead from "{route.from_}" to "{route.to}"', "route", index)
        for (start, end), (name, wrong_line) in wanted.items():
            if (start, end) in listed:
                route = self.box.routes[listed[start, end]]
                path = self._path(start, end, route.via, "route", listed[start, end])
                yield self._road(route.id, path, wrong_line)
            else:
                yield self._road(name, self._path(start, end, ()), wrong_line)

    def _wanted(self) -> Iterator[tuple[tuple[str, str], tuple[str, bool]]]:
        """The two ends of each route, with its default name and whether it is on the wrong line."""
        for want in self.site.wants:
            for track in want.tracks:
                end = f"{track}{self.site.sides[want.neighbour]}"
                way, ends = ("in", (want.line, end)) if want.kind == "arrival" else ("out", (end, want.line))
                yield ends, (f"{WRONG * want.wrong_line}{way}-{want.neighbour}-{track}", want.wrong_line)
        for siding in (end for end in self.tracery.joined if end.startswith("siding-")):
            paths = list(self.tracery.paths(siding))
            if self.tracery.follow(siding, {point.id: NORMAL for point in self.box.points}).end != BUFFER:
                raise Unsound(f'"{siding}" has no trap: with its points normal it must lead to a buffer')
            for path in (path for path in paths if track_of(path.end)):
                name = f"shunt-{siding.removeprefix('siding-')}-{track_of(path.end)}"
                yield (siding, path.end), (name, False)

    def _path(self, start: str, end: str, via: tuple[str, ...], *where: str | int) -> Path:
        for path in self.tracery.paths(start):
            if path.end == end and set(via) <= {f"{point}.{leg}" for point, leg in path.lies}:
                return path
        through = f" by {' and '.join(via)}" if via else ", which trains need"
        raise Unsound(f'no track leads from "{start}" to "{end}"{through}', *where)

    def _road(self, name: str, path: Path, wrong_line: bool) -> Road:
        lines, track = self.site.lines, track_of(path.start) or track_of(path.end)
        kind: Literal["arrival", "departure", "shunt"] = "shunt"
        neighbour, signal = lines.get(path.start) or lines.get(path.end, ""), ""
        if path.start in lines:
            kind, signal = "arrival", WRONG * wrong_line + home_signal(neighbour)
        elif neighbour:
            kind, signal = "departure", self.starters.get(path.start, "")
        if kind != "shunt":
            self._check(name, path, signal)
        circuits = [self.circuit_of[part] for part in path.parts]
        circuits += [track_circuit(track)] * (kind == "arrival")
        pedal, locks = (self.pedals[path.end], path.facing) if signal else ("", ())
        needs = self._flanks(path) | dict(path.lies)
        return Road(
            name, kind, path, neighbour, track, wrong_line, signal, pedal, needs, locks,
            tuple(dict.fromkeys(circuits)),
        )  # fmt: skip

    def _check(self, name: str, path: Path, signal: str) -> None:
        if not signal:
            raise Unsound(f'route {name} has no signal at "{path.start}" to protect it', "signal")
        if path.end not in self.pedals:
            raise Unsound(f'route {name} has no pedal at "{path.end}" to release it', "pedal")
        for index, point in enumerate(self.box.points):
            if point.id in path.facing and not point.lock:
                text = f"route {name} takes point {point.id} facing, so the point needs its lock"
                raise Unsound(text, "point", index, "lock")

    def _flanks(self, path: Path) -> dict[str, str]:
        """A route over one half of a crossover keeps the other half normal too."""
        flanks = {}
        for point, taken in path.lies:
            partner, _, leg = self.tracery.joined[f"{point}.{REVERSE}"].partition(".")
            if taken == NORMAL and leg == REVERSE:
                flanks[partner] = NORMAL
        return flanks


def _fittings(given: tuple[Fitting, ...], table: str, prefix: str, ends: list[str]) -> dict[str, str]:
    """Pedals or signals by end: those of the table, or else one at each end."""
    fitted: dict[str, str] = {}
    for index, fitting in enumerate(given):
        if fitting.at not in ends:
            text = f'a {table} cannot stand at "{fitting.at}".{suggest(fitting.at, ends)}'
            raise Unsound(text, table, index, "at")
        if fitted.setdefault(fitting.at, fitting.id) != fitting.id:
            raise Unsound(f'there is already a {table} at "{fitting.at}"', table, index, "at")
    return fitted or {end: prefix + end for end in ends}
