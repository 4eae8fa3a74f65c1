"""Where the web panel joins a post's process. The panel is imported only when a note comes for it."""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from queue import Full, Queue
from typing import Any, Generic, TypeVar

import trio

from blockpost.line.errors import BlockpostError
from blockpost.line.inputs import Input, Reply
from blockpost.line.transport.kit import CERTIFICATE_FILE, KEY_FILE, Tls, split_address
from blockpost.line.transport.options import NOTE_BYTES_MAX
from blockpost.post.core import PostCore
from blockpost.post.host.logs import log
from blockpost.post.host.worker import Worker

BUFFERED_MAX = 1_024
T = TypeVar("T")


class _Inlet(Generic[T]):
    """From any thread to one trio task. When it is full, the oldest item is dropped."""

    def __init__(self) -> None:
        self._token = trio.lowlevel.current_trio_token()
        self._items: deque[T] = deque(maxlen=BUFFERED_MAX)
        self._filled = trio.Event()

    def put(self, item: T) -> None:
        self._items.append(item)
        with suppress(trio.RunFinishedError):
            self._token.run_sync_soon(self._wake, idempotent=True)

    def _wake(self) -> None:
        self._filled.set()

    async def ready(self) -> None:
        await trio.lowlevel.checkpoint()
        while not self._items:
            self._filled = trio.Event()
            await self._filled.wait()

    async def get(self) -> T:
        await self.ready()
        return self._items.popleft()


class Hook:
    """What the panel has of its post, for one run."""

    def __init__(self, panels: "PanelHost") -> None:
        self._panels, self._worker = panels, panels.worker
        kit, folder = self._worker.kit, panels.kit_folder
        self.post_id = kit.post
        self.layout = self._worker.core.layout
        self.host = split_address(kit.listen)[0]
        self.tls = (folder / CERTIFICATE_FILE, folder / KEY_FILE) if isinstance(kit.tls, Tls) else None
        self._steps: _Inlet[tuple[int, list[Input], Reply]] = _Inlet()

    @contextmanager
    def core(self) -> Iterator[PostCore]:
        """The core, to read. Steps wait meanwhile, so do not await inside."""
        with self._worker.lock:
            yield self._worker.core

    def view(self) -> dict[str, Any]:
        with self.core() as core:
            return core.view()

    async def stepped(self) -> tuple[int, list[Input], Reply]:
        """The next committed step."""
        return await self._steps.get()

    async def receive(self) -> bytes:
        """The next note from the orchestrator."""
        return await self._panels.notes.get()

    def send(self, note: bytes) -> None:
        """Send a note to the orchestrator. It is lost if the orchestrator is away."""
        if len(note) > NOTE_BYTES_MAX:
            raise ValueError(f"a note of {len(note)} bytes is over the limit of {NOTE_BYTES_MAX}")
        with suppress(Full):
            self._panels.outbox.put_nowait(note)

    def on_step(self, t: int, inputs: list[Input], reply: Reply) -> None:
        self._steps.put((t, inputs, reply))


class PanelHost:
    def __init__(self, worker: Worker, kit_folder: Path) -> None:
        self.worker = worker
        self.kit_folder = kit_folder
        self.notes: _Inlet[bytes] = _Inlet()
        self.outbox: Queue[bytes | None] = Queue(BUFFERED_MAX)
        self._token = trio.lowlevel.current_trio_token()
        self._scope = trio.CancelScope()
        self._run = ""

    def converse(self, notes: Iterator[bytes], run: str) -> Iterator[bytes]:
        """Serve one call from the orchestrator, on its gRPC thread."""
        outbox = self.outbox = Queue(BUFFERED_MAX)
        if run != self._run:
            self._run = run
            self._token.run_sync_soon(self._scope.cancel)

        def listen() -> None:
            with suppress(Exception):  # However the call ends, all that matters is that it has.
                for note in notes:
                    self.notes.put(note)
            with suppress(Full):
                outbox.put(None, timeout=1)

        threading.Thread(target=listen, name="notes", daemon=True).start()
        return iter(outbox.get, None)

    async def run(self) -> None:
        """A panel that fails must not take the block down with it."""
        while True:
            await self.notes.ready()
            with trio.CancelScope() as self._scope:
                try:
                    await self._serve()
                except BlockpostError as error:
                    log.error("panel stopped", why=str(error))
                except Exception:
                    log.exception("panel failed")
                self.notes = _Inlet()

    async def _serve(self) -> None:
        hook = Hook(self)
        self.worker.listen(hook.on_step)
        try:
            await import_module("blockpost.post.panel").serve(hook)
        finally:
            self.worker.unlisten(hook.on_step)
