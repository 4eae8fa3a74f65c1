"""Notes between the instructor's desk and the posts' web panels. They may be lost."""

from collections.abc import Mapping
from contextlib import suppress

import trio
from google.protobuf.message import DecodeError

from blockpost.line.generated.extras_pb2 import ConverseRequest, ConverseResponse
from blockpost.line.transport import CONVERSE
from blockpost.orchestrator.engines.grpc.contact import Contact
from blockpost.orchestrator.engines.grpc.stream import Ended, Stream

BUFFERED_MAX = 1_024


class Notes:
    nursery: trio.Nursery

    def __init__(self, contacts: Mapping[str, Contact]) -> None:
        self._contacts = contacts
        self._streams: dict[str, Stream] = {}
        self._hear, self.heard = trio.open_memory_channel[tuple[str, bytes]](BUFFERED_MAX)

    def tell(self, post: str, note: bytes, run: str) -> None:
        if post not in self._streams:
            if self._contacts[post].stream is None:
                return
            self._streams[post] = self._contacts[post].call(CONVERSE, run)
            self.nursery.start_soon(self._listen, post, self._streams[post])
        if self._streams[post].unsent < BUFFERED_MAX:
            self._streams[post].send(ConverseRequest(note=note).SerializeToString())

    def hang_up(self, post: str) -> None:
        if stream := self._streams.pop(post, None):
            stream.close()

    async def _listen(self, post: str, stream: Stream) -> None:
        try:
            while not isinstance(answer := await stream.receive(), Ended):
                with suppress(DecodeError, trio.BrokenResourceError):
                    await self._hear.send((post, ConverseResponse.FromString(answer).note))
        finally:
            stream.close()
            if self._streams.get(post) is stream:
                del self._streams[post]
