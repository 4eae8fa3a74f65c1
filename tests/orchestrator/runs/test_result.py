"""`[expect]`, the exit status, JUnit XML and what the terminal says."""

from xml.etree import ElementTree

import pytest

from blockpost.line.scenario.schema import Expect
from tests.commandline import blockpost, saved, summary
from tests.support import at, fault, line, train

FIRST, SECOND = train("100", "A", "B", "06:00", speed=60), train("102", "A", "B", "06:10")
FALSE_CLEAR = (
    fault("stall", "06:03", "07:00", train="100"),
    fault("mistake", "06:03", "06:50", post="B", mistake="false-line-clear"),
)
DEAD = fault("kill", "05:59", post="B")
ARRIVES, DEPARTS = {"kind": "arrive", "train": "100"}, {"kind": "depart", "post": "A"}


@pytest.fixture
def play(tmp_path):
    def played(*items, flags=(), **expect):
        file = saved(line("sncb-telephone", "AB", *items, expect=Expect(**expect), name="Trial"), tmp_path)
        outputs = ("--out", tmp_path / "out", "--junit", tmp_path / "ci" / "junit.xml", "--no-report")
        return blockpost("run", file, "--engine", "memory", *outputs, *flags)

    return played


@pytest.mark.parametrize(
    ("items", "verdict"),
    [((FIRST,), "safe"), ((FIRST, SECOND, *FALSE_CLEAR), "unsafe"), ((FIRST, DEAD), "stuck")],
)
@pytest.mark.parametrize("expected", ["safe", "unsafe", "stuck"])
def test_a_run_passes_only_with_the_verdict_expected(items, verdict, expected, play, tmp_path):
    result = play(*items, verdict=expected)

    assert result.status == (0 if verdict == expected else 1)
    assert summary(tmp_path / "out")["verdict"] == verdict
    assert f"\n{verdict.upper()}" in result.out


@pytest.mark.parametrize(
    ("expect", "failure"),
    [
        ({"arrivals": {"100": at("06:10")}}, None),
        ({"arrivals": {"100": at("06:01")}}, "it was expected by 06:01:00"),
        ({"events": (DEPARTS, {"kind": "enter", "from": "A", "authority": "signal"}, ARRIVES)}, None),
        ({"events": ({"kind": "entry", "post": "B", "announcement": "D"},)}, None),
        ({"events": (ARRIVES, DEPARTS)}, "expected event 2"),
        ({"events": (ARRIVES, ARRIVES)}, "did not occur after event 1"),
    ],
)
def test_arrivals_and_events_are_expected_in_time_and_in_order(expect, failure, play, tmp_path):
    result = play(FIRST, **expect)

    suite = ElementTree.parse(tmp_path / "ci" / "junit.xml").find("testsuite")
    assert (suite.get("name"), suite.get("tests")) == ("Trial", "2")
    assert result.status == int(suite.get("failures")) == bool(failure)
    if failure:
        assert failure in result.out
        assert failure in suite.find("testcase/failure").get("message")


def test_junit_carries_each_violation_with_its_article(play, tmp_path):
    play(FIRST, SECOND, *FALSE_CLEAR)

    failure = ElementTree.parse(tmp_path / "ci" / "junit.xml").find("testsuite/testcase/failure")
    assert failure.get("message") == "the verdict is unsafe, not safe"
    assert "two-trains: train 102 enters the section from A to B behind train 100" in failure.text
    assert "[1920 I]" in failure.text


def test_the_terminal_tells_each_train_and_each_fault_that_changed_nothing(play):
    told = play(FIRST, fault("telephone", "07:00", "07:05", section=("A", "B"))).out

    assert "100     leaves A for B, on time\n" in told
    assert "100     arrives at B, on time\n" in told
    assert "SAFE: 1 of 1 train arrived, 0 violations.\n" in told
    assert "Fault changed nothing: telephone A–B, from 07:00:00 to 07:05:00." in told


def test_a_stuck_train_is_told_with_what_it_waits_for(play):
    assert "stuck: train 100 waits for the line from A to B" in play(FIRST, DEAD).out


def test_quiet_prints_only_the_result(play, tmp_path):
    result = play(FIRST, flags=["--quiet"])

    assert result.out == f"SAFE: 1 of 1 train arrived, 0 violations.\nOutput: {tmp_path / 'out'}\n"


def test_a_long_run_shows_progress_in_place_of_each_train(play, monkeypatch):
    monkeypatch.setattr("blockpost.orchestrator.runs.terminal._LOG_EVERY_S", 0)

    result = play(*(train(str(n), "A", "B", f"{6 + n // 6}:{n % 6}0") for n in range(60)))

    assert "leaves" not in result.out
    assert "60 of 60 trains arrived" in result.err
