"""Where the panels stand, what they are called and which post owns each (Nord I.5).

Trains from A to B meet A's exit panel, the open-line panels, and B's entry panel if B has tracks. Each
panel protects the track circuit that starts at it. A owns the nearer half of the panels and B the rest.
"""

from itertools import pairwise
from math import sqrt

from msgspec import Struct

from blockpost.line.layout import Layout, block_signal, home_signal
from blockpost.line.scenario.nord import Nord
from blockpost.line.scenario.schema import Section, Train

SYSTEM = "nord-automatic"
EXIT, ENTRY = "exit", "entry"

SPACING_M = 1_400
STEEP_SPACING_M = 1_700
STEEP = 4
PEDAL_M = 150

COLOURS = {1935: {"clear": "white", "warning": "green"}, 1936: {"clear": "green", "warning": "yellow"}}
"""The glasses of the two lamps that changed colour with the code of 1936."""

LATE, DARK, WAITING = "late lighting", "dark panel", "waiting at the panel"
"""What a driver reports, followed by a colon and the panel's signal."""

_PLAIN = Nord()


class Panel(Struct, frozen=True):
    part: str
    """How a fault names it, together with its section: "exit", "1", "2"... or "entry"."""
    signal: str
    post: str
    side: str
    """The owner's neighbour at the other end of the section."""
    at_m: float
    """From the exit panel."""
    length_m: float
    """Of the track circuit that it protects."""
    km: float
    short: bool
    """Too short to stop in, so its warning is repeated on the panel before."""


def equipment(section: Section) -> Nord:
    return section.nord or _PLAIN


def spacing_m(section: Section) -> int:
    """The shortest section in which a train at 140 km/h is sure to stop."""
    return STEEP_SPACING_M if abs(equipment(section).gradient) > STEEP else SPACING_M


def speed_allowed_kmh(section: Section, train: Train) -> float:
    """The speed from which this train stops within one section, with a few metres to spare."""
    return 3.6 * sqrt(2 * train.braking * (spacing_m(section) - 5))


def on_mains(section: Section) -> bool:
    nord = equipment(section)
    return nord.lighting == "permanent" if nord.mains is None else nord.mains


def has_lock(layout: Layout, post: str) -> bool:
    """Whether a post has a central lock. A signal box has its own interlocking instead."""
    place = layout.places[post]
    return bool(place.tracks) and place.spec.box is None


def offset_m(layout: Layout, from_: str, to: str, km: float) -> float:
    """How far a kilometre point is beyond the exit panel."""
    start, end = layout.places[from_], layout.places[to]
    share = (km - start.spec.km) / ((end.spec.km - start.spec.km) or 1)
    return round(share * layout.links[from_, to].length_m - start.loop_m / 2, 1)


def _km(layout: Layout, from_: str, to: str, at_m: float) -> float:
    start, end = layout.places[from_], layout.places[to]
    share = (at_m + start.loop_m / 2) / layout.links[from_, to].length_m
    return round(start.spec.km + share * (end.spec.km - start.spec.km), 4)


def _open_line(layout: Layout, from_: str, to: str) -> list[float]:
    link = layout.links[from_, to]
    section, given = link.spec, equipment(link.spec).panels
    if given is None:
        count = int(link.open_m // spacing_m(section))
        spots = [link.open_m * n // count for n in range(1, count)]
    else:
        spots = sorted({offset_m(layout, section.from_, section.to, km) for km in given})
        spots = [at_m for at_m in spots if 0 < at_m < link.open_m]
    return spots if from_ == section.from_ else [link.open_m - at_m for at_m in reversed(spots)]


def panels(layout: Layout, from_: str, to: str) -> tuple[Panel, ...]:
    """The panels that a train meets between two neighbouring posts, in order."""
    link, far = layout.links[from_, to], layout.places[to]
    spots = [0.0, *_open_line(layout, from_, to), link.open_m]
    count = len(spots) - 2
    if far.tracks:
        spots.append(link.open_m + far.loop_m)
    found = []
    for n, (at_m, end_m) in enumerate(pairwise(spots)):
        part = EXIT if n == 0 else ENTRY if n > count else str(n)
        post, side = (from_, to) if n <= count // 2 else (to, from_)
        signal = block_signal(to) if post == from_ else home_signal(from_)
        signal += f".{n}" if part.isdigit() else ""
        short = end_m - at_m < spacing_m(link.spec) - 1
        found.append(Panel(part, signal, post, side, at_m, end_m - at_m, _km(layout, from_, to, at_m), short))
    return tuple(found)
