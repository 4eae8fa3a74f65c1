"""Lays out one train's legs, gates and speed limits from its timetable."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

from blockpost.orchestrator.world.gates import BlockGate, EndGate, HomeGate
from blockpost.orchestrator.world.track import Leg

if TYPE_CHECKING:
    from blockpost.orchestrator.world.train import Running


def lay_out(train: Running) -> None:
    layout, legs, gates = train.world.layout, train.legs, train.gates
    speeds: list[tuple[float, float, float]] = []
    exit_m = 0.0
    for post, call in layout.calls(train.id).items():
        place, home = layout.places[post], None
        start_m, end_m = call.at_m - place.loop_m / 2, call.at_m + place.loop_m / 2
        if call.from_:
            legs.append(Leg(exit_m, start_m, call.from_, post))
            speeds.append((exit_m, end_m, layout.links[call.from_, post].spec.speed / 3.6))
        if place.tracks:
            legs.append(Leg(start_m, end_m, call.from_, call.toward, post))
            if call.from_:
                gates.append(home := HomeGate(train, start_m, post, call))
        if call.toward:
            gates.append(BlockGate(train, end_m, post, call, len(legs) - 1, home))
        else:
            gates.append(EndGate(train, end_m, post))
        exit_m = end_m
    train.x = gates[0].x
    for speed, run in groupby(speeds, key=lambda stretch: stretch[2]):
        if speed < train.top_speed:
            stretches = list(run)
            train.limit(stretches[0][0], stretches[-1][1], speed)
