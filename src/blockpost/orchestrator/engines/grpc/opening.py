"""What each post is told at the start of a run."""

import zlib
from collections.abc import Mapping

import msgspec
from msgspec.structs import replace

from blockpost.line.generated.control_pb2 import Call, Neighbour, Open, Setup
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Expect
from blockpost.orchestrator.engines.grpc.homes import Home


def openings(layout: Layout, run: str, homes: Mapping[str, Home]) -> dict[str, Open]:
    # No post may know of the faults to come.
    known = replace(layout.scenario, start=layout.start, faults=(), actions=(), expect=Expect())
    scenario = zlib.compress(msgspec.json.encode(known))
    return {
        post: Open(
            run=run,
            setup=_setup(layout, post, scenario),
            neighbours=[_neighbour(layout, post, homes[other]) for other in place.neighbours],
        )
        for post, place in layout.places.items()
    }


def _setup(layout: Layout, post: str, scenario: bytes) -> Setup:
    place = layout.places[post]
    setup = Setup(
        post=post,
        name=place.name,
        start_ms=layout.start,
        tracks=place.tracks,
        first_number=place.spec.first_number,
        scenario=scenario,
    )
    if place.spec.command or place.spec.address:
        for train in layout.scenario.trains:
            if train.added is None and post in layout.route(train):
                call = layout.calls(train.id)[post]
                line = Call(train=train.id, toward=call.toward, booked_ms=call.booked, stops=bool(call.stop))
                setattr(line, "from", call.from_)
                setup.timetable.append(line)
    return setup


def _neighbour(layout: Layout, post: str, other: Home) -> Neighbour:
    link = layout.links[post, other.post]
    return Neighbour(
        post=other.post,
        name=layout.places[other.post].name,
        address=other.address,
        identity=other.identity,
        system=link.system.name,
        length_m=link.length_m,
        higher=(layout.places[other.post].spec.km, other.post) > (layout.places[post].spec.km, post),
    )
