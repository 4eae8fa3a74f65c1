"""Breadth-first search of a model's states."""

from collections import deque
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Protocol

from msgspec import Struct

from blockpost.line.errors import CannotRun
from blockpost.line.scenario.schema import Scenario

STATES_MAX = 5_000_000


class Model(Protocol):
    """States are hashable values. A step is any value whose `str` says what was done."""

    name: str
    properties: Mapping[str, str]
    """What must hold in every state: a short name, and a sentence that cites the article."""

    def initial(self) -> Hashable: ...

    def successors(self, state: Any) -> Iterable[tuple[Any, Hashable]]:
        """Each step that can be taken, with the state that it leads to."""

    def broken(self, state: Any) -> str:
        """The name of a property that fails in this state, or an empty string."""

    def scenario(self, steps: Sequence[Any]) -> Scenario:
        """A scenario that scripts these steps."""


class Explored(Struct, frozen=True):
    states: int
    transitions: int
    broken: str = ""
    steps: tuple[Any, ...] = ()
    """A shortest way to a state in which the property `broken` fails."""


def search(model: Model, states_max: int = STATES_MAX) -> Explored:
    start = model.initial()
    came_from: dict[Hashable, tuple[Hashable, Any] | None] = {start: None}
    frontier = deque([start])
    transitions = 0
    while frontier:
        state = frontier.popleft()
        if broken := model.broken(state):
            steps = []
            while (before := came_from[state]) is not None:
                state, step = before
                steps.append(step)
            return Explored(len(came_from), transitions, broken, tuple(reversed(steps)))
        for step, after in model.successors(state):
            transitions += 1
            if after not in came_from:
                came_from[after] = (state, step)
                frontier.append(after)
        if len(came_from) > states_max:
            raise CannotRun(f"{model.name} has more than {states_max:,} states, so the search is incomplete")
    return Explored(len(came_from), transitions)
