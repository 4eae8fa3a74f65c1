"""A post that is not ours, and does nothing right after it has opened. Its argument says how."""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc

from blockpost.line.generated.control_pb2 import WorkRequest, WorkResponse


def work(requests, _):
    for request in map(WorkRequest.FromString, requests):
        if request.HasField("open"):
            Path(os.environ["BLOCKPOST_STATE"], "open.bin").write_bytes(request.open.SerializeToString())
            yield WorkResponse(opened={"protocol": 1, "steps": request.open.steps}).SerializeToString()
        elif request.HasField("tick"):
            yield WorkResponse(ticked={}).SerializeToString()
        elif sys.argv[1] == "babbles":
            yield b"\xff\xff\xff"
        elif sys.argv[1] == "raises":
            raise ZeroDivisionError("a bug of its own")
        else:
            os._exit(1)


kit = json.loads(Path(os.environ["BLOCKPOST_KIT"], "kit.json").read_text())
methods = {"Work": grpc.stream_stream_rpc_method_handler(work)}
server = grpc.server(
    ThreadPoolExecutor(4), [grpc.method_handlers_generic_handler("blockpost.v1.ControlService", methods)]
)
server.add_insecure_port(kit["listen"])
server.start()
server.wait_for_termination()
