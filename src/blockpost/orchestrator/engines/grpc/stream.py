"""One gRPC call that streams bytes both ways, for use under trio."""

import re
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue

import grpc
import trio
from msgspec import Struct

from blockpost.line.transport.identity import dial, headers, status_of
from blockpost.line.transport.kit import Kit
from blockpost.line.transport.options import CHANNEL, PINGED_CHANNEL

UNREAD_MAX = 1_024

_BROKEN = ("Stream removed", "Received RST_STREAM", "Socket closed", "GOAWAY")
_REASONS = (
    ("connection refused", "nothing is listening there"),
    ("resolv|lookup|dns", "that name cannot be looked up"),
    ("peer name|hostname verif", "another post is listening there"),
    ("certificate|unknown.ca", "its kit is from another deployment, or another line"),
    ("wrong.version", "what is listening there does not use TLS"),
    ("timed out|timeout|deadline", "it does not answer"),
    ("no route|unreachable", "there is no route to it"),
    ("socket closed|reset by peer|stream removed|cancelling all", "its connection has closed"),
)


class Ended(Struct, frozen=True):
    code: grpc.StatusCode
    text: str

    @property
    def in_transit(self) -> bool:
        """Whether the connection broke. gRPC gives some such calls the status of a fault in the server."""
        return self.code is grpc.StatusCode.UNAVAILABLE or self.text.startswith(_BROKEN)

    @property
    def reason(self) -> str:
        """The text, in plain words where we know it."""
        if self.in_transit:
            for pattern, words in _REASONS:
                if re.search(pattern, self.text, re.IGNORECASE):
                    return words
        return self.text.rpartition("last error: ")[2]


class Stream:
    """What comes is read in order, and an `Ended` comes last. Only `arrival` is a checkpoint."""

    def __init__(self, kit: Kit, address: str, identity: str, method: str, run: str, *, child: bool) -> None:
        """To a `child` of ours, the call waits until it listens. To anyone else it fails, and says why."""
        self._token = trio.lowlevel.current_trio_token()
        self._requests: SimpleQueue[bytes | None] = SimpleQueue()
        self._answers: SimpleQueue[bytes | Ended] = SimpleQueue()
        self._waiter: trio.Event | None = None
        self._channel = dial(kit, address, identity, CHANNEL if child else PINGED_CHANNEL)
        begin: grpc.StreamStreamMultiCallable[bytes, bytes] = self._channel.stream_stream(method)
        self._call = begin(iter(self._requests.get, None), metadata=headers(kit, run), wait_for_ready=child)
        threading.Thread(target=self._read, name=f"stream from {address}", daemon=True).start()

    def send(self, request: bytes) -> None:
        self._requests.put(request)

    @property
    def unsent(self) -> int:
        return self._requests.qsize()

    def poll(self, block_s: float = 0) -> bytes | Ended | None:
        """The next answer. Holding up the whole event loop for it is much quicker than being woken."""
        try:
            return self._answers.get(block_s > 0, block_s)
        except Empty:
            return None

    async def arrival(self) -> None:
        """Wait until `poll` has something to give."""
        self._waiter = waiter = trio.Event()
        try:
            if not self._answers.empty():
                waiter.set()
            await waiter.wait()
        finally:
            self._waiter = None

    async def receive(self) -> bytes | Ended:
        while (answer := self.poll()) is None:
            await self.arrival()
        return answer

    def finish(self) -> None:
        """Say that no more requests will come."""
        self._requests.put(None)

    def close(self) -> None:
        self._call.cancel()
        self.finish()

    def _read(self) -> None:
        end = Ended(grpc.StatusCode.OK, "it ended the call")
        try:
            for answer in self._call:
                if self._answers.qsize() >= UNREAD_MAX:
                    end = Ended(grpc.StatusCode.RESOURCE_EXHAUSTED, "it answers faster than it is asked")
                    break
                self._give(answer)
        except grpc.RpcError as error:
            end = Ended(*status_of(error))
        self._give(end)
        self.close()
        self._channel.close()

    def _give(self, answer: bytes | Ended) -> None:
        self._answers.put(answer)
        if (waiter := self._waiter) is not None:
            with suppress(trio.RunFinishedError):
                self._token.run_sync_soon(waiter.set)
