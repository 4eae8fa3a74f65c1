"""A world with no posts: the test shows the signals and hands out the papers."""

from blockpost.line.events import Berth, Route, Signal
from blockpost.line.layout import Layout
from blockpost.orchestrator.world.world import World
from tests.support import Run, at, line


class Stage(Run):
    def __init__(self, posts, *trains, system="sncb-telephone", **keys):
        self.events, self.sights = [], []
        layout = Layout(line(system, posts, *trains, **keys))
        self.world = World(layout, self.events.append, lambda post, seen: self.sights.append((post, seen)))

    def do(self, kind, *fields, **keys):
        for follow in self.world.followers[kind]:
            follow(kind(self.world.now, *fields, **keys))

    def open(self, post, signal, track=0):
        self.do(Signal, post, signal, "clear", track)

    def ready(self, train, track=1):
        spec = self.world.layout.trains[train]
        self.world.make_up(spec)
        self.do(Berth, spec.from_, train, track)
        self.do(Route, spec.from_, self.world.layout.route(spec)[1], track)

    def until(self, clock):
        world, t = self.world, at(clock)
        while world.agenda and world.agenda[0][0] <= t:
            world.now = world.agenda[0][0]
            world.run_due()
        world.now = t

    def seen(self, post, train=None):
        return [s.what for where, s in self.sights if where == post and train in (None, s.train)]

    def state(self, train):
        """Metres from its first post, and km/h."""
        x, v = self.world.trains[train].at(self.world.now)
        return round(x), round(v * 3.6)
