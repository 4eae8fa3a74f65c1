"""Nord automatic block, Creil–Longueau 1935. `docs/systems/nord.md` describes it.

`relays` and `lock` are the apparatus, as tables over plain values. `panel` and `entry` wire them to a
post, `side` joins the panels of one section, and `signaller` and `upkeep` are the people.
"""

from blockpost.post.systems.nord_automatic.side import NordSide as build

__all__ = ["build"]
