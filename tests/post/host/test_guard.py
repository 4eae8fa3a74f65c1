"""Who may call a post. The callers here come in mid-run, and the run must not notice them."""

import os
from contextlib import ExitStack
from itertools import count, repeat
from queue import SimpleQueue

import grpc
import pytest
from grpc import StatusCode
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase
from msgspec.structs import replace

from blockpost.line.generated.wire_pb2 import CarryRequest
from blockpost.line.transport import CARRY, GATHER, KEEP, OBSERVE, WORK
from blockpost.line.transport.identity import dial, headers, tls_name
from blockpost.line.transport.kit import read_kit
from blockpost.line.transport.options import CHANNEL, MESSAGE_BYTES_MAX, WIRE_BYTES_MAX
from blockpost.post.host.guard import CALLS_PER_PEER_MAX, OBSERVERS_MAX, PROBES_MAX
from tests.orchestrator.engines.rig import deploy, helper, keeper, live, small
from tests.support import at, run


def call(channel, method, metadata, requests=()):
    """The status and the sentence with which a call ends."""
    with channel:
        try:
            list(channel.stream_stream(method)(iter(requests), timeout=60, metadata=metadata))
        except grpc.RpcError as error:
            return error.code(), error.details()
    return StatusCode.OK, ""


def changed(metadata, name, value):
    return tuple({**dict(metadata), f"blockpost-{name}": value}.items())


def frame(sender, sequence=1_000_000, text=""):
    message = {"speech": {"code": "B", "text": text}}
    return CarryRequest(sender=sender, sequence=sequence, due_ms=1, message=message).SerializeToString()


async def test_under_tls_each_caller_may_do_only_what_its_certificate_allows(tmp_path):
    scenario = small()
    target = deploy(scenario, tmp_path)["A"]
    deploy(scenario, tmp_path / "other")
    ours, b, c = (read_kit(tmp_path / name) for name in ("orchestrator", "posts/B", "posts/C"))
    stranger = read_kit(tmp_path / "other/orchestrator")
    stranger.tls = replace(stranger.tls, authority=ours.tls.authority)

    def as_(kit, address=target.address):
        return dial(kit, address, tls_name("A"))

    with ExitStack() as stack:
        for post in "ABC":
            stack.enter_context(keeper(tmp_path / "posts" / post))
        async with live(scenario, tmp_path / "out", kit=ours) as rig:
            await rig.session.run(until=at("06:02"))
            name, denied = rig.engine.run, StatusCode.PERMISSION_DENIED
            anonymous = grpc.secure_channel(
                target.address,
                grpc.ssl_channel_credentials(ours.tls.authority),
                (*CHANNEL, ("grpc.ssl_target_name_override", tls_name("A"))),
            )
            for channel in (grpc.insecure_channel(target.address, CHANNEL), anonymous, as_(stranger)):
                assert call(channel, WORK, headers(ours))[0] is StatusCode.UNAVAILABLE
            assert call(as_(ours), WORK, headers(ours))[0] is StatusCode.OK

            for method in (WORK, OBSERVE, GATHER):
                assert call(as_(b), method, headers(b)) == (
                    denied,
                    f"only the orchestrator may call {method}",
                )
            assert call(as_(b, target.keeper), KEEP, headers(b))[0] is denied
            assert "certificate does not name" in call(as_(b), WORK, headers(ours))[1]
            assert "certificate does not name" in call(as_(c), CARRY, headers(b, name))[1]
            assert "is not a neighbour of post A" in call(as_(c), CARRY, headers(c, name))[1]
            assert "is not a neighbour of post A" in call(as_(ours), CARRY, headers(ours, name))[1]
            assert "in the name of 'C'" in call(as_(b), CARRY, headers(b, name), [frame("C")])[1]
            assert call(as_(b), CARRY, headers(b, name), [frame("B")])[0] is StatusCode.OK
            # A post is not taken for another, either.
            assert call(dial(ours, target.address, tls_name("B")), WORK, ())[0] is StatusCode.UNAVAILABLE
            await rig.session.run()

    assert rig.outcome().trace() == run(scenario).trace()


async def test_on_loopback_strangers_and_excess_are_refused_while_trains_run(tmp_path):
    async with live(small(), tmp_path) as rig:
        await rig.session.run(until=at("06:02"))
        home = rig.engine.contacts["A"].home
        ours = headers(home.kit, rig.engine.run)
        from_b = changed(ours, "caller", tls_name("B"))

        def to_a(method, metadata, requests=()):
            return call(dial(home.kit, home.address, ""), method, metadata, requests)

        assert to_a(WORK, ())[0] is StatusCode.UNAUTHENTICATED
        assert to_a(CARRY, changed(from_b, "secret", "another run's"))[0] is StatusCode.UNAUTHENTICATED
        assert "speaks protocol version 1, not version 2" in to_a(WORK, changed(ours, "protocol", "2"))[1]
        assert "belongs to another line" in to_a(CARRY, changed(from_b, "line", "0123"))[1]
        assert "has not opened this run" in to_a(CARRY, changed(from_b, "run", "0123"))[1]

        too_much = StatusCode.RESOURCE_EXHAUSTED
        assert to_a(WORK, ours, [b"\xff\xff"])[0] is StatusCode.INVALID_ARGUMENT
        assert to_a(WORK, ours, [bytes(MESSAGE_BYTES_MAX + 1)])[0] is too_much
        assert to_a(CARRY, from_b, [b"\xff\xff"])[0] is StatusCode.INVALID_ARGUMENT
        assert to_a(CARRY, from_b, [frame("B", text="x" * WIRE_BYTES_MAX)])[0] is too_much
        assert "repeats in a row" in to_a(CARRY, from_b, repeat(frame("B")))[1]
        assert "in one moment" in to_a(CARRY, from_b, (frame("B", n) for n in count(10**6)))[1]

        with dial(home.kit, home.address, "") as channel:
            observers = []
            for _ in range(OBSERVERS_MAX):
                observers.append(channel.unary_stream(OBSERVE)(b"", metadata=ours))
                next(observers[-1])
            assert to_a(OBSERVE, ours, [b""]) == (
                too_much,
                f"too many observers: the limit is {OBSERVERS_MAX}",
            )
            await rig.session.run()

    assert rig.outcome().trace() == run(small()).trace()
    assert any(text.startswith("Post A complains: post B broke the protocol") for text in rig.said)


async def test_standard_health_and_reflection(tmp_path):
    async with live(small(), tmp_path) as rig:
        with grpc.insecure_channel(rig.engine.contacts["A"].home.address, CHANNEL) as channel:
            check = health_pb2_grpc.HealthStub(channel).Check
            serving = check(health_pb2.HealthCheckRequest(service="blockpost.v1.WireService"), timeout=60)
            database = ProtoReflectionDescriptorDatabase(channel)

            assert serving.status == health_pb2.HealthCheckResponse.SERVING
            assert "blockpost.v1.ControlService" in database.get_services()
            assert database.FindFileContainingSymbol("blockpost.v1.WireService").name.endswith("wire.proto")
            with pytest.raises(grpc.RpcError):
                check(health_pb2.HealthCheckRequest(service="no.such.Service"), timeout=60)


def test_a_post_is_not_serving_until_its_journal_is_replayed(tmp_path):
    os.mkfifo(tmp_path / "gate")
    scenario = small(post={"A": {"command": helper("fragile_post.py", "slow", tmp_path / "gate")}})
    address = deploy(scenario, tmp_path)["A"].address

    with (
        keeper(tmp_path / "posts/A"),
        dial(read_kit(tmp_path / "posts/B"), address, tls_name("A")) as channel,
    ):
        watch = health_pb2_grpc.HealthStub(channel).Watch
        changes = watch(health_pb2.HealthCheckRequest(), timeout=60, wait_for_ready=True)
        assert next(changes).status == health_pb2.HealthCheckResponse.NOT_SERVING
        (tmp_path / "gate").write_bytes(b"")
        assert next(changes).status == health_pb2.HealthCheckResponse.SERVING


async def test_idle_callers_cannot_take_the_threads_that_the_block_needs(tmp_path):
    async with live(small(), tmp_path) as rig:
        home, silence, ended = rig.engine.contacts["A"].home, SimpleQueue(), SimpleQueue()
        from_b = changed(headers(home.kit, rig.engine.run), "caller", tls_name("B"))
        with dial(home.kit, home.address, "") as channel:
            watch = health_pb2_grpc.HealthStub(channel).Watch
            probes = []
            for _ in range(PROBES_MAX):
                probes.append(watch(health_pb2.HealthCheckRequest(), timeout=60))
                next(probes[-1])
            with pytest.raises(grpc.RpcError, match="too many observers"):
                next(watch(health_pb2.HealthCheckRequest(), timeout=60))

            carry = channel.stream_unary(CARRY).future
            wires = [carry(iter(silence.get, None), metadata=from_b) for _ in range(CALLS_PER_PEER_MAX + 1)]
            for wire in wires:
                wire.add_done_callback(ended.put)
            assert ended.get(timeout=60).code() is StatusCode.CANCELLED

            await rig.session.run()
            for _ in wires:
                silence.put(None)

    assert rig.outcome().trace() == run(small()).trace()
