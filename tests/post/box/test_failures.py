"""The robot finds each failure by its symptoms, and applies the rulebook's remedy."""

import pytest

from blockpost.line.scenario.schema import Stop
from tests.boxes import Cabin, articles, down, fails, rows, states, station
from tests.support import fault, run, train

UP = train("2", "B", "A", "06:00")
"""It crosses train 1, so that both tracks and both positions of each point are needed."""

# The working, the fault, the articles that must be applied, and how the trains get by.
CASES = [
    ("mechanical", fails("point", "2", "jammed"), "103 226 105 243", "order"),
    ("mechanical", fails("point", "2", "obstructed"), "103", "signal"),
    ("mechanical", fails("point-lock", "1"), "104 103 105 243", "order"),
    ("mechanical", fails("box-signal", "from-A", "stop"), "105 243", "order"),
    ("mechanical", fails("box-lamp", "from-A", "stop"), "129", "signal"),
    ("electric-locks", fails("point", "2", "rod"), "111 108 243", "order"),
    ("electric-locks", fails("point-lock", "1"), "109 243", "order"),
    ("electric-locks", fails("track-circuit", "z2"), "110 112 244", "seal"),
    ("electric-locks", fails("detection", "1", "contact"), "111 243", "seal"),
    ("electric-locks", fails("route", "in-A-1", "coupling"), "112 243", "seal"),
    ("electric-locks", fails("box-pedal", "p-1a"), "114 244", "seal"),
    ("electric-locks", fails("box-bell", mode="invitation"), "115 243", "signal"),
    ("electric-locks", fails("box-bell", mode="detection"), "116 243", "signal"),
    ("electric-locks", fails("box-signal", "from-A", "stop"), "117 243", "order"),
    ("electric-locks", fails("box-signal", "from-A", "open"), "118 244", "signal"),
    ("electric-locks", fails("box-lamp", "from-A", "proceed"), "130", "signal"),
    ("electromechanical", fails("point", "2", "jammed"), "232 211 232bis 236 243", "order"),
    ("electric", fails("point", "2", "obstructed"), "232 211", "signal"),
    ("electric", fails("point", "2", "fuse"), "232 233", "signal"),
    ("electric", fails("point", "2", "rod"), "232 233 232bis 236 243", "order"),
    ("electric", fails("detection", "1", "fuse"), "232 233", "signal"),
    ("electric", fails("detection", "1", "contact"), "232 233 232bis 236 243", "order"),
    ("electric", fails("trailing", "1"), "234 232bis 243", "order"),
    ("electric", fails("track-circuit", "z2"), "235 240 244", "seal"),
    ("electric", fails("route", "in-A-1", "coupling"), "236 226 243", "order"),
    ("electric", fails("box-signal", "from-A", "check"), "237 239 243", "seal"),
    ("electric", fails("box-lamp", "from-A", "stop"), "133", "signal"),
    ("electric", fails("route", "in-A-1", "release"), "238 239 244", "seal"),
    ("electric", fails("diagram", mode="lamp"), "241", "signal"),
    ("electric", fails("diagram", mode="dark"), "254bis 243", "signal"),
    ("route-handles", fails("point", "2", "selector"), "210 243", "signal"),
    ("all-relay", fails("box-signal", "from-A", "stop"), "236 221 243", "order"),
    ("all-relay", fails("box-signal", "from-A", "open"), "244", "signal"),
    ("all-relay", fails("box-pedal", "p-1a"), "238 222 244", "seal"),
    ("all-relay", fails("track-circuit", "t1"), "240 224 244", "seal"),
]


@pytest.mark.parametrize(
    ("working", "failure", "expected", "how"), CASES, ids=[f"{c[0]} {c[1].kind} {c[1].mode}" for c in CASES]
)
def test_each_failure_is_noticed_written_down_and_worked_round(working, failure, expected, how):
    done = run(station(working, down(), UP, failure))

    assert (done.verdict, done.outcome.arrived) == ("safe", 2)
    assert done.outcome.hits[0]
    assert set(expected.split()) <= set(articles(done))
    assert ("243" in articles(done)) == ("243" in expected)
    assert rows(done, "es-477")
    assert bool(done.of("order")) == (how == "order")
    assert how == "order" or bool(rows(done, "es-425")) == (how == "seal")


def test_a_point_jammed_one_way_is_avoided_and_the_technician_is_left_in_peace():
    stopping = down(stops=(Stop(at="J", track=2),))
    done = run(station("electric", stopping, fails("point", "1", "jammed")))
    assert done.of("signal", post="J", signal="from-A", aspect="clear")[0].track == 1
    assert (states(done, "medallion 1"), states(done, "technician")) == (["on"], [])


def test_a_signal_is_put_back_at_once_when_detection_is_lost_under_its_route():
    cabin = Cabin(station("electric-locks", down()))
    cabin.until("signal", post="J", signal="from-A", aspect="clear")
    cabin.simulation.add_fault(fails("detection", "1", "contact"))
    cabin.wait(1)
    assert (cabin.view["bells"], cabin.aspect("from-A")) == (["detection"], "clear")
    cabin.wait(8)
    assert (cabin.aspect("from-A"), articles(cabin)[0]) == ("stop", "113")
    assert cabin.finish().verdict == "safe"


def test_the_staff_take_their_time_and_the_point_is_given_back_once_it_is_mended():
    done = run(station("electric", down(), fails("detection", "1", "contact", until="06:40"), master=420_000))
    master = done.of("device", device="station master")
    technician = done.of("device", device="technician")
    assert master[1].t - master[0].t == 7 * 60_000
    assert technician[1].t - technician[0].t == 20 * 60_000
    assert done.of("device", device="clamp 1", state="off")[0].t > done.of("fault", state="end")[0].t
    assert [row["by"] for row in rows(done, "es-477")] == ["signaleur", "électromécanicien"]


def test_a_seal_is_broken_and_replaced_by_number_in_es_425():
    done = run(station("route-handles", down(), down("3", "06:30"), fails("box-pedal", "p-1a")))
    written = [(row["device"], row["operation"], row["number"], row["by"]) for row in rows(done, "es-425")]
    assert written == [
        ("in-A-1", "déplombage", "107", "chef de gare"),
        ("in-A-1", "replombage", "2001", "chef de gare"),
        ("in-A-1", "déplombage", "2001", "chef de gare"),
        ("in-A-1", "replombage", "2002", "chef de gare"),
    ]


def test_counters_stand_in_for_seals():
    pedals = (fails("box-pedal", "p-1a"), fails("box-pedal", "p-line-B"))
    done = run(station("all-relay", down(), down("3", "06:30"), *pedals, counters=True))
    written = [(row["device"], row["number"], row["total"]) for row in rows(done, "es-425")]
    assert written == [
        ("in-A-1", "1", "1"),
        ("out-B-1", "1", "2"),
        ("in-A-1", "2", "3"),
        ("out-B-1", "2", "4"),
    ]


def test_a_lost_command_device_that_does_not_reset_needs_its_sealed_key():
    cabin = Cabin(station("all-relay", fails("lost-command", start="05:50"), robot=False))
    cabin.work("command-route in-A-1")
    assert cabin.do("command-route", "in-A-2") == "212.5"
    assert cabin.do("command-route", "out-B-1") == "223"
    cabin.work("press-sealed lost-command", "command-route out-B-1")
    assert rows(cabin, "es-425")[0]["device"] == "lost-command"


def test_a_point_is_cranked_only_by_the_station_master_with_its_fuse_out():
    cabin = Cabin(station("electric", robot=False))
    assert cabin.do("crank-point", "1", code="reverse") == "232bis"
    cabin.work("call-master", 181)
    assert cabin.do("crank-point", "1", code="reverse") == "232bis"
    cabin.work("pull-fuse 1")
    assert cabin.do("crank-point", "1", code="reverse") is None
    cabin.work(61, "clamp-point 1", 31)
    assert cabin.do("throw-point", "1") == "232"
    cabin.work("reconnect-point 1", 4)
    assert states(cabin, "point 1") == ["moving", "reverse", "moving", "normal"]


def test_a_box_that_is_killed_with_a_route_set_keeps_it_and_clears_the_signal_again():
    done = run(station("electric", down(), fault("kill", "06:03", "06:08", post="J")))
    aspects = [event.aspect for event in done.of("signal", post="J", signal="from-A")]
    assert (done.verdict, aspects, rows(done, "es-425")) == ("safe", ["clear", "stop", "clear", "stop"], [])


def test_a_seal_broken_without_cause_shows_in_the_trace():
    done = run(
        station("electric", down(), fault("mistake", "05:55", "06:03:30", post="J", mistake="broken-seal"))
    )
    assert done.of("move", mistake="broken-seal")[0].breach == "RGS-III 203.b"
    assert rows(done, "es-425")[0]["reason"] == "itinéraire non parcouru"


def test_no_train_crosses_a_trailed_point_until_the_technician_has_passed_it():
    done = run(station("electric", down(), fails("trailing", "1")))
    passed = done.of("device", device="technician", state="here")[0]
    assert done.of("device", device="throat line-A")[0].t > passed.t


def test_an_order_over_a_trailed_point_is_a_breach():
    cabin = Cabin(station("electric", down(), fails("trailing", "1")))
    cabin.work(900, "take-over", "call-master", 181, "write-order in-A-1")
    assert cabin.of("move")[-1].breach == "RGS-III 234"


@pytest.mark.parametrize(("working", "breach"), [("electric-locks", "RGS-III 110"), ("electric", "")])
def test_only_the_station_master_unseals_a_point_lever(working, breach):
    cabin = Cabin(station(working, robot=False))
    cabin.work("press-sealed 1")
    assert cabin.of("move")[-1].breach == breach
