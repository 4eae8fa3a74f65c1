"""A small sound scenario for the tests to spoil."""

import pytest

from blockpost.line.errors import BadInput
from blockpost.line.scenario.load import loads

LINE = """\
format = 1
name = "Ligne 58, été"

[[post]]
id = "SLE"
name = "Sleidinge"
km = 14.072
kind = "station"

[[post]]
id = "WAA"
name = "Waarschoot-Église"
km = 19.034
kind = "station"

[[post]]
id = "EEK"
name = "Eeklo"
km = 22.998
kind = "station"

[[section]]
from = "SLE"
to = "WAA"

[[section]]
from = "WAA"
to = "EEK"
"""

SCENARIO = (
    LINE
    + """
[[train]]
id = "3020"
from = "SLE"
to = "EEK"
depart = "06:05"
"""
)

HERE = "# here"
"""Marks the line that a message must name."""


def spoil(old, new):
    """The scenario with its first `old` replaced, or with `new` added if `old` is empty."""
    assert old in SCENARIO
    return SCENARIO.replace(old, new, 1) if old else f"{SCENARIO}{new}\n"


def marked_line(text):
    return text[: text.index(HERE)].count("\n") + 1


def refusal(text):
    with pytest.raises(BadInput) as caught:
        loads(text, "line.toml")
    return str(caught.value)
