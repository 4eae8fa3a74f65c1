"""The difficulty presets. Each says whether the guide is offered, and which surprises lie in wait."""

from random import Random
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from blockpost.line import catalogue
from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.layout import READY_LEAD_MS, Layout
from blockpost.line.scenario.schema import Fault

Level = Literal["learner", "qualified", "expert"]
LEAD_MS = 2 * READY_LEAD_MS
"""A surprise comes this long before the train that will meet it."""


class Preset(Struct, frozen=True):
    guide: bool
    surprises: int
    acts_on: tuple[str, ...] = ()


PRESETS: dict[Level, Preset] = {
    "learner": Preset(True, 0),
    "qualified": Preset(True, 1, ("wire",)),
    "expert": Preset(False, 3, ("wire", "device", "world")),
}


def surprises(layout: Layout, level: Level, now: int) -> tuple[Fault, ...]:
    """Safe-side faults, each in the way of a train still to come, and each mended in the end."""
    preset, kinds = PRESETS[level], catalogue.kinds(layout.scenario)
    rng = Random(f"blockpost/{layout.scenario.seed}/{level}/{now}")
    by_kind: dict[str, list[Fault]] = {}
    for target in catalogue.targets(layout):
        if target.safe_side and kinds[target.fault.kind].acts_on in preset.acts_on:
            at = _next_chance(layout, target.fault, now)
            if at is not None:
                by_kind.setdefault(target.fault.kind, []).append(replace(target.fault, at=at))
    chosen = (
        rng.choice(by_kind[kind]) for kind in rng.sample(list(by_kind), min(len(by_kind), preset.surprises))
    )
    timed = (replace(fault, until=fault.at + rng.randint(10, 20) * MINUTE) for fault in chosen)
    return tuple(sorted(timed, key=lambda fault: fault.at))


def _next_chance(layout: Layout, fault: Fault, now: int) -> int | None:
    posts = {fault.post, fault.toward, *(fault.section or ())} - {""}
    times = []
    for train in [fault.train] if fault.train else layout.trains:
        for post, call in layout.calls(train).items():
            if fault.train and call.toward:
                times.append(call.booked + MINUTE)
            elif call.toward and posts <= {post, call.toward}:
                times.append(call.booked - LEAD_MS)
    return min((t // SECOND * SECOND for t in times if t > now + SECOND), default=None)
