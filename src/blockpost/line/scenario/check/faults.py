"""The checks on faults and scripted moves, against what the line's systems offer."""

from collections.abc import Iterator
from functools import cached_property

from blockpost.line import catalogue
from blockpost.line.catalogue.base import FaultKind, Problem
from blockpost.line.layout import Layout
from blockpost.line.scenario.check.line import ends_too_soon, not_a_post
from blockpost.line.scenario.convert import shape
from blockpost.line.scenario.schema import Action, Fault
from blockpost.line.scenario.times import format_clock
from blockpost.line.suggest import listed, quote, suggest

_Found = Iterator[tuple[str, str]]
"""Each key that is wrong, and what to say about it."""

_NARROWING = ("section", "post", "toward", "field", "part", "mode", "mistake")


def fault_problems(layout: Layout) -> Iterator[Problem]:
    checker = _Faults(layout)
    for index, fault in enumerate(layout.scenario.faults):
        found = [*checker.wrong(fault)]
        if fault.until is not None and fault.until <= fault.at:
            found.append(("until", f"the fault {ends_too_soon(fault.at, fault.until)}"))
        yield from (Problem(("fault", index, key), text) for key, text in found)
        yield from _too_late(("fault", index, "at"), fault.at, layout)


def _too_late(path: tuple[str, int, str], at: int, layout: Layout) -> Iterator[Problem]:
    end = layout.scenario.end
    if end is not None and at > end:
        yield Problem(path, f"the run ends at {format_clock(end)}, before this {path[0]}.", warning=True)


class _Faults:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.kinds = catalogue.kinds(layout.scenario)

    @cached_property
    def _targets(self) -> dict[str, list[Fault]]:
        by_kind: dict[str, list[Fault]] = {}
        for target in catalogue.targets(self.layout):
            by_kind.setdefault(target.fault.kind, []).append(target.fault)
        return by_kind

    def wrong(self, fault: Fault) -> list[tuple[str, str]]:
        kind = self.kinds.get(fault.kind)
        if kind is None and fault.kind in catalogue.kinds():
            return [
                ("kind", f"nothing on this line can have a {fault.kind} fault. Use {listed(self.kinds, 40)}.")
            ]
        if kind is None:
            return [("kind", f"{quote(fault.kind)} is not a kind of fault.{suggest(fault.kind, self.kinds)}")]
        return (
            list(_keys(fault, kind))
            or list(self._names(fault))
            or list(self._system(fault, kind))
            or list(self._device(fault, kind))
        )

    def _names(self, fault: Fault) -> _Found:
        layout = self.layout
        if fault.section is not None:
            yield from (("section", text) for _, text in _post_and_neighbour(layout, "fault", *fault.section))
            if not fault.section[1]:
                yield "section", "section needs the posts at both its ends."
        if fault.post:
            yield from _post_and_neighbour(layout, "fault", fault.post, fault.toward)
        if fault.train and fault.train not in layout.trains:
            yield "train", f"there is no train {quote(fault.train)}.{suggest(fault.train, layout.trains)}"

    def _system(self, fault: Fault, kind: FaultKind) -> _Found:
        link = self.layout.links.get(fault.section or (fault.post, fault.toward))
        if link is not None and kind.systems and link.system.name not in kind.systems:
            yield (
                "kind",
                f"{link.spec.from_} to {link.spec.to} is worked by {link.system.name}, which has no "
                f"{kind.name} fault. Its circuits are {listed(link.system.circuits)}.",
            )

    def _device(self, fault: Fault, kind: FaultKind) -> _Found:
        """Narrows the line's possible faults key by key, to name the first key that none of them has."""
        if fault.mode and kind.modes and fault.mode not in kind.modes:
            yield (
                "mode",
                f"a {kind.name} fault has no mode {quote(fault.mode)}.{suggest(fault.mode, kind.modes)}",
            )
            return
        if kind.acts_on in ("wire", "network", "process") or fault.train:
            return
        possible = self._targets.get(kind.name, [])
        for key in _NARROWING:
            value, choices = _word(fault, key), [_word(each, key) for each in possible]
            if not value or not any(choices) or (key == "mode" and kind.modes):
                continue
            possible = [each for each, choice in zip(possible, choices, strict=True) if choice in (value, "")]
            if not possible:
                yield (
                    key,
                    f"no {kind.name} fault here can have {key} {quote(value)}.{suggest(value, choices)}",
                )
                return


def _word(fault: Fault, key: str) -> str:
    value = getattr(fault, key) or ""
    return value if isinstance(value, str) else " to ".join(sorted(value))


def _keys(fault: Fault, kind: FaultKind) -> _Found:
    takes = ("kind", "at", "until", *kind.keys, *kind.optional)
    for field in shape(Fault).fields:
        key, value = field.name, getattr(fault, field.name)
        if key in kind.keys and value in (None, ""):
            choices = f" Choose from {listed(kind.modes)}." if key == "mode" and kind.modes else ""
            yield "kind", f"a {kind.name} fault needs {quote(key)}. Add {key} = ...{choices}"
        elif key not in takes and value != field.default:
            yield key, f"a {kind.name} fault takes no {quote(key)}. Its keys are {listed(takes)}."


def _post_and_neighbour(layout: Layout, what: str, post: str, toward: str) -> _Found:
    if post not in layout.places:
        yield "post", f"the {what} names {not_a_post(post, layout.scenario.posts)}"
    elif toward and toward not in (neighbours := layout.places[post].neighbours):
        yield (
            "toward",
            f"no section joins {post} to {quote(toward)}. Its neighbours are {listed(neighbours)}.",
        )


def action_problems(layout: Layout) -> Iterator[Problem]:
    moves = catalogue.moves(layout.scenario)
    for index, action in enumerate(layout.scenario.actions):
        yield from (Problem(("action", index, key), text) for key, text in _action(action, moves, layout))
        yield from _too_late(("action", index, "at"), action.at, layout)
        if action.train and action.train not in layout.trains:
            text = f"there is no train {quote(action.train)}; the signaller will name it all the same."
            yield Problem(("action", index, "train"), text, warning=True)


def _action(action: Action, moves: dict[str, str], layout: Layout) -> _Found:
    yield from _post_and_neighbour(layout, "action", action.post, action.toward)
    if action.do not in moves:
        yield "do", f"{quote(action.do)} is not a move on this line.{suggest(action.do, moves)}"
