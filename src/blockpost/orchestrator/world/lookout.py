"""What a driver sees of other vehicles on his own track, and what happens if he sees them too late."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msgspec import Struct

from blockpost.orchestrator.world.track import Body

if TYPE_CHECKING:
    from blockpost.orchestrator.world.train import Running

MARGIN_M = 10.0
"""He stops this far short."""
RESTART_M = 20.0
"""He lets a moving train draw this much further ahead before he follows it."""
BUFFING_SPEED = 0.5
"""Buffers that meet at no more than this, in metres a second, have not collided."""


class Obstacle(Struct, frozen=True):
    body: Body
    stop_m: float | None
    """Where he means to stop, if he can see it."""
    look_again_ms: int
    """Nothing that he would react to can happen sooner."""
    struck: bool = False


def look_ahead(train: Running, x: float, v: float) -> Obstacle | None:
    leg, now = train.legs[train.head_leg], train.world.now
    nearest: tuple[float, bool, Body] | None = None
    for other in leg.segment or ():
        if other is not train:
            low, high, opposing = other.span(leg, now)
            if high > x - min(30, train.length_m / 2) and (nearest is None or low - x < nearest[0]):
                nearest = (low - x, opposing, other)
    if nearest is None:
        return None
    gap, opposing, other = nearest
    unseen = gap - train.world.layout.settings.sight_distance
    if unseen > 0:
        closing = train.top_speed + opposing * other.top_speed
        return Obstacle(other, None, max(50, int(1000 * unseen / closing)))
    room = (gap - MARGIN_M) / (2 if opposing else 1)
    if other.moving:
        # In steps, or he would plan again every millisecond behind a train that is drawing away.
        room -= (x + room) % RESTART_M
    if not v and room < (RESTART_M if other.moving else 1):
        room = 0
    closing = v + opposing * other.at(now)[1]
    again_ms = min(4_000, max(50, int(1000 * gap / (closing + 2 + 2 * opposing))))
    return Obstacle(other, x + max(0, room), again_ms, gap <= 0 and closing > BUFFING_SPEED)
