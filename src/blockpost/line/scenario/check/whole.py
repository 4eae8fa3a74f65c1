"""The checks on the scenario as a whole: its format, size, span and expectations."""

from collections.abc import Iterator

from blockpost.line.catalogue.base import Problem
from blockpost.line.layout import Layout
from blockpost.line.scenario import limits
from blockpost.line.scenario.check.line import ends_too_soon
from blockpost.line.scenario.schema import FORMAT
from blockpost.line.suggest import quote, suggest


def format_problems(version: object) -> list[Problem]:
    """Comes before all else, since a later format may have keys that are unknown here."""
    if not isinstance(version, int) or version == FORMAT:
        return []
    if version < FORMAT:
        return [Problem(("format",), f"there is no such format. Write format = {FORMAT}.")]
    return [
        Problem(("format",), f"this file has a later format than {FORMAT}. Upgrade blockpost to read it.")
    ]


def size_problems(counts: dict[str, int]) -> list[Problem]:
    return [
        Problem(
            (key, limit), f"there are {counts[key]:,} {key}s, and the limit is {limit:,}. Split the scenario."
        )
        for key, limit in limits.COUNTS.items()
        if counts.get(key, 0) > limit
    ]


def whole_problems(layout: Layout) -> Iterator[Problem]:
    scenario = layout.scenario
    if scenario.end is not None and scenario.start is not None and scenario.end <= scenario.start:
        yield Problem(("end",), f"the run {ends_too_soon(scenario.start, scenario.end)}")
    elif scenario.end is not None and scenario.end < layout.start:
        yield Problem(("end",), f"the run {ends_too_soon(layout.start, scenario.end)}")
    for train in scenario.expect.arrivals:
        if train not in layout.trains:
            text = f"an arrival is expected of {quote(train)}, which is not a train.{suggest(train, layout.trains)}"
            yield Problem(("expect", "arrivals", train), text)
