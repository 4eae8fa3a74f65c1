"""The faults of panels, track circuits and central locks.

`section` gives the direction of travel, and `part` the panel.
"""

from collections.abc import Iterator

from blockpost.line.catalogue.base import FaultKind, Target
from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Fault

LAMPS = ("clear", "warning", "red", "second-red", "call-on")

_NORD = (siting.SYSTEM,)
_PANEL = ("section", "part")


def _device(name: str, keys: tuple[str, ...], text: str, modes: tuple[str, ...] = ()) -> FaultKind:
    return FaultKind(name, "device", (*keys, "mode") if modes else keys, text, modes=modes, systems=_NORD)


KINDS = (
    _device("lamp", _PANEL, "a lamp of the panel is out", LAMPS),
    _device("oeilleton", _PANEL, "the œilleton is out"),
    _device("track-relay", _PANEL, "the track relay is stuck", ("up", "down")),
    _device("broken-rail", _PANEL, "a rail is broken beyond the panel"),
    _device("line-wire", _PANEL, "the wire to the panel's line relay is cut"),
    _device("battery", _PANEL, "the panel's battery is flat"),
    _device("worksite", _PANEL, "a gang protects its work with the panel's sealed switch"),
    _device("mains", ("section",), "the mains fail, and the panels run on their standby"),
    _device("nord-control", ("section",), "the entry panel's control relay fails", ("up", "down", "check")),
    FaultKind("nord-shunting", "world", ("section",), "the yard wants the keys to shunt", systems=_NORD),
)


def lamps(layout: Layout, from_: str, to: str, panel: siting.Panel) -> tuple[str, ...]:
    """The lamps that a panel has."""
    if panel.part != siting.ENTRY:
        return LAMPS[:3]
    return LAMPS if to in siting.equipment(layout.links[from_, to].spec).call_on else LAMPS[:4]


def targets(layout: Layout) -> Iterator[Target]:
    for ends in layout.directions(siting.SYSTEM):
        section = layout.links[ends].spec
        for panel in siting.panels(layout, *ends):
            faults = [("lamp", lamp) for lamp in lamps(layout, *ends, panel)]
            faults += [("track-relay", "up"), ("track-relay", "down")]
            faults += [
                (kind, "") for kind in ("oeilleton", "broken-rail", "line-wire", "battery", "worksite")
            ]
            for kind, mode in faults:
                fault = Fault(kind=kind, at=0, section=ends, part=panel.part, mode=mode)
                yield Target(fault, safe_side=mode != "up")
        if siting.on_mains(section) and ends[0] == section.from_:
            yield Target(Fault(kind="mains", at=0, section=ends))
        if siting.has_lock(layout, ends[1]):
            yield Target(Fault(kind="nord-shunting", at=0, section=ends))
            for mode in ("up", "down", "check"):
                yield Target(Fault(kind="nord-control", at=0, section=ends, mode=mode))
