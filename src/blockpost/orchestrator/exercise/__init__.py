"""A team exercise: a paced run, the instructor's desk, and the desk's end of every panel.

Whatever people do enters the scenario as an action, a fault or a train. So the record of an exercise
is an ordinary scenario, which any engine replays to the same trace.
"""

from blockpost.orchestrator.exercise.exercise import Exercise
from blockpost.orchestrator.exercise.request import Request
from blockpost.orchestrator.exercise.script import Script

__all__ = ["Exercise", "Request", "Script"]
