"""One fault, train or move that is given during a run, held to the same checks as a file's.

Each is a mapping with the keys and values of its table in a file, such as `{"at": "06:05"}`.
Each function raises `BadInput`, with one line for each problem.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from msgspec.structs import replace

from blockpost.line.catalogue.base import Problem
from blockpost.line.errors import BadInput
from blockpost.line.scenario import check
from blockpost.line.scenario.convert import T, convert
from blockpost.line.scenario.schema import Action, Fault, Scenario, Train


def read_fault(raw: Mapping[str, Any], scenario: Scenario) -> Fault:
    fault = _read(raw, Fault, "fault")
    _refuse(check.problems(replace(scenario, faults=(*scenario.faults, fault))))
    return fault


def read_train(raw: Mapping[str, Any], scenario: Scenario) -> Train:
    train = _read(raw, Train, "train")
    _refuse(check.problems(replace(scenario, trains=(*scenario.trains, train))))
    return train


def read_action(raw: Mapping[str, Any], scenario: Scenario) -> Action:
    action = _read(raw, Action, "action")
    _refuse(check.problems(replace(scenario, actions=(*scenario.actions, action))))
    return action


def _read(raw: Mapping[str, Any], table: type[T], name: str) -> T:
    value, problems = convert(raw, table, (name, 0))
    if value is None:
        raise BadInput("\n".join(problem.text for problem in problems))
    return value


def _refuse(problems: Iterable[Problem]) -> None:
    if errors := [problem.text for problem in problems if not problem.warning]:
        raise BadInput("\n".join(errors))
