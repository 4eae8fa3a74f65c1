"""Lays a network out as straight strips: the longest way first, then each branch.

Every section is in exactly one strip. A junction is in each strip that meets there.
"""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from blockpost.line.layout import Layout

Strip = tuple[str, ...]


def strips(layout: Layout) -> list[Strip]:
    left = {post: list(place.neighbours) for post, place in layout.places.items()}
    found = []
    while start := next((post for post, others in left.items() if others), None):
        strip = _farthest(layout, left, _farthest(layout, left, start)[-1])
        for a, b in pairwise(strip):
            left[a].remove(b)
            left[b].remove(a)
        ascending = layout.places[strip[0]].spec.km <= layout.places[strip[-1]].spec.km
        found.append(strip if ascending else strip[::-1])
    return found


def _farthest(layout: Layout, left: dict[str, list[str]], start: str) -> Strip:
    reached: dict[str, tuple[float, Strip]] = {start: (0.0, (start,))}
    queue = [start]
    for here in queue:
        distance, path = reached[here]
        for other in left[here]:
            if other not in reached:
                reached[other] = (distance + layout.links[here, other].length_m, (*path, other))
                queue.append(other)
    return max(reached.values())[1]


def offsets(layout: Layout, strip: Strip, px_per_m: float, least_px: float) -> Iterator[float]:
    """Where each post is along its strip: to scale, but never closer than `least_px` to the one before."""
    gaps = (max(least_px, layout.links[way].length_m * px_per_m) for way in pairwise(strip))
    return accumulate(gaps, initial=0.0)


def length_m(layout: Layout, strip: Strip) -> float:
    return sum(layout.links[way].length_m for way in pairwise(strip))
