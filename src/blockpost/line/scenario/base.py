"""What every table of a scenario file is made of."""

from typing import Annotated

from msgspec import Meta, Struct

Clock = Annotated[int, Meta(ge=0, extra={"unit": "clock"})]
"""Milliseconds from the first midnight; "06:05" in a file."""

Duration = Annotated[int, Meta(ge=0, extra={"unit": "duration"})]
"""Milliseconds; "90s" in a file."""

Offset = Annotated[int, Meta(extra={"unit": "duration"})]
"""A duration that may be negative; "-2m" in a file."""


class Table(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """A table of a scenario file. Reading, checking and writing all follow its annotations."""
