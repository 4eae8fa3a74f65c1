"""Steps out of order, and what a guard may conclude from what he has seen."""

import pytest

from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.scenario.schema import Stop
from blockpost.orchestrator.chaos.draw import draw
from blockpost.orchestrator.engines.memory import MemoryEngine
from blockpost.orchestrator.simulation import Simulation
from blockpost.post.core import PostCore
from tests.sncf import VARIANTS, authorities, play, random_line, regimes, rules, said, sncf, trains
from tests.support import action, at, fault, run, train

AB = ("A", "B")


def breaches(result):
    return [event.breach for event in result.of("move")]


def by_hand(variant, *moves, start="06:05"):
    """B makes these moves a second apart, just after the train has passed it."""
    actions = [
        action("B", f"{start}:{second}", do, toward=toward, code="".join(code))
        for second, (do, toward, *code) in enumerate(map(str.split, moves))
    ]
    keys = {"section": {"variant": variant}, "post": {"B": {"robot": False}}, "end": at("06:06")}
    result = play("AbC", *trains("A", "C", "06:00"), *actions, **keys)
    assert result.of("refused") == []
    return breaches(result)


@pytest.mark.parametrize(
    ("variant", "moves"),
    [
        ("sncf", ["close-signal C", "announce C"]),
        ("ouest", ["close-signal C", "announce C"]),
        ("le-mans-rennes", ["close-signal C"]),
        ("lartigue", ["announce C"]),
    ],
)
def test_line_clear_comes_after_the_train_is_covered_and_announced(variant, moves):
    assert by_hand(variant, *moves, "line-clear A") == [""] * (len(moves) + 1)
    for done in range(len(moves)):
        assert by_hand(variant, *moves[:done], "line-clear A")[-1] == "SNCF 4"


def test_on_nantes_bordeaux_the_telephone_comes_before_each_dial():
    covered = "close-signal C", "say C announce"

    assert by_hand("nantes-bordeaux", *covered, "say A clear", "dial A send") == [""] * 4
    assert by_hand("nantes-bordeaux", *covered, "dial A send")[-1] == "SNCF 4"
    assert by_hand("nantes-bordeaux", *covered, "dial C receive")[-1] == "SNCF 4"
    assert by_hand("nantes-bordeaux", covered[0], "say A clear")[-1] == "SNCF 4"


def test_a_train_is_not_announced_before_it_has_passed():
    assert by_hand("sncf", "close-signal C", "announce C", start="06:01") == ["", "SNCF 4"]


@pytest.mark.parametrize(("track", "article"), [(2, "SNCF 5"), (4, "")])
def test_the_garage_device_is_for_a_train_that_is_aside(track, article):
    stopping = train("1", "A", "C", "06:00", stops=(Stop(at="B", dwell=10 * MINUTE, track=track),))

    assert breaches(play("ABC", stopping, action("B", "06:08", "garage", toward="A"))) == [article]


def test_the_rod_stays_pinned_throughout_a_failure():
    items = fault("apparatus", "06:00", section=AB), action("A", "06:20", "unpin")
    result = play("AB", *trains("A", "B", "06:00"), *items, section={"variant": "lartigue"}, end=at("06:30"))

    assert breaches(result) == ["SNCF 10"]


def test_a_guard_may_not_deny_a_line_clear_that_he_gave():
    moves = (
        action("C", "06:04:30", "line-clear"),
        action("C", "06:04:30", "say", code="no-slip", instead=True),
    )
    result = play("AbC", *trains("A", "C", "06:00"), *moves, section={"variant": "ouest"})

    assert breaches(result) == ["SNCF 4", "SNCF 10.1"]


def test_the_station_master_consents_only_for_a_train_that_goes_that_way():
    asks = [action("A", "05:59", "ask-consent", train=name) for name in ("101", "2", "x")]
    result = play("AB", *trains("A", "B", "06:00"), train("2", "B", "A", "06:00"), *asks)

    assert [event.move.train for event in result.of("refused")] == ["2", "x"]


def test_calls_that_were_answered_never_count_toward_a_dead_telephone():
    calls = [action("A", f"06:1{n}", "say", code="enquiry") for n in range(3)]
    stall = fault("stall", "06:22", "06:45", train="103")
    result = play("AB", *trains("A", "B", "06:00", "06:20"), *calls, stall)

    assert len(said(result, "left")) == 3
    assert regimes(result, "A") == []
    assert [event.train for event in result.of("applied", article="SNCF 6")] == ["103"]


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_instrument_that_frees_itself_too_soon_waits_for_the_technician(variant):
    spurious = fault("instrument", "06:04", "06:05", post="B", toward="C", mode="spurious")
    result = play("AbC", *trains("A", "C", "06:00", "06:50"), spurious, section={"variant": variant})

    called, resumed = result.of("regime", post="B")
    assert resumed.t - called.t > 19 * MINUTE
    assert (authorities(result, "B"), result.verdict) == (["signal", "signal"], "safe")


def test_so_does_one_that_frees_itself_behind_a_bulletin():
    faults = (
        fault("kill", "05:59", "05:59:30", post="B"),
        fault("instrument", "06:04", "06:06", post="B", toward="C", mode="spurious"),
    )
    result = play("AbC", *trains("A", "C", "06:00", "06:50"), *faults)

    assert authorities(result, "B") == ["bulletin-MV", "signal"]
    assert said(result, "no-slip")
    assert regimes(result, "B") == ["telephone", "normal"]


def test_a_mended_semaphore_is_not_known_to_work_until_it_is_tried():
    jam = fault("semaphore", "06:00", "06:12", post="B", toward="C", mode="closed")
    result = play("AbC", *trains("A", "C", "06:30"), jam)

    tried = next(e.t for e in result.of("current", purpose="test") if e.t > jam.until)
    assert tried < result.of("regime", regime="normal")[0].t < tried + MINUTE


def test_the_station_masters_can_spare_the_reconnaissance_after_an_interruption():
    items = *trains("A", "C", "06:00", "06:30"), fault("kill", "06:15", "06:16", post="B")
    asks = action("B", "06:20", "say", toward="C", code="ask-assurance")

    assert authorities(play("AbC", *items), "B") == ["signal", "bulletin-MV"]
    assert authorities(play("AbC", *items, asks), "B") == ["signal", "signal"]


def test_an_mv_into_a_tunnel_is_caught_though_the_guard_never_asked():
    moves = [
        action("A", "05:59:30", "route", train="101"),
        action("A", "06:01", "close-signal"),
        action("A", "06:06", "route", train="103"),
        action("A", "06:20", "bulletin", code="MV"),
    ]
    items = *trains("A", "B", "06:00", "06:05"), fault("stall", "06:02", "06:45", train="101"), *moves
    result = play("AB", *items, section={"tunnel": True}, post={"A": {"robot": False}}, end=at("06:25"))

    assert (rules(result), breaches(result)[-1]) == (["mv-into-tunnel"], "SNCF 15")


def test_when_the_telephone_is_back_line_clear_is_given_behind_the_last_mv_to_have_come():
    faults = fault("apparatus", "06:00", section=AB), fault("telephone", "06:00", "06:32", section=AB)
    result = play(
        "AB",
        *trains("A", "B", "06:00", "06:10", "06:30"),
        *faults,
        fault("stall", "06:33", "06:50", train="105"),
    )

    heard = [(e.code, e.train, e.quotes) for e in result.of("telephone", from_="B", delivered=True)]
    assert heard[:2] == [("clear", "103", 1), ("occupied", "105", 0)]
    assert heard.count(heard[0]) == 1
    assert (result.verdict, result.of("applied", article="SNCF 8", noticed=True)) == ("safe", [])


def test_such_a_repeat_is_no_surprise_to_a_guard_who_had_it_the_first_time():
    faults = fault("apparatus", "06:00", section=AB), fault("telephone", "06:39", "06:42", section=AB)
    stalls = fault("kill", "06:09", "06:10", post="A"), fault("stall", "06:42", "06:55", train="105")
    result = play("AB", *trains("A", "B", "06:00", "06:12", "06:40"), *faults, *stalls)

    assert len(result.of("telephone", code="clear", train="103", delivered=True)) == 2
    assert (result.verdict, result.of("applied", article="SNCF 8", noticed=True)) == ("safe", [])


def test_the_guide_never_asks_for_a_breach(monkeypatch):
    follow, judged = PostCore._follow, set()

    def judge(post, advice):
        if advice.move.toward and not advice.mistake:
            judged.add(post.sides[advice.move.toward].breach(advice.move))
        return follow(post, advice)

    monkeypatch.setattr(PostCore, "_follow", judge)
    for seed in range(40):
        run(draw(random_line(seed), seed))

    assert judged == {""}


def test_nantes_bordeaux_registers_its_announcements_and_line_clears():
    result = play("AB", *trains("A", "B", "06:00"), section={"variant": "nantes-bordeaux"})

    for post in AB:
        assert [e.row["texte"] for e in result.of("entry", post=post) if e.row["texte"]] == [
            "A à B - J'annonce train n° 101",
            "B à A - Voie libre derrière train n° 101",
        ]


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_trace_and_the_panel_agree_on_the_windows(variant):
    events, seen = [], set()
    simulation = Simulation(
        sncf("AbC", *trains("A", "C", "06:00"), section={"variant": variant}), events.extend
    )
    engine, views = MemoryEngine(simulation.layout), []
    for t in range(at("06:00"), at("06:10"), 50 * SECOND):
        engine.run(simulation, t)
        views += [(t, way, side["windows"]) for way, side in engine.cores["B"].view()["sides"].items()]
    engine.run(simulation)
    simulation.close()

    changes = [e for e in events if e.__struct_config__.tag == "window" and e.post == "B"]
    for t, toward, windows in views:
        traced = {e.field: e.colour for e in changes if e.toward == toward and e.t <= t}
        assert windows == {"line": "white", "announcement": "white"} | traced
        seen.add(windows["line"])
    assert seen == {"white", "red"}
