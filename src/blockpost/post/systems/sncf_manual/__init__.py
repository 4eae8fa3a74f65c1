"""SNCF manual block on double track: Règlement provisoire Ouest, 1953.

`instrument` is the iron. `dispatch` is what the guard knows of the track on which he sends trains, and
`procedure` what he should do about it; `reception` is both for the track on which they come. `masters`,
`single_line` and `temporary` are art. 10 a and b, 17 and 19. `side` and `moves` join them to the post.
"""

from blockpost.post.core import PostCore
from blockpost.post.systems.sncf_manual.moves import Guard


def build(post: PostCore, neighbour: str) -> Guard:
    return Guard(post, neighbour)
