"""Where a campaign's work is done: here, on this machine's cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from blockpost.line.errors import BadInput, CannotRun

CONNECT_S = 15

T = TypeVar("T")


class Workers:
    def __init__(self, executor: Executor | None) -> None:
        self._executor = executor

    def each(self, function: Callable[..., T], calls: Sequence[tuple[Any, ...]]) -> Iterator[T]:
        """The results, in the order that they come."""
        if self._executor is None:
            yield from (function(*arguments) for arguments in calls)
            return
        futures = [self._executor.submit(function, *arguments) for arguments in calls]
        try:
            for future in as_completed(futures):
                yield future.result()
        except BrokenProcessPool as error:
            raise CannotRun("a worker process died; run the same command again to resume") from error
        finally:
            for future in futures:
                future.cancel()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def open_workers(jobs: int, scheduler: str | None) -> Iterator[Workers]:
    if scheduler:
        with _dask_client(scheduler) as client:
            yield Workers(client.get_executor(pure=False))
    elif jobs == 1:
        yield Workers(None)
    else:
        # A fresh interpreter each: forking after gRPC has started can hang.
        with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker) as pool:
            yield Workers(pool)


def _dask_client(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise BadInput('--scheduler needs Dask: pip install "blockpost[dask]"') from error
    try:
        return Client(scheduler, timeout=CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
    except ValueError as error:
        raise BadInput(f'--scheduler "{scheduler}" is not an address such as tcp://host:8786') from error
    except OSError as error:
        raise CannotRun(f"no Dask scheduler answered at {scheduler} within {CONNECT_S} s") from error


def _start_worker() -> None:
    """Leave Ctrl-C to the campaign, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def follow() -> None:
        if parent:
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
