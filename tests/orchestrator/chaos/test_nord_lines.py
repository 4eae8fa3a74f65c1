"""Safe-side faults, overlapping, on Nord lines of every shape."""

from itertools import pairwise
from random import Random

import pytest

from blockpost.line import catalogue
from blockpost.line.layout import Layout
from blockpost.line.scenario.check import problems
from blockpost.line.scenario.nord import Nord
from blockpost.line.scenario.schema import Post, Scenario, Section, Stop, Train
from blockpost.orchestrator.chaos.draw import draw
from blockpost.orchestrator.chaos.trial import trial
from tests.support import at


def some_posts(rng):
    count, km = rng.randint(2, 4), 0.0
    for number in range(count):
        keys = {
            "kind": "station",
            "tracks": rng.choice([1, 2, 2, 3]),
            "loop": rng.choice([None, None, 150, 400]),
        }
        is_station = number in (0, count - 1) or rng.random() < 0.7
        yield Post(id="ABCD"[number], km=round(km, 3), **(keys if is_station else {}))
        km += rng.choice([0.9, 1.6, 2.7, 3.6, 5, 7])


def some_section(rng, a, b):
    spots = {round(rng.uniform(a.km + 0.4, b.km - 0.4), 2) for _ in range(rng.randint(1, 4))}
    nord = Nord(
        panels=tuple(sorted(spots)) if b.km - a.km > 2 and rng.random() < 0.2 else None,
        gradient=rng.choice([0, 0, 6]),
        lighting=rng.choice(["approach", "approach", "permanent"]),
        colours=rng.choice([1935, 1936]),
        standby=60_000,
        call_on=tuple(post.id for post in (a, b) if post.kind == "station" and rng.random() < 0.4),
        processes=rng.choice(["station", "station", "station", "panel"]),
    )
    return Section(from_=a.id, to=b.id, system="nord-automatic", speed=rng.choice([80, 140, 160]), nord=nord)


def some_line(seed):
    rng = Random(seed)
    posts = list(some_posts(rng))
    sections = [some_section(rng, a, b) for a, b in pairwise(posts)]
    if len(posts) > 2 and posts[1].kind == "station" and rng.random() < 0.25:
        posts.append(Post(id="J", km=posts[1].km + 4.3, kind="station"))
        sections.append(some_section(rng, posts[1], posts[-1]))
    bare = Scenario(posts=tuple(posts), sections=tuple(sections))
    stations, trains = [post.id for post in posts if post.kind == "station"], []
    for number in range(rng.randint(3, 6)):
        ends = (stations[0], stations[-1]) if rng.random() < 0.5 else rng.sample(stations, 2)
        calls = [
            post for post in Layout(bare).shortest(*ends)[1:-1] if post in stations and rng.random() < 0.35
        ]
        trains.append(
            Train(
                id=str(number + 1),
                from_=ends[0],
                to=ends[1],
                depart=at("06:00") + rng.randint(0, 600) * 1000,
                speed=rng.choice([40, 60, 100, 140, 160]),
                length=rng.choice([30, 200, 750]),
                braking=rng.choice([0.15, 0.3, 0.6, 0.6, 0.9]),
                acceleration=rng.choice([0.15, 0.4, 0.9]),
                stops=tuple(Stop(at=post, dwell=rng.choice([30_000, 300_000])) for post in calls),
            )
        )
    return Scenario(posts=bare.posts, sections=bare.sections, trains=tuple(trains))


@pytest.mark.parametrize("seed", range(40))
def test_there_is_no_violation_and_nothing_stuck(seed):
    scenario = some_line(seed)
    assert [problem.text for problem in problems(scenario) if not problem.warning] == []
    result = trial(draw(catalogue.expand(scenario), seed))
    assert (result.cause, result.text) == ("", "")
