"""The `[section.nord]` table."""

from blockpost.line.scenario.base import Table


class Nord(Table, frozen=True, kw_only=True):
    """How a section of Nord automatic block is equipped."""
