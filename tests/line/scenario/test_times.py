import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockpost.line.errors import BadInput
from blockpost.line.scenario import limits
from blockpost.line.scenario.times import (
    format_clock,
    format_duration,
    parse_clock,
    parse_date,
    parse_duration,
)
from tests.support import at


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        *((text, "06:05") for text in ("6:05", "06:05:00", "6h05", "6 h. 05", "6 H 05", " 6\xa0h\xa005 min")),
        ("6h", "06:00"),
        ("25:23", "25:23"),
        ("6:05:30,25", "06:05:30.25"),
        ("6:05:00 PM", "18:05"),
        ("12:05 a.m.", "00:05"),
        ("12 pm", "12:00"),
    ],
)
def test_a_time_is_read_as_people_write_it(text, meant):
    assert parse_clock(text) == at(meant)


@pytest.mark.parametrize("text", ["", "6", "605", "6.05", "6:5", "6:60", "-1:00", "13:00 pm", "6:05 sharp"])
def test_a_doubtful_time_is_refused(text):
    with pytest.raises(BadInput, match="is not a time"):
        parse_clock(text)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("90s", 90),
        ("2 min", 120),
        ("1h30m", 5400),
        ("1h30", 5400),
        ("1,5m", 90),
        ("00:01:30", 90),
        ("-2m", -120),
    ],
)
def test_a_duration_is_read_with_its_unit(text, seconds):
    assert parse_duration(text) == 1000 * seconds


@pytest.mark.parametrize("text", ["", "90", "1:30", "2 moons", "m"])
def test_a_duration_without_a_sure_unit_is_refused(text):
    with pytest.raises(BadInput, match="is not a duration"):
        parse_duration(text)


@given(st.integers(0, limits.TIME_MS))
def test_times_and_durations_read_back_to_the_millisecond(t):
    assert parse_clock(format_clock(t)) == t
    assert parse_duration(format_duration(-t)) == -t


@pytest.mark.parametrize("text", ["1952-05-18", "19520518", "18/05/1952", "5/18/1952", "18.5.1952"])
def test_a_date_that_has_one_reading_is_read(text):
    assert parse_date(text) == datetime.date(1952, 5, 18)


def test_a_date_that_has_two_readings_is_refused_with_both():
    with pytest.raises(BadInput, match="could be 1952-01-02 or 1952-02-01"):
        parse_date("01/02/1952")
