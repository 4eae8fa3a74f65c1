"""Each rule of a signal box, broken by a made-up trace."""

import pytest

from blockpost.line.events import Device, Signal
from blockpost.line.layout import Layout
from blockpost.orchestrator.checker import Checker
from tests.boxes import station


def device(name, state, train=""):
    return Device(0, "J", name, state, train=train)


SET = device("route in-A-1", "set")
CLEAR = Signal(0, "J", "from-A", "clear", 1)
ON = device("throat line-A", "occupied", "1")
MOVES = device("point 1", "moving")


@pytest.mark.parametrize(
    ("events", "broken"),
    [
        ([SET, CLEAR, ON, device("route in-B-2", "set"), device("point 2", "moving")], []),
        ([SET, device("route in-A-1", "normal"), device("route out-A-1", "set")], []),
        ([ON, device("throat line-A", "clear", "1"), MOVES], []),
        ([SET, device("route out-A-2", "formed")], ["conflicting-routes"]),
        ([SET, device("handles in-B-1", "secured")], ["conflicting-routes"]),
        ([CLEAR], ["unsafe-signal"]),
        ([SET, device("point 1", "reverse"), CLEAR], ["unsafe-signal"]),
        ([SET, CLEAR, MOVES], ["unsafe-signal"]),
        ([ON, MOVES], ["point-under-train"]),
        ([device("throat 2a", "occupied", "1")], ["trailed-point"]),
    ],
)
def test_the_rules_follow_the_geometry(events, broken):
    checker = Checker(Layout(station("electric")))
    checker.review(events)
    assert [violation.rule for violation in checker.violations] == broken
