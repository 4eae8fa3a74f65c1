"""What the Nord examples and their page claim."""

from pathlib import Path

from msgspec.structs import replace

from bench import nord
from blockpost.orchestrator.examples import resolve
from tests.support import run

PAGE = Path(__file__).resolve().parents[2] / "docs/systems/nord.md"


def test_creil_longueau_has_its_14_stations_and_expresses_at_140_that_overtake_the_goods():
    scenario = resolve("creil-longueau")
    done = run(scenario)
    assert [post.kind for post in scenario.posts] == ["station"] * 14
    assert [arrival.train for arrival in done.of("arrive", post="Longueau")] == ["301", "303", "305", "4501"]
    assert max(motion.kmh for motion in done.of("motion", train="305")) == 140


def test_the_stations_are_where_the_open_data_has_them(shared):
    rows = (shared / "data/km-creil-longueau.csv").read_text("utf-8").splitlines()[1:]
    posts = resolve("creil-longueau").posts
    assert [(p.name or p.id, p.km) for p in posts] == [
        (r.split(",")[0], float(r.split(",")[1])) for r in rows
    ]


def test_the_page_gives_the_headway_and_delay_that_both_systems_have():
    page = PAGE.read_text("utf-8")
    assert [row for row in map(nord.row, nord.SYSTEMS) if row not in page] == []


def test_a_signal_box_works_its_junction_between_nord_sections():
    scenario = resolve("junction")
    sections = [s if "single" in s.system else replace(s, system="nord-automatic") for s in scenario.sections]
    done = run(replace(scenario, sections=tuple(sections)))
    assert (done.verdict, done.of("overrun")) == ("safe", [])
    assert done.of("device", post="J", device="section from-A", train="101")[0].state == "signal"
