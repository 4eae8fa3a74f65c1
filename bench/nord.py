"""Headway and delay on the `creil-longueau` example, under automatic and manual block.

The figures are in simulated time, so they are the same on any machine. Run `python -m bench.nord`.
"""

from statistics import mean

from msgspec.structs import replace

from blockpost.line import catalogue
from blockpost.line.clock import MINUTE, SECOND
from blockpost.line.events import Arrive
from blockpost.line.scenario.schema import Scenario, Train
from blockpost.orchestrator.engines.memory import run_memory
from blockpost.orchestrator.examples import resolve

SYSTEMS = ("nord-automatic", "sncf-manual")


def worked_by(system: str) -> Scenario:
    """The same stations, of the same lengths, and the same trains."""
    scenario = resolve("creil-longueau")
    if system == "nord-automatic":
        return scenario
    sections = tuple(replace(section, system=system, nord=None) for section in scenario.sections)
    return catalogue.expand(replace(scenario, sections=sections))


def arrivals(scenario: Scenario, *trains: Train) -> dict[str, int]:
    found: dict[str, int] = {}
    outcome = run_memory(
        replace(scenario, trains=trains),
        lambda events: found.update((event.train, event.t) for event in events if type(event) is Arrive),
    )
    if outcome.verdict != "safe":
        raise RuntimeError(f"the run is {outcome.verdict}: {outcome.violations[0].text}")
    return found


def delays_ms(scenario: Scenario) -> dict[str, int]:
    """How much later each train arrives than it does with the line to itself."""
    together = arrivals(scenario, *scenario.trains)
    return {train.id: together[train.id] - arrivals(scenario, train)[train.id] for train in scenario.trains}


def headway_s(scenario: Scenario) -> int:
    """The least interval at which a second express loses no more than a second to the first."""
    first = max(scenario.trains, key=lambda train: train.speed)
    alone = arrivals(scenario, first)[first.id]
    hindered, free = 0, 20 * MINUTE // SECOND
    while free - hindered > 1:
        gap = (hindered + free) // 2
        second = replace(first, id="second", depart=first.depart + gap * SECOND)
        lost = arrivals(scenario, first, second)["second"] - gap * SECOND - alone
        hindered, free = (hindered, gap) if lost <= SECOND else (gap, free)
    return free


def row(system: str) -> str:
    scenario = worked_by(system)
    headway, delays = headway_s(scenario), delays_ms(scenario)
    expresses = [delays[train.id] for train in scenario.trains if train.speed == 140]
    seconds = (mean(expresses), max(expresses), sum(delays.values()))
    cells = (f"{headway} s", 3600 // headway, *(f"{round(ms / SECOND)} s" for ms in seconds))
    return f"| `{system}` | {' | '.join(map(str, cells))} |"


if __name__ == "__main__":
    print("| System | Headway | Expresses an hour | Mean delay of an express | Worst | All trains together |")
    print("|---|---|---|---|---|---|")
    for name in SYSTEMS:
        print(row(name), flush=True)
