"""Each file in tests/regressions is a shrunk scenario that once failed."""

from pathlib import Path

import pytest

from blockpost.line.scenario.load import load
from blockpost.orchestrator.chaos.trial import trial

FILES = sorted((Path(__file__).parents[1] / "regressions").glob("*.toml"))


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_it_is_safe_and_ends_in_normal_working(file):
    result = trial(load(file))
    assert (result.cause, result.text) == ("", "")
