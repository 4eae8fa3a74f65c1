"""A signal box's face in a browser."""

import pytest
from msgspec.structs import replace

from blockpost.line.catalogue.box import targets
from blockpost.line.layout import Layout
from blockpost.orchestrator.examples import resolve
from tests.boxes import down, fails, station
from tests.support import at, train


def test_a_person_sets_a_route_receives_a_train_and_releases_it_with_the_sealed_button(stage):
    show = stage(
        station("electric", train("1", "A", "J", "05:52"), fails("box-pedal", "p-2a", start="05:50")),
        speed=60,
    )
    show.start()
    show.wait(lambda: show.of("enter"))
    show.pause()
    page = show.panel("J", name="Ada")

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    show.start()
    press("Point 1")
    page.get_by_role("button", name="Point 1", exact=True, pressed=True).wait_for()
    show.wait(lambda: show.of("device", device="point 1", state="reverse"))
    press("Route in-A-2")
    page.get_by_role("img", name="Coupling of route in-A-2: white").wait_for()
    press("Signal of route in-A-2")
    show.wait(lambda: show.of("arrive"))
    press("Signal of route in-A-2")
    press("Route in-A-2")
    page.get_by_role("alert").get_by_text("locked until a train has cleared it").wait_for()
    press("Sealed buttons")
    press("Emergency button in-A-2 (sealed)")
    page.get_by_role("button", name="Emergency button in-A-2 (seal broken)").wait_for()
    press("Route in-A-2")
    show.wait(lambda: show.of("device", device="route in-A-2", state="normal"))

    page.get_by_role("button", name="425").click()
    page.get_by_role("row", name="in-A-2 déplombage").get_by_text("itinéraire non libéré").wait_for()
    assert show.of("entry", register="es-425")[0].row["by"] == "Ada"


@pytest.mark.parametrize("working", ["electric-locks", "route-handles", "all-relay"])
def test_the_guide_finds_a_control_for_every_move_of_a_failure_by_keyboard_in_french(stage, working):
    trouble = (
        fails("point", "1", "jammed", start="05:50"),
        fails("box-signal", "start-1b", "stop", start="05:50"),
    )
    show = stage(station(working, down(depart="05:52"), *trouble, master=20_000), speed=90)
    page = show.panel("J", name="Ada", language="fr")
    show.start()
    show.follow_guide([page], until=lambda: show.of("order"), keyboard=True)
    page.get_by_text("Le signal start-1b reste fermé.").first.wait_for()
    assert show.offered == []


@pytest.mark.parametrize(
    ("example", "post", "done"),
    [
        ("wrong-line", "A", {"kind": "enter", "wrong_line": True}),
        ("hump", "H", {"kind": "device", "train": "R1/1"}),
    ],
)
def test_the_guide_finds_the_controls_of_special_routes(stage, example, post, done):
    scenario = resolve(example)
    if example == "hump":
        scenario = replace(scenario, trains=(), start=at("06:09"))
    show = stage(scenario, speed=90)
    page = show.panel(post, name="Ada")
    show.start()
    show.follow_guide([page], until=lambda: show.of(**done))
    assert show.offered == []


def test_the_instructor_injects_a_box_fault_and_the_panel_shows_its_symptom(stage):
    show = stage(station("electric-locks", down(depart="06:30")), speed=20)
    page, desk = show.panel("J", name="Ada"), show.desk()
    offered = desk.get_by_label("Fault", exact=True)
    offered.select_option("track-circuit")
    kinds = {target.fault.kind for target in targets(Layout(station("electric-locks")))}
    assert kinds <= {option.get_attribute("value") for option in offered.locator("option").all()}
    where = desk.get_by_label("Where")
    where.select_option(label=where.locator("option", has_text="z2").text_content())
    desk.get_by_role("button", name="Inject").click()
    desk.get_by_role("button", name="Start").click()

    symptom = page.get_by_role("list", name="Failures found").get_by_text("Track circuit z2 shows occupied")
    symptom.wait_for()
    show.follow_guide([page], until=lambda: show.of("applied", article="RGS-III 124"))
    desk.get_by_role("button", name="Mend").click()
    symptom.wait_for(state="detached")
    assert [(event.fault, event.state) for event in show.of("fault")] == [
        ("track-circuit", "start"),
        ("track-circuit", "end"),
    ]
    assert show.offered == []
