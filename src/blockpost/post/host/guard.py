"""Who may call what, and how many at once. Every call to a post or a keeper passes through here.

An open call holds a thread, and gRPC gives it one before its request has even come. So every method
is served as a stream both ways, which is the same on the wire: the caller is checked, and takes one of
the places kept for its kind, before anything is waited for.
"""

import hmac
import socket
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import grpc
from google.protobuf.message import DecodeError
from grpc import StatusCode

from blockpost.line.errors import CannotRun
from blockpost.line.transport import CARRY, CONVERSE, GATHER, KEEP, OBSERVE, PROTOCOL, WORK, identity
from blockpost.line.transport.kit import Kit, Tls, split_address
from blockpost.line.transport.options import CALLS_MAX, SERVER
from blockpost.post.host.logs import log

OBSERVERS_MAX = 8
PROBES_MAX = 8
"""Health and reflection calls, which on loopback need no secret."""
CALLS_PER_PEER_MAX = 4
"""A peer's newest call ends its oldest, which may be left over from before a cut."""
LOG_EVERY_S = 1.0

_ORCHESTRATORS = (WORK, OBSERVE, GATHER, CONVERSE, KEEP)


class Refusal(Exception):
    """Ends a call with a status and a sentence."""

    def __init__(self, code: StatusCode, text: str) -> None:
        super().__init__(text)
        self.code = code


def header(context: grpc.ServicerContext, name: str) -> str:
    return next((str(value) for key, value in context.invocation_metadata() if key == name), "")


class Guard(grpc.ServerInterceptor):
    def __init__(self, kit: Kit) -> None:
        self._kit = kit
        self._lock = threading.Lock()
        self._calls: dict[tuple[str, str], list[grpc.ServicerContext]] = {}
        self._refusals = 0
        self._logged_at = -LOG_EVERY_S

    def intercept_service(self, continuation: Callable[[Any], Any], handler_call_details: Any) -> Any:
        handler, method = continuation(handler_call_details), handler_call_details.method
        if handler is None:
            return None

        def guarded(requests: Iterator[bytes], context: grpc.ServicerContext) -> Iterator[Any]:
            try:
                with self._place(method, self._caller(method, context), context):
                    yield from _serve(handler, requests, context)
            except DecodeError:
                self._refuse(
                    method, context, Refusal(StatusCode.INVALID_ARGUMENT, "a request does not parse")
                )
            except Refusal as refusal:
                self._refuse(method, context, refusal)

        return grpc.stream_stream_rpc_method_handler(guarded, None, handler.response_serializer)

    def _caller(self, method: str, context: grpc.ServicerContext) -> str:
        if method != CARRY and method not in _ORCHESTRATORS:
            return ""
        kit, caller = self._kit, header(context, identity.CALLER_HEADER)
        if isinstance(kit.tls, Tls):
            if caller.encode() not in (context.peer_identities() or ()):
                raise Refusal(StatusCode.PERMISSION_DENIED, f"your certificate does not name {caller[:99]!r}")
        elif not hmac.compare_digest(header(context, identity.SECRET_HEADER).encode(), kit.secret.encode()):
            raise Refusal(StatusCode.UNAUTHENTICATED, f"post {kit.post} belongs to a run with another secret")
        version, line = header(context, identity.PROTOCOL_HEADER), header(context, identity.LINE_HEADER)
        if version != str(PROTOCOL):
            text = f"post {kit.post} speaks protocol version {PROTOCOL}, not version {version[:20] or 'none'}"
            raise Refusal(StatusCode.FAILED_PRECONDITION, text)
        if line != kit.line:
            text = f"post {kit.post} belongs to another line ({kit.line}, not {line[:20] or 'none'})"
            raise Refusal(StatusCode.FAILED_PRECONDITION, text)
        if method != CARRY and caller != identity.ORCHESTRATOR:
            raise Refusal(StatusCode.PERMISSION_DENIED, f"only the orchestrator may call {method}")
        return caller

    @contextmanager
    def _place(self, method: str, caller: str, context: grpc.ServicerContext) -> Iterator[None]:
        key = (method if caller else "", caller)
        with self._lock:
            calls = self._calls.setdefault(key, [])
            if method == OBSERVE or not caller:
                limit = OBSERVERS_MAX if caller else PROBES_MAX
                if len(calls) >= limit:
                    raise Refusal(StatusCode.RESOURCE_EXHAUSTED, f"too many observers: the limit is {limit}")
            elif len(calls) >= CALLS_PER_PEER_MAX:
                calls.pop(0).cancel()
            calls.append(context)
        try:
            yield
        finally:
            with self._lock:
                if context in calls:
                    calls.remove(context)
                if not calls and self._calls.get(key) is calls:
                    del self._calls[key]

    def _refuse(self, method: str, context: grpc.ServicerContext, refusal: Refusal) -> None:
        """A flood of refusals must not fill the disk that the journal is on."""
        with self._lock:
            self._refusals += 1
            now = time.monotonic()
            if now - self._logged_at >= LOG_EVERY_S:
                self._logged_at = now
                log.warning(
                    "refused", method=method, why=str(refusal), peer=context.peer(), so_far=self._refusals
                )
        context.abort(refusal.code, str(refusal))


def _serve(handler: Any, raw: Iterator[bytes], context: grpc.ServicerContext) -> Iterator[Any]:
    """Call a method of any shape as a stream both ways."""
    requests: Any = map(handler.request_deserializer, raw) if handler.request_deserializer else raw
    if not handler.request_streaming:
        requests = next(requests, None)
        if requests is None:
            raise Refusal(StatusCode.INVALID_ARGUMENT, "the call has no request")
    behaviour = handler.stream_stream or handler.stream_unary or handler.unary_stream or handler.unary_unary
    result = behaviour(requests, context)
    return iter(result if handler.response_streaming else (result,))


def guarded_server(kit: Kit, address: str) -> grpc.Server:
    """A server that is bound, and not yet started."""
    server = grpc.server(
        ThreadPoolExecutor(CALLS_MAX),
        interceptors=[Guard(kit)],
        options=SERVER,
        maximum_concurrent_rpcs=CALLS_MAX,
    )
    # gRPC neither says why it cannot bind, nor minds if it gets only one of a name's addresses.
    claim_port(kit.post, address).close()
    try:
        if isinstance(kit.tls, Tls):
            pair = (kit.tls.key, kit.tls.certificate)
            credentials = grpc.ssl_server_credentials([pair], kit.tls.authority, require_client_auth=True)
            server.add_secure_port(address, credentials)
        else:
            server.add_insecure_port(address)
    except RuntimeError:
        why = "the port is in use, or the kit's certificates are damaged"
        raise CannotRun(f"post {kit.post} cannot listen on {address}: {why}") from None
    return server


def claim_port(post: str, address: str = "") -> socket.socket:
    """A socket that is bound and does not listen. With no address, the system picks a loopback port."""
    host, port = split_address(address) if address else ("127.0.0.1", 0)
    claim = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    try:
        claim.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        claim.bind((host, port))
    except OSError as error:
        claim.close()
        raise CannotRun(f"post {post} cannot listen on port {port} of {host}: {error.strerror}") from None
    return claim
