"""`blockpost chaos`."""

from __future__ import annotations

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from blockpost.orchestrator.commands.arguments import ScenarioArgument

if TYPE_CHECKING:
    from blockpost.orchestrator.chaos.campaign import Progress
    from blockpost.orchestrator.chaos.findings import Findings

RUNS_MAX = 1_000_000


def command(
    scenario: ScenarioArgument,
    runs: Annotated[int, typer.Option(metavar="N", min=1, max=RUNS_MAX, help="How many seeds to run.")],
    seed: Annotated[int, typer.Option(metavar="N", min=0, max=1 << 48, help="The first seed.")] = 1,
    mistakes: Annotated[bool, typer.Option("--mistakes", help="Let signallers err.")] = False,
    engine: Annotated[Literal["memory", "grpc"], typer.Option(help="Where the posts run.")] = "memory",
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=512, help="Worker processes.  [default: one per core]"),
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="URL", help="Run on this Dask cluster.")] = None,
    verify: Annotated[
        int, typer.Option(metavar="N", min=0, help="Seeds to run under both engines and compare.")
    ] = 2,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The campaign's folder.  [default: runs/chaos-NAME]")
    ] = None,
    junit: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the result as JUnit XML.")
    ] = None,
) -> None:
    """Run a seeded campaign of faults, and shrink each distinct failure.

    An interrupted campaign resumes when the same command is given again. The exit status is 1 if a run
    fails, or if no fault had an effect.

    Examples:
      blockpost chaos manual-block --runs 1000
      blockpost chaos telephone-block --runs 300 --mistakes
    """
    import msgspec

    from blockpost.line.scenario.write import dumps
    from blockpost.orchestrator import examples
    from blockpost.orchestrator.chaos import campaign
    from blockpost.orchestrator.chaos.store import Settings, Store
    from blockpost.orchestrator.chaos.workers import cores, open_workers

    line = examples.resolve(scenario)
    folder = out or Path("runs") / f"chaos-{Path(scenario).stem}"
    store = Store(folder, Settings(dumps(line), mistakes, engine))
    plan = campaign.Campaign(line, range(seed, seed + runs), mistakes, engine, verify)
    with open_workers(min(jobs or cores(), runs), scheduler) as workers, _progress() as progress:
        found = campaign.run(plan, store, workers, progress)

    from blockpost.orchestrator.chaos import report
    from blockpost.orchestrator.runs import junit as junit_xml

    page = store.write("report.html", report.html(line, found, folder).encode())
    store.write("summary.json", msgspec.json.format(msgspec.json.encode(found)) + b"\n")
    if junit:
        junit_xml.write(junit, f"chaos: {line.name or scenario}", report.cases(found))
    print("\n".join(_tell(found, folder)))
    if found.verdict == "inconclusive":
        print(report.NOTHING_HIT)
    print(f"Report: {page}")
    if found.verdict != "passed":
        raise typer.Exit(1)


@contextmanager
def _progress() -> Iterator[Progress]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TaskID

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bars:
        tasks: dict[str, TaskID] = {}

        def advance(stage: str, done: int, total: int) -> None:
            if not tasks and done:
                console.print(f"Resuming: {done} of {total} seeds are done.", highlight=False)
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage, total=total, completed=done)
            bars.update(tasks[stage], completed=done)

        yield advance


def _tell(found: Findings, folder: Path) -> Iterator[str]:
    from blockpost.orchestrator.runs.words import count

    for failure in found.failures:
        yield f"{failure.cause}: {count(failure.runs, 'run')}, first with seed {failure.seed}"
        yield f"  {failure.text}"
        sizes = count(failure.faults, "fault"), count(failure.trains, "train"), count(failure.posts, "post")
        yield "  Shrunk to {}, {} and {}".format(*sizes)
        if failure.replayed is not None:
            yield f"  On real processes it gives {'the same' if failure.replayed else 'ANOTHER'} trace"
        yield f"  blockpost run {shlex.quote(str(folder / failure.file))}"
    if found.disagreed:
        yield f"The engines gave different traces for seeds {', '.join(map(str, found.disagreed))}."
    elif found.compared:
        yield f"Seeds run on real processes too, with the same trace: {len(found.compared)}."
    effective, injected = sum(t.effective for t in found.faults), sum(t.injected for t in found.faults)
    reached = sum(map(bool, found.articles.values()))
    yield f"Faults that had an effect: {effective} of {injected}."
    yield f"Articles reached: {reached} of {len(found.articles)}."
    yield f"{found.verdict.upper()}: {sum(f.runs for f in found.failures)} of {found.runs} runs failed."
