"""Clock times, durations and dates, as people write them. Each parser raises `BadInput`."""

import datetime
import re

from blockpost.line.clock import DAY, HOUR, MINUTE, SECOND
from blockpost.line.errors import BadInput
from blockpost.line.scenario import limits
from blockpost.line.suggest import quote

_CLOCK = re.compile(
    r"""(?P<h>\d{1,9}) \s*
    (?: (?: : | h\.? ) \s* (?P<m>[0-5]\d)
        (?: \s* (?: : | m | min ) \s* (?P<s>[0-5]\d) (?: [.,] (?P<ms>\d{1,6}) )? \s* s? | \s* (?: m | min ) )?
      | h\.?
      | (?= [ap] ) )
    \s* (?: (?P<half>[ap]) \.? \s* m \.? )?""",
    re.VERBOSE,
)
_UNITS = {"ms": 1, "s": SECOND, "sec": SECOND, "m": MINUTE, "mn": MINUTE, "min": MINUTE, "h": HOUR, "d": DAY}
_PART = re.compile(r"(\d{1,15}(?:[.,]\d{1,9})?)\s*(ms|min|mn|sec|[dhms])\s*")


def parse_clock(text: str) -> int:
    """Milliseconds from the first midnight, from "06:05", "6:05:30.250", "6 h. 05", "25:23" or "6:05 pm"."""
    match = _CLOCK.fullmatch(text.strip().lower())
    if match is None or (match["half"] and not 1 <= int(match["h"]) <= 12):
        raise BadInput(f'{quote(text)} is not a time. Write it like "06:05" or "06:05:30".')
    hours = int(match["h"])
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"] == "p")
    t = hours * HOUR + int(match["m"] or 0) * MINUTE + int(match["s"] or 0) * SECOND
    return _bounded(t + round(float("0." + (match["ms"] or "0")) * SECOND), text)


def parse_duration(text: str) -> int:
    """Milliseconds, from "90s", "2m", "1h30m", "500ms", "-2m" or "00:01:30"."""
    bare = text.strip().lower()
    sign = -1 if bare.startswith(("-", "−")) else 1
    bare = bare[1:] if bare.startswith(("-", "−", "+")) else bare
    if re.fullmatch(r"\d+:\d\d:\d\d([.,]\d+)?|\d+\s*h\s*\d\d", bare):
        return sign * parse_clock(bare)
    if bare != "0" and (not bare or _PART.sub("", bare)):
        raise BadInput(f'{quote(text)} is not a duration. Write it with its unit, like "90s", "2m" or "1h".')
    parts = (float(count.replace(",", ".")) * _UNITS[unit] for count, unit in _PART.findall(bare))
    return sign * _bounded(round(sum(parts)), text)


def parse_date(text: str) -> datetime.date:
    """A date from "1952-05-18" or "19520518", or from "18/05/1952" if it can be read only one way."""
    bare = text.strip()
    readings: set[tuple[int, int, int]] = set()
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)", bare):
        year, month, day = (int(group) for group in match.groups() if group)
        readings = {(year, month, day)}
    elif match := re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", bare):
        first, second, year = map(int, match.groups())
        readings = {(year, first, second), (year, second, first)}
    dates = sorted(filter(None, (_date(*reading) for reading in readings)))
    if len(dates) == 2:
        raise BadInput(f"{quote(text)} could be {dates[0]} or {dates[1]}. Write the one that you mean.")
    if not dates:
        raise BadInput(f'{quote(text)} is not a date. Write year, month and day, like "1952-05-18".')
    return dates[0]


def _date(year: int, month: int, day: int) -> datetime.date | None:
    try:
        return datetime.date(year, month, day)
    except ValueError:
        return None


def _bounded(t: int, text: str) -> int:
    if t > limits.TIME_MS:
        raise BadInput(f"{quote(text)} is beyond the limit of {limits.DAYS} days.")
    return t


def format_clock(t: int) -> str:
    """The shortest text that `parse_clock` reads back as `t`."""
    text = f"{t // HOUR:02}:{t // MINUTE % 60:02}"
    if t % MINUTE:
        text += f":{t // SECOND % 60:02}"
    return f"{text}.{t % SECOND:03}" if t % SECOND else text


def format_duration(ms: int) -> str:
    """A text that `parse_duration` reads back as `ms`, in the largest unit that divides it."""
    unit = next(unit for unit in ("h", "m", "s", "ms") if ms % _UNITS[unit] == 0) if ms else "s"
    return f"{ms // _UNITS[unit]}{unit}"
