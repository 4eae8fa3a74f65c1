"""The box's block receivers and their lamps."""

import pytest

from tests.boxes import WORKINGS, Cabin, articles, down, fails, rows, states, station
from tests.support import run


def test_at_an_all_relay_desk_a_sealed_button_stands_in_for_the_receiver_once_for_each_train():
    done = run(
        station("all-relay", down(), down("3", "06:30"), fails("box-slot", mode="receiver", toward="B"))
    )
    broken = [(row["device"], row["by"]) for row in rows(done, "es-425") if row["operation"] == "déplombage"]
    assert broken == [("slot-B", "chef de gare")] * 2
    assert (done.of("order"), states(done, "technician"), done.verdict) == ([], [], "safe")
    assert {"225", "244"} <= set(articles(done))


def test_the_button_does_not_give_a_line_that_the_block_has_not_given():
    cabin = Cabin(station("all-relay", robot=False))
    cabin.work("press-sealed slot-B", "command-route out-B-1", 10)
    assert (cabin.aspect("start-1b"), cabin.view["slots"]["B"]) == ("stop", "red")
    assert cabin.of("move")[0].breach == "RGS-III 225"


@pytest.mark.parametrize(
    ("working", "mode"),
    [
        *((working, "receiver") for working in WORKINGS[1:-1]),
        ("electric-locks", "lamp"),
        ("all-relay", "lamp"),
    ],
)
def test_with_no_button_or_no_lamp_the_train_leaves_by_order(working, mode):
    done = run(station(working, down(), fails("box-slot", mode=mode, toward="B")))
    assert ([order.signal for order in done.of("order")], done.verdict) == (["start-1b"], "safe")
    assert (states(done, "medallion B"), states(done, "technician")) == (["on"], [])
    assert ("242" in articles(done)) == (mode == "lamp")


def test_the_lamp_shows_the_release():
    cabin = Cabin(station("electric", down(), fails("box-slot", mode="lamp", toward="A", start="05:50")))
    assert cabin.view["slots"] == {"A": "dark", "B": "red"}
    cabin.until("signal", post="J", signal="to-B", aspect="clear")
    assert cabin.view["slots"] == {"A": "dark", "B": "white"}
