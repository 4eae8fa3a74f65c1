"""gRPC ignores an option that it does not know, so each of ours is shown to do something."""

import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from queue import SimpleQueue

import grpc
import pytest

from blockpost.line.transport.options import CHANNEL, MESSAGE_BYTES_MAX, PINGED_CHANNEL, SERVER


def without(options, name):
    assert name in dict(options)
    return [option for option in options if option[0] != name]


@contextmanager
def serving(options=SERVER):
    methods = {
        "Peer": grpc.unary_unary_rpc_method_handler(lambda _, context: context.peer().encode()),
        "Big": grpc.unary_unary_rpc_method_handler(lambda *_: bytes(MESSAGE_BYTES_MAX + 1)),
        "Echo": grpc.stream_stream_rpc_method_handler(lambda requests, _: requests),
    }
    server = grpc.server(
        ThreadPoolExecutor(4), [grpc.method_handlers_generic_handler("T", methods)], options=options
    )
    address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    try:
        yield address
    finally:
        server.stop(None).wait()


@contextmanager
def listening():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(15)
        yield listener, f"127.0.0.1:{listener.getsockname()[1]}"


def status(channel, method="/T/Peer", request=b"", timeout=15):
    try:
        channel.unary_unary(method)(request, timeout)
    except grpc.RpcError as error:
        return error.code()
    return grpc.StatusCode.OK


def test_a_proxy_in_the_environment_is_not_used(monkeypatch):
    with serving() as address, socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for name in ("grpc_proxy", "https_proxy", "no_grpc_proxy", "no_proxy"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with grpc.insecure_channel(address, CHANNEL) as channel:
            assert status(channel) is grpc.StatusCode.OK
        with grpc.insecure_channel(address, without(CHANNEL, "grpc.enable_http_proxy")) as channel:
            assert status(channel) is grpc.StatusCode.UNAVAILABLE


def attempts(count):
    """When a channel tries to connect to a port that hangs up on it."""
    with listening() as (listener, address), grpc.insecure_channel(address, CHANNEL) as channel:
        call, times = channel.unary_unary("/T/Peer").future(b"", wait_for_ready=True), []
        for _ in range(count):
            listener.accept()[0].close()
            times.append(time.monotonic())
        call.cancel()
    return times


def test_the_first_retry_comes_sooner_than_the_later_ones():
    # The ceiling of 0.25 s, less its jitter, is 0.2 s.
    assert any(second - first < 0.14 for first, second in (attempts(2) for _ in range(20)))


def test_the_pause_between_retries_does_not_grow():
    # From 0.1 s with no ceiling, the last three pauses would each be over 2 s.
    times = attempts(11)
    assert min(b - a for a, b in zip(times[-4:], times[-3:], strict=False)) < 1


def test_a_new_channel_does_not_share_an_old_ones_connection():
    def peers(options):
        with grpc.insecure_channel(address, options) as one, grpc.insecure_channel(address, options) as two:
            return {channel.unary_unary("/T/Peer")(b"", 15) for channel in (one, two)}

    with serving() as address:
        assert len(peers(CHANNEL)) == 2
        assert len(peers(without(CHANNEL, "grpc.use_local_subchannel_pool"))) == 1


def test_an_attempt_to_connect_to_a_silent_port_is_given_up():
    with listening() as (_, address), grpc.insecure_channel(address, CHANNEL) as channel:
        assert status(channel, timeout=15) is grpc.StatusCode.UNAVAILABLE  # gRPC's own limit is 20 s


def test_an_oversized_message_is_refused_in_either_direction():
    with serving() as address, grpc.insecure_channel(address, CHANNEL) as channel:
        assert status(channel, request=bytes(MESSAGE_BYTES_MAX)) is grpc.StatusCode.OK
        assert status(channel, request=bytes(MESSAGE_BYTES_MAX + 1)) is grpc.StatusCode.RESOURCE_EXHAUSTED
        assert status(channel, "/T/Big") is grpc.StatusCode.RESOURCE_EXHAUSTED


def test_two_servers_cannot_bind_one_port():
    with serving() as address, pytest.raises(RuntimeError, match="Failed to bind"):
        grpc.server(ThreadPoolExecutor(1), options=SERVER).add_insecure_port(address)


PING = b"\x00\x00\x08\x06\x00\x00\x00\x00\x00"


def test_pings_go_on_in_silence_are_tolerated_and_find_a_cut():
    pings, cut = SimpleQueue(), threading.Event()

    def relay(source, target):
        with suppress(OSError):
            while data := source.recv(65_536):
                if PING in data and source is near:
                    pings.put(None)
                if not cut.is_set():
                    target.sendall(data)

    with ExitStack() as stack:
        host, port = stack.enter_context(serving()).split(":")
        listener, address = stack.enter_context(listening())
        channel = stack.enter_context(grpc.insecure_channel(address, PINGED_CHANNEL))
        requests = SimpleQueue()
        stack.callback(requests.put, None)
        call = channel.stream_stream("/T/Echo")(iter(requests.get, None), timeout=25)
        near = stack.enter_context(listener.accept()[0])
        far = stack.enter_context(socket.create_connection((host, int(port))))
        for ends in ((near, far), (far, near)):
            threading.Thread(target=relay, args=ends, daemon=True).start()

        # By default a client stops after two, and a server hangs up at the fourth.
        for _ in range(7):
            pings.get(timeout=10)
        requests.put(b"still there")
        assert next(call) == b"still there"

        cut.set()
        with pytest.raises(grpc.RpcError) as error:
            next(call)
        assert error.value.code() is grpc.StatusCode.UNAVAILABLE
