import re

import pytest
from msgspec.structs import replace

from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Post, Section, Stop
from blockpost.orchestrator import report
from blockpost.orchestrator.report import build
from blockpost.orchestrator.report.graph import Graph
from blockpost.orchestrator.report.journeys import journeys
from blockpost.orchestrator.report.strips import strips
from tests.commandline import blockpost, ran
from tests.support import action, at, fault, line, run, train


def page(folder):
    return (folder / "report.html").read_text("utf-8")


def section(html, name):
    return html.partition(f'<section id="{name}">')[2].partition("</section>")[0]


def words(html):
    return " ".join(re.sub(r"<[^>]+>", " ", html).split())


def drawn(scenario):
    layout, events = Layout(scenario), run(scenario).events
    graph = Graph(layout, events, journeys(layout, events))
    return graph, graph.render()


def test_a_carnet_is_printed_as_in_1920(tmp_path):
    blockpost("run", "carnet-1920", "--engine", "memory", "--out", tmp_path)

    carnets = words(section(page(tmp_path), "carnets"))

    assert "Poste II. Numéro d&#39;ordre. Numéro de l&#39;annonce. Annonce. Indication du train." in carnets
    assert "6 28 A 1628 B 6 8 h. 29 8 30 C 1628 Cz 8 8 h. 31 10 10 A 1628 X 86 8 h. 34" in carnets


def test_bulletins_are_forms_and_lost_messages_are_marked(tmp_path):
    blockpost("run", "demo", "--engine", "memory", "--out", tmp_path)
    html = page(tmp_path)

    forms = [words(form) for form in section(html, "bulletins").split("<article")[1:]]
    assert re.search(r"Bulletin MV N° 1 .* train n° 103 .* marcher à vue", forms[0])
    assert re.search(r"Bulletin S N° 1 .* train n° 105 ", forms[1])
    trace = (tmp_path / "trace.jsonl").read_text("utf-8")
    assert section(html, "messages").count("<li ") == trace.count('"delivered":')
    assert section(html, "messages").count(' lost"') == trace.count('"delivered":false') > 0
    assert not re.search(r"""(src|href)=["']?(?!#|data:|")|url\((?!#)|@import""", html)


def test_the_verdict_gives_each_violation_and_the_graph_marks_it(tmp_path):
    trains = (train("1", "A", "B", "06:00", speed=30), train("3", "A", "B", "06:02"))
    html = page(ran(line("sncb-telephone", "AB", *trains, action("A", "06:03", "open-signal")), tmp_path))

    verdict = words(section(html, "verdict"))
    assert "unsafe Failed: the verdict is unsafe, not safe." in verdict
    assert re.search(r"two-trains train 3 enters the section from A to B behind train 1.*? 1920 I ", verdict)
    assert 'class="mark"' in section(html, "graph")


def test_a_delay_is_given_with_its_longest_wait(tmp_path):
    items = (train("1", "A", "B", "06:00"), fault("stall", "06:02", "06:12", train="1"))

    delays = words(section(page(ran(line("sncb-telephone", "AB", *items), tmp_path)), "delays"))

    assert re.search(r"1 A → B 06:00:00 .* 10 min \d+ s late 10 min for its engine to be repaired", delays)


def test_a_fault_is_shaded_over_its_section_and_its_time():
    dead = fault("telephone", "06:02", "06:03", section=("B", "C"))

    graph, svg = drawn(line("sncb-telephone", "ABC", train("1", "A", "C", "06:00"), dead))

    found = re.search(r'"fault" x="(.+?)" y="(.+?)" width="(.+?)" height="(.+?)"', svg)
    x, y, width, height = map(float, found.groups())
    assert (x, x + width) == pytest.approx((graph.x(at("06:02")), graph.x(at("06:03"))), abs=0.2)
    assert (y, y + height) == (dict(graph.rows)["B"], dict(graph.rows)["C"])


def test_a_train_that_calls_at_a_station_stands_on_that_stations_line():
    stopping = train("1", "A", "C", "06:00", stops=(Stop(at="B", depart=at("06:15")),))

    graph, svg = drawn(line("sncb-telephone", "ABC", stopping))

    path = re.search(r'<path d="M([^"]+)"/><text transform', svg)[1]
    points = [tuple(map(float, point.split(","))) for point in path.split()]
    rows = dict(graph.rows)
    assert (points[0][1], points[-1][1]) == (rows["A"], rows["C"])
    standing = [x for x, y in points if abs(y - rows["B"]) < 1]
    assert min(standing) < graph.x(at("06:06")) < graph.x(at("06:14:50")) < max(standing)


def test_a_junction_is_drawn_as_two_strips_that_hold_every_section_once():
    main = line("sncb-telephone", "ABC", train("1", "A", "D", "06:00"))
    branch = Post(id="D", km=8.0, kind="station"), Section(from_="B", to="D")
    scenario = replace(main, posts=(*main.posts, branch[0]), sections=(*main.sections, branch[1]))

    assert strips(Layout(scenario)) == [("A", "B", "C"), ("B", "D")]
    assert re.search(r'<path d="M[^"M]+M[^"M]+"/><text transform', drawn(scenario)[1])


def test_a_long_run_is_drawn_in_part_and_says_so(tmp_path, monkeypatch):
    trains = [train(str(n), "A", "B", f"{n}:00") for n in range(1, 41)]
    out = ran(line("sncb-telephone", "AB", *trains, fault("stall", "9:02", "9:10", train="9")), tmp_path)
    assert words(section(page(out), "delays")).partition("Longest wait ")[2].startswith("9 A → B")
    monkeypatch.setattr(build, "EVENTS_MAX", 200)

    report.write(out)

    assert "40 of 40 trains arrived" in words(page(out))
    assert "the graph and the tables stop at" in page(out)


def test_a_run_with_no_train_has_a_report(tmp_path):
    assert "0 of 0 trains arrived" in words(page(ran(line("sncb-single", "AB"), tmp_path)))
