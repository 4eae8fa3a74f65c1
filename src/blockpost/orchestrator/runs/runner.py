"""One run from the command line: from the scenario's name to the folder, the report and the last line.

A lockstep run in memory is timed as a whole process, so trio, gRPC and Jinja are imported only by the
functions that need them.
"""

import gc
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from msgspec.structs import replace

from blockpost.line.errors import BadInput
from blockpost.line.events import Event
from blockpost.line.scenario.schema import Scenario
from blockpost.orchestrator import examples
from blockpost.orchestrator.runs.folder import RunFolder
from blockpost.orchestrator.runs.narrator import Narrator, conclude
from blockpost.orchestrator.runs.request import Request
from blockpost.orchestrator.runs.summary import Summary
from blockpost.orchestrator.runs.terminal import Terminal
from blockpost.orchestrator.runs.words import contents
from blockpost.orchestrator.simulation import Outcome, Sink

_FOR_RESUMING = ("posts", "rounds.bin")


def carry_out(request: Request) -> Summary:
    terminal = Terminal()
    _check(request)
    file = examples.locate(request.source)
    scenario = examples.resolve(file, terminal.warn)
    if request.seed is not None:
        scenario = replace(scenario, seed=request.seed)
    name = file.absolute().parent.name if file.name == "scenario.toml" else file.stem
    with _open_folder(request, scenario, file, name or "run") as folder:
        outcome = None
        try:
            outcome = _play(request, folder, terminal)
        finally:
            terminal.clear()
            summary = folder.finish(outcome)
            if request.junit:
                from blockpost.orchestrator.runs import junit

                junit.write(request.junit, summary.name or name, junit.cases(summary))
            if outcome is not None or summary.events:
                _present(request, folder, summary, terminal)
    return summary


def _check(request: Request) -> None:
    if request.engine != "grpc" and (request.resume or request.kit):
        what = "--resume" if request.resume else "a kit"
        raise BadInput(f"{what} needs the posts' own processes. Leave out --engine {request.engine}")
    if request.kit and not (request.kit / "scenario.toml").is_file():
        raise BadInput(f"{request.kit} is a post's kit. Start it with `blockpost post {request.kit}`")
    if request.wait_s is not None and request.wait_s <= 0:
        raise BadInput('--wait: give a duration above zero, such as "90s"')
    if request.junit:
        from blockpost.orchestrator.runs import junit

        junit.check_target(request.junit)


def _open_folder(request: Request, scenario: Scenario, file: Path, name: str) -> RunFolder:
    if request.resume:
        in_a_run = file.with_name("summary.json").exists() and file.name == "scenario.toml"
        path = request.out or (file.parent if in_a_run else Path("runs", name))
        recorded = _interrupted(path, scenario, any_seed=request.seed is None)
        return RunFolder(
            path,
            recorded,
            engine=request.engine,
            keep=(*_FOR_RESUMING, "log.jsonl", *_junit_in(path, request)),
        )
    if request.out is None:
        return RunFolder.default(name, scenario, engine=request.engine, spare=file.parent)
    return RunFolder(request.out, scenario, engine=request.engine, keep=_junit_in(request.out, request))


def _junit_in(folder: Path, request: Request) -> tuple[str, ...]:
    """A JUnit file asked for inside the folder is this run's too."""
    junit = request.junit
    return (junit.name,) if junit and junit.resolve().parent == folder.resolve() else ()


def _interrupted(path: Path, scenario: Scenario, *, any_seed: bool) -> Scenario:
    """The scenario of the run to resume. Nothing in its folder is touched unless it can be resumed."""
    from blockpost.orchestrator.runs.record import Record

    record = Record(path)
    if record.summary.complete:
        raise BadInput(f"the run in {path} went to its end: there is nothing to resume")
    if not all((path / entry).exists() for entry in _FOR_RESUMING):
        raise BadInput(f"{path} has no journals: only a run under --engine grpc can be resumed")
    if record.scenario != (replace(scenario, seed=record.scenario.seed) if any_seed else scenario):
        raise BadInput(f"{path} holds a run of another scenario or seed. Try `blockpost run {path} --resume`")
    return record.scenario


def _play(request: Request, folder: RunFolder, terminal: Terminal) -> Outcome:
    scenario, sinks = folder.scenario, [folder.sink]
    if not request.quiet:
        how = "one process per post" if request.engine == "grpc" else "in memory"
        terminal.say(f"{scenario.name or request.source}: {contents(scenario)}, {how}.\n", "bold")
        sinks.append(Narrator(scenario, terminal, paced=request.speed is not None).sink)

    def sink(events: list[Event]) -> None:
        for each in sinks:
            each(events)

    if request.engine == "memory" and request.speed is None:
        return _lockstep_in_memory(scenario, sink)
    from blockpost.orchestrator.runs.live import play_grpc, play_memory

    with _handling(lambda: signal.raise_signal(signal.SIGINT), signal.SIGTERM):
        if request.engine == "memory":
            return play_memory(scenario, sink, request.speed)
        return play_grpc(folder, sink, request, terminal.warn)


def _lockstep_in_memory(scenario: Scenario, sink: Sink) -> Outcome:
    """A first Ctrl-C stops between two batches of events, so that the folder's files agree."""
    from blockpost.orchestrator.engines.memory import run_memory

    stopping = False

    def stop() -> None:
        nonlocal stopping
        if stopping:
            raise KeyboardInterrupt
        stopping = True

    def guarded(events: list[Event]) -> None:
        sink(events)
        if stopping:
            raise KeyboardInterrupt

    # A run makes millions of short-lived objects and few cycles: those of the trains that have arrived.
    thresholds = gc.get_threshold()
    gc.set_threshold(10_000)
    try:
        with _handling(stop, signal.SIGINT), _handling(stop, signal.SIGTERM):
            return run_memory(scenario, guarded)
    finally:
        gc.set_threshold(*thresholds)


@contextmanager
def _handling(action: Callable[[], None], number: signal.Signals) -> Iterator[None]:
    before = signal.signal(number, lambda *_: action())
    try:
        yield
    finally:
        signal.signal(number, before)


def _present(request: Request, folder: RunFolder, summary: Summary, terminal: Terminal) -> None:
    if not request.quiet:
        terminal.say("")
    conclude(summary, terminal)
    if request.report:
        from blockpost.orchestrator import report

        if any(action.do == "take-over" for action in folder.scenario.actions):
            from blockpost.orchestrator import debrief

            terminal.say(f"Debrief: {debrief.write(folder.path)}")
        terminal.say(f"Report: {report.write(folder.path)}")
    else:
        terminal.say(f"Output: {folder.path}")
    if not summary.complete and request.engine == "grpc":
        from shlex import join

        where = [str(request.kit), "--out", str(folder.path)] if request.kit else [str(folder.path)]
        terminal.say("To go on: " + join(["blockpost", "run", *where, "--resume"]))
