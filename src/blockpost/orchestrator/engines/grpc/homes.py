"""Where each post runs: as our child, or somewhere else; and what we can do to its process there."""

import secrets
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from shlex import quote
from tempfile import mkdtemp

import grpc
import trio
from google.protobuf.message import DecodeError
from msgspec.structs import replace

from blockpost.line.errors import BadInput, CannotRun
from blockpost.line.generated.extras_pb2 import GatherResponse, KeepRequest
from blockpost.line.scenario.schema import Scenario
from blockpost.line.transport import GATHER, JOURNAL_FILE, KEEP, LOG_FILE
from blockpost.line.transport.identity import ORCHESTRATOR, dial, headers, status_of, tls_name
from blockpost.line.transport.kit import (
    Kit,
    Remote,
    join_address,
    line_digest,
    on_loopback,
    read_kit,
    split_address,
    write_kit,
)
from blockpost.line.transport.options import PINGED_CHANNEL
from blockpost.post.host.child import Child, Condition, describe_exit, process_group
from blockpost.post.host.guard import claim_port

OUTPUT_FILE = "output.txt"
KEEP_S = 5
GATHER_S = 120


class Home:
    """A post that someone else has started."""

    child: Child | None = None

    def __init__(self, post: str, kit: Kit, remote: Remote, folder: Path) -> None:
        self.post = post
        self.kit = kit
        """The orchestrator's."""
        self.address = remote.address
        self.identity = tls_name(post)
        self.folder = folder
        self.condition = Condition.RUNNING
        self._keeper = remote.keeper
        self._keeping = trio.Lock()

    async def enforce(self) -> str:
        """Put the post's process in its `condition`. Returns why that could not be done, if so."""
        if not self._keeper:
            return "it has no keeper"
        async with self._keeping:
            condition = self.condition
            try:
                await trio.to_thread.run_sync(self._keep, condition, abandon_on_cancel=True)
            except grpc.RpcError as error:
                return f"its keeper at {self._keeper} says: {status_of(error)[1]}"
        return ""

    def _keep(self, condition: Condition) -> None:
        request = KeepRequest(condition=f"CONDITION_{condition.name}").SerializeToString()
        with dial(self.kit, self._keeper, self.identity) as channel:
            keep: grpc.UnaryUnaryMultiCallable[bytes, bytes] = channel.unary_unary(KEEP)
            keep(request, timeout=KEEP_S, metadata=headers(self.kit))

    async def prepare(self) -> None:
        """Do what there is to do before each attempt to open the post."""
        await self.enforce()

    async def gather(self) -> str:
        """Fetch the post's journal and log. Returns why that could not be done, if so."""
        try:
            await trio.to_thread.run_sync(self._gather, abandon_on_cancel=True)
        except grpc.RpcError as error:
            code, text = status_of(error)
            return "" if code is grpc.StatusCode.UNIMPLEMENTED else text
        except (OSError, DecodeError) as error:
            return str(error)
        return ""

    def _gather(self) -> None:
        with dial(self.kit, self.address, self.identity, PINGED_CHANNEL) as channel, ExitStack() as stack:
            files = {}
            call: grpc.UnaryStreamMultiCallable[bytes, bytes] = channel.unary_stream(GATHER)
            for piece in map(GatherResponse.FromString, call(b"", GATHER_S, headers(self.kit))):
                if piece.name in (JOURNAL_FILE, LOG_FILE):
                    if piece.name not in files:
                        files[piece.name] = stack.enter_context((self.folder / piece.name).open("wb"))
                    files[piece.name].write(piece.data)


class ChildHome(Home):
    """A post that we start. Its files are in the run's folder from the first."""

    child: Child

    async def enforce(self) -> str:
        await self.child.keep(self.condition)
        return ""

    async def prepare(self) -> None:
        """Wait until it listens. gRPC's own back-off would add a third to every start."""
        started = trio.current_time()
        while True:
            with suppress(OSError):
                await (await trio.open_tcp_stream(*split_address(self.address))).aclose()
                return
            await trio.sleep(min(0.25, max(0.01, (trio.current_time() - started) / 25)))

    async def gather(self) -> str:
        return ""

    def stopped(self, status: int) -> CannotRun:
        """The error for an exit after which it is not started again, with the last thing it said."""
        output, last = self.folder / OUTPUT_FILE, ""
        with suppress(OSError), output.open("rb") as file:
            file.seek(max(0, output.stat().st_size - 2_000))
            last = file.read().decode(errors="replace").strip().rpartition("\n")[2]
        if status in (2, 3) and last:
            return CannotRun(f"post {self.post} has stopped: {last}")
        said = f", after saying: {last}\nAll that it printed is in {output}" if last else ""
        return CannotRun(f"post {self.post} {describe_exit(status)}{said}")


def remote_homes(scenario: Scenario, kit: Kit, folder: Path) -> dict[str, Home]:
    if kit.line != line_digest(scenario) or set(kit.posts) != {post.id for post in scenario.posts}:
        raise BadInput(
            "the kits were made for another line: its posts or sections have changed. "
            "Run `blockpost deploy` again, and replace every kit"
        )
    ids = [post.id for post in scenario.posts]
    return {post: Home(post, kit, kit.posts[post], _made(folder / post)) for post in ids}


def local_homes(
    scenario: Scenario, folder: Path, stack: ExitStack, say: Callable[[str], None]
) -> dict[str, Home]:
    """Our children end, and the ports are given up, when `stack` is closed."""
    scratch = Path(mkdtemp(prefix="blockpost-"))
    group = stack.enter_context(process_group(scratch))
    ours = Kit(line=line_digest(scenario), name=scenario.name, identity=ORCHESTRATOR, secret=_secret(folder))
    homes: dict[str, Home] = {}
    for post in scenario.posts:
        address, state = post.address, _made(folder / post.id)
        if address and not on_loopback(address):
            say(f"Post {post.id} runs on this machine: its address, {address}, is for `blockpost deploy`.")
            address = ""
        if address and not post.command:
            kit_folder = state / "kit"
            homes[post.id] = Home(post.id, ours, Remote(address), state)
            say(f"Post {post.id} is yours to start, at {address}. Its kit is {quote(str(kit_folder))}")
        else:
            kit_folder, address = scratch / post.id, _reserve(post.id, address, stack)
            home = homes[post.id] = ChildHome(post.id, ours, Remote(address), state)
            home.child = Child(post.id, post.command, kit_folder, state, group, state / OUTPUT_FILE)
        write_kit(kit_folder, replace(ours, post=post.id, identity=tls_name(post.id), listen=address))
    return homes


def _reserve(post: str, address: str, stack: ExitStack) -> str:
    """On Linux a post can listen on a port that we hold, so nobody takes it while the post is killed."""
    claim = stack.enter_context(claim_port(post, address))
    reserved = address or join_address(*claim.getsockname())
    if address or sys.platform != "linux":
        claim.close()
    return reserved


def _secret(folder: Path) -> str:
    """A post that we did not start may have outlived the orchestrator, and has the old secret."""
    kept = next(folder.glob("*/kit"), None)
    return read_kit(kept).secret if kept else secrets.token_hex(32)


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CannotRun(f"cannot write {folder}: {error.strerror}") from None
    return folder
