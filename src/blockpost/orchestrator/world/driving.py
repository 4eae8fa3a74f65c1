"""How a driver works regulator and brake, in closed form.

Every place ahead with a speed limit, a stop included, gives a braking curve v² + 2bx = K. The curves
never cross, so only the least K matters. A train accelerates, cruises or brakes until it meets that
curve or its top speed, and that stretch is one phase. Units are metres and seconds.
"""

from math import ceil, sqrt

from msgspec import Struct

SLACK = 1e-4
"""Squared speeds, and positions, closer than this are equal."""


class Phase(Struct, gc=False):
    start: int
    x0: float
    v0: float
    acceleration: float
    end: int
    x1: float
    v1: float

    def at(self, now: int) -> tuple[float, float]:
        if now >= self.end:
            return self.x1, self.v1
        seconds = (now - self.start) / 1000
        gained = self.acceleration * seconds
        return self.x0 + (self.v0 + gained / 2) * seconds, self.v0 + gained

    def reaches(self, x: float) -> int:
        """The first millisecond at which the head is at `x` or beyond, or else the phase's end."""
        if x >= self.x1:
            return self.end
        run = x - self.x0
        if run <= 0:
            return self.start
        speed = sqrt(max(0.0, self.v0 * self.v0 + 2 * self.acceleration * run))
        return min(self.end, self.start + ceil(2000 * run / (self.v0 + speed)))


def next_phase(
    now: int, x: float, v: float, top: float, goal_x: float, goal_v: float, rates: tuple[float, float]
) -> Phase | None:
    """What to do so as to pass `goal_x` at `goal_v` at most. None means to stand."""
    acceleration, braking = rates
    room = goal_v * goal_v + 2 * braking * (goal_x - x) - v * v
    if room <= SLACK or v > top + SLACK:
        if v <= SLACK:
            return None
        rate, v1 = -braking, goal_v if room <= SLACK else top
        x1 = goal_x if abs(room) <= SLACK else x + (v * v - v1 * v1) / (2 * braking)
    elif v < top - SLACK:
        rate = acceleration
        run = min(room / (2 * (acceleration + braking)), (top * top - v * v) / (2 * acceleration))
        x1, v1 = x + run, sqrt(v * v + 2 * acceleration * run)
    else:
        rate, x1, v1 = 0.0, x + room / (2 * braking), v
    return Phase(now, x, v, rate, now + max(1, ceil(2000 * (x1 - x) / (v + v1))), x1, v1)
