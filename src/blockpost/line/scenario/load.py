"""Reading a scenario file. What comes back is sound, and has the posts that its sections imply."""

import os
import tomllib
from functools import cached_property
from pathlib import Path
from typing import Any

from blockpost.line import catalogue
from blockpost.line.catalogue.base import Problem
from blockpost.line.errors import BadInput
from blockpost.line.scenario import check, limits
from blockpost.line.scenario.convert import KeyPath, convert
from blockpost.line.scenario.locate import Lines, syntax_error
from blockpost.line.scenario.schema import Scenario
from blockpost.line.scenario.times import parse_date
from blockpost.line.tabular.text import Warn, decode, read_bytes

_REPORTED = 20
_NAMES_IN_EVENTS = ("train", "post", "from", "to", "toward")


def load(path: Path, warn: Warn | None = None) -> Scenario:
    """Raises `BadInput` with one `file:line: cause` line for each problem. `warn` gets lesser doubts."""
    text = decode(read_bytes(path, limits.FILE_BYTES), str(path), warn)
    return loads(text, str(path), warn, folder=path.parent)


def loads(
    text: str, name: str = "scenario", warn: Warn | None = None, *, folder: Path | None = None
) -> Scenario:
    """Like `load`. A `timetable` is looked for in `folder`, and refused if there is none."""
    source = _Source(text.removeprefix("\ufeff"), name, warn)
    raw = source.parse()
    counts = {key: len(raw[key]) for key in limits.COUNTS if isinstance(raw.get(key), list)}
    source.report([*check.format_problems(raw.get("format")), *check.size_problems(counts)])
    timetable = raw.pop("timetable", None)
    source.report(_tidy(raw))
    scenario, problems = convert(raw, Scenario)
    if scenario is None:
        raise source.refusal(problems)
    if timetable is not None:
        scenario = _with_timetable(scenario, timetable, folder, source)
    source.report(check.problems(scenario))
    return catalogue.expand(scenario)


def _tidy(raw: dict[str, Any]) -> list[Problem]:
    """Brings to one form what the schema leaves open: the date, and numbers that name something."""
    expect = raw.get("expect")
    events = expect.get("events") if isinstance(expect, dict) else None
    for event in events if isinstance(events, list) else ():
        if isinstance(event, dict):
            event.update({key: str(event[key]) for key in _NAMES_IN_EVENTS if type(event.get(key)) is int})
    try:
        if raw.get("date"):
            raw["date"] = parse_date(str(raw["date"])).isoformat()
    except BadInput as error:
        return [Problem(("date",), f"date: {error}")]
    return []


def _with_timetable(
    scenario: Scenario, timetable: object, folder: Path | None, source: "_Source"
) -> Scenario:
    from msgspec.structs import replace

    from blockpost.line.scenario.timetable import read_timetable
    from blockpost.line.tabular.text import no_such_file

    def refuse(text: str) -> BadInput:
        return source.refusal([Problem(("timetable",), f"timetable: {text}")])

    if not isinstance(timetable, str) or not timetable.strip():
        raise refuse('it names one file. Write timetable = "trains.csv".')
    if folder is None:
        raise refuse("only a scenario that is itself a file can name one. Use [[train]] tables.")
    source.report(check.line_problems(scenario))
    path = folder / timetable.replace("\\", "/")
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises on a name that is too long.
        raise refuse(str(no_such_file(path)))
    trains = list(scenario.trains)
    for train, places in read_timetable(path, scenario.posts, source.warn):
        source.elsewhere.update({("train", len(trains), *key): place for key, place in places.items()})
        trains.append(train)
    return replace(scenario, trains=tuple(trains))


class _Source:
    """The text being read, for saying where its problems are."""

    def __init__(self, text: str, name: str, warn: Warn | None) -> None:
        self.text, self.name, self.warn = text, name, warn
        self.elsewhere: dict[KeyPath, str] = {}
        """The places of what came from another file."""

    def parse(self) -> dict[str, Any]:
        if len(self.text) > limits.FILE_BYTES:
            raise BadInput(f"{self.name}: it is larger than the limit of {limits.FILE_BYTES // 2**20} MiB.")
        try:
            return tomllib.loads(self.text)
        except tomllib.TOMLDecodeError as error:
            line, text = syntax_error(error, self.text)
            raise BadInput(f"{self.name}:{line}: {text}") from None
        except (RecursionError, ValueError):
            raise BadInput(f"{self.name}: a value is nested too deeply, or a number is too long.") from None

    @cached_property
    def _lines(self) -> Lines:
        return Lines(self.text)

    def _place(self, path: KeyPath) -> str:
        for end in range(len(path), 1, -1):
            if path[:end] in self.elsewhere:
                return self.elsewhere[path[:end]]
        return f"{self.name}:{self._lines.of(path)}"

    def _messages(self, problems: list[Problem]) -> list[str]:
        messages = [f"{self._place(problem.path)}: {problem.text}" for problem in problems[:_REPORTED]]
        if len(problems) > _REPORTED:
            messages.append(f"{self.name}: and {len(problems) - _REPORTED:,} more.")
        return list(dict.fromkeys(messages))

    def refusal(self, problems: list[Problem]) -> BadInput:
        return BadInput("\n".join(self._messages(problems)))

    def report(self, problems: list[Problem]) -> None:
        if errors := [problem for problem in problems if not problem.warning]:
            raise self.refusal(errors)
        if self.warn:
            for message in self._messages(problems):
                self.warn(message)
