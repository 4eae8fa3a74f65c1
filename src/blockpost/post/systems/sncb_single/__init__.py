"""SNCB interlocked block on a single line (RGS, fascicule II, titre V, art. 401-423)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.post.systems.sncb_single.side import SingleSide

if TYPE_CHECKING:
    from blockpost.post.core import PostCore


def build(post: PostCore, neighbour: str) -> SingleSide:
    return SingleSide(post, neighbour)
