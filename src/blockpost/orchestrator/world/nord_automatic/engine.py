"""The crocodiles before a panel, and the Ledard device that answers them on the engine (Nord III)."""

from functools import cache

POLARITIES = {
    "clear": "--",
    "warning": "+-",
    "call-on": "+-",
    "semaphore": "++",
    "absolute": "+++",
}
"""Each live crocodile, in the order that they are met. The third is dead except at absolute stop."""


@cache
def sounds(polarities: str, *, acknowledged: bool) -> tuple[str, ...]:
    """What is heard in the cab: a "puff" of air, or the "high" or "low" whistle.

    A positive first crocodile trips the commutator, which gives the second to the third electromagnet.
    The driver's handle prevents that, but can be worked only at a stand: then he has `acknowledged`.
    """
    heard = []
    for number, polarity in enumerate(polarities, 1):
        if number == 2 and polarities[0] == "+" and not acknowledged:
            heard += ["low"] if polarity == "+" else []
        else:
            heard.append("high" if polarity == "+" else "puff")
    return tuple(heard)
