"""Whole exercises on real processes, worked in a real browser by clicks alone."""

import shutil

from playwright.sync_api import expect

from blockpost.line.scenario.load import load
from blockpost.orchestrator import examples
from blockpost.orchestrator.exercise import Script
from tests.support import line, run, train


def replays(folder):
    return run(load(folder / "scenario.toml")).trace() == (folder / "trace.jsonl").read_bytes()


def test_two_browsers_pass_a_train_over_a_single_line_and_a_save_resumes_in_mid_section(stage, tmp_path):
    show = stage(examples.resolve("first-train"), engine="grpc", speed=10)
    ada, bo, desk = show.panel("A", "Ada"), show.panel("B", "Bo"), show.desk()
    desk.get_by_role("button", name="Start").click()
    show.follow_guide([ada, bo], lambda: show.of("window", post="B", field="C", colour="red"))
    desk.get_by_role("button", name="Pause").click()
    desk.get_by_role("button", name="Save").click()
    expect(desk.get_by_text("Saved at")).to_be_visible()
    place = desk.locator(".unit[data-train='3020']").get_attribute("transform")
    saved = shutil.copytree(show.take.folder.path, tmp_path / "saved")
    assert (len(show.of("enter")), show.of("leave")) == (1, [])

    desk.get_by_role("button", name="Go on").click()
    show.follow_guide([ada, bo], lambda: show.of("arrive") and show.of("bell", rhythm="1-1"))

    assert len(set(show.take.folder.pids.values())) == 2
    assert [event.authority for event in show.of("enter")][:1] == ["signal"]
    assert {(event.post, event.by) for event in show.of("move")} == {("A", "Ada"), ("B", "Bo")}
    assert show.offered == []
    assert replays(show.close())
    assert show.take.summary.verdict == "safe"

    file = saved / "scenario.toml"
    again = stage(Script.read(load(file), file), engine="grpc", speed=60)
    desk, watcher = again.desk(), again.panel("B")
    expect(desk.locator(".unit[data-train='3020']")).to_have_attribute("transform", place)
    expect(watcher.get_by_role("img", name="Control field: red")).to_be_visible()
    assert (len(again.of("enter")), again.of("leave")) == (1, [])
    for post in "AB":
        desk.locator(f"[data-post={post}]").get_by_role("button", name="Relieve").click()
    desk.get_by_role("button", name="Go on").click()
    again.wait(lambda: again.of("arrive", train="3020"))


def test_the_desk_kills_an_sncf_sections_apparatus_and_the_players_work_it_back_to_normal(stage):
    trains = [train(str(101 + 2 * n), "A", "D", f"06:{4 * n:02}") for n in range(4)]
    show = stage(line("sncf-manual", "AbcD", *trains, km=1.5), engine="grpc", speed=20)
    bo, cy, desk = show.panel("B", "Bo"), show.panel("C", "Cy"), show.desk()
    desk.get_by_label("Fault", exact=True).select_option("apparatus")
    desk.get_by_label("Where").select_option(label="B – C")
    desk.get_by_role("button", name="Inject").click()
    desk.get_by_role("button", name="Start").click()

    show.follow_guide([bo, cy], lambda: show.of("enter", from_="B", authority="bulletin-S"))
    expect(desk.locator(".diagram")).to_contain_text("Telephone block")
    expect(bo.locator(".side[data-toward=C] .regime")).to_have_text("Telephone block")
    desk.get_by_role("button", name="Mend").click()
    show.follow_guide([bo, cy], lambda: len(show.of("enter", from_="B", authority="signal")) == 2)

    authorities = [event.authority for event in show.of("enter", from_="B")]
    assert authorities == ["signal", "bulletin-MV", "bulletin-S", "signal"]
    assert [event.regime for event in show.of("regime", post="B", toward="C")] == ["telephone", "normal"]
    assert show.offered == []

    desk.get_by_role("button", name="Finish and debrief").click()
    expect(bo.get_by_text("The exercise is over")).to_be_visible()
    with desk.context.expect_page() as opened:
        desk.get_by_role("link", name="Open the debrief").click()
    expect(opened.value.locator("body")).to_contain_text("Bo")
    assert show.take.summary.verdict == "safe"
    assert replays(show.close())
