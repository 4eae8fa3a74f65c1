"""Each engine's Flaman tape, with the four lines of Nord figure 8, and where the panels stand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from markupsafe import Markup

from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.events import Device, Event
from blockpost.line.layout import Layout
from blockpost.orchestrator.report import page
from blockpost.orchestrator.report.journeys import Journey, journeys

TAPES_MAX = 300
WIDTH, MOST_PX_PER_KM, LEAST_PX_PER_KM = 1_040, 120, 13
SPEED_Y, SPEED_PX = 166, 84
"""Where line IV rests, and how high it goes at the top of its scale."""
STYLUS = {"puff": (22, 8), "high": (22, -12), "low": (50, -16)}
"""The line on which each sound is written, and how far the stylus is thrown."""
VIGILANCE_Y = 70

_TEMPLATES = Path(__file__).parent
_TOLD = {
    "permissive": "passed at stop after a stand, with caution",
    "order": "passed on the station's order",
    "call-on": "passed at the call-on light",
    "overrun": "passed at stop or dark, too late to brake",
}


@dataclass
class Passage:
    """One panel, as the engine met it."""

    t: int
    km: float
    m: float
    polarities: str
    sounds: list[str] = field(default_factory=list)
    how: str = ""

    @property
    def told(self) -> str:
        return _TOLD.get(self.how, "clear" if self.polarities == "--" else "warning")


class Tape:
    """The paper moves with the wheels, so it runs by distance and a stand takes no room."""

    def __init__(self, layout: Layout, journey: Journey, passages: list[Passage]) -> None:
        self.journey, self.passages = journey, passages
        self.points = list(journey.points())
        self.start_m, self.end_m = self.points[0][1], self.points[-1][1]
        km = max(0.1, (self.end_m - self.start_m) / 1000)
        self.scale = min(MOST_PX_PER_KM, max(LEAST_PX_PER_KM, WIDTH / km)) / 1000
        self.width = round(self.x(self.end_m)) + 30
        self.top_kmh = max(140, journey.train.speed)
        self.posts = [
            (self.x(min(max(call.at_m, self.start_m), self.end_m)), layout.places[post].name)
            for post, call in journey.calls.items()
            if layout.places[post].tracks and call.at_m - layout.places[post].loop_m <= self.end_m
        ]
        self.warnings = sum(passage.told == "warning" for passage in passages)
        self.notable = [passage for passage in passages if passage.how in _TOLD]
        self.irregular = sum("low" in passage.sounds for passage in passages)

    def x(self, m: float) -> float:
        return round(64 + (m - self.start_m) * self.scale, 1)

    def y(self, kmh: float) -> float:
        return round(SPEED_Y - SPEED_PX * kmh / self.top_kmh, 1)

    def strokes(self, sounds: Sequence[str]) -> str:
        return "".join(
            f"M{self.x(passage.m) + 3 * (n - 1):.1f} {STYLUS[sound][0]}v{STYLUS[sound][1]}"
            for passage in self.passages
            for n, sound in enumerate(passage.sounds)
            if sound in sounds
        )

    def vigilance(self) -> str:
        """Line III is shifted from a stand at a red panel until the next panel."""
        path = f"M{self.x(self.start_m)} {VIGILANCE_Y}"
        for passage, end_m in zip(
            self.passages, [*(p.m for p in self.passages[1:]), self.end_m], strict=True
        ):
            if passage.how in ("permissive", "order"):
                path += f"H{self.x(passage.m)}v-8H{self.x(end_m)}v8"
        return f"{path}H{self.x(self.end_m)}"

    def speed(self) -> str:
        """Line IV. Speed against distance is a parabola at even acceleration, which is one Bézier curve."""
        motions = self.journey.motions
        path = f"M{self.x(motions[0].m)} {self.y(0)}"
        for motion, after in zip(motions, [*motions[1:], None], strict=True):
            seconds = ((after.t if after else self.journey.end) - motion.t) / 1000
            kmh = max(0, motion.kmh + 3.6 * motion.acceleration * seconds)
            end = f"{self.x(after.m if after else self.end_m)} {self.y(kmh)}"
            path += f"V{self.y(motion.kmh)}"
            if motion.acceleration:
                path += (
                    f"Q{self.x(motion.m + motion.kmh * seconds / 7.2)} {self.y((motion.kmh + kmh) / 2)} {end}"
                )
            else:
                path += f"L{end}"
        return path


def tapes(layout: Layout, events: Sequence[Event]) -> list[Tape]:
    sites = {
        (s.post, s.signal): s
        for ends in layout.directions(siting.SYSTEM)
        for s in siting.panels(layout, *ends)
    }
    trains = journeys(layout, events)
    met: dict[str, list[Passage]] = {}
    for event in events:
        if type(event) is Device and event.train in trains:
            device, _, signal = event.device.partition(" ")
            site = sites.get((event.post, signal))
            if site and device == "crocodiles":
                m = trains[event.train].position(event.t)
                met.setdefault(event.train, []).append(Passage(event.t, site.km, m, event.state))
            elif site and device == "ledard":
                met[event.train][-1].sounds = event.state.split()
            elif site and device == "section" and event.state not in ("left", "divided"):
                met[event.train][-1].how = event.state
    return [Tape(layout, journey, met[train]) for train, journey in trains.items() if train in met]


def parts(layout: Layout, events: Sequence[Event]) -> Iterator[page.Part]:
    found = tapes(layout, events)
    tracks = {ends: siting.panels(layout, *ends) for ends in layout.directions(siting.SYSTEM)}
    template = page.environment(_TEMPLATES).get_template("nord_automatic.html")
    html = template.render(tapes=found[:TAPES_MAX], count=len(found), tracks=tracks, layout=layout)
    style = (_TEMPLATES / "nord_automatic.css").read_text("utf-8")
    yield page.Part("flaman", "Flaman tapes", Markup(html), style)
