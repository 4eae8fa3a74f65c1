"""Measures the bare server."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from queue import SimpleQueue
from time import perf_counter
from typing import NamedTuple

import grpc

from bench.measure import ROOT, resident_megabytes

TRIPS = 3_000


class Bare(NamedTuple):
    start_up_s: float
    round_trip_s: float
    megabytes: float


def measure(trips: int = TRIPS) -> Bare:
    start = perf_counter()
    with _server() as (pid, port):
        options = [("grpc.enable_http_proxy", 0)]
        with grpc.insecure_channel(f"127.0.0.1:{port}", options) as channel:
            requests: SimpleQueue[bytes | None] = SimpleQueue()
            replies: Iterator[bytes] = channel.stream_stream("/Bare/Echo")(iter(requests.get, None))
            requests.put(b"first")
            next(replies)
            ready = perf_counter()
            for _ in range(trips):
                requests.put(b"a message of about the size of a step")
                next(replies)
            round_trip_s = (perf_counter() - ready) / trips
            requests.put(None)
            return Bare(ready - start, round_trip_s, resident_megabytes(pid))


@contextmanager
def _server() -> Iterator[tuple[int, int]]:
    command = [sys.executable, "-m", "bench.peers.bare_server"]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        yield process.pid, int(process.stdout.readline() if process.stdout else b"")
