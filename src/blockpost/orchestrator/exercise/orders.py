"""What the instructor can ask of a running exercise. Each order is checked as a file would be."""

from typing import Annotated, Any

from msgspec import Meta, Struct

from blockpost.line.errors import BadInput
from blockpost.line.scenario.live import read_fault, read_train
from blockpost.line.scenario.times import format_clock, parse_clock, parse_duration
from blockpost.orchestrator.exercise.levels import Level
from blockpost.orchestrator.exercise.request import SPEED_MAX, SPEED_MIN
from blockpost.orchestrator.exercise.take import Take


class _Order(Struct, frozen=True, tag_field="do", tag=str.lower, forbid_unknown_fields=True):
    pass


class Pace(_Order, frozen=True):
    speed: Annotated[float, Meta(ge=SPEED_MIN, le=SPEED_MAX)] | None = None
    running: bool | None = None

    def carry_out(self, take: Take) -> None:
        take.pace(speed=self.speed, running=self.running)


class Inject(_Order, frozen=True):
    fault: dict[str, Any]
    """As in a scenario file, but for its times."""
    after: str = "0"
    lasts: str = ""

    def carry_out(self, take: Take) -> None:
        at = take.session.now + max(0, parse_duration(self.after))
        until = format_clock(at + max(0, parse_duration(self.lasts))) if self.lasts else None
        take.inject(
            read_fault({**self.fault, "at": format_clock(at), "until": until}, take.simulation.scenario)
        )


class Mend(_Order, frozen=True):
    index: int

    def carry_out(self, take: Take) -> None:
        if not 0 <= self.index < len(take.simulation.scenario.faults):
            raise BadInput("There is no such fault.")
        take.mend(self.index)


class Cancel(_Order, frozen=True):
    kind: str
    at: int

    def carry_out(self, take: Take) -> None:
        upcoming = list(take.notes.upcoming)
        found = next((fault for fault in upcoming if (fault.kind, fault.at) == (self.kind, self.at)), None)
        if found is None:
            raise BadInput("That fault has already begun.")
        upcoming.remove(found)
        take.plan(*upcoming)


class Extra(_Order, frozen=True):
    train: dict[str, Any]
    """As in a scenario file."""

    def carry_out(self, take: Take) -> None:
        now = take.session.now
        if parse_clock(str(self.train.get("depart"))) < now:
            raise BadInput("That time has passed.")
        if self.train.get("id") in list(take.simulation.layout.trains):
            raise BadInput("There is already a train with that number.")
        take.session.add_train(
            read_train({**self.train, "added": format_clock(now)}, take.simulation.scenario)
        )


class Difficulty(_Order, frozen=True):
    level: Level

    def carry_out(self, take: Take) -> None:
        take.set_level(self.level)


class Guide(_Order, frozen=True):
    offered: bool

    def carry_out(self, take: Take) -> None:
        take.set_guide(self.offered)


class Relieve(_Order, frozen=True):
    post: str

    def carry_out(self, take: Take) -> None:
        if self.post not in take.seats:
            raise BadInput("There is no such post.")
        take.relieve(self.post)


class Save(_Order, frozen=True):
    def carry_out(self, take: Take) -> None:
        take.save()


class Finish(_Order, frozen=True):
    def carry_out(self, take: Take) -> None:
        take.session.stop()


class Back(_Order, frozen=True):
    to: str


class Close(_Order, frozen=True):
    pass


Order = Pace | Inject | Mend | Cancel | Extra | Difficulty | Guide | Relieve | Save | Finish | Back | Close
