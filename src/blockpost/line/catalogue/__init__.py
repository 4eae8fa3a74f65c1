"""What each block system adds to a scenario, for whatever checks, offers or draws one.

A system's module may define any of these:

- `KINDS`, its kinds of fault, and `targets(layout)`, every such fault that this line can have;
- `MOVES`, its signaller's moves, each with a line of help;
- `ARTICLES`, each article that its `applied` events can cite, with its subject;
- `problems(layout)`, what is wrong with a scenario that is otherwise sound;
- `expand(scenario)`, the scenario with the posts that it implies. Expanding twice changes nothing.
"""

from collections.abc import Iterable
from importlib import import_module
from types import ModuleType

from blockpost.line.catalogue.base import FaultKind, Problem, Target
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Scenario
from blockpost.line.systems import SYSTEMS


def packages(scenario: Scenario) -> list[str]:
    """The plug-ins that a scenario uses."""
    names = sorted({SYSTEMS[section.system].package for section in scenario.sections})
    return [*names, "box"] if any(post.box for post in scenario.posts) else names


def _modules(scenario: Scenario | None) -> list[ModuleType]:
    every: Iterable[str] = (*dict.fromkeys(system.package for system in SYSTEMS.values()), "box")
    names = every if scenario is None else packages(scenario)
    return [import_module(f"{__package__}.{name}") for name in ("common", *names)]


def kinds(scenario: Scenario | None = None) -> dict[str, FaultKind]:
    """The kinds of fault of this scenario's systems, or of all."""
    return {kind.name: kind for module in _modules(scenario) for kind in getattr(module, "KINDS", ())}


def moves(scenario: Scenario | None = None) -> dict[str, str]:
    return {do: text for module in _modules(scenario) for do, text in getattr(module, "MOVES", {}).items()}


def articles(scenario: Scenario | None = None) -> dict[str, str]:
    return {k: text for module in _modules(scenario) for k, text in getattr(module, "ARTICLES", {}).items()}


def targets(layout: Layout) -> list[Target]:
    modules = [module for module in _modules(layout.scenario) if hasattr(module, "targets")]
    return [target for module in modules for target in module.targets(layout)]


def problems(layout: Layout) -> list[Problem]:
    modules = [module for module in _modules(layout.scenario) if hasattr(module, "problems")]
    return [problem for module in modules for problem in module.problems(layout)]


def expand(scenario: Scenario) -> Scenario:
    for module in _modules(scenario):
        if hasattr(module, "expand"):
            scenario = module.expand(scenario)
    return scenario
