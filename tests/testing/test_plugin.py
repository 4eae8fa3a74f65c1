import re
from pathlib import Path

from blockpost.orchestrator import examples


def test_a_failed_test_leaves_a_report_and_no_process(pytester):
    pytester.makepyfile("""
        def test_fails(blockpost):
            line = blockpost.start("telephone-block")
            print("pids", *line.pids.values())
            line.wait_for("enter")
            line.inject("pause", post=next(iter(line.pids)))
            assert False
    """)
    result = pytester.runpytest_subprocess("--junitxml=junit.xml")

    result.assert_outcomes(failed=1)
    output = result.stdout.str()
    pids = re.search(r"^pids (.+)", output, re.M)[1].split()
    assert [pid for pid in pids if Path("/proc", pid).exists()] == []
    page = re.search(r"^Report: (.+)", output, re.M)[1]
    assert "<svg" in Path(page).read_text()
    assert f'name="blockpost_report" value="{page}"' in (pytester.path / "junit.xml").read_text()
    assert "Replay: blockpost run " in output


def test_scenario_files_are_tests(pytester):
    text = examples.path("telephone-block").read_text().partition("[expect]")[0]
    (pytester.path / "good.blockpost.toml").write_text(text)
    (pytester.path / "wrong.blockpost.toml").write_text(text + '[expect]\nverdict = "stuck"')
    (pytester.path / "broken.blockpost.toml").write_text("[[pots]]")
    (pytester.path / "other.toml").write_text(text)

    result = pytester.runpytest_subprocess("--blockpost-engine=memory", "--blockpost-out=kept")

    result.assert_outcomes(passed=1, failed=2)
    result.stdout.fnmatch_lines(['*broken.blockpost.toml:1:*"post"*', "*the verdict is safe, not stuck*"])
    assert len(list(pytester.path.glob("kept/*/report.html"))) == 2
    chosen = pytester.runpytest_subprocess("--blockpost-engine=memory", "-o", "blockpost_scenarios=oth*.toml")
    chosen.assert_outcomes(passed=1)


def test_a_run_that_does_not_use_it_imports_only_the_plug_in(pytester):
    pytester.makepyfile("""
        import sys

        def test_imports():
            ours = [name for name in sys.modules if name.startswith(("blockpost.", "grpc", "msgspec"))]
            assert sorted(ours) == ["blockpost.testing", "blockpost.testing.plugin"]
    """)
    pytester.runpytest_subprocess().assert_outcomes(passed=1)
