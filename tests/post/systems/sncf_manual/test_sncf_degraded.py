"""Occupied sections and failures (art. 6 to 15, 18)."""

from itertools import pairwise

import pytest

from blockpost.line.clock import MINUTE
from blockpost.line.layout import Layout
from blockpost.line.scenario.load import load
from blockpost.orchestrator.chaos.trial import engines_agree
from tests.sncf import VARIANTS, authorities, play, regimes, rules, said, trains
from tests.support import action, at, fault, run

AB, BC = ("A", "B"), ("B", "C")
STALL = fault("stall", "06:02", "06:45", train="101")


def test_the_shared_case_gives_its_authorities_under_both_engines(shared):
    scenario = load(shared / "cases" / "sncf-degraded.toml")
    result = run(scenario)

    short = [authority.removeprefix("bulletin-") for authority in authorities(result, "B")]
    assert short == ["signal", "signal", "MV", "S", "S", "MV", "S", "signal", "signal"]
    assert regimes(result, "B") == ["telephone", "time-interval", "telephone", "normal"]
    assert result.verdict == "safe"
    assert engines_agree(scenario)


def test_an_enquiry_brings_no_line_clear_and_the_guard_waits():
    result = play("AB", *trains("A", "B", "06:00", "06:05"), fault("stall", "06:02", "06:10", train="101"))

    assert said(result, "occupied")[0] == "B à A - Le train n° 101 n'a pas dégagé le canton"
    assert result.of("current", purpose="line-clear")[0].t > result.of("leave", train="101")[0].t
    assert (authorities(result, "A"), regimes(result, "A")) == (["signal", "signal"], [])


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_train_enters_an_occupied_section_with_consent_and_an_mv_bulletin(variant):
    result = play("AB", *trains("A", "B", "06:00", "06:05", "07:10"), STALL, section={"variant": variant})

    assert (authorities(result, "A"), result.verdict) == (["signal", "bulletin-MV", "signal"], "safe")
    assert said(result, "announce-occupied") == ["A à B - J'annonce train n° 103 en canton occupé"]
    assert "B à A - Voie libre derrière train n° 103 porteur du bulletin MV n° 1" in said(result, "clear")
    notes = [e.row["texte"] or e.row["mention"] for e in result.of("entry", post="A")]
    assert notes.index("accord du chef de gare pour la marche à vue") < notes.index("bulletin délivré")
    pins = [event.state for event in result.of("device", device="pin")]
    assert pins == (["in", "out"] if variant == "lartigue" else [])
    assert regimes(result, "A") == []


def test_the_driver_stops_to_hand_in_his_bulletin():
    result = play("AbC", *trains("A", "C", "06:00", "06:05"), STALL)

    (handed,) = result.of("applied", article="SNCF 9")
    assert [m.kmh for m in result.of("motion", train="103") if m.t == handed.t] == [0]
    assert result.of("enter", train="103", from_="B")[0].t >= handed.t + 20_000


def test_dispatch_resumes_only_on_the_last_bulletins_number():
    stall = fault("stall", "06:02", "07:00", train="101")
    honest = play("AB", *trains("A", "B", "06:00", "06:05", "06:10"), stall)
    last = honest.of("telephone", code="clear", train="105")[0]
    misquoted = action("B", f"0:0:{last.t / 1000 - 3}", "say", number=1, instead=True)
    result = play("AB", *trains("A", "B", "06:00", "06:05", "06:10"), stall, misquoted)

    clears = result.of("telephone", code="clear")
    assert [(e.train, e.quotes) for e in clears][-3:] == [("103", 1), ("105", 1), ("105", 2)]
    reopened = result.of("signal", signal="to-B", aspect="clear")[1:]
    assert [event.t > clears[-1].t for event in reopened] == [True]


def test_a_train_at_sight_stops_short_of_a_stalled_one():
    result = play("AB", *trains("A", "B", "06:00", "06:05"), STALL)

    assert result.of("wait", train="103", text="train 101 ahead of it")
    assert (result.verdict, result.of("accident")) == ("safe", [])


def test_the_same_train_at_line_speed_hits_it_and_the_checker_says_so():
    instead = action("A", "06:00", "bulletin", code="S", instead=True)
    result = play("AB", *trains("A", "B", "06:00", "06:05"), STALL, instead)

    assert rules(result)[:3] == ["s-without-line-clear", "two-trains", "collision"]
    assert [event.breach for event in result.of("move")] == ["SNCF 11"]


@pytest.mark.parametrize("variant", VARIANTS)
def test_telephone_block_is_substituted_worked_and_given_up(variant):
    timetable = trains("A", "C", "06:00", "06:20", "06:40", "07:20")
    result = play(
        "AbC", *timetable, fault("apparatus", "06:00", "07:00", section=BC), section={"variant": variant}
    )

    first = "bulletin-S" if variant == "nantes-bordeaux" else "bulletin-MV"
    assert authorities(result, "B") == ["signal", first, "bulletin-S", "signal"]
    assert (regimes(result, "B"), result.verdict) == (["telephone", "normal"], "safe")
    assert said(result, "substitute")[0].startswith(
        "B à C - Cantonnement téléphonique substitué au block sur voie 1 à 6 h "
    )
    assert "B à C - J'annonce train n° 105" in said(result, "announce")
    assert "C à B - Voie libre derrière train n° 105" in said(result, "clear")
    assert said(result, "resume")[0].startswith("B à C - Service normal du block repris sur voie 1 à 7 h ")


@pytest.mark.parametrize(
    ("kind", "mode"), [("semaphore", "closed"), ("semaphore", "open"), ("instrument", "stuck")]
)
def test_a_faulty_semaphore_or_lock_also_means_telephone_block(kind, mode):
    broken = fault(kind, "05:59", "07:00", post="B", toward="C", mode=mode)
    result = play("AbC", *trains("A", "C", "06:00", "06:20", "06:40", "07:20"), broken)

    assert (regimes(result, "B"), result.verdict) == (["telephone", "normal"], "safe")
    assert authorities(result, "B")[2:] == ["bulletin-S", "signal"]
    assert bool(result.of("device", device="flag")) == (mode == "open")
    assert result.outcome.hits[0]


def test_a_line_clear_that_comes_too_soon_holds_until_the_technician_has_been():
    spurious = fault("instrument", "06:04", "06:05", post="B", toward="C", mode="spurious")
    result = play("AbC", *trains("A", "C", "06:00", "06:06", "06:50"), spurious)

    assert authorities(result, "B") == ["signal", "bulletin-MV", "signal"]
    called, resumed = result.of("regime", post="B")
    assert result.of("current", from_="C", purpose="line-clear", delivered=True)[0].t < resumed.t
    assert resumed.t - called.t > 19 * MINUTE


def test_a_line_clear_given_in_error_is_an_irregularity_and_no_failure():
    slip = action("C", "06:04:30", "line-clear")
    result = play("AbC", *trains("A", "C", "06:00", "06:30"), slip, section={"variant": "ouest"})

    assert said(result, "slip") == ["C à B - Voie libre rendue par erreur"]
    assert result.of("applied", article="SNCF 18", noticed=True, post="B")
    assert (authorities(result, "B"), regimes(result, "B")) == (["signal", "bulletin-MV"], [])


def test_the_station_masters_spare_the_reconnaissance():
    result = play("AbC", *trains("A", "C", "06:00", "06:30"), fault("apparatus", "06:00", section=AB), km=1)

    assert authorities(result, "A") == ["signal", "bulletin-S"]
    assert said(result, "last-sent")[0] == (
        "A à C - Dernier train expédié vers C est train n° 101 à 6 h 00 m. "
        "Prochain train pourra-t-il être expédié sans ordre de marche à vue entre les postes A et B ?"
    )
    assert said(result, "last-received")[0] == (
        "C à A - Dernier train reçu de A est bien train n° 101 à 6 h 01 m. "
        "Prochain train pourra être expédié sans ordre de marche à vue entre les postes A et B"
    )


def test_they_cannot_while_a_train_is_between_the_stations():
    faults = fault("apparatus", "06:00", section=AB), fault("stall", "06:06", "06:20", train="101")
    result = play("AbC", *trains("A", "C", "06:00", "06:30"), *faults)

    assert said(result, "not-received")
    assert authorities(result, "A") == ["signal", "bulletin-MV"]


def test_an_intermediate_post_gets_the_assurance_through_a_station():
    asks = action("B", "06:20", "say", toward="C", code="ask-assurance")
    result = play("AbC", *trains("A", "C", "06:00", "06:30"), fault("apparatus", "06:00", section=BC), asks)

    assert said(result, "assurance") == ["A à B - Le canton entre les postes B et C est libre"]
    assert (authorities(result, "B"), result.verdict) == (["signal", "bulletin-S"], "safe")


def both_dead(apparatus_until, telephone_until, *times, **keys):
    faults = [
        fault("apparatus", "06:00", apparatus_until, section=AB),
        fault("telephone", "06:00", telephone_until, section=AB),
    ]
    return play("AB", *trains("A", "B", *times), *faults, km=3, **keys)


def test_with_both_circuits_dead_trains_follow_at_the_usual_interval():
    result = both_dead(None, None, "06:00", "06:01", "06:02", "06:03")

    assert authorities(result, "A") == ["signal", *["bulletin-MV"] * 3]
    usual = Layout(result.outcome.scenario).usual_ms("A", "B", "103", at_sight=True)
    assert all(usual <= b.t - a.t < usual + MINUTE for a, b in pairwise(result.of("enter")[1:]))


@pytest.mark.parametrize(
    ("apparatus", "telephone", "passes", "third"),
    [
        ("06:30", "06:30", ["normal"], "signal"),
        ("07:00", "06:30", ["telephone", "normal"], "bulletin-S"),
        ("06:30", "07:00", ["normal"], "bulletin-MV"),
    ],
    ids=["together", "telephone first", "apparatus first"],
)
def test_recovery_in_each_order(apparatus, telephone, passes, third):
    result = both_dead(apparatus, telephone, "06:00", "06:10", "06:40", "07:20")

    assert regimes(result, "A") == ["time-interval", *passes]
    assert (authorities(result, "A")[2:], result.verdict) == ([third, "signal"], "safe")


def test_with_both_circuits_dead_trains_enter_a_tunnel_15_minutes_apart():
    result = both_dead(None, None, "06:00", "06:01", "06:02", "06:03", section={"tunnel": True})

    gaps = [b.t - a.t for a, b in pairwise(result.of("enter"))]
    assert len(gaps) == 3
    assert all(15 * MINUTE <= gap < 16 * MINUTE for gap in gaps)


def test_with_the_telephone_alone_dead_the_guard_waits_for_the_apparatus():
    faults = fault("telephone", "06:00", section=AB), fault("stall", "06:02", "06:10", train="101")
    result = play("AB", *trains("A", "B", "06:00", "06:05"), *faults)

    assert result.of("telephone", code="enquiry", delivered=False)
    assert (authorities(result, "A"), regimes(result, "A")) == (["signal", "signal"], [])


@pytest.mark.parametrize("dead", [(), ("apparatus",), ("telephone",)])
def test_with_either_circuit_working_no_train_enters_an_occupied_tunnel(dead):
    faults = [fault(kind, "06:00", section=AB) for kind in dead]
    result = play("AB", *trains("A", "B", "06:00", "06:05"), STALL, *faults, section={"tunnel": True})

    assert result.of("enter", train="103")[0].t > result.of("leave", train="101")[0].t


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_restarted_post_remembers_its_train_and_reconnoitres_with_a_new_number(variant):
    kills = fault("kill", "06:05", "06:06", post="B"), fault("kill", "07:00", "07:01", post="B")
    stall = fault("stall", "06:06", "06:14", train="101")
    result = play(
        "AbC",
        *trains("A", "C", "06:00", "06:05", "06:40", "07:10"),
        *kills,
        stall,
        section={"variant": variant},
    )

    assert authorities(result, "B") == ["signal", "bulletin-MV", "signal", "bulletin-MV"]
    assert [event.number for event in result.of("bulletin", post="B")] == [1, 2]
    assert result.of("bulletin")[0].t > at("06:14")
    assert result.verdict == "safe"
