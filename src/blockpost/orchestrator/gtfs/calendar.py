"""Which services run on a date."""

import datetime
from functools import lru_cache

from blockpost.line.errors import BadInput
from blockpost.line.scenario.times import parse_date
from blockpost.line.suggest import quote
from blockpost.orchestrator.gtfs.feed import Feed

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_parse_date = lru_cache(maxsize=4_096)(parse_date)


def services_on(feed: Feed, date: datetime.date) -> set[str]:
    """Those of the weekly calendar, with the exceptions applied. There is at least one."""
    if not (feed.has("calendar.txt") or feed.has("calendar_dates.txt")):
        raise BadInput(
            f"{feed.path}: the feed has neither calendar.txt nor calendar_dates.txt. It needs one."
        )
    running: set[str] = set()
    covered: set[datetime.date] = set()
    if feed.has(file := "calendar.txt"):
        columns = ("service_id", _WEEKDAYS[date.weekday()], "start_date", "end_date")
        for line, (service, runs, start, end) in feed.rows(file, columns):
            first, last = _date(feed, file, line, start), _date(feed, file, line, end)
            covered |= {first, last}
            if runs not in ("0", "1"):
                raise feed.error(file, line, f"{columns[1]} is {quote(runs)}. It must be 0 or 1.")
            if runs == "1" and first <= date <= last:
                running.add(service)
    if feed.has(file := "calendar_dates.txt"):
        for line, (service, day, kind) in feed.rows(file, ("service_id", "date", "exception_type")):
            covered.add(when := _date(feed, file, line, day))
            if kind not in ("1", "2"):
                raise feed.error(file, line, f"exception_type is {quote(kind)}. It must be 1 or 2.")
            if when == date:
                (running.add if kind == "1" else running.discard)(service)
    if not running:
        span = f" The feed covers {min(covered)} to {max(covered)}." if covered else ""
        raise BadInput(f"{feed.path}: nothing runs on {date}.{span} Choose another --date.")
    return running


def _date(feed: Feed, file: str, line: int, text: str) -> datetime.date:
    try:
        return _parse_date(text)
    except BadInput as error:
        raise feed.error(file, line, str(error)) from None
