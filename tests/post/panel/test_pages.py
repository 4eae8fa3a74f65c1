"""What holds of every page, whatever the block system."""

import csv

from msgspec.structs import replace
from playwright.sync_api import expect

from blockpost.line.scenario.schema import Move
from tests.boxes import down, station
from tests.browser import TABLET
from tests.support import at, fault, line, train

SCRIPT = "<script>window.hit=1</script>"
IMAGE = "<img src=x onerror=window.hit=1>"


def test_what_people_type_stays_text_in_every_page_and_file(stage):
    names = {"A": {"name": SCRIPT}, "B": {"name": "=1+1"}}
    show = stage(
        line("sncf-manual", "AB", train("1", "A", "B", "06:00"), post=names, name=IMAGE, briefing=SCRIPT)
    )
    a, b, desk = show.panel("A", IMAGE), show.panel("B", "=1+1"), show.desk()
    show.start()
    for page, text in ((a, SCRIPT), (b, "=1+1")):
        expect(page.locator(".guide")).to_be_visible()
        page.get_by_label("In your own words").fill(text)
        page.keyboard.press("Enter")
    for page in (a, b, desk):
        expect(page.locator(".talk, .log")).to_contain_text(SCRIPT)
        expect(page.locator(".talk, .log")).to_contain_text("=1+1")
    desk.get_by_role("button", name="Finish and debrief").click()
    show.wait(lambda: show.exercise.debrief)
    folder = show.take.folder.path
    files = [show.page((folder / name).as_uri()) for name in ("debrief.html", "report.html")]

    for page in (a, b, desk, *files):
        assert SCRIPT in page.locator("body").text_content()
        assert (page.evaluate("window.hit"), page.locator("img[src=x]").count()) == (None, 0)
    rows = [row for file in folder.rglob("*.csv") for row in csv.reader(file.read_text("utf-8").splitlines())]
    assert [cell for row in rows for cell in row if cell.endswith("=1+1") and len(cell) < 6] == ["'=1+1"] * 2


def test_what_people_type_stays_text_at_a_box(stage):
    scenario = station("electric-locks", down())
    posts = tuple(replace(post, name=SCRIPT + IMAGE) for post in scenario.posts)
    show = stage(replace(scenario, posts=posts))
    page, desk = show.panel("J", IMAGE), show.desk()
    show.start()
    for part, text in (("1", SCRIPT), ("2", "=1+1")):
        move = Move(do="press-sealed", part=part, text=text)
        show.call(show.take.session.act, "J", move)
    show.wait(lambda: len(show.of("entry", register="es-425")) >= 2)
    page.get_by_role("button", name="425").click()
    expect(page.locator(".page")).to_contain_text(SCRIPT)
    expect(page.locator(".page")).to_contain_text(IMAGE)
    desk.get_by_role("button", name="Finish and debrief").click()
    show.wait(lambda: show.exercise.debrief)
    folder = show.take.folder.path
    files = [show.page((folder / name).as_uri()) for name in ("debrief.html", "report.html")]

    for each in (page, desk, *files):
        assert SCRIPT in each.locator("body").text_content()
        assert (each.evaluate("window.hit"), each.locator("img[src=x]").count()) == (None, 0)
    book = (folder / "registers" / "J" / "es-425.csv").read_text("utf-8")
    assert ("'=1+1" in book, ",=1+1" in book) == (True, False)


def test_a_signaller_chooses_the_track_for_one_train(stage):
    show = stage(line("sncb-telephone-single", "ABC", train("1", "A", "C", "06:00")), speed=60)
    show.start()
    show.wait(lambda: show.of("enter"))
    show.pause()
    page = show.panel("B", "Bo")
    track, lever = page.get_by_label("Track for the train from A"), page.get_by_label("Home from A")
    page.get_by_text("Choice of track").click()
    track.select_option(label="Track 2")
    show.start(speed=1)
    expect(page.locator(".guide")).to_be_visible()
    lever.click()

    assert show.wait(lambda: show.of("signal", post="B", signal="from-A", track=2))
    expect(page.locator(".tracks")).to_have_text("Track 2: kept for 1")
    lever.click()
    expect(track).to_have_value("0")


def test_the_desk_has_a_lamp_s_own_french(stage):
    show = stage(line("nord-automatic", "AB", train("1", "A", "B", "06:00")))
    desk = show.desk(language="fr")
    desk.get_by_label("Dérangement", exact=True).select_option("lamp")

    expect(desk.get_by_label("Où", exact=True)).to_contain_text("panneau de sortie, feu de voie libre")


def test_a_killed_post_comes_back_on_its_link_and_a_reload_loses_nothing(stage):
    show = stage(
        line("sncb-telephone", "AB", train("1", "A", "B", "06:00"), start=at("05:59")), engine="grpc", speed=5
    )
    ada = show.panel("A", "Ada")
    show.start()
    show.follow_guide([ada], lambda: show.of("telephone", code="B"))
    ada.get_by_label("In your own words").fill("half a sent")
    pid = show.take.folder.pids["A"]
    show.inject(fault("kill", "00:00", post="A"))
    expect(ada.get_by_role("alert")).to_contain_text("will reconnect by itself")
    show.call(show.take.mend, 0)

    expect(ada.get_by_role("alert")).to_have_count(0)
    expect(ada.get_by_label("In your own words")).to_have_value("half a sent")
    ada.reload()
    expect(ada.locator("#worker")).to_have_text("You work this post, Ada")
    expect(ada.locator(".talk")).to_contain_text("Section libre pour le train")
    assert show.take.session.engine.pids()["A"] != pid
    show.follow_guide([ada], lambda: show.of("enter"))


def test_pages_load_nothing_from_outside_fit_a_tablet_and_name_every_control(stage):
    show = stage(line("sncb-single", "ABC", train("1", "A", "C", "06:00")))
    for page in (show.panel("B", "Bo", size=TABLET, language="fr"), show.desk(size=TABLET, language="fr")):
        loaded = page.evaluate("performance.getEntriesByType('resource').map((each) => each.name)")
        nameless = page.evaluate(
            """() => [...document.querySelectorAll("button, input, select, [role=button], [role=img]")]
              .filter((each) => !(each.ariaLabel || each.textContent || each.labels?.length))
              .map((each) => each.outerHTML)"""
        )

        assert loaded
        assert all(name.startswith(page.url.partition("#")[0]) for name in loaded)
        assert nameless == []
        assert page.evaluate("[document.documentElement.scrollWidth, document.documentElement.lang]") == [
            820,
            "fr",
        ]


def test_a_wrong_link_is_told_so(stage):
    show = stage(line("sncb-telephone", "AB", train("1", "A", "B", "06:00")))
    page = show.page(show.exercise.seats["A"].link()[:-2])

    expect(page.get_by_role("alert")).to_contain_text("This link does not open this page")


def test_the_desk_says_why_a_train_waits_adds_a_train_and_goes_back_with_the_same_pages(stage):
    show = stage(line("sncb-telephone", "AB", train("1", "A", "B", "06:00"), start=at("05:59")), speed=60)
    bo, desk = show.panel("B", "Bo"), show.desk()
    desk.get_by_role("button", name="Start").click()
    waits = desk.get_by_role("region", name="Waiting trains")
    expect(waits).to_contain_text("Train 1 waits for the line from A to B.")
    expect(waits).to_contain_text("B: The section is clear: answer B.")
    desk.get_by_role("button", name="Pause").click()
    desk.get_by_role("button", name="Add the train").click()
    bo.get_by_role("button", name="Timetable").click()
    expect(bo.locator(".page")).to_contain_text("901")

    desk.get_by_label("Play again from").fill("05:59:30")
    desk.get_by_role("button", name="Go back").click()
    for page in (bo, desk):
        expect(page.get_by_role("timer")).to_have_text("05:59:30")
    expect(bo.locator("#worker")).to_have_text("You work this post, Bo")
    expect(bo.locator(".page")).not_to_contain_text("901")
    expect(waits).to_contain_text("No train is waiting.")
