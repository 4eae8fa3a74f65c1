"""Everything outside the posts: it follows what they show and hand out, and tells them what they see."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from blockpost.line.catalogue import packages
from blockpost.line.events import Berth, Bulletin, Event, Order, Route, Signal, Stuck
from blockpost.line.inputs import Input, Sight, Timetabled
from blockpost.line.layout import READY_LEAD_MS, WRONG, Layout, block_signal
from blockpost.line.scenario.schema import Fault, Train
from blockpost.orchestrator.world.mishaps import Mishaps
from blockpost.orchestrator.world.track import Body, Mast, Paper, Segment
from blockpost.orchestrator.world.train import Running


class Plugin:
    """What a system adds outside its posts. `world/<package>.py` offers `install(world) -> Plugin`."""

    watches: tuple[type, ...] = ()
    """The kinds of event from posts that `notice` is given, after the world has followed them."""

    def equip(self, train: Running) -> None:
        """A train is made up: add marks, gates and limits to its journey."""

    def notice(self, event: Any) -> None:
        """A post did something."""

    def fault(self, index: int, fault: Fault, active: bool) -> None:
        """Any fault starts or ends."""

    def post_down(self, post: str) -> None:
        """A post has stopped, and its signals have fallen."""

    def obstructed(self, train: Running, by: Body) -> None:
        """A train stands behind something. It may be told more than once."""

    def divided(self, index: int, train: Running, rear: Body) -> None:
        """A coupling has broken. The train is now as long as its front part."""

    def cleared(self, rear: Body) -> None:
        """A rear part has been taken away."""

    def gone(self, train: Running) -> None:
        """A train has left the line."""


class World:
    def __init__(self, layout: Layout, emit: Callable[[Event], None], tell: Callable[[str, Input], None]):
        self.layout = layout
        self.emit = emit
        self.tell = tell
        self.now = layout.start
        self.trains: dict[str, Running] = {}
        """Those that are made up and have not yet arrived."""
        self.arrived = 0
        self.extra_trains: list[Train] = []
        self.busy_until = layout.start
        """Until then, something is under way that may move a train."""
        self.agenda: list[tuple[int, int, Callable[[], None]]] = []
        self.mishaps = Mishaps(self)
        self.followers: dict[type, list[Callable[[Any], None]]] = {
            Signal: [self._signal],
            Route: [self._route],
            Berth: [self._berth],
            Bulletin: [self._bulletin],
            Order: [self._order],
        }
        """What to call with each kind of event from a post."""
        self._count = 0
        self._masts: dict[str, dict[str, Mast]] = {post: {} for post in layout.places}
        self._segments: dict[tuple[str, str | int], Segment] = {}
        names = [f"{__package__}.{package}" for package in packages(layout.scenario)]
        self.plugins: list[Plugin] = [import_module(name).install(self) for name in names if find_spec(name)]
        for plugin in self.plugins:
            for kind in plugin.watches:
                self.followers.setdefault(kind, []).append(plugin.notice)

    def at(self, t: int, callback: Callable[[], None]) -> None:
        self._count += 1
        heapq.heappush(self.agenda, (t, self._count, callback))

    def after(self, delay_ms: int, callback: Callable[[], None]) -> None:
        """Call back later. The run is not given up as stuck meanwhile."""
        t = self.now + max(1, delay_ms)
        self.busy_until = max(self.busy_until, t)
        self.at(t, callback)

    def run_due(self) -> None:
        agenda, now = self.agenda, self.now
        while agenda and agenda[0][0] <= now:
            heapq.heappop(agenda)[2]()

    def mast(self, post: str, signal: str) -> Mast:
        masts = self._masts[post]
        if signal not in masts:
            masts[signal] = Mast()
        return masts[signal]

    def segment(self, post: str, onward: str | int) -> Segment:
        """A station's track by its number, or the track that leads from one post to the next."""
        return self._segments.setdefault((post, onward), [])

    # Trains.

    def timetable(self, spec: Train) -> None:
        """Give notice of an extra train to the posts on its way."""
        self.layout.trains[spec.id] = spec
        for post in self.layout.route(spec):
            self.tell(post, Timetabled(spec))

    def add_train(self, spec: Train) -> None:
        """Run a train that the scenario does not plan, such as a relief engine."""
        self.extra_trains.append(spec)
        self.timetable(spec)
        self.after(spec.depart - READY_LEAD_MS - self.now, lambda: self.make_up(spec))

    def make_up(self, spec: Train) -> None:
        train = self.trains[spec.id] = Running(self, spec)
        self.mishaps.equip(train)
        for plugin in self.plugins:
            plugin.equip(train)
        self.tell(spec.from_, Sight("ready", spec.id, train.legs[0].to))

        def still_waiting() -> None:
            if not train.on_line and spec.id in self.trains:
                train.wait(f"a track at {spec.from_}")

        self.after(spec.depart - self.now, still_waiting)

    def gone(self, train: Running) -> None:
        del self.trains[train.id]
        for plugin in self.plugins:
            plugin.gone(train)

    def stuck(self) -> list[Stuck]:
        found = []
        for train in self.trains.values():
            post = train.gates[0].post
            toward = self.layout.calls(train.id)[post].toward if post in self.layout.calls(train.id) else ""
            found.append(Stuck(self.now, train.id, post, toward, train.waiting or "its time"))
        return found

    # Faults.

    def fault(self, index: int, fault: Fault, active: bool) -> None:
        if active:
            self.mishaps.start(index, fault)
        else:
            self.mishaps.end(index)
        for plugin in self.plugins:
            plugin.fault(index, fault, active)

    def post_down(self, post: str) -> None:
        for name, mast in sorted(self._masts[post].items()):
            if mast.aspect != "stop":
                event = Signal(self.now, post, name, "stop")
                self.emit(event)
                for follow in self.followers[Signal]:
                    follow(event)
        for plugin in self.plugins:
            plugin.post_down(post)

    # What posts do.

    def _signal(self, event: Signal) -> None:
        mast = self.mast(event.post, event.signal)
        mast.aspect, mast.spent = event.aspect, False
        if event.track:
            mast.track = event.track
        if mast.watchers:
            mast.changed()

    def _route(self, event: Route) -> None:
        mast = self.mast(event.post, block_signal(event.toward))
        mast.track = event.track
        if event.wrong_line:
            mast.twin = self.mast(event.post, WRONG + block_signal(event.toward))
            mast.twin.watchers = mast.watchers
        elif event.track:
            mast.twin = None
        mast.changed()

    def _berth(self, event: Berth) -> None:
        train = self.trains.get(event.train)
        if train and not train.on_line and train.spec.from_ == event.post:
            train.berth(event.track)

    def _bulletin(self, event: Bulletin) -> None:
        paper = Paper("bulletin-MV", True, event.number) if event.type == "MV" else Paper("bulletin-S")
        self._hand(event.post, block_signal(event.toward), event.train, paper)

    def _order(self, event: Order) -> None:
        leaves_wrong = event.signal.startswith(WRONG + block_signal(""))
        paper = Paper("order", event.at_sight, 0, event.track, event.wrong_line or leaves_wrong)
        signal = event.signal.removeprefix(WRONG) if leaves_wrong else event.signal
        self._hand(event.post, signal, event.train, paper)

    def _hand(self, post: str, signal: str, train: str, paper: Paper) -> None:
        mast = self.mast(post, signal)
        mast.papers[train] = paper
        mast.changed()
