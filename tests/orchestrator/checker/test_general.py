import pytest

from blockpost.line.events import Accident, Bulletin, Enter, Leave, Order, Overrun, Signal, Stuck
from blockpost.line.layout import Layout
from blockpost.line.systems import SYSTEMS
from blockpost.orchestrator.checker import general
from tests.support import line, train

SINGLE, DOUBLE = "sncb-single", "sncf-manual"


def layout(system):
    trains = [train("1", "A", "B", "06:00"), train("3", "A", "B", "06:10"), train("2", "B", "A", "06:00")]
    return Layout(line(system, "AB", *trains, train("relief", "B", "A", "07:00", assists="1")))


def violations(system, *events):
    found = []
    rules = general.rules(layout(system), found.append)
    for event in events:
        for rule in rules:
            getattr(rule, f"on_{event.__struct_config__.tag}", id)(event)
    return found


def findings(system, *events):
    return [(found.rule, found.article) for found in violations(system, *events)]


def down(name, authority="signal", **keys):
    return Enter(0, name, "A", "B", authority, **keys)


def up(name, authority="signal", **keys):
    return Enter(0, name, "B", "A", authority, **keys)


def test_every_system_has_its_articles_in_its_own_rulebook():
    for name, system in SYSTEMS.items():
        assert all(article.startswith(system.rulebook + " ") for article in general.ARTICLES[name])


@pytest.mark.parametrize(
    ("system", "article"),
    [
        ("sncb-single", "RGS-II 401"),
        ("sncb-telephone", "1920 I"),
        ("sncb-telephone-single", "1920 VIII"),
        ("sncf-manual", "SNCF 7"),
    ],
)
def test_a_second_train_in_a_section_breaks_that_systems_article(system, article):
    assert findings(system, down("1"), down("3")) == [("two-trains", article)]
    assert findings(system, down("1"), Leave(0, "1", "A", "B"), down("3")) == []


@pytest.mark.parametrize("authority", ["bulletin-S", "order", "none"])
def test_a_paper_that_does_not_say_at_sight_admits_no_second_train(authority):
    (found,) = violations(DOUBLE, down("1"), down("3", authority))
    assert (found.rule, found.trains, found.post) == ("two-trains", ("3", "1"), "A")


def test_a_train_told_to_run_at_sight_may_follow_another():
    order = Order(0, "A", "3", "to-B", "", at_sight=True)
    assert findings(DOUBLE, down("1"), down("3", "bulletin-MV")) == []
    assert findings(DOUBLE, down("1"), down("3", "permissive")) == []
    assert findings(SINGLE, down("1"), order, down("3", "order")) == []


def test_an_at_sight_order_for_another_signal_does_not_count():
    order = Order(0, "A", "3", "from-B", "", at_sight=True)
    assert findings(DOUBLE, down("1"), order, down("3", "order")) == [("two-trains", "SNCF 7")]


def test_the_train_behind_one_that_runs_at_sight_needs_its_own_authority():
    events = [down("1"), down("3", "bulletin-MV"), Leave(0, "1", "A", "B"), down("5")]
    assert findings(DOUBLE, *events) == [("two-trains", "SNCF 7")]


def test_nord_spacing_is_left_to_its_own_rules_but_opposing_trains_are_not():
    assert findings("nord-automatic", down("1"), down("3")) == []
    assert findings("nord-automatic", down("1"), up("2", wrong_line=True)) == [("opposing-trains", "Nord I")]


def test_trains_may_pass_on_a_double_line_only_on_their_own_tracks():
    assert findings(DOUBLE, down("1"), up("2")) == []
    assert findings(DOUBLE, down("1"), down("3", "order", wrong_line=True)) == []
    assert findings(DOUBLE, down("1"), up("2", wrong_line=True)) == [("opposing-trains", "SNCF 17")]


def test_only_its_relief_engine_may_go_in_against_a_train():
    assert findings(SINGLE, down("1"), up("2", "bulletin-MV")) == [("opposing-trains", "RGS-II 401")]
    assert (
        findings(SINGLE, down("1"), Bulletin(0, "B", "relief", "MV", 1, "A"), up("relief", "bulletin-MV"))
        == []
    )


@pytest.mark.parametrize(
    "first", [[Signal(0, "A", "to-B", "clear")], [Order(0, "A", "1", "to-B", "")], [down("1")]]
)
@pytest.mark.parametrize(
    "second",
    [Signal(0, "B", "to-A", "clear"), Order(0, "B", "2", "to-A", ""), Bulletin(0, "B", "2", "S", 1, "A")],
)
def test_a_single_line_is_never_given_both_ways(first, second):
    assert findings(SINGLE, *first, second) == [("opposing-authorities", "RGS-II 401")]
    assert findings(DOUBLE, *first, second) == []


def test_an_authority_ends_with_its_signal_or_its_train():
    other_way = Signal(0, "B", "to-A", "clear")
    closed = [Signal(0, "A", "to-B", "clear"), Signal(0, "A", "to-B", "stop")]
    used = [Order(0, "A", "1", "to-B", ""), down("1", "order"), Leave(0, "1", "A", "B")]
    assert findings(SINGLE, *closed, *used, other_way) == []


def test_a_signal_passed_at_stop_is_a_violation_unless_it_was_put_back_too_late():
    passed, late = Overrun(0, "1", "B", "from-A", False), Overrun(0, "1", "A", "to-B", True)
    assert findings(DOUBLE, passed, late) == [("passed-at-stop", "SNCF 5")]
    assert general.notice(layout(DOUBLE), passed) is None
    assert general.notice(layout(DOUBLE), late).text == (
        "signal to-B at A was put back too late for train 1 to stop"
    )


def test_accidents_are_violations():
    assert findings(
        DOUBLE,
        Accident(0, "collision", "3", "A", "B", 40, "1"),
        Accident(0, "collision", "2", "B", "A", 40, "1"),
        Accident(0, "derailment", "1", "B", "B", 40),
        Accident(0, "misroute", "1", "B", "B", 40),
    ) == [
        ("collision", "SNCF 7"),
        ("collision", "SNCF 17"),
        ("derailment", "RGS-III 101"),
        ("misroute", "RGS-III 101"),
    ]


def test_a_stuck_train_is_reported_with_what_it_waits_for():
    (found,) = violations(SINGLE, Stuck(0, "1", "A", "B", "the line from A to B"))
    assert (found.rule, found.text, found.article) == (
        "stuck",
        "train 1 waits for the line from A to B",
        "RGS-II 418",
    )
