"""Simulated time: an integer count of milliseconds from midnight of the first day."""

SECOND = 1_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR


def hhmm(t: int) -> str:
    """What a wall clock shows, as registers write it. It wraps at midnight."""
    return f"{t // HOUR % 24:02}:{t // MINUTE % 60:02}"


def hhmmss(t: int) -> str:
    """Timetable time, which runs on past 24:00."""
    return f"{t // HOUR:02}:{t // MINUTE % 60:02}:{t // SECOND % 60:02}"
