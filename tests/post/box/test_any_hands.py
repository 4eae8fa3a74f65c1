"""Whatever a person does at the frame, the interlocking holds and the robot can carry on."""

from random import Random

import pytest
from msgspec.structs import replace

from blockpost.line.catalogue.box import MOVES
from blockpost.orchestrator.chaos.draw import draw
from blockpost.orchestrator.chaos.trial import trial
from blockpost.orchestrator.examples import resolve
from blockpost.post.box.workings import WORKINGS as FITTED
from tests.boxes import WORKINGS, Cabin, down, station
from tests.support import train


def meddle(working, seed, moves):
    rng = Random(seed)
    cabin = Cabin(station(working, down(depart="05:53"), train("2", "B", "A", "05:54"), down("3", "06:10")))
    cabin.work(rng.randrange(420), "take-over")
    view = cabin.view
    parts = [*view["points"]] * 3 + [*view["routes"], *view["sketch"]["starts"], "", "z1", "nonsense"]
    for _ in range(150):
        do, part = rng.choice(moves), rng.choice(parts)
        if "press-taster" in moves and rng.random() < 0.8:
            cabin.do("press-taster", part)
        cabin.do(do, part, code=rng.choice(("", "normal", "reverse", "0", "mains")))
        cabin.wait(rng.choice((0, 0, 1, 5)))
    return cabin.finish()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("working", WORKINGS[1:])
def test_random_levers_with_the_seals_intact_are_safe_and_the_robot_clears_up(working, seed):
    done = meddle(working, seed, sorted(FITTED[working].moves))
    assert (done.outcome.violations, done.outcome.arrived) == ((), 3)


@pytest.mark.parametrize("working", WORKINGS)
def test_no_move_on_any_part_breaks_the_post(working):
    done = meddle(working, 1, sorted(MOVES))
    assert len(done.of("move")) > 150


@pytest.mark.parametrize("working", WORKINGS)
def test_a_junction_comes_through_overlapping_faults(working):
    example = resolve("junction")
    posts = tuple(replace(p, box=replace(p.box, working=working)) if p.box else p for p in example.posts)
    trials = [trial(draw(replace(example, posts=posts), seed)) for seed in range(8)]
    assert [each.text for each in trials if each.cause] == []
