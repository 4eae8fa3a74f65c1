"""The `[post.box]` table."""

from blockpost.line.scenario.base import Table


class Box(Table, frozen=True, kw_only=True):
    """A station's track layout and interlocking."""
