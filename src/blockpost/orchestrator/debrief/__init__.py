"""`debrief.html`: an exercise replayed, and what each signaller did well or badly."""

from blockpost.orchestrator.debrief.build import write

__all__ = ["write"]
