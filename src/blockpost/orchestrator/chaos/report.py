"""A campaign's page, and its JUnit cases."""

from pathlib import Path

from blockpost.line import catalogue
from blockpost.line.catalogue.common import MISTAKES
from blockpost.line.events import Event
from blockpost.line.layout import Layout
from blockpost.line.scenario.load import load
from blockpost.line.scenario.schema import Scenario
from blockpost.orchestrator.chaos.findings import Failure, Findings
from blockpost.orchestrator.engines.memory import run_memory
from blockpost.orchestrator.report import graph, page
from blockpost.orchestrator.runs.junit import Case
from blockpost.orchestrator.runs.words import fault_text

NOTHING_HIT = "No fault changed anything, so this campaign shows nothing. Run more seeds, or add trains."


def html(scenario: Scenario, found: Findings, folder: Path) -> str:
    template = page.environment(Path(__file__).parent / "templates").get_template("campaign.html")
    return template.render(
        found=found,
        failures=[_picture(failure, folder) for failure in found.failures],
        subjects=catalogue.articles(scenario),
        mistakes=MISTAKES,
        nothing_hit=NOTHING_HIT,
    )


def _picture(failure: Failure, folder: Path) -> tuple[Failure, list[tuple[str, int, int | None]], str]:
    scenario = load(folder / failure.file)
    faults = [(fault_text(fault), fault.at, fault.until) for fault in scenario.faults]
    if failure.cause.startswith("crash"):
        return failure, faults, ""
    events: list[Event] = []
    run_memory(scenario, events.extend)
    return failure, faults, graph.time_distance(Layout(scenario), events)


def cases(found: Findings) -> list[Case]:
    failed = sum(failure.runs for failure in found.failures)
    listed = [
        Case(f"{found.runs} seeds from {found.seed}", failure=f"{failed} failed" if failed else ""),
        Case("faults had an effect", failure=NOTHING_HIT if found.verdict == "inconclusive" else ""),
    ]
    if found.compared:
        differ = f"seeds {', '.join(map(str, found.disagreed))} differ" if found.disagreed else ""
        listed.append(Case("both engines give the same trace", failure=differ))
    return listed + [Case(f.cause, failure=f"{f.text}\nblockpost run {f.file}") for f in found.failures]
