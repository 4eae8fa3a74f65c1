"""Tells a run in the terminal as it goes, and its result at the end."""

from collections.abc import Sequence

from blockpost.line.clock import hhmmss
from blockpost.line.events import Arrive, Event
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Scenario
from blockpost.orchestrator.runs.story import Story
from blockpost.orchestrator.runs.summary import Summary
from blockpost.orchestrator.runs.terminal import Terminal, Tone
from blockpost.orchestrator.runs.words import count, period

DETAIL_TRAINS_MAX = 50
"""A longer timetable gets a progress line in place of a story for each train, unless the run is paced."""
_LINES_MAX = 500
_LISTED_MAX = 10


class Narrator:
    def __init__(self, scenario: Scenario, terminal: Terminal, *, paced: bool = False) -> None:
        self._terminal = terminal
        self._detail = paced or len(scenario.trains) <= DETAIL_TRAINS_MAX
        self._story = Story(Layout(scenario), detail=self._detail)
        self._planned = len(scenario.trains)
        self._arrived = 0
        self._room = float("inf") if paced else _LINES_MAX
        ids = [*(post.id for post in scenario.posts), *(train.id for train in scenario.trains), "UNSAFE"]
        self._width = min(16, max(map(len, ids)))

    def sink(self, events: list[Event]) -> None:
        terminal = self._terminal
        for line in self._story.lines(events) if self._room >= 0 else ():
            self._room -= 1
            if self._room < 0:
                terminal.say("The rest is in the output folder.", "dim")
                break
            terminal.say(f"{hhmmss(line.t)}  {line.who:{self._width}}  {line.text}", line.tone)
        self._arrived += list(map(type, events)).count(Arrive)
        if events and (self._room < 0 or not self._detail) and terminal.wants_progress():
            text = f"{hhmmss(events[-1].t)}  {self._arrived:,} of {count(self._planned, 'train')} arrived"
            terminal.progress(self._arrived / max(1, self._planned), text)


def conclude(summary: Summary, terminal: Terminal) -> None:
    """The verdict, and all that the user should know about it."""
    trains = f"{summary.trains.arrived:,} of {count(summary.trains.planned, 'train')} arrived"
    facts = f"{trains}, {count(len(summary.violations), 'violation')}"
    if not summary.complete:
        terminal.say(f"CUT SHORT at {hhmmss(summary.last_t)}: so far {facts}.", "warn")
    else:
        expected = " (as expected)" if summary.verdict != "safe" and summary.expectations[0].passed else ""
        terminal.say(f"{summary.verdict.upper()}{expected}: {facts}.", "good" if summary.passed else "bad")
    _list(terminal, [str(finding) for finding in summary.violations], "bad")
    _list(terminal, [str(finding) for finding in summary.stuck], "bad")
    if summary.complete:
        unmet = [check.text for check in summary.expectations if not check.passed]
        _list(terminal, [f"Expectation failed: {text}." for text in unmet], "bad")
        idle = [fault for fault in summary.faults if not fault.hits]
        _list(terminal, [f"Fault changed nothing: {f.text}, {period(f.at, f.until)}." for f in idle], "warn")
    if not summary.reproducible:
        terminal.say("  Not reproducible: a post or a message was lost outside the scenario.", "warn")


def _list(terminal: Terminal, texts: Sequence[str], tone: Tone) -> None:
    for text in texts[:_LISTED_MAX]:
        terminal.say("  " + text, tone)
    if len(texts) > _LISTED_MAX:
        terminal.say(f"  ... and {len(texts) - _LISTED_MAX:,} more in summary.json", tone)
