"""What is wrong with a scenario whose values are each of the right type.

The checks go in stages, and stop at the first stage that finds an error, because each stands on the
one before: size, posts and sections, trains, then everything that refers to them.
"""

from blockpost.line import catalogue
from blockpost.line.catalogue.base import Problem
from blockpost.line.layout import Layout
from blockpost.line.scenario.check.faults import action_problems, fault_problems
from blockpost.line.scenario.check.line import line_problems, room_problems
from blockpost.line.scenario.check.trains import route_problems, train_problems
from blockpost.line.scenario.check.whole import format_problems, size_problems, whole_problems
from blockpost.line.scenario.schema import Scenario

__all__ = ["format_problems", "line_problems", "problems", "size_problems"]


def problems(scenario: Scenario) -> list[Problem]:
    """Every error and warning. Paths lead into `scenario`, whether or not it is expanded."""
    found = format_problems(scenario.format) or _size(scenario) or line_problems(scenario)
    if _fatal(found):
        return found
    expanded = catalogue.expand(scenario)
    return found + [_as_written(problem, expanded, scenario) for problem in _deeper(expanded, scenario)]


def _deeper(expanded: Scenario, written: Scenario) -> list[Problem]:
    found = [] if expanded is written else _size(expanded) or line_problems(expanded)
    found += train_problems(expanded)
    if _fatal(found):
        return found
    layout = Layout(expanded)
    for stage in (room_problems, route_problems, fault_problems, action_problems, whole_problems):
        found += stage(layout)
    return found if _fatal(found) else found + catalogue.problems(layout)


def _size(s: Scenario) -> list[Problem]:
    tables = {
        "post": s.posts,
        "section": s.sections,
        "train": s.trains,
        "fault": s.faults,
        "action": s.actions,
    }
    return size_problems({key: len(items) for key, items in tables.items()})


def _fatal(found: list[Problem]) -> bool:
    return any(not problem.warning for problem in found)


def _as_written(problem: Problem, expanded: Scenario, written: Scenario) -> Problem:
    """Moves a problem of an implied post or section to the section that implies it."""
    match problem.path:
        case ("post", int(index), *rest) if expanded.posts != written.posts:
            ids = [post.id for post in written.posts]
            ends = {expanded.posts[index].id}
            if ends <= set(ids):
                return Problem(("post", ids.index(min(ends)), *rest), problem.text, problem.warning)
            rest = []
        case ("section", int(index), *rest) if expanded.sections != written.sections:
            ends = {expanded.sections[index].from_, expanded.sections[index].to}
        case ("fault", int(index), *rest) if len(expanded.faults) != len(written.faults):
            keys = [(fault.kind, fault.at, fault.until) for fault in written.faults]
            fault = expanded.faults[index]
            key = (fault.kind, fault.at, fault.until)
            number = (
                written.faults.index(fault)
                if fault in written.faults
                else keys.index(key)
                if key in keys
                else 0
            )
            return Problem(("fault", number, *rest), problem.text, problem.warning)
        case _:
            return problem
    real = {post.id for post in written.posts}
    pairs = [{section.from_, section.to} for section in expanded.sections]
    while wider := [pair for pair in pairs if pair & (ends - real) and not pair <= ends]:
        ends = ends.union(*wider)
    around = (i for i, section in enumerate(written.sections) if {section.from_, section.to} <= ends)
    return Problem(("section", next(around, 0), *rest), problem.text, problem.warning)
