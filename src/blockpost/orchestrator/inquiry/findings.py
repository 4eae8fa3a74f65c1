"""What an inquiry finds."""

from typing import Literal, NamedTuple

Kind = Literal["breach", "altered", "missing", "doubt", "note"]
"""A doubt is something wrong that the registers do not lay on one post. A note is nothing wrong."""


class Finding(NamedTuple):
    kind: Kind
    post: str
    """The post at fault, if any."""
    text: str
    article: str
    evidence: tuple[str, ...] = ()
    """The lines that show it, each with its file and line number."""
    misnamed: frozenset[tuple[str, str]] = frozenset()
    """For a train announced under a wrong number: the post that was told, with each of its numbers."""


class Inquiry(NamedTuple):
    posts: tuple[str, ...]
    lines: int
    agreed: int
    """The lines that stand the same in a neighbour's register."""
    outside: int
    """The lines exchanged with posts whose registers were not given."""
    findings: tuple[Finding, ...]

    @property
    def at_fault(self) -> list[str]:
        return sorted({finding.post for finding in self.findings if finding.post})

    @property
    def clean(self) -> bool:
        return all(finding.kind == "note" for finding in self.findings)
