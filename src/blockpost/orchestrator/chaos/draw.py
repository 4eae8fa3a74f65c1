"""Turns a scenario and a seed into one run of a campaign.

Each seed enables only some kinds of fault. A few kinds at a high rate reach states that an even mix of
all kinds almost never does, because one fault tends to mask another.
"""

from random import Random

from msgspec.structs import replace

from blockpost.line import catalogue
from blockpost.line.clock import HOUR, MINUTE, SECOND
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Expect, Fault, Scenario, Train

SHORTEST_MS, LONGEST_MS = 3 * SECOND, HOUR
DELAYS_MS = (50, 300, 900, 1_900, 5_000)


def draw(scenario: Scenario, seed: int, mistakes: bool = False) -> Scenario:
    """The same arguments always give the same scenario, and all its faults are mended in the end."""
    rng = Random(f"blockpost/{seed}")
    scenario = replace(scenario, seed=seed, end=None, expect=Expect())
    # A script is written for its timetable.
    if not scenario.actions:
        spread = rng.choice((0, MINUTE, 5 * MINUTE, 20 * MINUTE))
        scenario = replace(scenario, trains=tuple(_perturb(rng, t, spread) for t in scenario.trains))
    layout = Layout(scenario)
    faults = _Faults(rng, layout)
    drawn = faults.safe_side(few=mistakes) + (faults.mistakes() if mistakes else [])
    drawn.sort(key=lambda fault: fault.at)
    mended = max([faults.last, *(fault.at for fault in scenario.faults)]) + MINUTE
    own = [replace(fault, until=fault.until or mended) for fault in scenario.faults]
    return replace(scenario, faults=(*own, *drawn))


def _perturb(rng: Random, train: Train, spread_ms: int) -> Train:
    if not spread_ms:
        return train
    shift = rng.randint(0, spread_ms // SECOND) * SECOND
    stops = [replace(stop, depart=stop.depart and stop.depart + shift) for stop in train.stops]
    speed = min(400, max(5, round(train.speed * rng.uniform(0.7, 1.2))))
    length = min(3_000, max(5, round(train.length * rng.choice((0.5, 1, 1, 1, 2, 4)))))
    return replace(train, depart=train.depart + shift, stops=tuple(stops), speed=speed, length=length)


class _Faults:
    def __init__(self, rng: Random, layout: Layout) -> None:
        self.rng = rng
        self.layout = layout
        self.kinds = catalogue.kinds(layout.scenario)
        self.targets = catalogue.targets(layout)
        self.calls = {train: list(layout.calls(train).items()) for train in layout.trains}
        self.first = layout.start
        self.last = max((calls[-1][1].booked for calls in self.calls.values()), default=self.first) + MINUTE

    def safe_side(self, *, few: bool) -> list[Fault]:
        rng = self.rng
        by_kind: dict[str, list[Fault]] = {}
        for target in self.targets:
            if target.safe_side:
                by_kind.setdefault(target.fault.kind, []).append(target.fault)
        enabled = rng.sample(list(by_kind), rng.randint(1, min(len(by_kind), rng.choice((2, 4, 12)))))
        count = rng.randint(0, 2) if few else rng.randint(1, rng.choice((2, 5, 12)))
        return [self._place(rng.choice(by_kind[rng.choice(enabled)])) for _ in range(count)]

    def mistakes(self) -> list[Fault]:
        """One mistake to a run, so that what follows can be put down to it, and often a chance to make it."""
        rng = self.rng
        slip = rng.choice([target.fault for target in self.targets if target.fault.kind == "mistake"])
        at = self._moment(slip, lead_ms=10 * MINUTE)
        faults = [replace(slip, at=at, until=at + rng.randint(10, 90) * MINUTE)]
        chances = [t.fault for t in self.targets if t.fault.kind in ("stall", "divide", "apparatus")]
        for _ in range(rng.choice((0, 1, 1, 2)) if chances else 0):
            chance = self._place(rng.choice(chances))
            faults.append(replace(chance, until=chance.at + rng.randint(10, 60) * MINUTE))
        return faults

    def _place(self, fault: Fault) -> Fault:
        rng = self.rng
        at = self._moment(fault, lead_ms=rng.choice((20 * SECOND, 2 * MINUTE, 6 * MINUTE)))
        lasts = SHORTEST_MS * (LONGEST_MS / SHORTEST_MS) ** (rng.random() ** 0.6)
        fault = replace(fault, at=at, until=at + round(lasts / SECOND) * SECOND)
        optional = self.kinds[fault.kind].optional
        if "one_way" in optional and rng.random() < 0.4 and fault.section:
            fault = replace(fault, one_way=True, section=rng.choice((fault.section, fault.section[::-1])))
        if "delay" in optional:
            fault = replace(fault, delay=rng.choice(DELAYS_MS))
        if "rate" in optional:
            fault = replace(fault, rate=rng.choice((0.1, 0.3, 0.5, 0.8)))
        if "relief" in optional and self._relief_at_hand() and rng.random() < 0.3:
            fault = replace(fault, relief=True)
        return fault

    def _relief_at_hand(self) -> bool:
        return any(link.system.name == "sncf-manual" for link in self.layout.links.values())

    def _moment(self, fault: Fault, lead_ms: int) -> int:
        """Most faults are aimed at a passing train: one on an empty line seldom changes anything."""
        rng = self.rng
        posts = (fault.post, *(fault.section or ()))
        booked = [call.booked for calls in self.calls.values() for post, call in calls if post in posts]
        if fault.train:
            low, high = self.calls[fault.train][0][1].booked, self.calls[fault.train][-1][1].booked
        elif booked and rng.random() < 0.75:
            high = rng.choice(booked) + lead_ms // 4
            low = high - lead_ms - MINUTE
        else:
            low, high = self.first, self.last
        return max(self.first, rng.randint(low // SECOND, high // SECOND) * SECOND)
