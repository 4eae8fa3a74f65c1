"""Belgian State Railways absolute block by telephone, on double and single lines (1920, § II-VIII)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.post.systems.sncb_telephone.side import TelephoneSide

if TYPE_CHECKING:
    from blockpost.post.core import PostCore


def build(post: PostCore, neighbour: str) -> TelephoneSide:
    return TelephoneSide(post, neighbour)
