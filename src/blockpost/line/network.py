"""What scheduled network faults do to one message.

The simulation and the real link between two posts both ask this, so they always agree.
"""

from collections.abc import Mapping
from hashlib import blake2b

from msgspec import Struct

from blockpost.line.messages import MOMENT_MS
from blockpost.line.scenario.schema import Fault

NETWORK_KINDS = frozenset({"partition", "delay", "loss", "duplicate"})


class Fate(Struct, frozen=True):
    dropped: bool = False
    delay_ms: int = 0
    copies: int = 1
    causes: tuple[int, ...] = ()
    """The index of each fault that had a part in it."""

    @property
    def lost(self) -> bool:
        return self.dropped or self.delay_ms > MOMENT_MS


def acts_between(fault: Fault, sender: str, to: str) -> bool:
    return fault.section == (sender, to) or (fault.section == (to, sender) and not fault.one_way)


def fate(faults: Mapping[int, Fault], seed: int, sender: str, to: str, sequence: int) -> Fate:
    """`faults` are those in force when the message is sent, by their index in the scenario."""
    dropped, delay_ms, copies, causes = False, 0, 1, []
    for index, fault in sorted(faults.items()):
        if fault.kind not in NETWORK_KINDS or not acts_between(fault, sender, to):
            continue
        # The draw leaves out the index, so that taking another fault away does not change it.
        key = f"{seed}/{fault.kind}/{fault.at}/{sender}/{sequence}"
        if fault.kind in ("loss", "duplicate") and _draw(key) >= fault.rate:
            continue
        causes.append(index)
        if fault.kind == "delay":
            delay_ms += fault.delay
        elif fault.kind == "duplicate":
            copies += 1
        else:
            dropped = True
    return Fate(dropped, delay_ms, copies, tuple(causes))


def _draw(key: str) -> float:
    return int.from_bytes(blake2b(key.encode(), digest_size=6).digest()) / (1 << 48)
