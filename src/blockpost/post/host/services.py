"""ControlService and WireService: all that block working needs."""

import threading
from collections import deque
from collections.abc import Callable, Iterator

import grpc
from google.protobuf.message import DecodeError
from grpc import StatusCode

from blockpost import __version__
from blockpost.line.errors import BlockpostError
from blockpost.line.generated.control_pb2 import Closed, Opened, Ticked, WorkRequest, WorkResponse
from blockpost.line.generated.wire_pb2 import CarryRequest, CarryResponse
from blockpost.line.transport import OUR_SOFTWARE, PROTOCOL, codec
from blockpost.line.transport.identity import CALLER_HEADER, RUN_HEADER
from blockpost.line.transport.options import WIRE_BYTES_MAX
from blockpost.post.host.guard import Refusal, header
from blockpost.post.host.journal import JournalError
from blockpost.post.host.logs import log
from blockpost.post.host.worker import Worker

COMPLAINTS_MAX = 8
REPEATS_MAX = 1_024
REPEATS_LOGGED = 100
"""For each call."""


class BlockServices:
    def __init__(self, worker: Worker, end: Callable[[BlockpostError | None], None]) -> None:
        """`end` is called, from any thread, when the run is over or the post cannot go on."""
        self.ready = threading.Event()
        """Set once the journal has been replayed."""
        self._worker = worker
        self._end = end
        self._call: grpc.ServicerContext | None = None
        self._failure: JournalError | None = None
        self._complaints: deque[str] = deque(maxlen=COMPLAINTS_MAX)

    def handlers(self) -> list[grpc.GenericRpcHandler]:
        work = grpc.stream_stream_rpc_method_handler(
            self._work, WorkRequest.FromString, WorkResponse.SerializeToString
        )
        carry = grpc.stream_unary_rpc_method_handler(self._carry, bytes, CarryResponse.SerializeToString)
        return [
            grpc.method_handlers_generic_handler("blockpost.v1.ControlService", {"Work": work}),
            grpc.method_handlers_generic_handler("blockpost.v1.WireService", {"Carry": carry}),
        ]

    def fail(self, error: JournalError) -> None:
        """From now on the post takes no step, and tells the orchestrator why."""
        if self._failure is None:
            self._failure = error
            self.ready.set()
            self._end(error)

    def _work(self, requests: Iterator[WorkRequest], context: grpc.ServicerContext) -> Iterator[WorkResponse]:
        def current() -> bool:
            return self._call is context and self._failure is None

        self.ready.wait()
        try:
            for request in requests:
                if self._failure:
                    raise self._failure
                if request.HasField("open"):
                    yield self._open(request, context)
                elif self._call is not context:
                    raise Refusal(StatusCode.ABORTED, "this call has had no Open, or another has replaced it")
                else:
                    yield self._answer(request, current, context)
        except JournalError as error:
            self.fail(error)
            raise Refusal(StatusCode.DATA_LOSS, str(error)) from None
        except codec.Malformed as error:
            raise Refusal(StatusCode.INVALID_ARGUMENT, str(error)) from None

    def _open(self, request: WorkRequest, context: grpc.ServicerContext) -> WorkResponse:
        with self._worker.lock:
            self._worker.open(request.open)
            self._call = context
            opened = Opened(protocol=PROTOCOL, steps=self._worker.steps, software=OUR_SOFTWARE + __version__)
            return WorkResponse(opened=opened)

    def _answer(
        self, request: WorkRequest, current: Callable[[], bool], context: grpc.ServicerContext
    ) -> WorkResponse:
        kind = request.WhichOneof("kind")
        if kind == "step":
            reply, missed = self._worker.step(request.step, current)
            complaints = [self._complaints.popleft() for _ in range(len(self._complaints))]
            return WorkResponse(stepped=codec.pack_reply(reply, missed, complaints))
        if kind == "tick":
            self._worker.tick(request.tick.time_ms)
            return WorkResponse(ticked=Ticked())
        if kind == "close":
            log.info("run over", steps=self._worker.steps)
            if not context.add_callback(lambda: self._end(None)):
                self._end(None)
            return WorkResponse(closed=Closed())
        raise codec.Malformed("an empty WorkRequest, or one of an unknown kind")

    def _carry(self, requests: Iterator[bytes], context: grpc.ServicerContext) -> CarryResponse:
        worker, caller = self._worker, header(context, CALLER_HEADER)
        with worker.lock:
            mailbox, neighbours = worker.mailbox, [link.neighbour for link in worker.links.values()]
            if not (worker.run and neighbours and worker.run.name == header(context, RUN_HEADER)):
                raise Refusal(StatusCode.UNAVAILABLE, f"post {worker.kit.post} has not opened this run")
        sender = next((neighbour.post for neighbour in neighbours if neighbour.identity == caller), None)
        if sender is None:
            text = f"{caller[:99]} is not a neighbour of post {worker.kit.post}"
            raise Refusal(StatusCode.PERMISSION_DENIED, text)
        repeats = in_a_row = 0
        try:
            for data in requests:
                frame = _read(data, sender)
                if mailbox.put(frame):
                    in_a_row = 0
                    continue
                repeats, in_a_row = repeats + 1, in_a_row + 1
                if in_a_row > REPEATS_MAX:
                    raise Refusal(StatusCode.RESOURCE_EXHAUSTED, f"more than {REPEATS_MAX} repeats in a row")
                if repeats <= REPEATS_LOGGED:
                    log.info("repeat dropped", sender=sender, sequence=frame.sequence)
        except (Refusal, DecodeError, codec.Malformed) as error:
            text = f"post {sender} broke the protocol on the wire to {worker.kit.post}: {error}"
            self._complaints.append(text)
            raise Refusal(getattr(error, "code", StatusCode.INVALID_ARGUMENT), text) from None
        return CarryResponse()


def _read(data: bytes, sender: str) -> CarryRequest:
    if len(data) > WIRE_BYTES_MAX:
        raise Refusal(StatusCode.RESOURCE_EXHAUSTED, f"a message of more than {WIRE_BYTES_MAX} bytes")
    frame = CarryRequest.FromString(data)
    if frame.sender != sender:
        raise Refusal(StatusCode.PERMISSION_DENIED, f"a message in the name of {frame.sender[:64]!r}")
    return frame
