"""pytest loads this in every run, so it imports the rest of Blockpost only for a test that uses it."""

from __future__ import annotations

import re
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from blockpost.testing.launcher import Launcher

_LAUNCHER: pytest.StashKey[Launcher] = pytest.StashKey()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("blockpost")
    group.addoption(
        "--blockpost-engine",
        choices=("grpc", "memory"),
        default="grpc",
        help="where the posts run, unless a test says: real processes (grpc, the default) or in memory",
    )
    group.addoption(
        "--blockpost-out", metavar="DIR", type=Path, help="keep each test's run folder and report here"
    )
    parser.addini(
        "blockpost_scenarios",
        "glob patterns of the scenario files to collect as tests",
        type="args",
        default=["*.blockpost.toml"],
    )


@pytest.fixture
def blockpost(request: pytest.FixtureRequest) -> Iterator[Launcher]:
    """Starts railway lines, and stops their processes when the test ends: `blockpost.start(SCENARIO)`."""
    launcher = _launcher(request.node)
    try:
        yield launcher
    finally:
        launcher.close()


def _launcher(item: pytest.Item) -> Launcher:
    from tempfile import mkdtemp

    from blockpost.testing.launcher import Launcher

    out: Path | None = item.config.getoption("blockpost_out")

    def new_folder() -> Path:
        name = re.sub(r"\W+", "-", item.name).strip("-")[:60]
        if out is None:
            factory: pytest.TempPathFactory = item.config._tmp_path_factory  # type: ignore[attr-defined]
            return factory.mktemp(name)
        parent = item.config.invocation_params.dir / out
        parent.mkdir(parents=True, exist_ok=True)
        return Path(mkdtemp(prefix=name + "-", dir=parent))

    engine = item.config.getoption("blockpost_engine")
    item.stash[_LAUNCHER] = Launcher(new_folder, engine, always_report=out is not None)
    return item.stash[_LAUNCHER]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    if report.failed and report.when != "teardown" and _LAUNCHER in item.stash:
        for page, story in item.stash[_LAUNCHER].explain():
            report.sections.append(("Blockpost", story))
            # JUnit XML takes its properties from the report of the teardown, which copies the item's.
            item.user_properties.append(("blockpost_report", str(page)))
    return report


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.File | None:
    if file_path.suffix == ".toml" and any(map(file_path.match, parent.config.getini("blockpost_scenarios"))):
        return _ScenarioFile.from_parent(parent, path=file_path)
    return None


class _ScenarioFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        yield _ScenarioItem.from_parent(self, name=self.path.stem.removesuffix(".blockpost"))


class _ScenarioItem(pytest.Item):
    def runtest(self) -> None:
        from blockpost.line.errors import BlockpostError

        launcher = _launcher(self)
        self.addfinalizer(launcher.close)
        try:
            reasons = launcher.failures(self.path)
        except BlockpostError as error:
            reasons = [str(error)]
        if reasons:
            pytest.fail("\n".join(reasons), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, Any]:
        return self.path, 0, f"scenario {self.name}"
