"""A line and its journeys as a scenario's tables."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.scenario.schema import Post, Section, Stop, Train
from blockpost.line.suggest import fold
from blockpost.orchestrator.gtfs.journeys import Call, Journey
from blockpost.orchestrator.gtfs.line import Place

ACCELERATION = 0.7
BRAKING = 0.8
_SLOWEST_KMH = 40
_NAME_CHARS = 40


def unique(names: Sequence[str]) -> list[str]:
    """The names, with -2, -3 and so on after those that come again."""
    taken, last, result = {name.lower() for name in names}, dict[str, int](), []
    for name in names:
        key = name.lower()
        count = last[key] = last.get(key, 0) + 1
        while count > 1 and f"{key}-{count}" in taken:
            count = last[key] = count + 1
        result.append(f"{name}-{count}" if count > 1 else name)
        taken.add(result[-1].lower())
    return result


def posts(line: Sequence[Place]) -> tuple[Post, ...]:
    slugs = ("-".join(re.findall("[a-z0-9]+", fold(place.name)))[:_NAME_CHARS].strip("-") for place in line)
    ids = unique([slug or "post" for slug in slugs])
    return tuple(
        Post(id=post, name=place.name, km=place.km, kind="station", tracks=place.tracks)
        for post, place in zip(ids, line, strict=True)
    )


def sections(line: Sequence[Post], system: str, speed_kmh: float) -> tuple[Section, ...]:
    return tuple(Section(from_=a.id, to=b.id, system=system, speed=speed_kmh) for a, b in pairwise(line))


def trains(journeys: Sequence[Journey], line: Sequence[Post], limit_kmh: float) -> Iterator[Train]:
    post_at = {post.km: post.id for post in line}
    numbers = ("".join(filter(str.isprintable, each.number))[:_NAME_CHARS].strip() for each in journeys)
    for number, journey in zip(unique([number or "train" for number in numbers]), journeys, strict=True):
        first, *between, last = journey.calls
        halts = [call for call in between if not call.passes]
        needed_kmh = max(_speed_kmh(a, b) for a, b in pairwise((first, *halts, last)))
        yield Train(
            id=number,
            from_=post_at[first.place.km],
            to=post_at[last.place.km],
            depart=first.departure,
            speed=min(limit_kmh, max(_SLOWEST_KMH, 10 * math.ceil(needed_kmh / 10))),
            acceleration=ACCELERATION,
            braking=BRAKING,
            stops=tuple(Stop(at=post_at[call.place.km], depart=call.departure) for call in halts),
        )


def _speed_kmh(a: Call, b: Call) -> float:
    """The top speed that keeps time from rest to rest; at most 1.5 times the mean, as times are rounded."""
    metres = 1000 * abs(b.place.km - a.place.km)
    dwell = Stop(at="").dwell
    seconds = max(MINUTE, min(b.arrival, b.departure - dwell) - a.departure) / SECOND
    lost = (1 / ACCELERATION + 1 / BRAKING) / 2
    room = seconds**2 - 4 * lost * metres
    exact = (seconds - math.sqrt(room)) / (2 * lost) if room >= 0 else math.inf
    return 3.6 * min(exact, 1.5 * metres / seconds)
