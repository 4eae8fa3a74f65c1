"""An exercise as it stood at one moment, from which it can go on or be wound back.

The scenario does not say which of its lines people added, nor when a fault was decided on or mended.
`exercise.json` does, beside it.
"""

from pathlib import Path
from typing import Self

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from blockpost.line.errors import BadInput
from blockpost.line.layout import Layout
from blockpost.line.scenario import check
from blockpost.line.scenario.schema import Expect, Fault, Scenario
from blockpost.line.scenario.times import format_clock
from blockpost.orchestrator.exercise.levels import Level

FORMAT = 1
FILE = "exercise.json"


class Deed(Struct, frozen=True):
    """At `t` the instructor made or mended fault number `index`. Until then it was `before`."""

    t: int
    index: int
    before: Fault | None = None


class Notes(Struct, frozen=True, kw_only=True):
    format: int = FORMAT
    at: int
    end: int | None
    """The end that the scenario's author gave it."""
    trains: int
    actions: int
    """How many of the scenario's trains and actions are its author's. The rest came from people."""
    deeds: tuple[Deed, ...] = ()
    upcoming: tuple[Fault, ...] = ()
    """Faults that the desk keeps back until their time, so that they can still be called off."""
    level: Level = "learner"
    guide: bool = True


class _Version(Struct):
    format: int


class Script(Struct, frozen=True):
    scenario: Scenario
    notes: Notes

    @classmethod
    def fresh(cls, scenario: Scenario) -> Self:
        """A scenario's expectations are of its robots, so people are judged on the verdict alone."""
        scenario = replace(scenario, expect=Expect())
        start, trains, actions = Layout(scenario).start, len(scenario.trains), len(scenario.actions)
        return cls(scenario, Notes(at=start, end=scenario.end, trains=trains, actions=actions))

    @classmethod
    def read(cls, scenario: Scenario, file: Path) -> Self:
        """The script of a scenario loaded from `file`, as it was saved if that is an exercise's record."""
        path = file.with_name(FILE)
        if file.name != "scenario.toml" or not path.exists():
            return cls.fresh(scenario)
        try:
            content = path.read_bytes()
            version = msgspec.json.decode(content, type=_Version).format
            if version != FORMAT:
                raise BadInput(
                    f"{path} has format {version}; this version of Blockpost reads format {FORMAT}"
                )
            notes = msgspec.json.decode(content, type=Notes)
        except (OSError, msgspec.DecodeError) as error:
            raise BadInput(f"{path} cannot be read: {error}") from None
        script = cls(replace(scenario, end=notes.end), notes)
        if not script._is_sound():
            raise BadInput(f"{path} does not belong with {file}. Remove it to play that file from its start")
        return script

    def _is_sound(self) -> bool:
        scenario, notes = self.scenario, self.notes
        faults = (*scenario.faults, *notes.upcoming, *(deed.before for deed in notes.deeds if deed.before))
        return (
            notes.trains <= len(scenario.trains)
            and notes.actions <= len(scenario.actions)
            and all(0 <= deed.index < len(scenario.faults) for deed in notes.deeds)
            and all(problem.warning for problem in check.problems(replace(scenario, faults=faults)))
        )

    @property
    def people(self) -> set[str]:
        """The names with which people have signed."""
        return {
            action.text for action in self.scenario.actions[self.notes.actions :] if action.do == "take-over"
        }

    def at(self, t: int) -> Self:
        """The exercise at `t`: what people did later is dropped, and what the author planned stays."""
        scenario, notes = self.scenario, self.notes
        start = Layout(scenario).start
        if t < start:
            raise BadInput(f"The exercise begins at {format_clock(start)}, after {format_clock(t)}.")
        if notes.end is not None and t >= notes.end:
            raise BadInput(
                f"The exercise ends at {format_clock(notes.end)}. Give an earlier time to start from."
            )
        faults: list[Fault | None] = list(scenario.faults)
        for deed in reversed(notes.deeds):
            if deed.t > t:
                faults[deed.index] = deed.before
        # What was done at `t` takes effect in the next millisecond.
        trains = (train for train in scenario.trains[notes.trains :] if (train.added or 0) <= t + 1)
        actions = (action for action in scenario.actions[notes.actions :] if action.at <= t + 1)
        scenario = replace(
            scenario,
            faults=tuple(filter(None, faults)),
            trains=(*scenario.trains[: notes.trains], *trains),
            actions=(*scenario.actions[: notes.actions], *actions),
        )
        known = {train.id for train in scenario.trains} | {""}
        upcoming = tuple(fault for fault in notes.upcoming if fault.train in known)
        deeds = tuple(deed for deed in notes.deeds if deed.t <= t)
        return type(self)(scenario, replace(notes, at=t, deeds=deeds, upcoming=upcoming))
