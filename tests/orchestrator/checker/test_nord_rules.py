"""Each rule of Nord automatic block, on a trace that breaks it and on one that does not."""

import pytest

from blockpost.line.events import Berth, Device, Motion, Order, Signal
from blockpost.line.layout import Layout
from blockpost.orchestrator.checker import Checker
from tests.nord import express, line


def device(name, state, train=""):
    return Device(0, "B", name, state, "A", train)


def passes(signal, how, train="1", t=0):
    return Device(t, "B", f"section {signal}", how, "A", train)


def speed(kmh):
    return Motion(0, "1", 0, kmh, 0)


AHEAD = passes("from-A.2", "signal", "2")
ROAD = device("road from-A", "2")
ORDER = Order(0, "B", "2", "from-A", "", True, 4)
CLEAR = Signal(0, "B", "from-A.3", "clear")
FREED = device("handle from-A", "keys")
NF = device("lamps from-A", "red NF")
GATHERS_SPEED = Motion(0, "1", 0, 0, 0.4)
KEY_OUT = device("key from-A", "out")

CASES = [
    ("two-trains", [AHEAD, passes("from-A.2", "signal")]),
    ("two-trains", [AHEAD, passes("from-A.2", "overrun")]),
    ("two-trains", [passes("from-A.2", "divided", "2"), passes("from-A.2", "signal")]),
    ("two-trains", [Berth(0, "B", "2", 2), ROAD, passes("from-A", "signal")]),
    ("", [Berth(0, "B", "2", 4), ROAD, passes("from-A", "signal")]),
    ("", [AHEAD, passes("from-A.2", "left", "2"), passes("from-A.2", "signal")]),
    ("", [AHEAD, speed(0), passes("from-A.2", "permissive"), speed(30)]),
    ("", [ROAD, ORDER, passes("from-A", "order", "2"), ROAD, passes("from-A", "signal")]),
    ("no-stop", [speed(20), passes("from-A.2", "permissive")]),
    ("no-caution", [speed(0), passes("from-A.2", "permissive"), speed(45)]),
    ("", [speed(0), passes("from-A.2", "permissive"), passes("from-A.3", "signal"), speed(45)]),
    ("no-caution", [passes("from-A.2", "permissive"), GATHERS_SPEED, passes("from-A.3", "signal", t=80_000)]),
    ("", [passes("from-A.2", "permissive"), GATHERS_SPEED, passes("from-A.3", "signal", t=20_000)]),
    ("no-stop", [Signal(0, "B", "from-A.2", "stop"), passes("from-A.2", "signal")]),
    ("absolute-stop", [NF, passes("from-A", "permissive")]),
    ("absolute-stop", [NF, passes("from-A", "signal")]),
    ("", [NF, passes("from-A", "order")]),
    ("keys-freed", [CLEAR, passes("from-A.3", "signal"), FREED]),
    ("", [CLEAR, passes("from-A.3", "signal"), speed(0), FREED]),
    ("", [Signal(0, "B", "from-A.3", "warning"), passes("from-A.3", "signal"), FREED]),
    ("keys-freed", [KEY_OUT, passes("from-A", "signal")]),
    ("", [KEY_OUT, passes("from-A", "permissive")]),
]


@pytest.mark.parametrize(("rule", "events"), CASES)
def test_the_checker_finds_just_this(rule, events):
    checker = Checker(Layout(line(express(), express("2"))))
    checker.review(events)
    assert [violation.rule for violation in checker.violations] == [rule] * bool(rule)
