"""The rules of Belgian telephone block, beyond those that hold everywhere."""

from collections.abc import Callable

from blockpost.line.events import Enter, Leave, Signal, TelephoneEvent, Violation
from blockpost.line.layout import Layout, block_signal

Report = Callable[[Violation], None]
Way = tuple[str, str]


def rules(layout: Layout, report: Report) -> list[object]:
    ways = ways_of(layout, "sncb_telephone")
    return [LineClear(ways, report, "1920 III"), Covering(ways, report, "1920 VI")]


def ways_of(layout: Layout, package: str) -> list[Way]:
    return [way for way, link in layout.links.items() if link.system.package == package]


class LineClear:
    """Every train enters on a B of its own, which has not been cancelled."""

    def __init__(self, ways: list[Way], report: Report, article: str) -> None:
        self.report = report
        self.article = article
        self.given = dict.fromkeys(ways, False)

    def on_telephone(self, event: TelephoneEvent) -> None:
        if event.delivered:
            self.heard(event.code, event.from_, event.to)

    def heard(self, code: str, speaker: str, listener: str) -> None:
        if code in ("B", "Ez") and (listener, speaker) in self.given:
            self.given[listener, speaker] = code == "B"

    def on_enter(self, event: Enter) -> None:
        way = (event.from_, event.to)
        if way not in self.given or event.wrong_line:
            return
        if not self.given[way]:
            text = f"train {event.train} leaves {event.from_} though {event.to} has not given line clear"
            self.report(Violation(event.t, "no-line-clear", text, self.article, (event.train,), event.from_))
        self.given[way] = False


class Covering:
    """A block signal is not opened behind a train that is still in the section."""

    def __init__(self, ways: list[Way], report: Report, article: str) -> None:
        self.report = report
        self.article = article
        self.inside: dict[Way, list[str]] = {way: [] for way in ways}
        self._ways = {(post, block_signal(other)): (post, other) for post, other in ways}

    def on_enter(self, event: Enter) -> None:
        if (event.from_, event.to) in self.inside and not event.wrong_line:
            self.inside[event.from_, event.to].append(event.train)

    def on_leave(self, event: Leave) -> None:
        inside = self.inside.get((event.from_, event.to))
        if inside and event.train in inside:
            inside.remove(event.train)

    def on_signal(self, event: Signal) -> None:
        way = self._ways.get((event.post, event.signal))
        if way and event.aspect != "stop" and (inside := self.inside[way]):
            text = f"{event.post} opens its signal toward {way[1]} while train {inside[0]} is in the section"
            self.report(
                Violation(event.t, "signal-behind-train", text, self.article, tuple(inside), event.post)
            )
