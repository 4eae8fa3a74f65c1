"""Builds small lines, runs them in memory and searches their traces."""

from dataclasses import dataclass
from itertools import pairwise

import msgspec

from blockpost.line.scenario.schema import Action, Fault, Post, Scenario, Section, Train
from blockpost.orchestrator.engines.memory import run_memory
from blockpost.orchestrator.simulation import Outcome


def at(clock):
    """Milliseconds for "06:05" or "06:05:30"."""
    hours, minutes, seconds = [*map(float, clock.split(":")), 0][:3]
    return round(((hours * 60 + minutes) * 60 + seconds) * 1000)


def train(id, from_, to, depart, **keys):
    return Train(id=id, from_=from_, to=to, depart=at(depart), **keys)


def fault(kind, start, until=None, **keys):
    return Fault(kind=kind, at=at(start), until=until and at(until), **keys)


def action(post, time, do, **keys):
    return Action(post=post, at=at(time), do=do, **keys)


def line(system, posts="AB", *items, km=5, post=None, section=None, **keys):
    """Posts `km` apart: a capital is a station, and a small letter a block post with that capital as id.

    `items` are trains, faults and actions. `post` maps an id to more keys; `section` is for all sections.
    """
    ids = [name.upper() for name in posts]
    kinds = ["station" if name.isupper() else "block" for name in posts]
    return Scenario(
        posts=tuple(
            Post(**{"id": id, "km": float(km * n), "kind": kinds[n], **(post or {}).get(id, {})})
            for n, id in enumerate(ids)
        ),
        sections=tuple(Section(from_=a, to=b, system=system, **(section or {})) for a, b in pairwise(ids)),
        trains=tuple(item for item in items if isinstance(item, Train)),
        faults=tuple(item for item in items if isinstance(item, Fault)),
        actions=tuple(item for item in items if isinstance(item, Action)),
        **keys,
    )


@dataclass
class Run:
    events: list
    outcome: Outcome

    @property
    def verdict(self):
        return self.outcome.verdict

    def of(self, kind, **fields):
        """The events of one kind whose attributes have these values."""
        return [
            event
            for event in self.events
            if event.__struct_config__.tag == kind and all(getattr(event, k) == v for k, v in fields.items())
        ]

    def trace(self):
        return msgspec.json.Encoder().encode_lines(self.events)


def run(scenario):
    events = []
    return Run(events, run_memory(scenario, events.extend))
