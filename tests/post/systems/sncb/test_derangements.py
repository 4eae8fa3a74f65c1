"""Art. 418-423. Train 3020 is released at 05:59, leaves A at 06:00 and is out at B at 06:03:54."""

import pytest

from blockpost.line.scenario.schema import Action
from tests.post.systems.sncb.stage import (
    DOWN,
    NEXT,
    SECTION,
    UP,
    assert_all_well,
    by_hand,
    exchanges,
    field,
    mistake,
    noticed,
    regimes,
    said,
    single,
)
from tests.support import action, at, fault, train


def authorities(result):
    return [event.authority for event in result.of("enter")]


def test_419a_a_release_sent_in_error_is_kept_for_the_next_train():
    result = single(action("B", "06:10", "release"), NEXT)

    for post in SECTION:
        assert exchanges(result, post)[0] == ("Déblocage par erreur", "", "Compris")
    assert [event.state for event in result.of("device", device="immobiliser")] == ["on", "off"]
    assert (len(result.of("current", purpose="release")), by_hand(result)) == (1, [])
    assert_all_well(result)


def test_419a_a_release_sent_in_error_is_given_back_for_an_opposing_train():
    result = single(action("B", "06:10", "release"), UP)

    assert [event.aspect for event in result.of("signal", signal="to-B")] == ["clear", "stop"]
    assert by_hand(result) == [("B", "D", "white")]
    assert_all_well(result)


def test_419a_a_release_sent_in_error_does_not_hold_back_d_for_the_last_train():
    freed = single(DOWN).of("current", purpose="clear")[0].t
    result = single(DOWN, UP, Action(at=freed + 500, post="B", do="release"), end=at("08:00"))

    assert ("D", "3020", "Dz") in exchanges(result, "A")
    assert_all_well(result)


def test_419a_a_receiver_that_turns_white_of_itself_is_blocked_by_hand():
    result = single(field("A", "R", "spurious", "06:10"), NEXT)

    assert said(result)[:2] == [("A", "error?"), ("B", "no-release")]
    assert by_hand(result) == [("A", "R", "red"), ("A", "T", "red"), ("A", "T", "white")]
    assert noticed(result)[0] == ("A", "RGS-II 419a")
    assert_all_well(result)


def test_419a_the_signal_is_not_swung_against_a_coming_train():
    result = single(DOWN, field("B", "R", "spurious", "06:01"))

    assert result.of("device", device="immobiliser")[0].t < at("06:01:10")
    assert result.of("signal", signal="to-A")[0].t > result.of("leave")[0].t
    assert_all_well(result)


@pytest.mark.parametrize(
    "cause",
    [field("A", "R", "stuck", "05:58", "06:10"), fault("apparatus", "05:58", "06:10", section=SECTION)],
    ids=["field", "circuit"],
)
def test_419b_a_receiver_that_stays_red_means_telephone_block(cause):
    result = single(DOWN, UP, cause)

    assert noticed(result) == [("A", "RGS-II 419b")]
    assert regimes(result, "A") == regimes(result, "B") == ["telephone", "normal"]
    assert authorities(result) == ["order", "signal"]
    assert ("C", "3020", "Cz") in exchanges(result, "B")
    assert result.of("regime", regime="normal")[0].t > at("06:10")
    assert_all_well(result)


BY_HAND = {
    "419c": (field("A", "R", "stuck", "05:59:30", "06:10"), "red"),
    "420a": (field("B", "T", "stuck", "05:58", "06:00"), "red"),
    "420b": (field("A", "T", "stuck", "05:59:30", "06:02"), "red"),
    "420c-own": (field("B", "T", "stuck", "06:02", "06:10"), "white"),
    "420c-neighbour": (field("A", "T", "stuck", "06:02", "06:10"), "white"),
    "421a": (field("B", "C", "stuck", "05:58", "06:01"), "red"),
    "421b": (field("B", "C", "stuck", "06:02", "06:10"), "white"),
    "422b": (field("B", "D", "stuck", "06:02", "06:04:05"), "white"),
}


@pytest.mark.parametrize("case", BY_HAND)
def test_a_stuck_field_is_unsealed_and_worked_by_hand(case):
    cause, colour = BY_HAND[case]
    result = single(DOWN, UP, cause)

    assert noticed(result) == [(cause.post, f"RGS-II {case[:4]}")]
    assert by_hand(result) == [(cause.post, cause.field, colour)]
    for post in SECTION:
        assert (f"Déplombage {cause.field}", "", "Compris") in exchanges(result, post)
    assert [event.state for event in result.of("device", device=f"seal-{cause.field}")] == [
        "broken",
        "intact",
    ]
    assert (regimes(result, "A"), authorities(result)) == ([], ["signal", "signal"])
    assert result.outcome.hits[0]
    assert_all_well(result)


def test_420c_a_forgotten_control_field_is_blocked_when_asked_for():
    result = single(DOWN, action("B", "06:03", "take-over"), *_all_but_the_control_field())

    assert ("A", "control?") in said(result)
    assert by_hand(result) == []
    assert_all_well(result)


def _all_but_the_control_field():
    moves = [("06:04:30", "close-home", {}), ("06:04:35", "disarm", {}), ("06:04:40", "ring", {"code": "D"})]
    return [action("B", t, do, **keys) for t, do, keys in (*moves, ("06:06:30", "hand-back", {}))]


def test_421a_a_forgotten_receiver_is_blocked_when_asked_for():
    result = single(DOWN, mistake("A", "forgotten-step"))

    asked = result.of("telephone", code="receiver?")[0]
    assert 0 < result.of("current", purpose="entry")[0].t - asked.t < 10_000
    assert (noticed(result), by_hand(result)) == ([("B", "RGS-II 421a")], [])
    assert_all_well(result)


def test_422a_a_trigger_that_stays_white_means_telephone_block():
    result = single(DOWN, UP, field("B", "D", "stuck", "06:02", "06:30"))

    assert noticed(result) == [("B", "RGS-II 422b"), ("B", "RGS-II 422a")]
    for post in SECTION:
        assert ("Déclencheur dérangé", "", "Compris") in exchanges(result, post)
    assert authorities(result) == ["signal", "order"]
    assert_all_well(result)


def test_423_with_the_bell_dead_c_and_d_go_by_telephone():
    result = single(DOWN, fault("bell", "05:58", section=SECTION))

    assert [row[0] for row in exchanges(result, "B")] == ["A", "C", "D"]
    assert (noticed(result)[0], regimes(result, "A")) == (("A", "RGS-II 423"), [])
    assert_all_well(result)


@pytest.mark.parametrize(("name", "strokes"), [("3020", "2-2-3-10-2-10"), ("Relief", "2-2-10-1")])
def test_423_with_the_telephone_dead_the_announcements_go_by_taster(name, strokes):
    result = single(train(name, "A", "B", "06:00"), fault("telephone", "05:58", section=SECTION))

    assert [bell.rhythm for bell in result.of("bell")[:2]] == [strokes, "2-4"]
    assert exchanges(result, "B") == [("A", name, "B"), ("D", name, "Dz")]
    assert authorities(result) == ["signal"]
    assert_all_well(result)


def test_423_with_bell_and_telephone_dead_the_line_is_held():
    result = single(DOWN, *(fault(kind, "05:58", "06:30", section=SECTION) for kind in ("bell", "telephone")))

    assert regimes(result, "A") == ["held", "normal"]
    assert result.of("enter")[0].t > at("06:30")
    assert_all_well(result)


def test_423_a_lever_lock_that_holds_is_unsealed():
    result = single(DOWN, fault("lever-lock", "05:58", post="A", toward="B", mode="stuck"))

    assert (noticed(result), by_hand(result)) == ([("A", "RGS-II 423")], [("A", "lever", "free")])
    assert result.of("telephone", code="unseal")[0].text == "Je déplombe : levier."
    assert ("Déplombage levier", "", "Compris") in exchanges(result, "B")
    assert_all_well(result)


def test_423_a_lever_lock_that_does_not_catch_gets_the_immobilising_device():
    result = single(DOWN, NEXT, fault("lever-lock", "05:58", "06:10", post="A", toward="B", mode="loose"))

    assert noticed(result) == [("A", "RGS-II 423")]
    assert [event.state for event in result.of("device", device="immobiliser")] == ["on", "off"]
    assert_all_well(result)


@pytest.mark.parametrize(
    "hidden",
    [
        fault("interlock", "05:58", post="A", toward="B", part="405.3"),
        fault("lever-lock", "05:58", post="B", toward="A", mode="loose"),
    ],
    ids=["interlock", "lever-lock"],
)
def test_a_trial_current_says_nothing_of_the_mechanical_locks(hidden):
    result = single(DOWN, UP, fault("apparatus", "05:58", "06:10", section=SECTION), hidden)

    assert authorities(result) == ["order", "signal"]
    assert_all_well(result)


def test_an_unsealing_announced_and_not_made_does_not_serve_for_a_later_one():
    early = action("B", "05:58", "announce", code="unseal", part="T")
    result = single(DOWN, NEXT, early, field("B", "T", "stuck", "06:15", "06:20"))

    assert exchanges(result, "A").count(("Déplombage T", "", "Compris")) == 2
    assert_all_well(result)


def test_two_releases_that_cross_are_put_right_by_telephone():
    result = single(action("A", "06:10", "release"), action("B", "06:10", "release"), NEXT)

    assert result.of("window", field="R") == []
    assert regimes(result, "A") == ["telephone", "normal"]
    assert_all_well(result)


@pytest.mark.parametrize("clock", ["05:58", "05:59:30", "06:02"])
@pytest.mark.parametrize("name", "RTDC")
@pytest.mark.parametrize("post", SECTION)
def test_any_field_that_moves_of_itself_is_put_right(post, name, clock):
    assert_all_well(single(DOWN, UP, field(post, name, "spurious", clock)))


def test_a_field_that_moves_while_the_return_is_on_offer_is_put_right():
    causes = (
        fault("apparatus", "05:58", "06:04", section=SECTION),
        fault("telephone", "06:05:05", "06:16", section=SECTION),
    )
    result = single(DOWN, UP, *causes, field("A", "C", "spurious", "06:13"))

    assert result.of("telephone", code="resume", from_="A")[0].t < at("06:13")
    assert result.of("refused") == []
    assert_all_well(result)


def test_a_stuck_field_that_no_train_needs_changes_nothing():
    assert single(DOWN, field("B", "R", "stuck", "05:58", "06:10")).outcome.hits == (0,)
