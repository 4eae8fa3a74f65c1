"""The `[section.nord]` table."""

from typing import Annotated, Literal

from msgspec import Meta

from blockpost.line.clock import HOUR
from blockpost.line.scenario.base import Duration, Table


class Nord(Table, frozen=True, kw_only=True):
    """How a section of Nord automatic block is equipped."""

    panels: tuple[float, ...] | None = None
    """The kilometre points of the open-line panels, one each way at each. Absent, they are placed for you."""
    gradient: Annotated[float, Meta(ge=-100, le=100)] = 0
    """The steepest gradient, per 1,000. It falls for one of the two tracks, whatever its sign."""
    lighting: Literal["approach", "permanent"] = "approach"
    colours: Literal[1935, 1936] = 1935
    mains: bool | None = None
    """Whether the panels are fed from the mains. Absent, they are where lighting is permanent."""
    standby: Duration = 2 * HOUR
    """How long the accumulators last once the mains fail."""
    call_on: tuple[str, ...] = ()
    """The stations, of this section's two, whose entry panel has the flashing call-on light."""
    processes: Literal["station", "panel"] = "station"
    """With "panel", each pair of open-line panels becomes a block post of its own."""
