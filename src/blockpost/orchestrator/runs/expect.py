"""Checks a trace against `[expect]` as it streams past."""

import json
from collections.abc import Mapping

import msgspec

from blockpost.line.clock import hhmmss
from blockpost.line.events import Event
from blockpost.line.scenario.schema import Expect
from blockpost.orchestrator.runs.summary import Check, Verdict

Pattern = Mapping[str, str | int | float | bool]


def matches(event: Event, pattern: Pattern) -> bool:
    """Whether an event has all of these fields. Those of an entry's row and of a move count as its own."""
    if pattern.get("kind", event.__struct_config__.tag) != event.__struct_config__.tag:
        return False
    return all(key == "kind" or _same(_field(event, key), wanted) for key, wanted in pattern.items())


def _field(event: Event, key: str) -> object:
    if key in event.__struct_encode_fields__:
        return getattr(event, "from_" if key == "from" else key)
    inner = getattr(event, "row", None) or getattr(event, "move", None)
    return (msgspec.structs.asdict(inner) if isinstance(inner, msgspec.Struct) else inner or {}).get(key)


def _same(value: object, wanted: object) -> bool:
    if isinstance(value, tuple):
        return str(wanted) in value
    return value == wanted or (value is not None and str(value) == str(wanted))


class Expectations:
    def __init__(self, expect: Expect) -> None:
        self.expect = expect
        self.arrivals: dict[str, int] = {}
        self._found: list[int] = []
        """When each of the expected events came, so far."""

    def watch(self, events: list[Event]) -> None:
        patterns, found = self.expect.events, self._found
        for event in events:
            if len(found) == len(patterns):
                return
            if matches(event, patterns[len(found)]):
                found.append(event.t)

    def checks(self, verdict: Verdict) -> list[Check]:
        wanted = self.expect.verdict
        text = f"the verdict is {verdict}" + (", as expected" if verdict == wanted else f", not {wanted}")
        checks = [Check(f"verdict is {wanted}", verdict == wanted, text)]
        checks += [self._arrival(train, by) for train, by in self.expect.arrivals.items()]
        return [*checks, self._events()] if self.expect.events else checks

    def _arrival(self, train: str, by: int) -> Check:
        name, t = f"train {train} arrives by {hhmmss(by)}", self.arrivals.get(train)
        if t is None:
            return Check(name, False, f"train {train} did not arrive; it was expected by {hhmmss(by)}")
        return Check(name, t <= by, f"train {train} arrived at {hhmmss(t)}; it was expected by {hhmmss(by)}")

    def _events(self) -> Check:
        name, patterns, found = "events occur in order", self.expect.events, self._found
        if len(found) == len(patterns):
            return Check(name, True, f"all {len(patterns)} expected events occurred in order")
        missing = json.dumps(patterns[len(found)], ensure_ascii=False)
        since = f" after event {len(found)}, which came at {hhmmss(found[-1])}" if found else ""
        return Check(name, False, f"expected event {len(found) + 1}, {missing}, did not occur{since}")
