import re

import pytest

from blockpost.line import catalogue
from blockpost.line.events import Applied, Refusal, Violation, Wait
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
        said |= {event.text for event in events if isinstance(event, Applied | Refusal | Violation | Wait)}

    assert len(said) > 20
    assert {text for text in said if french(text) == text} == set()


def test_every_move_fault_and_mode_has_its_french():
    words, kinds = web.french(STATIC), catalogue.kinds().values()
    modes = {mode for kind in kinds for mode in kind.modes if f"{kind.name}/{mode}" not in words}
    names = {*catalogue.moves(), *modes, *(kind.name for kind in kinds)}

    assert {name for name in names if not {name, name.replace("-", " ")} & words.keys()} == set()
    assert french("throw-point is refused: x").startswith("manœuvre de l’aiguille")


def test_every_article_that_a_signaller_can_break_has_its_subject_in_french():
    # A box refuses a wrong move, and then gives its own reason.
    subjects = [text for article, text in catalogue.articles().items() if not article.startswith("RGS-III")]

    assert [text for text in subjects if french(text) == text] == []


@pytest.mark.parametrize(
    "text",
    [
        "train 1 does not stop at panel to-B of A (km 1.5)",
        "train 1 runs at 60 km/h after passing panel to-B of A (km 1.5) at stop",
        "train 1 is running toward panel from-A of B (km 9.0), unwarned, when the keys are freed",
        "train 1 waits for the panel at km 3.2",
        "at J, signal s1 clears, but the points do not lie for a route that is set",
        "train 1 is derailed at J at 30 km/h: the blades of point 2 are not home",
        "train 1 is sent the wrong way at J at 30 km/h: the points lead to track 2, not to track 1",
        "train 1 runs into train 2 at J at 30 km/h: their routes cross",
        "A hands train 3 bulletin MV 2 toward B though that number has been used",
        "A hands train 3 bulletin MV 2 toward B 2.0 min behind train 1 with no news of it; "
        "the interval is 5.0 min",
        "A opens its semaphore toward B with no line clear by telephone behind train 1, "
        "quoting bulletin MV 2",
    ],
)
def test_no_english_is_left_in_a_finding(text):
    assert not re.search(r"\b(the|is|at|of|with|to|that|their|quoting|toward)\b(?!-)", french(text))
