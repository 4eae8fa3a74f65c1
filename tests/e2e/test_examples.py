import pytest

from blockpost.orchestrator import examples
from tests.commandline import blockpost, contents, start, summary


@pytest.mark.parametrize("name", examples.names())
def test_an_example_meets_its_expectations_with_one_trace_everywhere(name, tmp_path):
    """The two runs differ at once in engine, hash seed and time zone. The third replays a folder."""
    memory, grpc, replay = tmp_path / "memory", tmp_path / "grpc", tmp_path / "replay"
    with (
        start("run", name, "--engine", "memory", "--out", memory, PYTHONHASHSEED="1", TZ="WEST+8") as one,
        start("run", name, "--no-report", "--out", grpc, PYTHONHASHSEED="2", TZ="EAST-12:45") as two,
    ):
        said = [process.communicate(timeout=300)[0] for process in (one, two)]
    assert (one.returncode, two.returncode) == (0, 0), said
    assert blockpost("run", grpc, "--engine", "memory", "--no-report", "-q", "--out", replay).status == 0

    trace = (memory / "trace.jsonl").read_bytes().splitlines()
    assert (grpc / "trace.jsonl").read_bytes().splitlines() == trace
    assert (replay / "trace.jsonl").read_bytes().splitlines() == trace
    assert contents(grpc / "registers") == contents(memory / "registers")
    posts = summary(grpc)["posts"]
    assert len({post["pid"] for post in posts}) == len(posts)
    assert summary(grpc)["reproducible"]
    assert f"Report: {memory / 'report.html'}" in said[0]


@pytest.mark.parametrize("name", examples.names())
def test_an_example_says_what_it_shows_and_prints_as_a_valid_scenario(name, tmp_path):
    copy = tmp_path / "copy.toml"
    copy.write_text(blockpost("examples", name).out, "utf-8")

    assert examples.purpose(name).endswith(".")
    assert examples.resolve(copy) == examples.resolve(name)
