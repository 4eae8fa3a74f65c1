"""One post's panel: what its pages show, and who may move what."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, Protocol

import msgspec
import trio

from blockpost.line import catalogue
from blockpost.line.errors import BadInput, CannotRun
from blockpost.line.events import Bulletin, Refusal
from blockpost.line.inputs import Input, Reply, Sight, Timetabled
from blockpost.line.scenario.schema import Move
from blockpost.post.panel import web
from blockpost.post.panel.notes import SILENCE_S, Orders, Played, Presence
from blockpost.post.panel.place import describe
from blockpost.post.panel.visitors import Visitor, Visitors

if TYPE_CHECKING:
    from blockpost.post.core import PostCore

NAME_MAX = 40
TEXT_MAX = 300
SEEN_MAX = 60
_NOT_NAMES = ("robot", "script", "guide")


class Hook(Protocol):
    """What a panel needs of whatever hosts the post."""

    def core(self) -> AbstractContextManager[PostCore]: ...
    async def stepped(self) -> tuple[int, Sequence[Input], Reply]: ...
    async def receive(self) -> bytes: ...
    def send(self, note: bytes, /) -> None: ...


async def serve(hook: Hook) -> None:
    """Serve the panel where the desk says, until cancelled."""
    while True:
        orders = msgspec.json.decode(await hook.receive(), type=Orders)
        door = orders.door
        try:
            listener = web.listen(door.listen, door.port)
            break
        except CannotRun as error:
            hook.send(msgspec.json.encode(Presence(trouble=str(error))))
    with listener:
        panel = Panel(hook, orders, listener.getsockname()[1])
        app = web.site(web.static_files(), "panel.html", panel.visitors.visit)
        async with trio.open_nursery() as nursery:
            nursery.start_soon(web.serve_site, app, listener, door)
            nursery.start_soon(panel.follow_steps)
            await panel.follow_desk()


class Panel:
    def __init__(self, hook: Hook, orders: Orders, port: int) -> None:
        self._hook, self._orders, self._port = hook, orders, port
        self._heard_at = trio.current_time()
        self._seen: deque[dict[str, Any]] = deque(maxlen=SEEN_MAX)
        """What has passed before the signaller's eyes: trains, papers handed over, and refusals."""
        self._seen_count = 0
        self._place: dict[str, Any] | None = None
        self._view: dict[str, Any] | None = None
        self.visitors = Visitors(orders.tokens, self._state, self._hear, self._report)

    async def follow_desk(self) -> None:
        while True:
            self._report()
            self._orders = msgspec.json.decode(await self._hook.receive(), type=Orders)
            self._heard_at = trio.current_time()
            self.visitors.refresh()

    async def follow_steps(self) -> None:
        while True:
            now, inputs, reply = await self._hook.stepped()
            for item in (*inputs, *reply.events):
                if isinstance(item, Sight | Refusal | Bulletin):
                    self._seen_count += 1
                    self._seen.append({**msgspec.to_builtins(item), "t": now, "serial": self._seen_count})
                elif isinstance(item, Timetabled):
                    self._place = None
            self._view = None
            self.visitors.refresh()

    def _look(self) -> dict[str, Any]:
        if self._view is None or self._place is None:
            with self._hook.core() as core:
                self._view = core.view()
                self._place = self._place or describe(core.layout, core.id)
        return self._view

    def _state(self, visitor: Visitor) -> dict[str, Any]:
        orders, view = self._orders, self._look()
        silence_s = trio.current_time() - self._heard_at
        clock = orders.clock
        if clock.phase == "running":
            ahead_ms = round(1000 * clock.speed * min(silence_s, SILENCE_S))
            clock = msgspec.structs.replace(clock, t=clock.t + ahead_ms)
        bulky = ("registers", "talk")
        return {
            "place": self._place,
            "terms": orders.terms,
            "clock": clock,
            "cut_off": silence_s > SILENCE_S,
            "down": orders.down,
            "relieved": orders.relieved,
            "name": visitor.name,
            "seen": list(self._seen),
            "view": {name: part for name, part in view.items() if name not in (*bulky, "advice")},
            "advice": view["advice"] if orders.terms.guide else None,
            **{name: view[name] for name in bulky},
        }

    def _hear(self, visitor: Visitor, text: str) -> None:
        move = msgspec.json.decode(text, type=Move)
        if visitor.role != "signaller":
            raise BadInput("This link only watches.")
        _check_text(move)
        with self._hook.core() as core:
            if move.do not in catalogue.moves(core.layout.scenario) or move.toward not in ("", *core.sides):
                raise BadInput("There is no such move at this post.")
        if self._orders.down or trio.current_time() - self._heard_at > SILENCE_S:
            raise BadInput("The post is out of touch with the exercise, so the move was not made.")
        if move.do == "take-over":
            move = Move(do="take-over", text=_name(move.text))
            visitor.name = move.text
            self._report()
            if self._look()["holder"] == visitor.name:
                return
        elif not visitor.name or self._look()["holder"] != visitor.name:
            raise BadInput("Take over the post first.")
        elif move.do != "hand-back" and self._orders.clock.phase != "running":
            raise BadInput("The clock is stopped, so the move was not made.")
        self._hook.send(msgspec.json.encode(Played(move)))

    def _report(self) -> None:
        names = tuple(v.name[:NAME_MAX] for v in self.visitors.present if v.role == "signaller")
        advice = self._look()["advice"]
        presence = Presence(
            self._port, names, self.visitors.count("observer"), advice["why"] if advice else ""
        )
        self._hook.send(msgspec.json.encode(presence))
        self.visitors.refresh()


def _check_text(move: Move) -> None:
    for value in msgspec.structs.astuple(move):
        if isinstance(value, int) and not 0 <= value < 100_000:
            raise BadInput("That number is out of range.")
        if isinstance(value, str) and (len(value) > TEXT_MAX or any(each < " " for each in value)):
            raise BadInput(f"Keep to one line of {TEXT_MAX} characters.")


def _name(text: str) -> str:
    name = " ".join(text.split())
    if not 0 < len(name) <= NAME_MAX or name.lower() in _NOT_NAMES:
        raise BadInput(f"Sign with a name of your own, of up to {NAME_MAX} characters.")
    return name
