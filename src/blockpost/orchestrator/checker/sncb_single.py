"""The rules of Belgian interlocked single-line block, judged from windows, currents and seals."""

from blockpost.line.catalogue.sncb_single import codes, rhythm
from blockpost.line.events import BellEvent, CurrentEvent, Device, Enter, Leave, Signal, Violation, Window
from blockpost.line.layout import Layout, block_signal
from blockpost.line.messages import MOMENT_MS, WIRE_MS
from blockpost.orchestrator.checker.sncb_telephone import Covering, LineClear, Report, Way, ways_of


def rules(layout: Layout, report: Report) -> list[object]:
    ways = ways_of(layout, "sncb_single")
    return [
        AnyLineClear(layout, ways, report),
        Covering(ways, report, "RGS-II 413"),
        Receiver(ways, report),
        Releases(ways, report),
    ]


class AnyLineClear(LineClear):
    """Line clear may also come by taster, or as a release that works the receiver, while it stays white."""

    def __init__(self, layout: Layout, ways: list[Way], report: Report) -> None:
        super().__init__(ways, report, "RGS-II 412")
        self._codes = {strokes: code for code, strokes in codes(layout.settings).items()}
        self._sent: dict[Way, int] = {}
        """When the last release was sent for each way."""
        self._released: set[Way] = set()

    def heard(self, code: str, speaker: str, listener: str) -> None:
        super().heard(code, speaker, listener)
        if code == "Ez":
            self._released.discard((listener, speaker))

    def on_bell(self, event: BellEvent) -> None:
        if event.delivered:
            self.heard(self._codes.get(rhythm(event.rhythm), ""), event.from_, event.to)

    def on_current(self, event: CurrentEvent) -> None:
        if event.delivered and event.purpose == "release":
            self._sent[event.to, event.from_] = event.t

    def on_window(self, event: Window) -> None:
        way = (event.post, event.toward)
        if event.field != "R":
            return
        sent = self._sent.pop(way, None)
        if event.colour == "white" and sent is not None and event.t <= sent + WIRE_MS + MOMENT_MS:
            self._released.add(way)
        else:
            self._released.discard(way)

    def on_enter(self, event: Enter) -> None:
        way = (event.from_, event.to)
        if way in self._released:
            self._released.remove(way)
            self.given[way] = True
        super().on_enter(event)


class Receiver:
    """Each train that leaves on the signal has had a white receiver of its own, not since given back."""

    def __init__(self, ways: list[Way], report: Report) -> None:
        self.report = report
        self._ways = {(post, block_signal(other)): (post, other) for post, other in ways}
        self._released: set[Way] = set()
        """The ends whose receiver has been white since their last train left."""
        self._white: set[Way] = set()
        self._open: set[Way] = set()

    def on_signal(self, event: Signal) -> None:
        if way := self._ways.get((event.post, event.signal)):
            (self._open.discard if event.aspect == "stop" else self._open.add)(way)

    def on_current(self, event: CurrentEvent) -> None:
        if event.purpose == "entry" and (event.from_, event.to) not in self._white:
            self._give_back((event.from_, event.to))

    def on_device(self, event: Device) -> None:
        if (event.device, event.state) == ("hand-R", "red"):
            self._give_back((event.post, event.toward))

    def _give_back(self, way: Way) -> None:
        if way not in self._open:
            self._released.discard(way)

    def on_window(self, event: Window) -> None:
        way = (event.post, event.toward)
        if event.field == "R" and event.colour == "white":
            self._white.add(way)
            self._released.add(way)
        elif event.field == "R":
            self._white.discard(way)

    def on_enter(self, event: Enter) -> None:
        way = (event.from_, event.to)
        if event.authority == "signal" and (event.from_, block_signal(event.to)) in self._ways:
            if way not in self._released:
                text = f"train {event.train} leaves {event.from_} on the signal with no release of its own"
                self.report(Violation(event.t, "no-release", text, "RGS-II 405", (event.train,), event.from_))
            self._released.discard(way)


class Releases:
    """No release is sent while a train is in the section, but for the one on which it entered."""

    def __init__(self, ways: list[Way], report: Report) -> None:
        self.report = report
        self._inside: dict[Way, list[str]] = {way: [] for way in ways}
        self._spent: set[Way] = set()

    def on_enter(self, event: Enter) -> None:
        if (event.from_, event.to) in self._inside:
            self._inside[event.from_, event.to].append(event.train)

    def on_leave(self, event: Leave) -> None:
        way = (event.from_, event.to)
        if event.train in self._inside.get(way, ()):
            self._inside[way].remove(event.train)
            self._spent.discard(way)

    def on_current(self, event: CurrentEvent) -> None:
        way = (event.to, event.from_)
        if event.purpose != "release" or way not in self._inside:
            return
        trains = self._inside[event.from_, event.to] or (self._inside[way] if way in self._spent else [])
        self._spent.add(way)
        if trains:
            text = f"{event.from_} releases {event.to} while train {trains[0]} is in the section"
            self.report(
                Violation(event.t, "release-when-occupied", text, "RGS-II 413", tuple(trains), event.from_)
            )
