"""The memory engine with a panel for each post, all in this process."""

from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager
from math import inf

import trio

from blockpost.line.inputs import Input, Reply
from blockpost.line.layout import Layout
from blockpost.orchestrator.engines.memory import MemoryEngine
from blockpost.orchestrator.simulation import Round
from blockpost.post import panel
from blockpost.post.core import PostCore

_Step = tuple[int, Sequence[Input], Reply]


class _Hook:
    def __init__(self, core: PostCore, up: trio.MemorySendChannel[tuple[str, bytes]]) -> None:
        self._core, self._up = core, up
        self.steps, self._steps = trio.open_memory_channel[_Step](inf)
        self.notes, self._notes = trio.open_memory_channel[bytes](inf)

    @contextmanager
    def core(self) -> Iterator[PostCore]:
        yield self._core

    async def stepped(self) -> _Step:
        return await self._steps.receive()

    async def receive(self) -> bytes:
        return await self._notes.receive()

    def send(self, note: bytes) -> None:
        self._up.send_nowait((self._core.id, note))


class LocalEngine(MemoryEngine):
    def __init__(self, layout: Layout, nursery: trio.Nursery) -> None:
        super().__init__(layout)
        self._nursery = nursery
        self._up, self._heard = trio.open_memory_channel[tuple[str, bytes]](inf)
        self._hooks: dict[str, _Hook] = {}

    async def play(self, round_: Round) -> dict[str, Reply]:
        replies = await super().play(round_)
        for post in replies.keys() & self._hooks.keys():
            self._hooks[post].steps.send_nowait((round_.t, round_.steps[post], replies[post]))
        return replies

    def tell(self, post: str, note: bytes) -> None:
        if post not in self._hooks:
            self._hooks[post] = _Hook(self.cores[post], self._up)
            self._nursery.start_soon(panel.serve, self._hooks[post])
        self._hooks[post].notes.send_nowait(note)

    async def heard(self) -> tuple[str, bytes]:
        return await self._heard.receive()


@asynccontextmanager
async def open_local(layout: Layout) -> AsyncIterator[LocalEngine]:
    async with trio.open_nursery() as nursery:
        yield LocalEngine(layout, nursery)
        nursery.cancel_scope.cancel()
