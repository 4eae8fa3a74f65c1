"""A post's process as its parent keeps it: started again when it dies, and never left behind."""

import os
import signal
import subprocess
import sys
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager, nullcontext, suppress
from enum import Enum
from pathlib import Path

import trio

from blockpost.line.errors import CannotRun

FINAL_STATUSES = (0, 2, 3)
"""The post has finished, or has said why it cannot go on. Starting it again would not help."""
RESTART_DELAY_MAX_S = 2.0
STEADY_AFTER_S = 2.0

# The end of its input tells the shell that we are gone, however we died. A frozen post could not notice
# that by itself, and a foreign one need not. The system sends HUP to an orphaned group with a frozen member.
_SEXTON = """trap '' HUP INT TERM; read -r _; [ -z "$1" ] || rm -rf -- "$1"; kill -s KILL 0"""


class Condition(Enum):
    """The values are those of the protobuf enum."""

    RUNNING = 1
    FROZEN = 2
    KILLED = 3


@contextmanager
def process_group(scratch: Path | None = None) -> Iterator[int]:
    """A process group that is killed, and a folder that is removed, when this block or this process ends.

    Ctrl-C at the terminal does not reach the group, so its members end only when we are ready.
    """
    command = ["/bin/sh", "-c", _SEXTON, "blockpost", str(scratch or "")]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, process_group=0
    ) as shell:
        yield shell.pid


class Child:
    def __init__(
        self,
        post: str,
        command: Sequence[str],
        kit: Path,
        state: Path,
        group: int,
        output: Path | None = None,
    ) -> None:
        """With no `command` it is our own post. With no `output` it writes to our standard error."""
        kit, state = kit.absolute(), state.absolute()
        # -P, because the working directory may hold a file that is named like a module.
        own = (sys.executable, "-P", "-m", "blockpost.post", str(kit), "--state", str(state))
        self.pid = 0
        self._post = post
        self._command = command or own
        self._environment = {**os.environ, "BLOCKPOST_KIT": str(kit), "BLOCKPOST_STATE": str(state)}
        self._group = group
        self._output = output
        self.condition = Condition.RUNNING
        self._changed = trio.Event()
        self._process: trio.Process | None = None
        self._killed = False

    async def keep(self, condition: Condition) -> None:
        """Kill, freeze or revive it. When this returns, a killed process is gone."""
        if condition is self.condition:
            # Otherwise each attempt to reach a post would thaw one that its user has frozen.
            return
        self.condition = condition
        self._changed.set()
        process = self._signal()
        if process and condition is Condition.KILLED:
            await process.wait()

    async def exited(self) -> None:
        if self._process is not None:
            await self._process.wait()

    def _signal(self) -> trio.Process | None:
        if self._process is not None:
            self._killed |= self.condition is Condition.KILLED
            numbers = {Condition.RUNNING: signal.SIGCONT, Condition.FROZEN: signal.SIGSTOP}
            self._process.send_signal(numbers.get(self.condition, signal.SIGKILL))
        return self._process

    async def run(self, died: Callable[[int], Awaitable[None]]) -> int:
        """Keep it until it exits with a final status, and return that. `died` hears of other deaths."""
        delay_s = 0.0
        while True:
            while self.condition is not Condition.RUNNING:
                self._changed = trio.Event()
                await self._changed.wait()
            started = trio.current_time()
            async with self._started() as process:
                status = await process.wait()
            if self._killed:
                continue
            if status in FINAL_STATUSES:
                return status
            await died(status)
            if trio.current_time() - started > STEADY_AFTER_S:
                delay_s = 0.0
            await trio.sleep(delay_s)
            delay_s = min(RESTART_DELAY_MAX_S, 2 * delay_s + 0.1)

    @asynccontextmanager
    async def _started(self) -> AsyncIterator[trio.Process]:
        try:
            with self._output.open("ab") if self._output else nullcontext(2) as output:
                process = await trio.lowlevel.open_process(
                    self._command,
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=subprocess.STDOUT,
                    env=self._environment,
                    process_group=self._group,
                )
        except OSError as error:
            raise CannotRun(f'cannot start post {self._post} as "{self._command[0]}": {error}') from None
        self._process, self.pid, self._killed = process, process.pid, False
        self._signal()
        try:
            yield process
        finally:
            self._process = None
            process.kill()
            with trio.CancelScope(shield=True):
                await process.wait()


def describe_exit(status: int) -> str:
    if status < 0:
        with suppress(ValueError):
            return f"was ended by {signal.Signals(-status).name}"
    return f"exited with status {status}"
