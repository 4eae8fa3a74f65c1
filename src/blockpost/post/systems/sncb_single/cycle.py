"""What the signaller remembers of his own work on the instrument, to hold against what it shows."""

from msgspec import Struct


class Cycle(Struct):
    """The defaults are those of an instrument at rest."""

    # As the post in advance.
    given: bool = False
    """He has sent a release, and has not yet blocked the control field."""
    spare: bool = False
    """Both posts know that this release is for no train."""
    back: bool = False
    """Its train has come out, or the neighbour has given it back."""
    disarmed: bool = False
    """He has worked plunger D."""

    # As the post in rear.
    owed: bool = False
    """A train has left on a release, and he has not yet blocked the receiver."""
    restored: bool = False
    """He has blocked the receiver, and the transmitter is to stay red until the neighbour frees it."""
    freed: bool = False
    """He has seen the transmitter turn white again since."""
    stray: str = ""
    """What he knows of a release that no train holds: "kept", "wanted" back, or "false"."""
    swung: bool = False
    """He has opened and closed the signal on this release."""
    dragged: bool = False
    """He has blocked the receiver by hand, so T must go to red and back (art. 419 a)."""

    cleared: bool = False
    """He has blocked the control field, so a transmitter that stays red is his own to free."""
    confirmed: str = ""
    """The neighbour's last answer about his instrument."""
