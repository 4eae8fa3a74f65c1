"""Reduces a failing scenario until no single further cut keeps the same failure."""

from collections.abc import Callable, Iterator
from typing import Any

from msgspec.structs import replace

from blockpost.line.clock import MINUTE
from blockpost.line.errors import BadInput
from blockpost.line.layout import Layout
from blockpost.line.scenario.check import problems
from blockpost.line.scenario.schema import Scenario, Section, Train
from blockpost.orchestrator.chaos.trial import trial

TRIES_MAX = 2_000

Cut = Callable[[Scenario], Iterator[Scenario]]


def shrink(scenario: Scenario, cause: str) -> Scenario:
    tries = 0

    def fails(candidate: Scenario) -> bool:
        nonlocal tries
        tries += 1
        return tries <= TRIES_MAX and _sound(candidate) and trial(candidate).cause == cause

    cuts: tuple[Cut, ...] = (_fewer_faults, _fewer_trains, _fewer_actions, _fewer_posts, _plainer)
    while True:
        before = scenario
        for cut in cuts:
            while (smaller := next(filter(fails, cut(scenario)), None)) is not None:
                scenario = smaller
        if scenario is before:
            return scenario


def _sound(scenario: Scenario) -> bool:
    try:
        return all(problem.warning for problem in problems(scenario))
    except BadInput:
        return False


def _without_some(items: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
    """Big cuts first, then ever smaller ones."""
    size = len(items)
    while size:
        for start in range(0, len(items), size):
            yield items[:start] + items[start + size :]
        size //= 2


def _tidy(scenario: Scenario) -> Scenario:
    """Drop the faults and actions that name something no longer there."""
    posts = {"", *(post.id for post in scenario.posts)}
    trains = {"", *(train.id for train in scenario.trains)}
    faults = [
        f for f in scenario.faults if f.train in trains and {f.post, f.toward, *(f.section or ())} <= posts
    ]
    actions = [action for action in scenario.actions if {action.post, action.toward} <= posts]
    return replace(scenario, faults=tuple(faults), actions=tuple(actions))


def _fewer_faults(scenario: Scenario) -> Iterator[Scenario]:
    return (replace(scenario, faults=faults) for faults in _without_some(scenario.faults))


def _fewer_actions(scenario: Scenario) -> Iterator[Scenario]:
    return (replace(scenario, actions=actions) for actions in _without_some(scenario.actions))


def _fewer_trains(scenario: Scenario) -> Iterator[Scenario]:
    return (_tidy(replace(scenario, trains=trains)) for trains in _without_some(scenario.trains))


def _fewer_posts(scenario: Scenario) -> Iterator[Scenario]:
    layout = Layout(scenario)
    for post, place in layout.places.items():
        sections = [section for section in scenario.sections if post not in (section.from_, section.to)]
        if len(place.neighbours) == 2:
            sections.append(_bridge(layout, post))
        elif len(place.neighbours) > 2 or not sections:
            continue
        trains = [kept for train in scenario.trains if (kept := _avoiding(layout, train, post))]
        posts = tuple(each for each in scenario.posts if each.id != post)
        yield _tidy(replace(scenario, posts=posts, sections=tuple(sections), trains=tuple(trains)))


def _bridge(layout: Layout, post: str) -> Section:
    a, b = layout.places[post].neighbours
    first, second = layout.links[a, post], layout.links[post, b]
    measured = first.spec.length or second.spec.length
    return replace(first.spec, from_=a, to=b, length=measured and (first.length_m + second.length_m) / 1000)


def _avoiding(layout: Layout, train: Train, post: str) -> Train | None:
    """The same train, at the same times, on a line that lacks one post."""
    calls = {at: call for at, call in layout.calls(train.id).items() if at != post}
    first, *between = calls
    if not between:
        return None
    last = between.pop()
    stops = tuple(stop for stop in train.stops if stop.at in between)
    via = tuple(each for each in train.via if each in between)
    return replace(
        train, from_=first, to=last, depart=calls[first].booked // 1000 * 1000, stops=stops, via=via
    )


def _plainer(scenario: Scenario) -> Iterator[Scenario]:
    """Defaults and whole minutes, so that what is left odd is what matters."""
    for name in ("trains", "faults"):
        items = getattr(scenario, name)
        for index, item in enumerate(items):
            for key, value in _plain_values(item).items():
                if getattr(item, key) != value:
                    changed = (*items[:index], replace(item, **{key: value}), *items[index + 1 :])
                    yield replace(scenario, **{name: changed})


def _plain_values(item: Any) -> dict[str, Any]:
    if isinstance(item, Train):
        return {"stops": (), "length": 200, "speed": 80, "depart": item.depart // MINUTE * MINUTE}
    until = item.until and -(-item.until // MINUTE) * MINUTE
    return {"one_way": False, "relief": None, "at": item.at // MINUTE * MINUTE, "until": until}
