"""Nord I.5: where panels stand, and what a scenario may get wrong about them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockpost.line import catalogue
from blockpost.line.catalogue.nord_automatic import siting
from blockpost.line.layout import Layout
from blockpost.line.scenario.check import problems
from tests.nord import PANELS, express, fails, line, move


@given(st.floats(3.4, 40), st.sampled_from([(0, 1_400), (4, 1_400), (4.5, 1_700), (-8, 1_700)]))
def test_panels_are_a_full_section_apart_and_no_more_than_two(km, case):
    gradient, least_m = case
    layout = Layout(line(km=round(km, 3), gradient=gradient))
    for ends in layout.directions(siting.SYSTEM):
        assert all(least_m - 1 <= panel.length_m < 2 * least_m + 1 for panel in siting.panels(layout, *ends))


def test_each_station_owns_the_panels_nearer_to_it():
    found = siting.panels(Layout(line()), "A", "B")
    assert tuple(panel.signal for panel in found) == PANELS
    assert [(p.post, p.km) for p in found] == [("A", 0.7), ("A", 2.1), ("B", 3.5), ("B", 4.9), ("B", 6.3)]


def test_panels_placed_too_close_draw_a_warning():
    (problem,) = problems(line(express(to="B"), posts="AB", panels=(2.0, 3.0, 5.0)))
    assert (problem.warning, problem.path) == (True, ("section", 0, "nord", "panels"))
    assert "km 2 is 1,000 m from the next" in problem.text


@pytest.mark.parametrize(
    ("items", "equipment", "says"),
    [
        ((), {"panels": (9.0,)}, "not on the open line"),
        ((), {"panels": (3.0, 3.0)}, "same kilometre point"),
        ((), {"call_on": ("Z",)}, '"Z" is not a station'),
        ((fails("battery", "7"),), {}, '"7"'),
        ((fails("lamp", "1", "second-red"),), {}, 'has no lamp "second-red"'),
        ((fails("mains"),), {}, "runs on batteries"),
    ],
)
def test_a_mistake_is_named(items, equipment, says):
    errors = [
        p.text for p in problems(line(express(to="B"), *items, posts="AB", **equipment)) if not p.warning
    ]
    assert len(errors) == 1
    assert says in errors[0]


def test_a_train_that_cannot_stop_in_a_section_draws_a_warning():
    (problem,) = problems(line(express(braking=0.3)))
    assert problem.warning
    assert "will keep to 104 km/h" in problem.text


def test_faults_and_moves_follow_a_panel_that_becomes_a_post():
    switch = move("06:00", "panel-switch", "stop", part="from-A.3")
    scenario = line(express(), fails("battery", "2"), switch, processes="panel")
    assert (scenario.faults[0].section, scenario.faults[0].part) == (("A-B-2", "A-B-3"), "exit")
    assert (scenario.actions[0].post, scenario.actions[0].part) == ("A-B-3", "to-B")
    assert catalogue.expand(scenario) == scenario


def test_campaigns_leave_out_only_the_track_relay_stuck_up():
    unsafe = {(t.fault.kind, t.fault.mode) for t in catalogue.targets(Layout(line())) if not t.safe_side}
    assert unsafe == {("track-relay", "up"), ("mistake", "")}
