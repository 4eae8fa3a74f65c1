from blockpost.line.layout import Layout
from blockpost.orchestrator.report.parts.nord_automatic import parts, tapes
from tests import support
from tests.nord import express, fails, line, run


def test_a_tape_has_the_marks_of_figure_8_on_its_four_lines():
    done = run(express(), fails("broken-rail", "2"))
    (tape,) = tapes(Layout(done.outcome.scenario), done.events)
    assert [passage.sounds for passage in tape.passages[:3]] == [["puff", "puff"], ["high"], ["high", "high"]]
    assert (tape.strokes(["low"]), tape.warnings) == ("", 2)
    assert f"H{tape.x(3_500)}v-8H{tape.x(4_900)}v8" in tape.vigilance()
    assert f"{tape.x(3_500)} {tape.y(0)}" in tape.speed()


def test_a_red_passed_without_a_stand_marks_line_two_and_a_train_number_stays_text():
    surprised = line(express("<b>"), fails("broken-rail", "2", start="06:01:55"))
    (part,) = parts(Layout(surprised), support.run(surprised).events)
    assert "1 low whistle" in part.html
    assert "Crocodiles + +; heard: high, low." in part.html
    assert "Train &lt;b&gt;" in part.html
