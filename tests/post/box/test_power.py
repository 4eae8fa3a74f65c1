"""Supplies, their standby, and fire."""

import pytest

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
