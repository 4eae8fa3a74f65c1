"""The time-distance graph. Time runs to the right, and each strip of the network has its own band."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from markupsafe import Markup

from blockpost.line.clock import DAY, HOUR, MINUTE, hhmmss
from blockpost.line.events import Event, Regime, Violation
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Fault
from blockpost.orchestrator.checker.general import STUCK
from blockpost.orchestrator.report import page
from blockpost.orchestrator.report.journeys import Journey, journeys
from blockpost.orchestrator.report.strips import length_m, offsets, strips
from blockpost.orchestrator.runs.words import fault_text

Point = tuple[float, float]

_WIDTH_PX, _WIDTH_MAX_PX, _PX_PER_TRAIN = 1_056, 24_000, 36
_PX_PER_LETTER, _NAME_LETTERS_MAX = 8.4, 24
_TOP_PX, _BETWEEN_STRIPS_PX, _POST_GAP_PX, _TICK_GAP_PX = 56, 56, 26, 64
_TICKS_MS = (*(n * MINUTE for n in (1, 2, 5, 10, 15, 30)), *(n * HOUR for n in (1, 2, 3, 6, 12)), DAY)
_BOOKED_TRAINS_MAX = 60
_MARKS_MAX = 500
_STRAIGHT_PX = 0.25


class Band(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    title: str
    label: str = ""


class Course(NamedTuple):
    """One train on the graph."""

    train: str
    title: str
    path: str
    booked: str
    start: Point
    down: bool


def time_distance(layout: Layout, events: Sequence[Event]) -> Markup:
    """Inline SVG for a page that extends `base.html`."""
    return Graph(layout, events, journeys(layout, events)).render()


class Graph:
    def __init__(self, layout: Layout, events: Sequence[Event], trains: dict[str, Journey]) -> None:
        self._layout, self._events = layout, events
        self._trains = {train: journey for train, journey in trains.items() if journey.motions}
        self.start = layout.start // MINUTE * MINUTE
        self._last = events[-1].t if events else self.start
        span = max(self._last - self.start, MINUTE) * 1.02
        crowded = min(len(trains) * _PX_PER_TRAIN, span / MINUTE * 12, _WIDTH_MAX_PX)
        longest = max(len(place.name) for place in layout.places.values())
        self.names_px = round(_PX_PER_LETTER * min(max(longest, 2), _NAME_LETTERS_MAX))
        self.scrolls = crowded > _WIDTH_PX - self.names_px
        self.width = round(max(_WIDTH_PX - self.names_px, crowded))
        self.px_per_ms = self.width / span
        self.rows: list[tuple[str, float]] = []
        self._sections: dict[tuple[str, str], Point] = {}
        """The heights of each section's two ends."""
        self.height = self._place_posts()

    def _place_posts(self) -> float:
        layout, y = self._layout, float(_TOP_PX - _BETWEEN_STRIPS_PX)
        parts = strips(layout)
        total_m = sum(length_m(layout, strip) for strip in parts)
        px_per_m = min(640, 200 + 40 * len(layout.places)) / max(1, total_m)
        for strip in parts:
            top = y + _BETWEEN_STRIPS_PX
            ys = [round(top + offset) for offset in offsets(layout, strip, px_per_m, _POST_GAP_PX)]
            self.rows += zip(strip, ys, strict=True)
            for (a, b), (ya, yb) in zip(pairwise(strip), pairwise(ys), strict=True):
                self._sections[a, b], self._sections[b, a] = (ya, yb), (yb, ya)
            y = ys[-1]
        return y + 44

    def x(self, t: float) -> float:
        return round((t - self.start) * self.px_per_ms, 1)

    def render(self, word: Callable[[str], str] = str) -> Markup:
        """`word` gives each fault's label from its English."""
        faults = [fault for fault in self._layout.scenario.faults if fault.at <= self._last]
        html = page.render(
            "graph.html",
            graph=self,
            word=word,
            letters_max=_NAME_LETTERS_MAX,
            places=self._layout.places,
            ticks=self._ticks(),
            bands=[band for fault in faults for band in self._fault_bands(fault)],
            stalls=[self._stall(fault) for fault in faults if fault.train in self._trains],
            regimes=list(self._regime_bands()),
            courses=[self._course(journey) for journey in self._trains.values()],
            marks=list(self._marks())[:_MARKS_MAX],
        )
        return Markup(html)

    def _ticks(self) -> list[tuple[float, str]]:
        wanted = _TICK_GAP_PX / self.px_per_ms
        step = next((ms for ms in _TICKS_MS if ms >= wanted), int(wanted // DAY + 1) * DAY)
        times = range(-(-self.start // step) * step, self.start + int(self.width / self.px_per_ms), step)
        return [(self.x(t), hhmmss(t)[:-3]) for t in times if 16 < self.x(t) < self.width - 16]

    def _band(self, at: int, until: int | None, ys: Point, title: str, label: str = "") -> Band:
        x = max(0, self.x(at))
        right = self.width if until is None else min(self.width, self.x(until))
        return Band(x, min(ys), round(max(2, right - x), 1), abs(ys[1] - ys[0]), title, label)

    def _fault_bands(self, fault: Fault) -> Iterator[Band]:
        way = fault.section or (fault.post, fault.toward)
        around_post = [(y - 8, y + 8) for post, y in self.rows if post == fault.post]
        for ys in [self._sections[way]] if way in self._sections else around_post:
            yield self._band(fault.at, fault.until, ys, _fault_title(fault), fault.mistake or fault.kind)

    def _stall(self, fault: Fault) -> tuple[str, str]:
        journey = self._trains[fault.train]
        since, until = max(fault.at, journey.motions[0].t), min(fault.until or journey.end, journey.end)
        inner = [(t, m) for t, m in journey.points() if since < t < until]
        points = [(since, journey.position(since)), *inner, (until, journey.position(until))]
        return _path(self._as_run(journey, points)) if since < until else "", _fault_title(fault)

    def _regime_bands(self) -> Iterator[Band]:
        current: dict[tuple[str, str], Regime] = {}
        ended: list[tuple[Regime, int | None]] = []
        for event in self._events:
            if type(event) is Regime:
                if (event.post, event.toward) in current:
                    ended.append((current[event.post, event.toward], event.t))
                current[event.post, event.toward] = event
        for regime, until in [*ended, *((regime, None) for regime in current.values())]:
            if regime.regime != "normal" and (regime.post, regime.toward) in self._sections:
                near, far = self._sections[regime.post, regime.toward]
                title = f"{regime.post}→{regime.toward}: {regime.regime}, {hhmmss(regime.t)}"
                yield self._band(regime.t, until, (near, near + (4 if far > near else -4)), title)

    def _marks(self) -> Iterator[tuple[Point, str]]:
        for event in self._events:
            if type(event) is Violation and event.rule != STUCK:
                journey = next((self._trains[t] for t in event.trains if t in self._trains), None)
                ys = [y for post, y in self.rows if post == event.post]
                if journey and journey.motions[0].t <= event.t:
                    here = (event.t, journey.position(event.t))
                    ys = [self._as_run(journey, [here, here])[0][0][1]]
                yield (self.x(event.t), ys[0] if ys else _TOP_PX), f"{hhmmss(event.t)} {event.text}"

    def _course(self, journey: Journey) -> Course:
        train, calls = journey.train, list(journey.calls.values())
        lines = self._as_run(journey, journey.points())
        booked = ""
        if len(self._trains) <= _BOOKED_TRAINS_MAX:
            booked = _path(self._lines(journey, [(call.booked, call.at_m) for call in calls]))
        first, second = self._sections[train.from_, calls[0].toward]
        start = (self.x(journey.departed or journey.motions[0].t), first)
        title = f"{train.id}: {train.from_} → {train.to}"
        return Course(train.id, title, _path(lines), booked, start, second > first)

    def _as_run(self, journey: Journey, points: Iterable[Point]) -> list[list[Point]]:
        place = journey.drawn(self._layout)
        return self._lines(journey, ((t, place(m)) for t, m in points))

    def _lines(self, journey: Journey, points: Iterable[Point]) -> list[list[Point]]:
        """Times and positions as lines on the graph, broken where the train changes strip."""
        posts_m = [call.at_m for call in journey.calls.values()]
        heights = [self._sections[way] for way in pairwise(journey.calls)]
        lines: list[list[Point]] = []
        for (t0, m0), (t1, m1) in pairwise(_through_posts(points, posts_m)):
            index = min(max(bisect_right(posts_m, (m0 + m1) / 2) - 1, 0), len(heights) - 1)
            near, far = heights[index]
            scale = (far - near) / (posts_m[index + 1] - posts_m[index])
            a = (self.x(t0), round(near + (m0 - posts_m[index]) * scale, 1))
            if not lines or lines[-1][-1] != a:
                lines.append([a])
            _extend(lines[-1], (self.x(t1), round(near + (m1 - posts_m[index]) * scale, 1)))
        return lines


def _fault_title(fault: Fault) -> str:
    return f"{fault_text(fault)}, {hhmmss(fault.at)}–{'' if fault.until is None else hhmmss(fault.until)}"


def _through_posts(points: Iterable[Point], posts_m: list[float]) -> Iterator[Point]:
    """The same points, kept between the two ends, with one more wherever a post is passed."""
    before: Point | None = None
    for t, unbounded in points:
        m = min(max(unbounded, 0), posts_m[-1])
        if before is not None:
            t0, m0 = before
            passed = posts_m[bisect_right(posts_m, min(m0, m)) : bisect_left(posts_m, max(m0, m))]
            for at_m in passed if m > m0 else reversed(passed):
                yield t0 + (t - t0) * (at_m - m0) / (m - m0), at_m
        before = (t, m)
        yield before


def _extend(line: list[Point], point: Point) -> None:
    """Add a point, in place of the last one if that lies on the way to it."""
    if len(line) >= 2:
        (x0, y0), (x1, y1), (x2, y2) = line[-2], line[-1], point
        area = abs((x1 - x0) * (y2 - y0) - (y1 - y0) * (x2 - x0))
        if area <= _STRAIGHT_PX * (abs(x2 - x0) + abs(y2 - y0)) / 2:
            line.pop()
    line.append(point)


def _path(lines: list[list[Point]]) -> str:
    return "".join("M" + " ".join(f"{x:g},{y:g}" for x, y in line) for line in lines)
