"""People at the post: the guide, refusals, breaches and mistakes."""

from random import Random

import pytest
from msgspec.structs import replace

from blockpost.line.catalogue.sncf_manual import MOVES
from blockpost.line.scenario.schema import Action, Period
from blockpost.orchestrator.engines.memory import MemoryEngine
from blockpost.orchestrator.simulation import Simulation
from blockpost.post.systems.sncf_manual.formulas import GUARDS
from tests.sncf import VARIANTS, authorities, play, random_line, regimes, rules, sncf, trains
from tests.support import Run, action, at, fault, run

AB, BC = ("A", "B"), ("B", "C")
STALL = fault("stall", "06:02", "06:45", train="101")


def follow_the_guide(scenario, post, until):
    events = []
    simulation = Simulation(scenario, events.extend)
    engine = MemoryEngine(simulation.layout)
    for t in range(simulation.layout.start, at(until), 8_000):
        # Closing what is not open changes nothing, and brings the post's clock up to date.
        simulation.add_action(Action(at=t, post=post, do="close-home"))
        engine.run(simulation, t)
        view = engine.cores[post].view()
        if view["holder"] and view["advice"]:
            move = view["advice"]["move"]
            assert move["do"] in view["sides"][move["toward"]]["moves"]
            simulation.add_action(Action(at=t + 1, post=post, **move))
    engine.run(simulation)
    return Run(events, simulation.close())


@pytest.mark.parametrize("variant", ["sncf", "nantes-bordeaux", "lartigue"])
def test_a_person_takes_over_in_mid_procedure_and_the_guide_sees_him_through(variant):
    faults = (
        fault("apparatus", "06:00", "07:00", section=BC),
        fault("telephone", "06:30", "06:50", section=BC),
    )
    taking = action("B", "06:10:05", "take-over", text="Odile")
    timetable = trains("A", "C", "06:00", "06:12", "06:28", "06:40", "07:10")
    result = follow_the_guide(
        sncf("AbC", *timetable, *faults, taking, section={"variant": variant}), "B", "07:25"
    )

    assert (result.verdict, result.outcome.arrived) == ("safe", 5)
    assert regimes(result, "B")[:2] == ["telephone", "time-interval"]
    assert authorities(result, "B")[-1] == "signal"
    assert [event for event in result.of("move") if event.breach] == []
    assert {event.move.do for event in result.of("refused")} == {"close-home"}


@pytest.mark.parametrize(
    ("do", "keys", "post", "article"),
    [
        ("open-signal", {}, "A", "SNCF 4"),
        ("open-signal", {"part": "distant"}, "A", "SNCF 4"),
        ("close-signal", {"part": "arm"}, "A", "SNCF 4"),
        ("line-clear", {}, "B", "SNCF 4"),
        ("dial", {"code": "send"}, "B", "SNCF 4"),
        ("pin", {}, "A", "SNCF 7"),
        ("bulletin", {"code": "MV", "train": "101"}, "A", "SNCF 7"),
        ("bulletin", {"code": "X"}, "A", "SNCF 7"),
        ("unblock", {}, "B", "SNCF 12"),
        ("switch-out", {}, "B", "SNCF 19"),
        ("say", {"code": "bonjour"}, "B", ""),
    ],
)
def test_a_refused_move_names_its_article_and_changes_nothing(do, keys, post, article):
    plain, tried = (
        play("AB", *trains("A", "B", "06:00"), *more) for more in ((), (action(post, "06:02", do, **keys),))
    )

    assert [event.article for event in tried.of("refused")] == [article]
    assert [e for e in tried.events if e.__struct_config__.tag not in ("move", "refused")] == plain.events


@pytest.mark.parametrize(
    ("post", "do", "keys", "article"),
    [
        ("B", "say", {"code": "clear", "train": "101"}, "SNCF 4"),
        ("A", "say", {"code": "announce", "train": "999"}, "SNCF 11"),
        ("A", "say", {"code": "resume"}, "SNCF 12"),
        ("A", "say", {"text": "Il pleut."}, ""),
        ("A", "bulletin", {"code": "MV"}, "SNCF 6"),
        ("A", "unblock", {}, "SNCF 12"),
        ("A", "time-interval", {}, "SNCF 6"),
    ],
)
def test_a_move_that_the_iron_allows_and_the_rulebook_does_not_is_a_breach(post, do, keys, article):
    result = play("AB", *trains("A", "B", "06:00", "06:02"), action(post, "06:03", do, **keys))

    assert [event.breach for event in result.of("move")] == [article]
    assert result.of("refused") == []


@pytest.mark.parametrize("seed", range(30))
def test_no_sequence_of_moves_crashes_a_post(seed):
    rng, scenario = Random(seed), random_line(seed)
    if "B" in [post.id for post in scenario.posts if post.kind == "block"] and seed % 2:
        closed = (Period(at=at("06:10"), until=at("06:40")),)
        scenario = replace(
            scenario, posts=tuple(replace(p, closed=closed) if p.id == "B" else p for p in scenario.posts)
        )
    actions = []
    for _ in range(150):
        section = rng.choice(scenario.sections)
        post, toward = rng.sample((section.from_, section.to), 2)
        do = rng.choice([*MOVES, *["say"] * 10])
        code = rng.choice(list(GUARDS) if do == "say" else ["MV", "S", "send", "receive", "wait", ""])
        keys = {"toward": toward, "code": code, "train": rng.choice(("", "", "100", "101", "x"))}
        actions.append(action(post, f"06:{rng.uniform(0, 70)}", do, **keys))

    assert len(run(replace(scenario, actions=tuple(actions))).of("move")) == 150


def errs(post, mistake, *items, times=("06:00", "06:05"), variant="sncf", posts="AB"):
    slip = fault("mistake", "05:59", "07:30", post=post, mistake=mistake)
    result = play(posts, slip, *trains("A", posts[-1], *times), *items, section={"variant": variant})
    assert result.outcome.hits[0]
    return result


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_false_line_clear_gets_past_every_instrument_without_a_treadle(variant):
    result = errs("B", "false-line-clear", STALL, variant=variant)

    assert ("collision" in rules(result)) == (variant == "ouest")


def test_under_telephone_block_nothing_stops_a_false_line_clear():
    faults = fault("apparatus", "06:00", section=AB), fault("stall", "06:22", "07:00", train="103")
    slip = fault("mistake", "06:20", post="B", mistake="false-line-clear")

    assert "collision" in rules(play("AB", *trains("A", "B", "06:00", "06:20", "06:25"), *faults, slip))


@pytest.mark.parametrize(("variant", "verdict"), [("sncf", "safe"), ("ouest", "unsafe")])
def test_a_semaphore_left_open_matters_only_where_the_train_does_not_close_it(variant, verdict):
    assert errs("A", "forgotten-step", times=("06:00", "06:02"), variant=variant).verdict == verdict


def test_a_tail_lamp_not_checked_ends_in_a_collision():
    assert "collision" in rules(errs("B", "tail-lamp", fault("divide", "06:02", "07:00", train="101")))


def test_a_seal_broken_without_cause_ends_in_a_collision():
    assert "collision" in rules(errs("A", "broken-seal", STALL))


@pytest.mark.parametrize("mistake", ["wrong-train", "wrong-bulletin"])
def test_a_line_clear_with_a_wrong_number_is_not_taken(mistake):
    result = errs("B", mistake, STALL, times=("06:00", "06:05", "07:20"))

    assert result.of("applied", article="SNCF 8", noticed=True)
    assert (result.verdict, authorities(result, "A")[-1]) == ("safe", "signal")


def test_a_guard_who_takes_any_bulletin_number_resumes_too_soon():
    stalls = fault("stall", "06:02", "07:00", train="101"), fault("stall", "06:59", "07:25", train="105")
    result = errs("A", "wrong-bulletin", *stalls, times=("06:00", "06:05", "06:10"))

    assert "early-resumption" in rules(result)
