"""The checks on trains."""

from collections import Counter
from collections.abc import Iterator

from blockpost.line.catalogue.base import Problem
from blockpost.line.layout import Layout
from blockpost.line.scenario import limits
from blockpost.line.scenario.check.line import not_a_post
from blockpost.line.scenario.convert import KeyPath
from blockpost.line.scenario.schema import Scenario, Train
from blockpost.line.scenario.times import format_clock
from blockpost.line.suggest import listed, quote, suggest

_SUGGESTED = 50
"""Looking for the nearest name is slow on a long line, so the search for errors stops at this many."""


def train_problems(scenario: Scenario) -> list[Problem]:
    """What must be right before any route can be found."""
    posts, seen = {post.id for post in scenario.posts}, set[str]()
    found: list[Problem] = []
    for index, train in enumerate(scenario.trains):
        wrong = [*_identity(train, seen), *_times(train, scenario)]
        wrong += [
            (key, f"train {train.id} {verb} {not_a_post(post, scenario.posts)}")
            for key, verb, post in _mentions(train)
            if post not in posts
        ]
        found += [Problem(("train", index, *key), text) for key, text in wrong]
        seen.add(train.id)
        if len(found) > _SUGGESTED:
            break
    return found


def _mentions(train: Train) -> Iterator[tuple[KeyPath, str, str]]:
    yield ("from",), "starts from", train.from_
    yield ("to",), "runs to", train.to
    yield from ((("via", number), "runs via", post) for number, post in enumerate(train.via))
    yield from ((("stops", number), "stops at", stop.at) for number, stop in enumerate(train.stops))


def _identity(train: Train, seen: set[str]) -> Iterator[tuple[KeyPath, str]]:
    if not (0 < len(train.id) <= limits.ID_CHARS and train.id.isprintable() and train.id == train.id.strip()):
        text = f"a train's id takes 1 to {limits.ID_CHARS} printable characters, with no space at either end."
        yield ("id",), f"{quote(train.id)} cannot be used: {text}"
    elif train.id in seen:
        yield (
            ("id",),
            f"there are two trains {train.id}. Give each its own id, such as {quote(train.id + '-2')}.",
        )
    if train.from_ == train.to:
        yield ("to",), f"train {train.id} ends where it starts. Write the return journey as another train."


def _times(train: Train, scenario: Scenario) -> Iterator[tuple[KeyPath, str]]:
    for key, limit, name in (("depart", scenario.start, "start"), ("added", train.added, "added")):
        if limit is not None and train.depart < limit:
            times = f"{format_clock(train.depart)}, before {name} = {quote(format_clock(limit))}"
            yield (key,), f"train {train.id} departs at {times}. Change one of them."


def route_problems(layout: Layout) -> Iterator[Problem]:
    end = layout.scenario.end
    for index, train in enumerate(layout.scenario.trains):
        if train.assists and (train.assists == train.id or train.assists not in layout.trains):
            advice = suggest(train.assists, (other for other in layout.trains if other != train.id))
            text = f"train {train.id} assists {quote(train.assists)}, which is not another train.{advice}"
            yield Problem(("train", index, "assists"), text)
        if end is not None and train.depart > end:
            text = f"train {train.id} departs after the run ends at {format_clock(end)}, so it will not run."
            yield Problem(("train", index, "depart"), text, warning=True)
        if train.via or train.stops:
            yield from (Problem(("train", index, *key), text) for key, text in _journey(train, layout))


def _journey(train: Train, layout: Layout) -> Iterator[tuple[KeyPath, str]]:
    route = layout.route(train)
    order = {post: number for number, post in enumerate(route)}
    if len(order) < len(route):
        twice = Counter(route).most_common(1)[0][0]
        yield ("via",), f"train {train.id} would pass {twice} twice. List via in running order."
        return
    latest, called = (train.depart, train.from_), set()
    for number, stop in sorted(enumerate(train.stops), key=lambda pair: order.get(pair[1].at, 0)):
        key, subject = ("stops", number), f"train {train.id} stops at {stop.at}"
        if stop.at not in order:
            yield key, f"{subject}, which is not on its route: {listed(route)}. Change the stop, to or via."
        elif stop.at in called:
            yield key, f"{subject} twice. Remove one."
        elif stop.depart is not None and stop.depart < latest[0]:
            times = f"{format_clock(stop.depart)}, but only leaves {latest[1]} at {format_clock(latest[0])}"
            yield key, f'{subject} until {times}. Times go on past midnight: write "24:10" for 00:10.'
        elif stop.track is not None and stop.track not in (tracks := _tracks(layout, route, order[stop.at])):
            advice = f"Choose from {', '.join(map(str, tracks))}." if tracks else "It has none; remove track."
            yield key, f"{subject} on track {stop.track}, which it cannot use. {advice}"
        elif stop.depart is not None:
            latest = (stop.depart, stop.at)
        called.add(stop.at)


def _tracks(layout: Layout, route: tuple[str, ...], index: int) -> range:
    ends = ("", *route, "")
    return layout.places[route[index]].tracks_for(ends[index], ends[index + 2])
