"""The scenarios that are measured."""

from itertools import pairwise
from pathlib import Path

from blockpost.line.clock import DAY, HOUR, MINUTE
from blockpost.line.messages import WIRE_MS
from blockpost.line.scenario.schema import Action, Post, Scenario, Section, Train
from blockpost.line.scenario.write import dumps

POSTS, TRAINS_EACH_WAY, SPACING_KM, INTERVAL_MS, SPEED_KMH = 20, 100, 4, 14 * MINUTE, 100
FIRST_MS = 10 * MINUTE


def reference(posts: int = POSTS, trains: int = TRAINS_EACH_WAY, days: int = 1) -> Scenario:
    """The reference day. More than a day's trains simply go on at the same interval."""
    ids = [f"P{number}" for number in range(posts)]
    departures = [FIRST_MS + day * DAY + n * INTERVAL_MS for day in range(days) for n in range(trains)]
    ways = ((ids[0], ids[-1]), (ids[-1], ids[0]))
    return Scenario(
        name="Reference day",
        posts=tuple(
            Post(id=post, km=float(SPACING_KM * n), kind="station" if post in ways[0] else "block")
            for n, post in enumerate(ids)
        ),
        sections=tuple(
            Section(from_=a, to=b, system="sncf-manual", speed=SPEED_KMH) for a, b in pairwise(ids)
        ),
        trains=tuple(
            Train(id=str(2 * n + way + 1), from_=from_, to=to, depart=depart, speed=SPEED_KMH)
            for n, depart in enumerate(departures)
            for way, (from_, to) in enumerate(ways)
        ),
    )


def ring(posts: int, hops: int) -> Scenario:
    """Each post telephones the next at the instant that it hears the one before: one hop to a round."""
    ids = [f"P{number}" for number in range(posts)]
    onward = dict(pairwise([*ids, ids[0]]))
    speakers = (ids[hop % posts] for hop in range(hops))
    return Scenario(
        posts=tuple(Post(id=post, km=float(n), robot=False) for n, post in enumerate(ids)),
        sections=tuple(Section(from_=a, to=b, system="sncb-telephone", length=1) for a, b in onward.items()),
        actions=tuple(
            Action(at=HOUR + hop * WIRE_MS, post=post, do="say", toward=onward[post], text="Allô")
            for hop, post in enumerate(speakers)
        ),
    )


def save(scenario: Scenario, path: Path) -> Path:
    path.write_text(dumps(scenario), encoding="utf-8")
    return path
