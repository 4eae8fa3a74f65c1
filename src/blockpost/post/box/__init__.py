"""A station's signal box, worked as RGS fascicule III describes. `docs/systems/box.md` is its manual.

`frame` and `locks` are the interlocking, `ground` and `power` the apparatus outside it. `levers` and
`remedies` are the moves. `traffic` and `troubles` are what the signaller knows, and `setting` and
`restoring` what the rulebook asks of him.
"""

from blockpost.post.box.box import SignalBox as build

__all__ = ["build"]
