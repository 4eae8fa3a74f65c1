"""The messages between posts, as sequence charts."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from markupsafe import Markup, escape

from blockpost.line.clock import hhmmss
from blockpost.line.events import BellEvent, CurrentEvent, Event, TelephoneEvent
from blockpost.line.layout import Layout
from blockpost.orchestrator.report.strips import strips

Message = CurrentEvent | BellEvent | TelephoneEvent

_ONE_CHART_POSTS_MAX = 8
_ONE_CHART_MESSAGES_MAX = 1_500
_MESSAGES_MAX = 30_000


class Chart(NamedTuple):
    posts: tuple[str, ...]
    total: int
    shown: int
    lost: int
    rows: Markup


def messages(events: Sequence[Event]) -> list[Message]:
    return [event for event in events if isinstance(event, Message)]


def label(message: Message) -> str:
    """What goes on the arrow."""
    if isinstance(message, TelephoneEvent):
        return f"{message.code} {message.train}".strip()
    if isinstance(message, BellEvent):
        return " ".join("•" * int(strokes) for strokes in message.rhythm.split("-") if strokes.isdecimal())
    return f"{message.purpose} {message.state}".strip()


def charts(layout: Layout, events: Sequence[Event]) -> list[Chart]:
    """One chart for a small run; otherwise one for each section."""
    sent, parts = messages(events), strips(layout)
    if len(layout.places) <= _ONE_CHART_POSTS_MAX and len(sent) <= _ONE_CHART_MESSAGES_MAX:
        groups = {tuple(dict.fromkeys(post for strip in parts for post in strip)): sent}
    else:
        groups = {way: [] for strip in parts for way in pairwise(strip)}
        by_way = {**groups, **{way[::-1]: group for way, group in groups.items()}}
        for message in sent:
            by_way[message.from_, message.to].append(message)
    room = _MESSAGES_MAX // len(groups)
    return [
        Chart(
            posts,
            len(group),
            min(room, len(group)),
            sum(not message.delivered for message in group),
            Markup("".join(_rows(posts, group[:room]))),
        )
        for posts, group in groups.items()
        if group
    ]


def _rows(posts: tuple[str, ...], group: list[Message]) -> Iterator[str]:
    """Terse on purpose: a busy day has tens of thousands of these."""
    lanes = {post: lane for lane, post in enumerate(posts)}
    for message in group:
        a, b = lanes[message.from_], lanes[message.to]
        classes = (
            f"{message.__struct_config__.tag} {'r' if a < b else 'l'}{'' if message.delivered else ' lost'}"
        )
        place = f' style="--a:{min(a, b)};--n:{abs(a - b)}"' if len(posts) > 2 else ""
        words = f"<q>{escape(message.text)}</q>" if isinstance(message, TelephoneEvent) else ""
        yield f'<li class="{classes}">{hhmmss(message.t)}<b{place}>{escape(label(message))}</b>{words}'
