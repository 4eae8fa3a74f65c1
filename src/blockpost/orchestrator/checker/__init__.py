"""The safety checker. It reads the trace and the layout, and knows nothing of the posts' code."""

from blockpost.orchestrator.checker.checker import Checker

__all__ = ["Checker"]
