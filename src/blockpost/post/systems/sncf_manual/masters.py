"""The station masters' dépêches, which can spare a reconnaissance (art. 10 a and b, art. 18).

A station master is not the guard: he does his part whoever works the post.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from blockpost.line.catalogue.sncf_manual import stretch
from blockpost.line.clock import SECOND
from blockpost.line.messages import Speech

if TYPE_CHECKING:
    from blockpost.post.systems.sncf_manual.side import ManualSide

LOOKING_UP_MS = 15 * SECOND
EXCHANGE_MS = 90 * SECOND
"""How long a guard waits for the outcome."""


def ask(side: ManualSide) -> None:
    """The guard turns to his own station master, or telephones the one in rear."""
    post = side.post
    side.dispatch.assurance_by = post.now + EXCHANGE_MS
    if post.place.tracks:
        post.after(LOOKING_UP_MS, lambda: _open_exchange(side, post.id))
    else:
        rear = side.other
        station = stretch(post.layout, post.id, rear.neighbour)[-1]
        rear.tell("ask-assurance", about=post.id, to=station, ends=(post.id, side.neighbour))


def hear(side: ManualSide, speech: Speech) -> None:
    """At a station, a dépêche about the section that starts at the post `speech.about`."""
    post, asker = side.post, speech.about
    posts = stretch(post.layout, post.id, side.neighbour)
    if asker not in posts:
        return
    if speech.code == "ask-assurance":
        post.after(LOOKING_UP_MS, lambda: _open_exchange(side, asker))
    elif speech.code == "last-sent":
        post.after(LOOKING_UP_MS, lambda: _answer(side, speech, posts[::-1]))
    elif speech.code == "last-received" and asker == post.id:
        side.dispatch.assured(speech.train)
    elif speech.code == "last-received":
        side.tell("assurance", speech.train, about=asker, to=asker, ends=_section(posts, asker))
    elif asker == post.id:
        side.dispatch.assurance_by = post.now


def _open_exchange(side: ManualSide, asker: str) -> None:
    posts = stretch(side.post.layout, side.post.id, side.neighbour)
    train, time = side.last_sent
    side.tell("last-sent", train, about=asker, to=posts[-1], time=time, ends=_section(posts, asker))


def _answer(side: ManualSide, question: Speech, posts: list[str]) -> None:
    train, time = side.reception.last
    arrived = train == question.train and side.reception.whole.get(train, True)
    code = "last-received" if arrived else "not-received"
    ends = _section(posts, question.about)
    side.tell(code, question.train, about=question.about, to=posts[0], time=time, ends=ends)


def _section(posts: list[str], first: str) -> tuple[str, str]:
    return first, posts[min(posts.index(first) + 1, len(posts) - 1)]
