"""InspectionService: views, files, and the panel's notes."""

import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import grpc
import msgspec
from grpc import StatusCode

from blockpost.line.generated import extras_pb2 as pb
from blockpost.line.transport import JOURNAL_FILE, LOG_FILE
from blockpost.line.transport.identity import RUN_HEADER
from blockpost.post.host.guard import Refusal, header
from blockpost.post.host.hook import PanelHost
from blockpost.post.host.journal import JournalError
from blockpost.post.host.worker import Worker

PIECE_BYTES = 512 << 10
VIEW_EVERY_S = 0.1
"""Steps wait while a view is made, so no observer gets them faster than this."""


class Inspection:
    def __init__(self, worker: Worker, panels: PanelHost) -> None:
        self._worker = worker
        self._panels = panels

    def handler(self) -> grpc.GenericRpcHandler:
        methods: dict[str, grpc.RpcMethodHandler[Any, Any]] = {
            "Observe": grpc.unary_stream_rpc_method_handler(
                self._observe, pb.ObserveRequest.FromString, pb.ObserveResponse.SerializeToString
            ),
            "Gather": grpc.unary_stream_rpc_method_handler(
                self._gather, pb.GatherRequest.FromString, pb.GatherResponse.SerializeToString
            ),
            "Converse": grpc.stream_stream_rpc_method_handler(
                self._converse, pb.ConverseRequest.FromString, pb.ConverseResponse.SerializeToString
            ),
        }
        return grpc.method_handlers_generic_handler("blockpost.v1.InspectionService", methods)

    def _observe(self, _: pb.ObserveRequest, context: grpc.ServicerContext) -> Iterator[pb.ObserveResponse]:
        worker, changed = self._worker, threading.Event()

        def wake(*_: object) -> None:
            changed.set()

        context.add_callback(wake)
        worker.listen(wake)
        try:
            while context.is_active():
                with worker.lock:
                    view = worker.core.view()
                yield pb.ObserveResponse(view_json=msgspec.json.encode(view).decode())
                changed.wait()
                if context.is_active():
                    time.sleep(VIEW_EVERY_S)
                changed.clear()
        finally:
            worker.unlisten(wake)

    def _gather(self, _: pb.GatherRequest, __: grpc.ServicerContext) -> Iterator[pb.GatherResponse]:
        journal = self._worker.journal
        try:
            yield from _pieces(journal.path.with_name(LOG_FILE))
            # Beside the journal, because a container may have nowhere else to write.
            with tempfile.TemporaryDirectory(dir=journal.path.parent) as folder:
                with self._worker.lock:
                    journal.copy_to(Path(folder, JOURNAL_FILE))
                yield from _pieces(Path(folder, JOURNAL_FILE))
        except (OSError, JournalError) as error:
            raise Refusal(StatusCode.UNAVAILABLE, str(error)) from None

    def _converse(
        self, requests: Iterator[pb.ConverseRequest], context: grpc.ServicerContext
    ) -> Iterator[pb.ConverseResponse]:
        notes = self._panels.converse((request.note for request in requests), header(context, RUN_HEADER))
        return (pb.ConverseResponse(note=note) for note in notes)


def _pieces(path: Path) -> Iterator[pb.GatherResponse]:
    with path.open("rb") as file:
        while data := file.read(PIECE_BYTES):
            yield pb.GatherResponse(name=path.name, data=data)
