"""Supplies, their standby, and fire."""

import pytest

from blockpost.line.catalogue.box import problems
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Stop
from tests.boxes import Cabin, articles, down, fails, rows, states, station
from tests.support import run


def test_a_battery_takes_over_by_itself_and_the_interruption_is_only_written_down():
    done = run(station("electric-locks", down(), fails("power", mode="mains", until="06:20")))
    assert (articles(done), done.of("order")) == (["128"], [])
    assert [row["time"] for row in rows(done, "es-477")] == ["05:55", "06:20"]
    assert "réseau" in rows(done, "es-478")[0]["text"]


@pytest.mark.parametrize(
    ("working", "article"), [("electric-locks", "131"), ("electromechanical", "134"), ("all-relay", "257")]
)
def test_the_generator_is_brought_in_through_the_neutral_position(working, article):
    done = run(station(working, down(), fails("power", mode="mains", until="06:20"), standby="generator"))
    assert states(done, "supply switch") == ["0", "standby", "0", "mains"]
    assert (article in articles(done), done.of("order"), done.verdict) == (True, [], "safe")


def test_the_supply_switch_refuses_to_skip_a_step():
    cabin = Cabin(station("electromechanical", robot=False, standby="generator"))
    assert (cabin.do("switch-supply", code="standby"), cabin.do("start-generator")) == ("131", "131")
    assert (cabin.do("switch-supply", code="0"), cabin.do("start-generator")) == (None, None)
    assert cabin.do("switch-supply", code="standby") == "131"
    cabin.wait(41)
    assert (cabin.do("switch-supply", code="standby"), cabin.view["power"]["motor"]) == (None, True)


@pytest.mark.parametrize(("supply", "switch"), [("motor", "standby-150"), ("control", "standby-40")])
def test_a_sealed_emergency_switch_restores_one_supply(supply, switch):
    done = run(station("electric", down(), fails("power", mode=supply, until="06:30")))
    written = [(row["device"], row["operation"]) for row in rows(done, "es-425")]
    assert (written, done.of("order")) == ([(switch, "déplombage"), (switch, "replombage")], [])
    assert {"254bis", "256", "243"} <= set(articles(done))


def test_with_no_current_trains_pass_by_order_over_clamped_points():
    done = run(station("route-handles", down(), fails("power", mode="mains"), standby="none"))
    assert [order.signal for order in done.of("order")] == ["from-A", "start-1b"]
    assert (states(done, "clamp 1"), states(done, "clamp 2"), done.verdict) == (["on"], ["on"], "safe")


def test_the_fire_switch_drops_the_signals_and_only_the_technician_lets_the_current_back():
    cabin = Cabin(station("all-relay", fails("fire", start="05:51", until="05:56"), robot=False))
    cabin.work("command-route in-A-1", 70)
    assert cabin.aspect("from-A") == "clear"
    cabin.work("fire-switch", 600)
    assert (cabin.aspect("from-A"), cabin.do("fire-switch")) == ("stop", "154")
    cabin.work("send-for-technician", 1_201, "fire-switch")
    assert (cabin.aspect("from-A"), cabin.view["troubles"]) == ("clear", [])
    assert {"153", "154"} <= set(articles(cabin))


def test_flat_cells_leave_the_levers_to_their_sealed_buttons_and_the_signals_to_orders():
    loop = down(stops=(Stop(at="J", track=2),))
    done = run(station("electric-locks", loop, fails("power", mode="flat"), supply="cells"))
    assert {"127", "110", "243"} <= set(articles(done))
    assert [order.signal for order in done.of("order")] == ["from-A", "start-2b"]
    assert (states(done, "point 1"), states(done, "clamp 1"), done.verdict) == (["reverse"], [], "safe")


def test_weak_cells_miss_every_other_release():
    done = run(
        station("electric-locks", down(), down("3", "06:30"), fails("power", mode="weak"), supply="cells")
    )
    broken = [row["device"] for row in rows(done, "es-425") if row["operation"] == "déplombage"]
    assert (broken, done.of("order"), done.verdict) == (["in-A-1", "in-A-1"], [], "safe")
    assert {"127", "114", "243"} <= set(articles(done))


def test_a_lamp_on_cells_is_replaced_under_its_own_article():
    done = run(station("electric-locks", down(), fails("box-lamp", "from-A", "stop"), supply="cells"))
    assert articles(done) == ["129"]


def test_cells_feed_no_motors():
    (problem,) = problems(Layout(station("electric", supply="cells")))
    assert problem.path[-1] == "supply"


def test_the_accumulators_carry_a_failed_charger_but_the_technician_is_called():
    cabin = Cabin(station("electric-locks", down(), fails("power", mode="charger", start="05:50")))
    assert (cabin.view["power"]["mains"], cabin.view["power"]["board"]["charging"]) == (True, False)
    done = cabin.finish()
    assert (articles(done), done.of("order"), done.verdict) == (["128", "243"], [], "safe")


def test_a_person_checks_the_charging_board_and_signs_on_taking_duty():
    cabin = Cabin(station("electric-locks", down()))
    cabin.do("take-over", text="Ada")
    cabin.work("charging-switch")
    assert (cabin.view["power"]["board"]["charging"], cabin.do("check-supply")) == (False, "124")
    cabin.follow_guide(lambda: rows(cabin, "es-478"))
    assert [(row["text"], row["by"]) for row in rows(cabin, "es-478")] == [
        ("Prise de service, ampèremètre en charge", "Ada")
    ]
    assert cabin.engine.cores["J"].view()["advice"] is None
    assert Cabin(station("all-relay")).do("check-supply") == "123"


@pytest.mark.parametrize(("kind", "mode"), [("box-lamp", "stop"), ("box-signal", "check")])
def test_a_bell_rings_while_a_signal_is_dark_or_not_proved_at_stop(kind, mode):
    cabin = Cabin(station("electric", fails(kind, "from-A", mode, "05:50", "05:52"), robot=False))
    assert cabin.view["bells"] == ["signal"]
    cabin.wait(120)
    assert cabin.view["bells"] == []


def test_the_supply_bell_rings_though_the_battery_takes_over_and_has_a_sealed_switch():
    cabin = Cabin(station("electric", fails("power", "", "mains", "05:50", "06:00"), robot=False))
    assert (cabin.view["bells"], cabin.view["power"]["motor"]) == (["supply"], True)
    cabin.work("press-sealed supply-bell", "call-master", 200)
    assert (cabin.view["bells"], cabin.view["broken"]) == ([], ["supply-bell"])
    cabin.work(420, "call-master", 200)
    assert [row["operation"] for row in rows(cabin, "es-425")] == ["déplombage", "replombage"]


def test_the_fire_switch_drops_a_signal_that_is_worked_by_a_lever():
    cabin = Cabin(station("electric-locks", down()))
    cabin.until("signal", post="J", signal="from-A", aspect="clear")
    cabin.work("take-over", "fire-switch")
    assert cabin.aspect("from-A") == "stop"
