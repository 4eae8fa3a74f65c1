"""The rules that hold under every block system.

Every violation but `stuck` makes a run unsafe. A signal put back too late is no violation: `notice`
words it from the event that the world wrote.
"""

from collections.abc import Callable
from typing import NamedTuple

from blockpost.line.events import (
    Accident,
    Bulletin,
    Enter,
    Leave,
    Order,
    Overrun,
    Signal,
    Stuck,
    Violation,
)
from blockpost.line.layout import WRONG, Layout, block_signal, home_signal

Report = Callable[[Violation], None]
Way = tuple[str, str]


class Articles(NamedTuple):
    """Where one rulebook says each thing."""

    one_train: str
    one_direction: str
    stop_signal: str
    waiting: str


ARTICLES = {
    "sncb-single": Articles("RGS-II 401", "RGS-II 401", "RGS-II 402", "RGS-II 418"),
    "sncb-telephone": Articles("1920 I", "1920 I", "1920 VI", "1920 VI"),
    "sncb-telephone-single": Articles("1920 VIII", "1920 VIII", "1920 VI", "1920 VI"),
    "sncf-manual": Articles("SNCF 7", "SNCF 17", "SNCF 5", "SNCF 6"),
    "nord-automatic": Articles("Nord I", "Nord I", "Nord IV", "Nord IV"),
}
STUCK = "stuck"
POINTS_ARTICLE = "RGS-III 101"

_SUBDIVIDED = {"nord-automatic"}
"""Systems whose sections hold several trains, one behind another. Their own rules judge the spacing."""


def rules(layout: Layout, report: Report) -> list[object]:
    found: list[object] = [Mishaps(layout, report), Occupation(layout, report)]
    if any(link.system.single for link in layout.links.values()):
        found.append(Authorities(layout, report))
    return found


def notice(layout: Layout, event: Overrun) -> Violation | None:
    """The finding for a signal put back too late."""
    if not event.late:
        return None
    text = f"signal {event.signal} at {event.post} was put back too late for train {event.train} to stop"
    if _signal_articles(layout, event) is ARTICLES["nord-automatic"]:
        # A colour light also surprises a driver by staying dark, and nobody need have touched it.
        text = (
            f"panel {event.signal} at {event.post} was dark or turned red too late"
            f" for train {event.train} to stop"
        )
    article = _signal_articles(layout, event).stop_signal
    return Violation(event.t, "late-signal", text, article, (event.train,), event.post)


def _articles(layout: Layout, post: str, other: str) -> Articles:
    """Those of the section between two posts, or failing that of any section at the first."""
    link = layout.links.get((post, other))
    if link is None:
        link = next((v for k, v in layout.links.items() if k[0] == post), next(iter(layout.links.values())))
    return ARTICLES.get(link.system.name) or Articles(*[link.system.rulebook] * 4)


def _signal_articles(layout: Layout, event: Overrun) -> Articles:
    place = layout.places.get(event.post)
    sides = place.neighbours if place else ()
    name = event.signal.removeprefix(WRONG).partition(".")[0]
    side = next((n for n in sides if name in (block_signal(n), home_signal(n))), "")
    return _articles(layout, event.post, side)


class _Rule:
    def __init__(self, layout: Layout, report: Report) -> None:
        self.layout = layout
        self.report = report


class Mishaps(_Rule):
    """Accidents, signals passed at stop, and trains that will never arrive."""

    def on_stuck(self, event: Stuck) -> None:
        article = _articles(self.layout, event.post, event.toward).waiting
        text = f"train {event.train} waits for {event.text}"
        self.report(Violation(event.t, STUCK, text, article, (event.train,), event.post))

    def on_accident(self, event: Accident) -> None:
        at_post = event.to in ("", event.from_)
        where = f"at {event.from_}" if at_post else f"between {event.from_} and {event.to}"
        if event.type == "collision":
            articles = _articles(self.layout, event.from_, event.to)
            article = articles.one_direction if self._head_on(event) else articles.one_train
            what = f"runs into train {event.other}"
        else:
            article = POINTS_ARTICLE
            what = "is derailed" if event.type == "derailment" else "is sent the wrong way"
        text = f"train {event.train} {what} {where} at {event.kmh:.0f} km/h"
        trains = (event.train, event.other) if event.other else (event.train,)
        self.report(
            Violation(event.t, event.type, text + (event.text and f": {event.text}"), article, trains)
        )

    def _head_on(self, event: Accident) -> bool:
        call = self.layout.calls(event.other).get(event.to)
        return call is not None and call.toward == event.from_

    def on_overrun(self, event: Overrun) -> None:
        if not event.late:
            text = f"train {event.train} passes signal {event.signal} at {event.post} at stop"
            article = _signal_articles(self.layout, event).stop_signal
            self.report(Violation(event.t, "passed-at-stop", text, article, (event.train,), event.post))


class Occupation(_Rule):
    """One train on each track of a section, unless the second has been told to run at sight."""

    def __init__(self, layout: Layout, report: Report) -> None:
        super().__init__(layout, report)
        self._inside: dict[Way, dict[str, bool]] = {way: {} for way in layout.links}
        """The trains running each way, and whether each is on the wrong line."""
        self._at_sight: dict[str, tuple[str, str]] = {}
        """The post and signal of each train's at-sight order, until it is used."""

    def on_order(self, event: Order) -> None:
        if event.at_sight:
            self._at_sight[event.train] = (event.post, event.signal)
        elif self._at_sight.get(event.train) == (event.post, event.signal):
            del self._at_sight[event.train]

    def on_enter(self, event: Enter) -> None:
        ahead, facing = self._inside[event.from_, event.to], self._inside[event.to, event.from_]
        post, signal = self._at_sight.pop(event.train, ("", ""))
        ordered = post == event.from_ and signal.endswith(block_signal(event.to))
        if ahead or facing:
            warned = event.authority in ("bulletin-MV", "permissive")
            self._judge(event, ahead, facing, at_sight=warned or (ordered and event.authority == "order"))
        ahead[event.train] = event.wrong_line

    def _judge(
        self, event: Enter, ahead: dict[str, bool], facing: dict[str, bool], *, at_sight: bool
    ) -> None:
        system = self.layout.links[event.from_, event.to].system
        articles = _articles(self.layout, event.from_, event.to)
        # Running at sight protects against what stands or runs away, not against what comes on. So only
        # a relief engine may go in against another train: the one that it fetches.
        train = self.layout.trains.get(event.train)
        fetched = train.assists if train and at_sight else ""
        against = [t for t, wrong in facing.items() if system.single or wrong != event.wrong_line]
        if against and fetched not in against:
            self._breach(event, "opposing-trains", "against", against, articles.one_direction)
        behind = [t for t, wrong in ahead.items() if wrong == event.wrong_line and t != event.train]
        if behind and not at_sight and system.name not in _SUBDIVIDED:
            self._breach(event, "two-trains", "behind", behind, articles.one_train)

    def _breach(self, event: Enter, rule: str, how: str, others: list[str], article: str) -> None:
        text = (
            f"train {event.train} enters the section from {event.from_} to {event.to} {how} train "
            f"{others[-1]}, which is still in it (authority: {event.authority})"
        )
        self.report(Violation(event.t, rule, text, article, (event.train, *others), event.from_))

    def on_leave(self, event: Leave) -> None:
        self._inside[event.from_, event.to].pop(event.train, None)


class Authorities(_Rule):
    """A single line is never open from both ends, nor from one end against a train that is in it."""

    def __init__(self, layout: Layout, report: Report) -> None:
        super().__init__(layout, report)
        singles = [way for way, link in layout.links.items() if link.system.single]
        self._ways = {(post, block_signal(other)): (post, other) for post, other in singles}
        self._open: set[Way] = set()
        self._papers: dict[Way, list[str]] = {way: [] for way in singles}
        """The trains that hold a written authority and have not used it yet."""
        self._inside: dict[Way, list[str]] = {way: [] for way in singles}

    def on_signal(self, event: Signal) -> None:
        way = self._ways.get((event.post, event.signal))
        if way is None:
            return
        if event.aspect == "stop":
            self._open.discard(way)
        elif way not in self._open:
            self._open.add(way)
            self._granted(event.t, way, "opens its signal", ())

    def on_order(self, event: Order) -> None:
        self._written(event.t, self._ways.get((event.post, event.signal)), event.train)

    def on_bulletin(self, event: Bulletin) -> None:
        self._written(event.t, self._ways.get((event.post, block_signal(event.toward))), event.train)

    def _written(self, t: int, way: Way | None, train_id: str) -> None:
        train = self.layout.trains.get(train_id)
        if way and train_id not in self._papers[way] and not (train and train.assists):
            self._papers[way].append(train_id)
            self._granted(t, way, f"gives train {train_id} a written order", (train_id,))

    def _granted(self, t: int, way: Way, how: str, trains: tuple[str, ...]) -> None:
        here, there = way
        inside, papers = self._inside[there, here], self._papers[there, here]
        if inside:
            clash = f"train {inside[0]} is coming from {there}"
        elif papers:
            clash = f"train {papers[0]} holds an order from {there}"
        elif (there, here) in self._open:
            clash = f"the signal at {there} is open toward {here}"
        else:
            return
        text = f"{here} {how} toward {there} while {clash}"
        article = _articles(self.layout, here, there).one_direction
        self.report(Violation(t, "opposing-authorities", text, article, (*trains, *(inside or papers)), here))

    def on_enter(self, event: Enter) -> None:
        way = (event.from_, event.to)
        if way in self._inside:
            self._inside[way].append(event.train)
            if event.train in self._papers[way]:
                self._papers[way].remove(event.train)

    def on_leave(self, event: Leave) -> None:
        inside = self._inside.get((event.from_, event.to))
        if inside and event.train in inside:
            inside.remove(event.train)
