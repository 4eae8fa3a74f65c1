"""The open pages of one panel or desk: admitting them, keeping them up to date, and hearing them."""

import hmac
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import msgspec
import trio
from msgspec import Struct
from starlette.websockets import WebSocket, WebSocketDisconnect

from blockpost.line.errors import BadInput
from blockpost.post.panel.notes import HEARTBEAT_S

WRONG_TOKEN, FULL = 4403, 4429
"""Close codes, which the page puts into words."""
HELLO_S = 10.0
GONE_S = 10.0
"""A page answers every message, so one that is silent for this long has lost its connection."""
PAGES_MAX = 40
"""For each role, so that observers cannot crowd a signaller out."""
REST_S = 0.02
"""The least time between two messages to or from one page."""

_LOST = (WebSocketDisconnect, OSError, RuntimeError, trio.BrokenResourceError, trio.ClosedResourceError)


class Hello(Struct, frozen=True):
    token: str
    name: str = ""


class Visitor:
    def __init__(self, role: str, name: str) -> None:
        self.role = role
        self.name = name
        self.cursor = 0
        """How much of a growing list it has been sent."""
        self.stale = trio.Event()
        self._has: dict[str, bytes] = {}
        self._once: dict[str, Any] = {}

    def tell(self, *, hurry: bool = True, **once: Any) -> None:
        """Add something to the next message only. With `hurry`, another message follows soon."""
        self._once |= once
        if hurry:
            self.stale.set()

    def news(self, state: Mapping[str, Any]) -> str:
        """The parts of `state` that the page does not have yet."""
        encoded = {name: msgspec.json.encode(value) for name, value in state.items()}
        changed = {name: msgspec.Raw(raw) for name, raw in encoded.items() if self._has.get(name) != raw}
        self._has, once, self._once = encoded, self._once, {}
        return msgspec.json.encode(changed | once).decode()


def role_of(token: str, tokens: Mapping[str, str]) -> str:
    offered = token.encode(errors="replace")
    return next((role for role, ours in tokens.items() if hmac.compare_digest(ours.encode(), offered)), "")


class Visitors:
    """`state` gives what a page shows. `hear` takes what it sends, and may raise `BadInput`."""

    def __init__(
        self,
        tokens: Mapping[str, str],
        state: Callable[[Visitor], Mapping[str, Any]],
        hear: Callable[[Visitor, str], None],
        came_or_went: Callable[[], None],
        rest_s: float = REST_S,
    ) -> None:
        self._rest_s = rest_s
        self.present: list[Visitor] = []
        self._tokens, self._state, self._hear, self._came_or_went = tokens, state, hear, came_or_went

    def count(self, role: str) -> int:
        return sum(visitor.role == role for visitor in self.present)

    def refresh(self) -> None:
        for visitor in self.present:
            visitor.stale.set()

    async def visit(self, socket: WebSocket) -> None:
        try:
            await socket.accept()
            visitor = await self._admit(socket)
            if visitor:
                with self._attending(visitor):
                    async with trio.open_nursery() as nursery:
                        nursery.start_soon(self._feed, socket, visitor)
                        await self._listen(socket, visitor)
                        nursery.cancel_scope.cancel()
        except* _LOST:
            pass

    async def _admit(self, socket: WebSocket) -> Visitor | None:
        try:
            hello = msgspec.json.decode(await _text(socket, HELLO_S) or "", type=Hello)
        except msgspec.DecodeError:
            await socket.close()
            return None
        role = role_of(hello.token, self._tokens)
        if not role or self.count(role) >= PAGES_MAX:
            await socket.close(FULL if role else WRONG_TOKEN)
            return None
        return Visitor(role, hello.name)

    @contextmanager
    def _attending(self, visitor: Visitor) -> Iterator[None]:
        self.present.append(visitor)
        self._came_or_went()
        try:
            yield
        finally:
            self.present.remove(visitor)
            self._came_or_went()

    async def _feed(self, socket: WebSocket, visitor: Visitor) -> None:
        while True:
            visitor.stale = trio.Event()
            await socket.send_text(visitor.news({"role": visitor.role, **self._state(visitor)}))
            await trio.sleep(self._rest_s)
            with trio.move_on_after(HEARTBEAT_S):
                await visitor.stale.wait()

    async def _listen(self, socket: WebSocket, visitor: Visitor) -> None:
        while (text := await _text(socket, GONE_S)) is not None:
            if not text:
                continue
            try:
                self._hear(visitor, text)
            except (BadInput, msgspec.DecodeError) as error:
                visitor.tell(error=str(error))
            await trio.sleep(REST_S)


async def _text(socket: WebSocket, within_s: float) -> str | None:
    """The next message, or None if the page has gone or is silent."""
    with trio.move_on_after(within_s):
        message = await socket.receive()
        if message["type"] == "websocket.receive":
            return message.get("text") or ""
    return None
