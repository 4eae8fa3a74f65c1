"""Feeds a trace to the rules that apply on a line.

Each module of rules offers `rules(layout, report) -> list[object]`. A rule is any object with methods
named `on_<kind>`, such as `on_enter(event)`. It calls `report` with each violation that it finds.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, get_args

from blockpost.line.events import Event, Violation
from blockpost.line.layout import Layout

Report = Callable[[Violation], None]


class Checker:
    def __init__(self, layout: Layout) -> None:
        self.violations: list[Violation] = []
        names = ["general", *sorted({link.system.package for link in layout.links.values()})]
        if any(place.spec.box for place in layout.places.values()):
            names.append("box")
        modules = [import_module(f"{__package__}.{name}") for name in names]
        rules = [rule for module in modules for rule in module.rules(layout, self.violations.append)]
        self._handlers: dict[type, list[Callable[[Any], None]]] = {}
        for kind in get_args(Event):
            method = f"on_{kind.__struct_config__.tag}"
            self._handlers[kind] = [getattr(rule, method) for rule in rules if hasattr(rule, method)]

    def review(self, events: list[Event]) -> list[Event]:
        """The same events, each followed by the violations that it reveals."""
        reviewed: list[Event] = []
        violations, handlers, known = self.violations, self._handlers, len(self.violations)
        for event in events:
            reviewed.append(event)
            for handler in handlers[type(event)]:
                handler(event)
            if len(violations) > known:
                reviewed += violations[known:]
                known = len(violations)
        return reviewed
