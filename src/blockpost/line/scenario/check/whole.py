"""The checks on the scenario as a whole: its format, size, span and expectations."""

from collections.abc import Iterator, Mapping
from typing import get_args

from blockpost.line.catalogue.base import Problem
from blockpost.line.events import Event
from blockpost.line.layout import Layout
from blockpost.line.scenario import limits
from blockpost.line.scenario.check.line import ends_too_soon
from blockpost.line.scenario.schema import FORMAT, Move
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
            advice = suggest(train, layout.trains)
            text = f"an arrival is expected of {quote(train)}, which is not a train.{advice}"
            yield Problem(("expect", "arrivals", train), text)
    for index, pattern in enumerate(scenario.expect.events):
        yield from (Problem(("expect", "events", index, key), text) for key, text in _unmatchable(pattern))


def _unmatchable(pattern: Mapping[str, object]) -> Iterator[tuple[str, str]]:
    """A register's entry has the register's own columns, so it and an event of any kind may have any key."""
    kind = str(pattern.get("kind", "entry"))
    events = {event.__struct_config__.tag: event for event in get_args(Event)}
    if kind not in events:
        yield "kind", f"{quote(kind)} is not a kind of event.{suggest(kind, events)}"
    elif kind != "entry":
        fields = ["kind", *events[kind].__struct_encode_fields__]
        fields += Move.__struct_encode_fields__ if "move" in fields else ()
        for key in pattern:
            if key not in fields:
                yield key, f"{quote(kind)} events have no {quote(key)}.{suggest(key, fields)}"
