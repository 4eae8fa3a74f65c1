"""The sending end of the wire to one neighbour.

Nothing is acknowledged. Instead, the messages whose moment may not have passed are sent again on
every new connection, and the receiver drops repeats. Scheduled network faults act here, beneath the
core: a message is left off the connection, held back, or put on it twice.
"""

import threading
from collections import deque
from queue import SimpleQueue

import grpc
from msgspec import Struct

from blockpost.line.generated.control_pb2 import Neighbour
from blockpost.line.messages import MOMENT_MS
from blockpost.line.network import Fate
from blockpost.line.transport import CARRY
from blockpost.line.transport.identity import dial, headers, status_of
from blockpost.line.transport.kit import Kit
from blockpost.line.transport.options import PINGED_CHANNEL
from blockpost.post.host.logs import log

QUEUED_MAX = 1_024
RETRY_S = (0.02, 0.1, 0.25)
"""The pauses between attempts to connect. The last is repeated."""
BUSY = "Concurrent RPC limit"

_REFUSED = (grpc.StatusCode.INVALID_ARGUMENT, grpc.StatusCode.RESOURCE_EXHAUSTED)


class Frame(Struct, frozen=True):
    sequence: int
    due: int
    data: bytes


class Link:
    """Its methods never wait for the network. It connects when it first has something to send."""

    def __init__(self, kit: Kit, run: str, neighbour: Neighbour) -> None:
        self.neighbour = neighbour
        self._kit = kit
        self._headers = headers(kit, run)
        self._lock = threading.Lock()
        self._recent: deque[Frame] = deque(maxlen=QUEUED_MAX)
        self._held: list[tuple[int, int, Frame]] = []
        self._queue: SimpleQueue[bytes | None] = SimpleQueue()
        self._channel: grpc.Channel | None = None
        self._wanted = threading.Event()
        self._closed = threading.Event()
        threading.Thread(target=self._keep_connected, name=f"wire to {neighbour.post}", daemon=True).start()

    def send(self, frame: Frame, fate: Fate | None = None) -> None:
        if fate is None or not fate.causes:
            self._put(frame)
            return
        deed = "dropped" if fate.lost else "held back" if fate.delay_ms else "repeated"
        log.info(f"message {deed}", to=self.neighbour.post, sequence=frame.sequence, faults=fate.causes)
        if not fate.lost:
            self._held.append((frame.due + fate.delay_ms, fate.copies, frame))
            self.release(frame.due)

    def release(self, now: int) -> None:
        """Let go of what a delay has held back until now."""
        if self._held:
            for _, copies, frame in (held for held in self._held if held[0] <= now):
                for _ in range(copies):
                    self._put(frame)
            self._held = [held for held in self._held if held[0] > now]

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            self._wanted.set()
            channel = self._channel
        if channel:
            channel.close()

    def _put(self, frame: Frame) -> None:
        with self._lock:
            recent = self._recent
            while recent and recent[0].due < frame.due - 2 * MOMENT_MS:
                recent.popleft()
            recent.append(frame)
            if self._channel is None:
                self._wanted.set()
            elif self._queue.qsize() < QUEUED_MAX:
                self._queue.put(frame.data)

    def _keep_connected(self) -> None:
        self._wanted.wait()
        failures, last = 0, None
        while not self._closed.is_set():
            code, text = self._carry()
            if code != last and not self._closed.is_set():
                log.warning("wire down", to=self.neighbour.post, address=self.neighbour.address, why=text)
            if code in _REFUSED and BUSY not in text:
                # Whatever was refused would be refused again, and keep later messages from passing.
                with self._lock:
                    self._recent = deque(list(self._recent)[1:], QUEUED_MAX)
            self._closed.wait(RETRY_S[min(failures, len(RETRY_S) - 1)])
            failures, last = failures + 1, code

    def _carry(self) -> tuple[grpc.StatusCode, str]:
        """One call, until it fails. A new channel each time looks the host's name up afresh."""
        queue: SimpleQueue[bytes | None] = SimpleQueue()
        with dial(self._kit, self.neighbour.address, self.neighbour.identity, PINGED_CHANNEL) as channel:
            with self._lock:
                if self._closed.is_set():
                    return grpc.StatusCode.CANCELLED, "closed"
                self._channel, self._queue = channel, queue
                for frame in self._recent:
                    queue.put(frame.data)
            try:
                carry: grpc.StreamUnaryMultiCallable[bytes, bytes] = channel.stream_unary(CARRY)
                carry(iter(queue.get, None), metadata=self._headers)
            except grpc.RpcError as error:
                return status_of(error)
            except ValueError:
                return grpc.StatusCode.CANCELLED, "closed before the call began"
            finally:
                queue.put(None)
                with self._lock:
                    self._channel = None
        return grpc.StatusCode.OK, "the neighbour ended the call"
