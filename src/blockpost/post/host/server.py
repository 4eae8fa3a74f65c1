"""The life of a post's process."""

import gc
import os
from contextlib import closing, suppress
from pathlib import Path

import grpc
import trio
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from blockpost.line.errors import BlockpostError, CannotRun
from blockpost.line.transport import JOURNAL_FILE, LOG_FILE
from blockpost.line.transport.kit import Kit, Tls
from blockpost.post.host import logs
from blockpost.post.host.guard import guarded_server
from blockpost.post.host.hook import PanelHost
from blockpost.post.host.inspection import Inspection
from blockpost.post.host.journal import Journal, JournalError
from blockpost.post.host.logs import log
from blockpost.post.host.probe import read_post_kit
from blockpost.post.host.services import BlockServices
from blockpost.post.host.worker import Worker

GRACE_S = 0.5
SERVICES = ("blockpost.v1.ControlService", "blockpost.v1.WireService", "blockpost.v1.InspectionService")


def serve(kit_folder: Path, state: Path) -> None:
    """Work as a post until the run is over."""
    kit = read_post_kit(kit_folder)
    make_state_folder(kit, state)
    logs.configure(kit.post, state / LOG_FILE)
    try:
        server = guarded_server(kit, kit.listen)
        # On one machine, a power cut takes the orchestrator's record too, and a flush per step is costly.
        journal = Journal(state / JOURNAL_FILE, survive_power_cut=isinstance(kit.tls, Tls))
        with closing(journal):
            failure = trio.run(_live, server, Worker(kit, journal), kit_folder)
        if failure:
            raise failure
    except BlockpostError as error:
        log.error("stopped", why=str(error))
        raise


def make_state_folder(kit: Kit, state: Path) -> None:
    try:
        state.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        text = f"post {kit.post} cannot keep its journal in {state}: {error.strerror}. Give --state a folder"
        raise CannotRun(text) from None


async def _live(server: grpc.Server, worker: Worker, kit_folder: Path) -> BlockpostError | None:
    token, ended = trio.lowlevel.current_trio_token(), trio.Event()
    failures: list[BlockpostError | None] = []

    def end(failure: BlockpostError | None) -> None:
        failures.append(failure)
        with suppress(trio.RunFinishedError):
            token.run_sync_soon(ended.set)

    panels, services = PanelHost(worker, kit_folder), BlockServices(worker, end)
    server.add_generic_rpc_handlers([*services.handlers(), Inspection(worker, panels).handler()])
    doctor = _add_standard_services(server)
    server.start()
    log.info("listening", address=worker.kit.listen, pid=os.getpid())
    try:
        try:
            worker.recover()
        except JournalError as error:
            services.fail(error)
        else:
            services.ready.set()
            _set_health(doctor, serving=True)
        gc.freeze()
        async with trio.open_nursery() as nursery:
            nursery.start_soon(panels.run)
            await ended.wait()
            nursery.cancel_scope.cancel()
    except* KeyboardInterrupt:
        raise KeyboardInterrupt from None
    finally:
        doctor.enter_graceful_shutdown()
        worker.hang_up()
        # The grace lets the orchestrator hear why.
        server.stop(GRACE_S if any(failures) else None).wait()
        # No step may be under way while the journal closes.
        worker.lock.acquire()
    return failures[0]


def _add_standard_services(server: grpc.Server) -> health.HealthServicer:
    doctor = health.HealthServicer()
    _set_health(doctor, serving=False)
    health_pb2_grpc.add_HealthServicer_to_server(doctor, server)
    reflection.enable_server_reflection((*SERVICES, health.SERVICE_NAME, reflection.SERVICE_NAME), server)
    return doctor


def _set_health(doctor: health.HealthServicer, *, serving: bool) -> None:
    status = health_pb2.HealthCheckResponse.SERVING if serving else health_pb2.HealthCheckResponse.NOT_SERVING
    for service in ("", *SERVICES):
        doctor.set(service, status)
