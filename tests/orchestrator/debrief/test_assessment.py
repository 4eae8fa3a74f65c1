import json
import re

import pytest

from blockpost.line.catalogue import kinds
from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.layout import Layout
from blockpost.orchestrator.debrief.assessment import assess
from blockpost.orchestrator.debrief.build import TEMPLATES
from blockpost.orchestrator.debrief.french import french
from tests.support import action, at, fault, line, run, train

ROBOTS_PACE_MS = 30 * SECOND
"""A robot takes a few seconds over each move, and those count too."""


def assessed(system, posts, *items):
    scenario = line(system, posts, *items)
    return assess(Layout(scenario), run(scenario).events)


def away(post, since, until):
    return action(post, since, "take-over", text="Ada"), action(post, until, "hand-back")


def test_a_breach_is_listed_with_who_made_it_and_its_article():
    moves = (action("A", "06:01", "open-signal"), action("A", "06:02", "close-signal"))

    posts = assessed("sncb-telephone", "AB", *away("A", "06:00", "06:03"), *moves)

    [breach] = posts["A"].breaches
    assert (breach.t, breach.by, breach.prevented) == (at("06:01"), "Ada", False)
    assert (breach.move, breach.article[:4]) == ("open-signal → B", "1920")
    assert (posts["A"].people, posts["B"].breaches) == (["Ada"], [])


def test_a_move_that_the_apparatus_refuses_is_told_apart():
    posts = assessed("sncb-single", "AB", *away("A", "06:00", "06:03"), action("A", "06:01", "open-signal"))

    assert [(each.article, each.prevented) for each in posts["A"].breaches] == [("RGS-II 405.1", True)]


def test_a_robots_slip_is_a_breach_even_when_it_is_no_move():
    slip = fault("mistake", "06:00", "06:10", post="B", mistake="tail-lamp")
    items = (train("1", "A", "B", "06:00"), fault("divide", "06:02", "06:30", train="1"), slip)

    posts = assessed("sncb-telephone", "AB", *items)

    assert [each.why for each in posts["B"].breaches] == ["does not look for the tail lamp"]


def test_the_time_to_notice_runs_from_the_first_call_that_goes_unanswered():
    dead = fault("telephone", "05:00", "06:10", section=("A", "B"))

    posts = assessed("sncb-telephone", "AB", train("1", "A", "B", "06:00"), dead)

    caller, called = posts["A"].faults[0], posts["B"].faults[0]
    assert at("05:59") <= caller.showed < at("06:00")
    assert 20 * SECOND <= caller.taken_ms <= 2 * MINUTE
    assert (called.showed, called.taken_ms) == (None, None)


def test_each_of_two_faults_is_noticed_by_its_own_sign():
    trains = [train(str(n), "A", "B", f"0{n}:00") for n in (6, 7, 8)]
    faults = [
        fault(kind, t, "09:00", section=("A", "B"))
        for kind, t in (("apparatus", "05:50"), ("telephone", "07:50"))
    ]

    first, second = assessed("sncf-manual", "AB", *trains, *faults)["A"].faults.values()

    assert at("06:00") < first.noticed < at("06:15")
    assert at("08:00") < second.noticed < at("08:15")


@pytest.mark.parametrize("system", ["sncb-telephone", "sncb-single"])
def test_a_post_that_keeps_a_train_waiting_causes_the_delay_and_those_beyond_do_not(system):
    posts = assessed(system, "ABC", train("1", "A", "C", "06:00"), *away("A", "05:58", "06:10"))

    assert posts["A"].caused_ms == pytest.approx(10 * MINUTE, abs=ROBOTS_PACE_MS)
    assert posts["A"].caused[0][0] == "1"
    assert posts["B"].caused_ms + posts["C"].caused_ms < ROBOTS_PACE_MS


@pytest.mark.parametrize("system", ["sncb-telephone", "sncb-single"])
def test_a_post_that_does_not_answer_causes_the_delay_that_its_neighbour_inherits(system):
    posts = assessed(system, "AB", train("1", "A", "B", "06:00"), *away("B", "05:58", "06:10"))

    assert posts["B"].caused_ms == pytest.approx(10 * MINUTE, abs=ROBOTS_PACE_MS)
    assert posts["A"].inherited_ms == pytest.approx(10 * MINUTE, abs=ROBOTS_PACE_MS)
    assert posts["A"].caused_ms < ROBOTS_PACE_MS


@pytest.mark.parametrize("system", ["sncb-telephone", "sncf-manual"])
def test_a_post_that_holds_one_train_causes_the_delay_of_the_train_behind(system):
    trains = (train("1", "A", "C", "06:00"), train("3", "A", "C", "06:10"))

    posts = assessed(system, "AbC", *trains, *away("B", "06:00", "06:15"))

    assert dict(posts["B"].caused)["3"] == pytest.approx(5 * MINUTE, abs=ROBOTS_PACE_MS)
    assert posts["A"].caused_ms < ROBOTS_PACE_MS


@pytest.mark.parametrize(
    "cause",
    [
        fault("stall", "06:02", "06:20", train="1"),
        fault("telephone", "06:08", "06:20", section=("A", "B")),
        fault("kill", "06:08", "06:20", post="B"),
    ],
    ids=lambda cause: cause.kind,
)
def test_a_wait_that_no_signaller_could_end_is_inherited(cause):
    posts = assessed(
        "sncb-telephone", "AB", train("1", "A", "B", "06:00"), train("3", "A", "B", "06:10"), cause
    )

    assert posts["A"].inherited_ms > 9 * MINUTE
    assert posts["A"].caused_ms + posts["B"].caused_ms < ROBOTS_PACE_MS


def test_every_text_of_the_page_and_every_kind_of_fault_has_its_french():
    own = json.loads((TEMPLATES.parent / "french.json").read_text("utf-8"))
    texts = re.findall(r'_\("([^"]+)"', (TEMPLATES / "debrief.html").read_text("utf-8"))

    assert len(texts) > 30
    assert [text for text in texts if text not in own] == []
    assert [kind.text for kind in kinds().values() if french(kind.text) == kind.text] == []


def test_a_sentence_is_put_into_french_around_its_names():
    assert french("leaves Eeklo for Gent, 2 min late") == "part de Eeklo pour Gent, 2 min de retard"
    assert french("Anything else {x}") == "Anything else {x}"
