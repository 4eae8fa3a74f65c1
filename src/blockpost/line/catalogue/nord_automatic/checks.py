"""What can be wrong with the Nord parts of a scenario."""

from collections.abc import Iterator
from itertools import pairwise

from blockpost.line.catalogue.base import Problem
from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.catalogue.nord_automatic.faults import KINDS, lamps
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Fault, Section, Train

_KINDS = {kind.name for kind in KINDS}


def problems(layout: Layout) -> Iterator[Problem]:
    scenario = layout.scenario
    for index, section in enumerate(scenario.sections):
        if section.system == siting.SYSTEM:
            yield from _equipment(layout, section, ("section", index, "nord"))
            yield from _spacing(layout, section, index)
    for index, fault in enumerate(scenario.faults):
        if found := _fault(layout, fault):
            yield Problem(("fault", index, found[0]), found[1])
    for index, train in enumerate(scenario.trains):
        if text := _braking(layout, train):
            yield Problem(("train", index, "speed"), text, warning=True)


def _equipment(layout: Layout, section: Section, path: tuple[str | int, ...]) -> Iterator[Problem]:
    nord, ends = siting.equipment(section), (section.from_, section.to)
    name = "–".join(ends)
    for post in nord.call_on:
        if post not in ends or not siting.has_lock(layout, post):
            yield Problem((*path, "call_on"), f'"{post}" is not a station of {name} with a central lock')
    given = nord.panels or ()
    if len(set(given)) < len(given):
        yield Problem((*path, "panels"), f"{name} has two panels at the same kilometre point")
    for km in given:
        if not 0 < siting.offset_m(layout, *ends, km) < layout.links[ends].open_m:
            first = siting.panels(layout, *ends)[0].km
            last = siting.panels(layout, *ends[::-1])[0].km
            text = f"the panel at km {km:g} is not on the open line of {name}, from km {first:g} to {last:g}"
            yield Problem((*path, "panels"), text)
    if nord.processes == "panel" and any(layout.places[post].spec.box for post in ends):
        text = f"the panels of {name} cannot be posts of their own, because a signal box names its neighbours"
        yield Problem((*path, "processes"), text)


def _spacing(layout: Layout, section: Section, index: int) -> Iterator[Problem]:
    path = ("section", index, "nord", "panels") if siting.equipment(section).panels else ("section", index)
    for panel in siting.panels(layout, section.from_, section.to):
        if panel.short and panel.part != siting.ENTRY:
            yield Problem(
                path,
                f"the panel at km {panel.km:g} is {panel.length_m:,.0f} m from the next, and Nord I.5 asks"
                f" for {siting.spacing_m(section):,} m. Its warning will be repeated on the panel before",
                warning=True,
            )


def _fault(layout: Layout, fault: Fault) -> tuple[str, str] | None:
    """The key that is wrong, and why."""
    link = layout.links.get(fault.section) if fault.section else None
    if fault.kind not in _KINDS or not fault.section or link is None or link.system.name != siting.SYSTEM:
        return None
    from_, to = fault.section
    if fault.kind == "mains" and not siting.on_mains(link.spec):
        return "section", f"{from_}–{to} runs on batteries. Set mains = true in its [section.nord]"
    if fault.kind.startswith("nord-") and not siting.has_lock(layout, to):
        return "section", f'"{to}", the second post of the section, has no central lock'
    for panel in siting.panels(layout, from_, to) if fault.kind == "lamp" else ():
        if panel.part == fault.part and fault.mode not in (has := lamps(layout, from_, to, panel)):
            return "mode", f'panel "{fault.part}" has no lamp "{fault.mode}". It has: {", ".join(has)}'
    return None


def _braking(layout: Layout, train: Train) -> str:
    for ends in pairwise(layout.route(train)):
        section = layout.links[ends].spec
        if section.system == siting.SYSTEM:
            most_kmh = siting.speed_allowed_kmh(section, train)
            if min(train.speed, section.speed) > most_kmh:
                return (
                    f"train {train.id} cannot stop in {siting.spacing_m(section):,} m from its full speed,"
                    f" so it will keep to {most_kmh:.0f} km/h from {ends[0]} to {ends[1]}"
                )
    return ""
