"""A health check for containers. Their own gRPC probes cannot present a certificate."""

from pathlib import Path

import grpc
from grpc_health.v1 import health_pb2

from blockpost.line.errors import BadInput, CannotRun
from blockpost.line.transport.identity import dial, status_of
from blockpost.line.transport.kit import Kit, join_address, read_kit, split_address

TIMEOUT_S = 3
CHECK = "/grpc.health.v1.Health/Check"


def read_post_kit(folder: Path) -> Kit:
    kit = read_kit(folder)
    if not kit.post:
        raise BadInput(f"{folder} is the orchestrator's kit: give it to `blockpost run`")
    return kit


def check(folder: Path) -> None:
    """Return if the post of this kit is serving on this machine."""
    kit = read_post_kit(folder)
    host, port = split_address(kit.listen)
    address = join_address("127.0.0.1" if host in ("0.0.0.0", "::") else host, port)
    with dial(kit, address, kit.identity) as channel:
        ask: grpc.UnaryUnaryMultiCallable[bytes, bytes] = channel.unary_unary(CHECK)
        try:
            answer = health_pb2.HealthCheckResponse.FromString(ask(b"", TIMEOUT_S))
        except grpc.RpcError as error:
            raise CannotRun(f"post {kit.post} does not answer at {address}: {status_of(error)[1]}") from None
    if answer.status != health_pb2.HealthCheckResponse.SERVING:
        raise CannotRun(f"post {kit.post} is not serving")
