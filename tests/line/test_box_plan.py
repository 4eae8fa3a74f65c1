"""Routes, locking and conflicts are derived from a layout, and an unsound one is refused."""

import pytest

from blockpost.line.box import plan_of
from blockpost.line.box.sketch import sketch_of
from blockpost.line.errors import BadInput
from blockpost.line.layout import Layout
from blockpost.line.scenario.load import loads
from blockpost.line.scenario.write import dumps
from blockpost.orchestrator.examples import resolve
from tests.boxes import station
from tests.support import run

LINE = """
format = 1
section = [
  {{ from = "A", to = "J", system = "sncb-telephone-single" }},
  {{ from = "J", to = "B", system = "sncb-telephone-single" }},
]
train = [
  {{ id = "1", from = "A", to = "B", depart = "06:00" }},
  {{ id = "2", from = "B", to = "A", depart = "06:00" }},
]
[[post]]
id = "A"
km = 0
[[post]]
id = "B"
km = 10
[[post]]
id = "J"
km = 5
kind = "station"
[post.box]
{}
"""
WEST = '{ id = "W", toe = "line-A", normal = "1a", reverse = "2a" }'
EAST = '{ id = "E", toe = "line-B", normal = "1b", reverse = "2b" }'
POINTS = f"point = [{WEST}, {EAST}]\n"


def test_a_loop_has_a_route_into_and_out_of_each_track_at_each_end():
    plan = plan_of(Layout(station("electric")), "J")
    road = plan.roads["in-A-2"]
    assert len(plan.roads) == 8
    assert (road.needs, road.locks, road.circuits) == ({"1": "reverse"}, ("1",), ("z1", "t2"))
    assert set(plan.conflicts["in-A-2"]) == {"in-A-1", "out-A-1", "out-A-2", "in-B-2"}


def test_a_route_past_a_siding_holds_its_trap_point():
    plan = plan_of(Layout(station("electric", system="sncb-telephone", layout="double")), "J")
    road = plan.roads["out-A-3"]
    assert set(road.needs) - set(road.path.parts) == {"2"}
    assert plan.roads["shunt-1-3"].needs == {"1": "reverse", "2": "reverse"}


def test_routes_that_only_cross_at_a_junction_conflict():
    plan = plan_of(Layout(resolve("junction")), "J")
    branch, main = plan.roads["in-C-1"], plan.roads["out-B-2"]
    assert set(branch.path.parts) & set(main.path.parts) == {"x1"}
    assert (main.id in plan.conflicts[branch.id], main.id in plan.conflicts["in-B-1"]) == (True, False)


@pytest.mark.parametrize("name", ["junction", "wrong-line", "power-failure", "hump"])
def test_the_sketch_gives_every_point_a_place_of_its_own(name):
    layout = Layout(resolve(name))
    plan = plan_of(layout, next(place.id for place in layout.places.values() if place.spec.box))
    places = sketch_of(plan).places
    assert set(plan.points) <= set(places)
    assert len(set(places.values())) == len(places)


def test_a_layout_of_ones_own_is_worked_by_its_own_names():
    own = POINTS + 'route = [{ id = "west-main", from = "line-A", to = "1a" }]'
    scenario = loads(LINE.format(own))
    done = run(scenario)
    assert (done.verdict, loads(dumps(scenario))) == ("safe", scenario)
    assert done.of("device", device="route west-main", state="open")
    assert done.of("device", device="point E", state="reverse")


@pytest.mark.parametrize(
    ("box", "reason"),
    [
        (f"point = [{WEST}]", 'no track leads from "line-B" to "1b", which trains need'),
        (POINTS.replace('"2a"', '"2c"'), 'the layout has no end "2c"'),
        (POINTS.replace('"2a"', '"1a"'), '"1a" is joined both to "W.normal" and to "W.reverse"'),
        (
            POINTS.replace("line-B", "buffer").replace("2a", "X").replace("2b", "2a").replace("X", "2b"),
            "lies at the a ends",
        ),
        (POINTS.replace('"W"', '"E"'), 'the id "E" is already that of a point'),
        (POINTS.replace('"W"', '"t1"'), 'the id "t1" is kept'),
        (
            POINTS.replace('"2a" }', '"2a", lock = false }'),
            "takes point W facing, so the point needs its lock",
        ),
        (POINTS + 'circuit = [{ id = "c", covers = ["W"] }]', "E is in no track circuit"),
        (POINTS + 'pedal = [{ id = "p", at = "1a" }]', "has no pedal"),
        (POINTS + 'signal = [{ id = "s", at = "1a" }]', 'has no signal at "2a" to protect it'),
        (POINTS + 'route = [{ id = "r", from = "1a", to = "2b" }]', "no train or engine has to go"),
        (POINTS + 'layout = "loop"', "not both"),
        (
            POINTS.replace(
                '"2a" }', '"S.normal" }, { id = "S", toe = "2a", normal = "W.reverse", reverse = "siding-1" }'
            ),
            '"siding-1" has no trap',
        ),
        ('layout = "junction"', "needs three sections or more"),
        ('left = ["Z"]', '"Z" is not a neighbour of J'),
        ('left = ["A", "B"]', "train 1 would have to reverse at J"),
        ('wrong_line = "locked"', "wrong_line needs a double line"),
        ('permanent = "handle"', "needs automatic block on both sides"),
        ('working = "electric"\ncounters = true', "only an all-relay desk has counters"),
        ('working = "mechanical"\nlayout = "hump"', "need motors"),
        ('rake = [{ id = "R", at = "06:00", cuts = [1] }]', 'a rake needs layout = "hump"'),
        ('layout = "hump"\nrake = [{ id = "R", at = "06:00", cuts = [9] }]', "from 1 to 4"),
        ('layout = "hump"\nrake = [{ id = "R", at = "06:00", cuts = [1], slow = [2] }]', "has cuts 1 to 1"),
        (
            'working = "mechanical"\n[[fault]]\nkind = "point"\npost = "J"\n'
            'part = "1"\nmode = "fuse"\nat = "06:00"',
            'has no point fault "fuse"',
        ),
    ],
)
def test_an_unsound_box_is_refused_with_its_line_and_the_reason(box, reason):
    with pytest.raises(BadInput, match=r"line\.toml:\d+") as refusal:
        loads(LINE.format(box), "line.toml")
    assert reason in str(refusal.value)
