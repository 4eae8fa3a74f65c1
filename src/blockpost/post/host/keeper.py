"""`blockpost post KIT`: the parent of a deployed post.

A killed process cannot start itself again, nor a frozen one thaw. So the keeper stays beside it, on a
port of its own, and sends the signals that the orchestrator asks for.
"""

import signal
from pathlib import Path

import grpc
import trio
from grpc import StatusCode

from blockpost.line.errors import BlockpostError
from blockpost.line.generated.extras_pb2 import KeepRequest, KeepResponse
from blockpost.line.transport.kit import Kit
from blockpost.post.host import logs
from blockpost.post.host.child import Child, Condition, describe_exit, process_group
from blockpost.post.host.guard import Refusal, claim_port, guarded_server
from blockpost.post.host.logs import log
from blockpost.post.host.probe import read_post_kit
from blockpost.post.host.server import make_state_folder

BETWEEN_RUNS_S = 0.2


def keep(kit_folder: Path, state: Path | None = None, *, stay: bool = False) -> int:
    """Keep the kit's post until its run is over or we are told to stop, and return the exit status.

    With `stay`, the post is started again after each run, and waits for the next.
    """
    kit, state = read_post_kit(kit_folder), state or kit_folder / "state"
    claim_port(kit.post, kit.listen).close()
    make_state_folder(kit, state)
    logs.configure(kit.post, None)
    with process_group() as group:
        try:
            return trio.run(_keep, kit, Child(kit.post, kit.command, kit_folder, state, group), stay)
        except BaseExceptionGroup as errors:
            if isinstance(errors.exceptions[0], BlockpostError):
                raise errors.exceptions[0] from None
            raise


async def _keep(kit: Kit, child: Child, stay: bool) -> int:
    async def died(status: int) -> None:
        log.warning("starting the post again", why=f"it {describe_exit(status)}")

    async def wait_for_signal() -> None:
        await anext(signals)
        nursery.cancel_scope.cancel()

    server = _serve(kit, child) if kit.keeper else None
    status = 0
    try:
        with trio.open_signal_receiver(signal.SIGTERM, signal.SIGINT) as signals:
            async with trio.open_nursery() as nursery:
                nursery.start_soon(wait_for_signal)
                while (status := await child.run(died)) == 0 and stay:  # noqa: ASYNC110
                    await trio.sleep(BETWEEN_RUNS_S)
                nursery.cancel_scope.cancel()
    finally:
        if server:
            server.stop(None)
    return status


def _serve(kit: Kit, child: Child) -> grpc.Server:
    token = trio.lowlevel.current_trio_token()

    def obey(request: KeepRequest, _: grpc.ServicerContext) -> KeepResponse:
        try:
            condition = Condition(request.condition)
        except ValueError:
            raise Refusal(StatusCode.INVALID_ARGUMENT, f"{request.condition} is not a Condition") from None
        if condition is not child.condition:
            log.info("scheduled fault", condition=condition.name.lower())
        trio.from_thread.run(child.keep, condition, trio_token=token)
        return KeepResponse()

    handler = grpc.unary_unary_rpc_method_handler(
        obey, KeepRequest.FromString, KeepResponse.SerializeToString
    )
    server = guarded_server(kit, kit.keeper)
    server.add_generic_rpc_handlers(
        [grpc.method_handlers_generic_handler("blockpost.v1.KeeperService", {"Keep": handler})]
    )
    server.start()
    return server
