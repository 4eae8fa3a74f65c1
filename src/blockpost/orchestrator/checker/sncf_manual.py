"""The rules of SNCF manual block."""

from blockpost.line.layout import Layout
from blockpost.orchestrator.checker.checker import Report


def rules(layout: Layout, report: Report) -> list[object]:
    return []
