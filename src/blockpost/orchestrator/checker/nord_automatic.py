"""The rules of Nord automatic block.

The track writes a `section` device event when a train passes a panel, whose state says how, and another
when its tail has left that panel's section. The lamps, the plate and the lock come from the posts' events.
"""

from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.events import Arrive, Berth, Device, Enter, Motion, Order, Signal, Violation
from blockpost.line.layout import Layout, home_signal
from blockpost.orchestrator.checker.checker import Report

Name = tuple[str, str]
"""A panel's post and signal."""

STAND_KMH = 1.0
_WARNED = ("permissive", "order")
"""The ways of passing a panel that begin with a stop, and go on at sight."""


def rules(layout: Layout, report: Report) -> list[object]:
    return [Panels(layout, report)]


class Panels:
    def __init__(self, layout: Layout, report: Report) -> None:
        self.layout = layout
        self.report = report
        self._sites: dict[Name, siting.Panel] = {}
        self._announces: dict[Name, Name] = {}
        """The entry panel that follows each last panel of the open line."""
        for from_, to in layout.directions(siting.SYSTEM):
            sites = siting.panels(layout, from_, to)
            self._sites |= {(site.post, site.signal): site for site in sites}
            if sites[-1].part == siting.ENTRY:
                self._announces[sites[-2].post, sites[-2].signal] = to, home_signal(from_)
        self._inside: dict[Name, list[str]] = {name: [] for name in self._sites}
        self._aspects: dict[Name, str] = {}
        self._absolute: set[Name] = set()
        self._roads: dict[Name, int] = {}
        self._keys_out: set[Name] = set()
        self._motions: dict[str, Motion] = {}
        self._tracks: dict[str, tuple[str, int]] = {}
        """The station track that each train is on."""
        self._cautious: dict[str, Name] = {}
        self._unwarned: dict[str, Name] = {}
        """The entry panel toward which each train runs after a clear panel, until it stands."""

    def on_signal(self, event: Signal) -> None:
        self._aspects[event.post, event.signal] = event.aspect

    def on_order(self, event: Order) -> None:
        """A signal box may order a train in to a track for which the panel has no road."""
        if event.track and (event.post, event.signal) in self._sites:
            self._roads[event.post, event.signal] = event.track

    def on_berth(self, event: Berth) -> None:
        self._tracks[event.train] = event.post, event.track

    def on_enter(self, event: Enter) -> None:
        self._tracks.pop(event.train, None)
        self._end_caution(event.train, event.t)

    def on_arrive(self, event: Arrive) -> None:
        for known in (self._tracks, self._motions, self._cautious, self._unwarned):
            known.pop(event.train, None)

    def on_motion(self, event: Motion) -> None:
        self._motions[event.train] = event
        if not event.kmh:
            self._unwarned.pop(event.train, None)
        elif event.train in self._cautious:
            self._judge_caution(event.train, event.t)

    def _judge_caution(self, train: str, t: int) -> None:
        kmh = self._speed_kmh(train, t)
        if kmh > self.layout.settings.sight_speed + STAND_KMH:
            name = self._cautious.pop(train)
            text = f"runs at {kmh:.0f} km/h after passing {self._called(name)} at stop"
            self._breach(t, "no-caution", "Nord IV", name, train, text)

    def _end_caution(self, train: str, t: int) -> None:
        """A train that gathers speed all the way to the next signal writes no motion event before it."""
        if train in self._cautious:
            self._judge_caution(train, t)
            self._cautious.pop(train, None)

    def on_device(self, event: Device) -> None:
        device, _, signal = event.device.partition(" ")
        name = event.post, signal
        if name not in self._sites:
            return
        if device == "lamps":
            (self._absolute.add if event.state.endswith("NF") else self._absolute.discard)(name)
        elif device == "section":
            self._section(event, name)
        elif device == "road" and event.state != "0":
            self._roads[name] = int(event.state)
        elif device == "key":
            (self._keys_out.add if event.state == "out" else self._keys_out.discard)(name)
        elif device == "handle" and event.state == "keys":
            for train in [train for train, ahead in self._unwarned.items() if ahead == name]:
                text = f"is running toward {self._called(name)}, unwarned, when the keys are freed"
                self._breach(event.t, "keys-freed", "Nord II.3 approach", name, train, text)

    def _section(self, event: Device, name: Name) -> None:
        train, how, inside = event.train, event.state, self._inside[name]
        if how == "left":
            inside.remove(train)
        elif how == "divided":
            inside.append(train)
        elif self._sites[name].part == siting.ENTRY:
            track = event.post, self._roads.get(name, 0)
            self._pass(event, name, [other for other, on in self._tracks.items() if on == track])
            self._tracks[train] = track
        else:
            self._pass(event, name, inside)
            inside.append(train)

    def _pass(self, event: Device, name: Name, ahead: list[str]) -> None:
        t, train, how = event.t, event.train, event.state
        self._end_caution(train, t)
        self._unwarned.pop(train, None)
        if name in self._absolute and how not in ("order", "overrun"):
            text = f"passes {self._called(name)} at absolute stop, with no order"
            self._breach(t, "absolute-stop", "Nord II.1", name, train, text)
        elif how in ("signal", "call-on") and self._aspects.get(name) == "stop":
            self._breach(t, "no-stop", "Nord II.1", name, train, f"takes {self._called(name)} for open")
        if how in _WARNED:
            self._cautious[train] = name
            if self._speed_kmh(train, t) > STAND_KMH:
                self._breach(t, "no-stop", "Nord II.1", name, train, f"does not stop at {self._called(name)}")
            return
        if ahead:
            text = f"passes {self._called(name)} unwarned, while train {ahead[-1]} is in its section"
            self._breach(t, "two-trains", "Nord I.3", name, train, text, *ahead)
        if name in self._keys_out:
            text = f"passes {self._called(name)} without stopping, while the key is out for shunting"
            self._breach(t, "keys-freed", "Nord II.3 keys", name, train, text)
        if how == "signal" and name in self._announces and self._aspects.get(name) == "clear":
            self._unwarned[train] = self._announces[name]

    def _speed_kmh(self, train: str, t: int) -> float:
        motion = self._motions.get(train)
        return motion.kmh + 3.6 * motion.acceleration * (t - motion.t) / 1000 if motion else 0.0

    def _called(self, name: Name) -> str:
        return f"panel {name[1]} of {name[0]} (km {self._sites[name].km:.1f})"

    def _breach(
        self, t: int, rule: str, article: str, name: Name, train: str, text: str, *others: str
    ) -> None:
        self.report(Violation(t, rule, f"train {train} {text}", article, (train, *others), name[0]))
