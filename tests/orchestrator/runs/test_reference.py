"""docs/output.md names everything that a run writes."""

import re
from pathlib import Path
from typing import get_args

from msgspec import NODEFAULT, structs

from blockpost.line.events import Event
from blockpost.orchestrator.runs.summary import Summary

PAGE = (Path(__file__).parents[3] / "docs" / "output.md").read_text("utf-8")


def table(heading):
    """Each name in a section's first column, with the second cell of its row."""
    text = PAGE.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    rows = [row.split("|")[1:] for row in text.partition("|---")[2].splitlines()[1:] if row.startswith("|")]
    return {name: row[1] for row in rows for name in re.findall(r"`(.+?)`", row[0])}


def test_every_event_is_listed_with_its_fields():
    def listed(kind):
        fields = structs.fields(kind)[1:]
        return {f"`{f.encode_name}`" if f.default is NODEFAULT else f"*`{f.encode_name}`*" for f in fields}

    documented = {kind: set(cell.strip().split(", ")) for kind, cell in table("trace.jsonl").items()}

    assert documented == {kind.__struct_config__.tag: listed(kind) for kind in get_args(Event)}


def test_every_key_of_the_summary_is_listed():
    assert set(table("summary.json")) == set(Summary.__struct_fields__)
