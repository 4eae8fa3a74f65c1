"""`report.html`, and the page and graph that other reports are made from."""

from blockpost.orchestrator.report.build import write

__all__ = ["write"]
