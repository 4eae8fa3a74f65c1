"""Lines on real processes, for tests."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack, asynccontextmanager, contextmanager
from dataclasses import dataclass
from pathlib import Path

import trio

from blockpost.line.scenario.write import dumps
from blockpost.line.transport.kit import Remote
from blockpost.orchestrator.engines.grpc import GrpcEngine, open_grpc, run_grpc
from blockpost.orchestrator.engines.grpc.kits import write_kits
from blockpost.orchestrator.session import Session
from blockpost.orchestrator.simulation import Simulation
from tests.support import Run, line, train

HERE = Path(__file__).parent
SYSTEM = "sncb-telephone"
PATIENCE_S = 120
KEEPER = "import sys, pathlib, blockpost.post.host.keeper as k; sys.exit(k.keep(pathlib.Path(sys.argv[1])))"


def small(*items, system=SYSTEM, **keys):
    """Three posts, and a train each way."""
    return line(system, "ABC", train("1", "A", "C", "06:00"), train("2", "C", "A", "06:03"), *items, **keys)


def helper(name, *arguments):
    """The `command` of a post that is one of the programs in this folder."""
    return (sys.executable, str(HERE / name), *map(str, arguments))


def run_real(scenario, folder=None):
    events = []
    return Run(events, run_grpc(scenario, events.extend, folder))


def logged(folder):
    return [json.loads(text) for text in (folder / "log.jsonl").read_text().splitlines()]


@dataclass
class Live:
    session: Session
    engine: GrpcEngine
    events: list
    said: list

    def outcome(self):
        return Run(self.events, self.session.simulation.close())


@asynccontextmanager
async def live(scenario, folder, *, said=None, **keys):
    events, said = [], [] if said is None else said
    simulation = Simulation(scenario, events.extend)
    with trio.fail_after(PATIENCE_S):
        async with open_grpc(simulation, folder, say=said.append, **keys) as engine:
            yield Live(Session(simulation, engine), engine, events, said)


async def until(holds):
    with trio.fail_after(PATIENCE_S):
        while not holds():  # noqa: ASYNC110
            await trio.sleep(0.02)


def state(pid):
    """The kernel's letter for a process: T if it is stopped, and none if it is gone."""
    listed = subprocess.run(
        ["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True, check=False
    )
    return listed.stdout.strip()[:1].replace("Z", "")


def free_ports(count):
    with ExitStack() as stack:
        listeners = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [listener.getsockname()[1] for listener in listeners]


def deploy(scenario, folder, host="127.0.0.1"):
    addresses = (f"{host}:{port}" for port in free_ports(2 * len(scenario.posts)))
    remotes = {post.id: Remote(next(addresses), next(addresses)) for post in scenario.posts}
    write_kits(scenario, folder, remotes)
    return remotes


@contextmanager
def started(*arguments, **keys):
    """Python with these arguments, ended with the block."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, *map(str, arguments)], **{**quiet, **keys}) as process:
        try:
            yield process
        finally:
            process.kill()


def keeper(kit):
    return started("-c", KEEPER, kit)


def saved(scenario, folder):
    (folder / "line.toml").write_text(dumps(scenario), encoding="utf-8")
    return folder / "line.toml"
