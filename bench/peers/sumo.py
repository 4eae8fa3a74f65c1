"""The reference day in SUMO: a track each way, with a rail signal at every post."""

from importlib import import_module
from itertools import pairwise
from pathlib import Path

from bench.measure import call
from blockpost.line.scenario.schema import Scenario


def prepare(scenario: Scenario, folder: Path) -> list[object]:
    """Build the network, check that every train arrives, and return the command to time."""
    programs = Path(import_module("sumo").SUMO_HOME, "bin")
    ids = [post.id for post in scenario.posts]
    nodes, edges, routes = [], [], []
    for way, order in (("up", ids), ("down", ids[::-1])):
        for post in scenario.posts:
            kind = "dead_end" if post.id in (ids[0], ids[-1]) else "rail_signal"
            nodes.append(
                f'<node id="{way}{post.id}" x="{post.km * 1000}" y="{len(way) * 10}" type="{kind}"/>'
            )
        speed = scenario.sections[0].speed / 3.6
        for a, b in pairwise(order):
            edges.append(f'<edge id="{a}-{b}" from="{way}{a}" to="{way}{b}" speed="{speed}" allow="rail"/>')
        routes.append(f'<route id="{order[0]}" edges="{" ".join(f"{a}-{b}" for a, b in pairwise(order))}"/>')
    first = scenario.trains[0]
    routes.append(
        f'<vType id="train" vClass="rail" length="{first.length}" maxSpeed="{first.speed / 3.6}"'
        f' accel="{first.acceleration}" decel="{first.braking}"/>'
    )
    for train in scenario.trains:
        routes.append(
            f'<vehicle id="{train.id}" type="train" route="{train.from_}" depart="{train.depart / 1000}"/>'
        )
    for name, elements in (("nodes", nodes), ("edges", edges), ("routes", routes)):
        (folder / f"{name}.xml").write_text("\n".join([f"<{name}>", *elements, f"</{name}>"]))
    # Validation would look for the schemas on the web.
    offline = ("--xml-validation", "never")
    network = folder / "network.xml"
    call(
        programs / "netconvert",
        *offline,
        "-n",
        folder / "nodes.xml",
        "-e",
        folder / "edges.xml",
        "-o",
        network,
    )
    command = [programs / "sumo", *offline, "-n", network, "-r", folder / "routes.xml", "--no-step-log"]
    call(*command, "--tripinfo-output", folder / "trips.xml")
    if (folder / "trips.xml").read_text().count("<tripinfo ") != len(scenario.trains):
        raise SystemExit("SUMO did not bring every train in")
    return command
