"""Distances over the ground."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

Point = tuple[float, float]
"""Latitude and longitude, in degrees."""

_KM_PER_DEGREE = 111.195


def point(latitude: str, longitude: str) -> Point | None:
    try:
        north, east = float(latitude), float(longitude)
    except ValueError:
        return None
    return (north, east) if abs(north) <= 90 and abs(east) <= 180 and (north or east) else None


def _offset_km(a: Point, b: Point) -> complex:
    """From a to b on a flat map, which is true enough between neighbouring stations."""
    east = ((b[1] - a[1] + 180) % 360 - 180) * math.cos(math.radians((a[0] + b[0]) / 2))
    return complex(east, b[0] - a[0]) * _KM_PER_DEGREE


def distance_km(a: Point, b: Point) -> float:
    return abs(_offset_km(a, b))


def straight_km(points: Sequence[Point]) -> list[float]:
    """How far along each point is, in straight lines from the first."""
    return [0.0, *accumulate(distance_km(a, b) for a, b in pairwise(points))]


def along_shape_km(points: Sequence[Point], shape: Sequence[Point]) -> list[float] | None:
    """How far along a shape each point is, from the first; None if it does not pass them in order."""
    if len(shape) < 2:
        return None
    marks, found, first = straight_km(shape), [], 0
    for each in points:
        nearest = ((*_project(each, shape[at], shape[at + 1]), at) for at in range(first, len(shape) - 1))
        off_km, on_km, first = min(nearest)
        if off_km > 0.5:
            return None
        found.append(marks[first] + on_km)
    return [km - found[0] for km in found] if all(a < b for a, b in pairwise(found)) else None


def _project(p: Point, a: Point, b: Point) -> tuple[float, float]:
    """How far p is from the segment from a to b, and how far along the segment it is nearest."""
    segment, to_p = _offset_km(a, b), _offset_km(a, p)
    share = min(1.0, max(0.0, (to_p / segment).real)) if segment else 0.0
    return abs(to_p - share * segment), share * abs(segment)
