"""The report and the debrief in a real browser, and users' text in every file of a run."""

import csv
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from blockpost.orchestrator.inquiry import inquire
from blockpost.orchestrator.runs import cells
from tests.commandline import blockpost, ran, saved
from tests.support import action, at, fault, line, train

SCRIPT = """</noscript></title></script>"><script>window.ran=1</script><img src=x onerror="window.ran=1">"""
FORMULA = "=1+1"


def hostile(system):
    """Posts, a run, signallers and a message named with a script or a formula."""
    items = [train(str(n), "A", "C", f"0{n}:00") for n in (6, 7, 8)]
    items += [fault("apparatus", "05:59", "08:30", section=("A", "B"))] * (system != "sncb-telephone")
    for post, text in (("A", FORMULA), ("B", SCRIPT)):
        items += [action(post, "05:50", "take-over", text=text), action(post, "05:52", "hand-back")]
        if system.startswith("sncb"):
            items.append(action(post, "05:51", "say", toward="B" if post == "A" else "A", text=text))
    names = {"A": {"name": FORMULA}, "B": {"name": SCRIPT}}
    return line(system, "ABC", *items, post=names, name=SCRIPT)


SYSTEMS = ["sncb-single", "sncb-telephone", "sncf-manual", "nord-automatic"]


@pytest.fixture
def visit(browser):
    """Opens a file. Any error on the page, or any request that leaves it, fails the test."""
    context, troubles = browser.new_context(), []

    def opened(file, query=""):
        page = context.new_page()
        page.on("pageerror", troubles.append)
        page.on("console", lambda message: troubles.append(message.text))
        page.on("request", lambda request: request.is_navigation_request() or troubles.append(request.url))
        page.goto(file.as_uri() + query)
        return page

    yield opened
    context.close()
    assert troubles == []


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_script_in_a_name_or_a_message_stays_text_on_every_page(system, visit, tmp_path):
    out = ran(hostile(system), tmp_path)
    for name in ("report.html", "debrief.html"):
        page = visit(out / name)
        page.evaluate("document.querySelectorAll('details').forEach((each) => { each.open = true; })")
        page.wait_for_function("() => !document.querySelector('details > noscript')")
        if name == "debrief.html":
            page.locator("#slider").fill(str(at("05:52") // 1000))

        assert page.evaluate("[window.ran, document.images.length]") == [None, 0]
        assert page.locator("h1").inner_text() == SCRIPT
        assert SCRIPT in page.locator("main").text_content()


@pytest.mark.parametrize("system", SYSTEMS[:3])
def test_a_formula_in_a_name_or_a_message_stays_text_in_every_csv_file(system, tmp_path):
    out = ran(hostile(system), tmp_path, "--no-report", "--junit", tmp_path / "junit.xml")

    files = [file.read_text("utf-8").splitlines() for file in out.rglob("*.csv")]
    values = [cell for rows in files for row in csv.reader(rows) for cell in row]
    assert any(cell.startswith("'" + FORMULA) for cell in values)
    assert not [cell for cell in values if cell.lstrip().startswith(("=", "+", "-", "@"))]
    assert ElementTree.parse(tmp_path / "junit.xml").getroot().get("name") == SCRIPT
    assert inquire(out).clean


@given(st.lists(st.text("=+-@'\",;\t\n 1a"), min_size=2, max_size=4))
def test_any_cell_is_inert_and_reads_back_as_it_was(values):
    [row] = csv.reader([cells.line(values)])

    assert [cells.restore(cell) for cell in row] == values
    assert not any(cell.lstrip().startswith(("=", "+", "-", "@")) for cell in row)


def test_control_codes_in_a_name_never_reach_the_terminal(tmp_path):
    scenario = replace(hostile("sncb-telephone"), name="\x1b[2Jwiped")

    result = blockpost("run", saved(scenario, tmp_path), "--engine", "memory", "--out", tmp_path / "out")

    assert "wiped" in result.out + result.err
    assert "\x1b" not in result.out + result.err


def test_a_folded_chart_opens_and_is_filtered(visit, tmp_path):
    trains = (train("71", "A", "J", "06:00"), train("93", "A", "J", "06:30"))
    page = visit(ran(line("sncb-telephone", "AbcdefghiJ", *trains), tmp_path) / "report.html")
    chart = page.locator("#messages details").nth(3)
    assert chart.locator("li").count() == 0

    chart.locator("summary").click()
    chart.locator("li").first.wait_for()
    page.locator("#filter input").fill("n° 93")

    shown = chart.locator("li:visible b").all_inner_texts()
    assert shown == ["A 93", "B 93", "C 93", "Cz 93", "D 93", "Dz 93"]


@pytest.fixture
def exercise(tmp_path):
    moves = (action("A", "05:55", "take-over", text="Ada"), action("A", "05:56", "open-signal"))
    items = (*moves, action("A", "05:57", "hand-back"), fault("bell", "06:01", "06:03", section=("A", "B")))
    return ran(line("sncb-single", "AB", train("3020", "A", "B", "06:00"), *items), tmp_path)


def test_the_slider_shows_the_line_as_it_was_at_any_moment(exercise, visit):
    page = visit(exercise / "debrief.html")
    signal, trouble = page.locator('[data-part="signal A to-B"]'), page.locator('[data-part="fault A B"]')

    def go(clock):
        page.locator("#slider").fill(str(at(clock) // 1000))
        trains = page.locator("#trains > g")
        return [each.bounding_box()["x"] for each in trains.all()], signal.get_attribute("data-state")

    assert go("05:58") == ([], "")
    ([waiting], aspect), ([running], _) = go("05:59:50"), go("06:02")
    assert (aspect, running > waiting + 200, trouble.is_visible()) == ("open", True, True)
    assert page.locator("#command").inner_text() == f"blockpost exercise {exercise} --from 06:02:00"
    assert "leaves A for B" in page.locator("#log").inner_text()
    assert go("05:59:50") == ([waiting], "open")
    assert not trouble.is_visible()


def test_a_breach_leads_to_its_moment_and_the_replay_plays_on(exercise, visit):
    page = visit(exercise / "debrief.html")
    assert "RGS-II 405.1" in page.locator("#post-A").inner_text()

    page.locator("#post-A .moment").first.click()
    assert page.locator("#now").inner_text() == "05:56:00"
    page.get_by_role("button", name="Play").click()

    page.wait_for_function("() => document.getElementById('now').textContent > '05:56:10'")


def test_the_debrief_speaks_french(exercise, visit):
    page = visit(exercise / "debrief.html", "?lang=fr")
    assert "Infractions au règlement" in page.locator("#post-A").inner_text()

    page.get_by_role("button", name="English").click()

    assert "Breaches of the rules" in page.locator("#post-A").inner_text()
