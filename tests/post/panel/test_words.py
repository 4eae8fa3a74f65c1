import re

import pytest

from blockpost.line import catalogue
from blockpost.line.events import Applied, Refusal, Wait
from blockpost.orchestrator import examples
from blockpost.orchestrator.chaos.draw import draw
from blockpost.orchestrator.debrief.french import french
from blockpost.orchestrator.exercise.exercise import STATIC
from blockpost.post.core import PostCore
from blockpost.post.panel import web
from tests.support import line, run, train

EXERCISES = ("first-train", "telephone-failure", "double-failure")


def page_texts(static):
    scripts = (file.read_text("utf-8") for path, file in static.items() if path.endswith(".js"))
    return {text for script in scripts for text in re.findall(r'\bt\("((?:[^"\\]|\\.)*)"', script)}


@pytest.mark.parametrize("static", [web.static_files(), STATIC], ids=["panel", "desk"])
def test_every_text_of_a_page_has_its_french_with_the_same_holes(static):
    words = web.french(static)

    assert len(page_texts(static)) > 200
    assert page_texts(static) - words.keys() == set()
    for english, text in words.items():
        assert set(re.findall(r"\{\w+\}", text)) <= set(re.findall(r"\{\w+\}", english)), english


def test_every_fault_and_briefing_has_its_french():
    texts = {kind.text for kind in catalogue.kinds().values()}
    for scenario in map(examples.resolve, EXERCISES):
        texts |= {scenario.name, *(" ".join(part.split()) for part in scenario.briefing.split("\n\n"))}

    assert texts - web.french(STATIC).keys() == set()


@pytest.mark.parametrize("system", ["sncb-telephone-single", "sncb-single", "sncf-manual"])
def test_what_the_guide_and_the_posts_say_under_faults_has_its_french(system, monkeypatch):
    said = set()
    follow = PostCore._follow
    monkeypatch.setattr(
        PostCore, "_follow", lambda core, advice: [said.add(advice.why), follow(core, advice)][1]
    )
    trains = [train(str(n), *("AC", "CA")[n % 3 == 0], f"06:{4 * n:02}") for n in range(1, 6)]
    for seed in range(30):
        events = run(draw(line(system, "AbC", *trains, km=3), seed, mistakes=seed % 2 == 0)).events
        said |= {event.text for event in events if isinstance(event, Applied | Refusal | Wait)}

    assert len(said) > 20
    assert {text for text in said if french(text) == text} == set()
