"""The least that a post could be: grpcio and trio, echoing on a stream until its input closes."""

import sys
from concurrent.futures import ThreadPoolExecutor

import grpc
import trio


async def main() -> None:
    server = grpc.server(ThreadPoolExecutor(2))
    echo = grpc.stream_stream_rpc_method_handler(lambda requests, _: requests)
    server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler("Bare", {"Echo": echo})])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    print(port, flush=True)
    await trio.to_thread.run_sync(sys.stdin.read)
    server.stop(None)


if __name__ == "__main__":
    trio.run(main)
