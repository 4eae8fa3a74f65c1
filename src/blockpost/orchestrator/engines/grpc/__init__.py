"""Every post core in a process of its own. `docs/protocol.md` says what passes between them.

`engine` plays rounds, through one `contact` for each post. A contact keeps a `stream` open to its
post, wherever `homes` has put it. `answers` checks what comes back, and `record` keeps it for `--resume`.
"""

from blockpost.orchestrator.engines.grpc.engine import GrpcEngine
from blockpost.orchestrator.engines.grpc.lifetime import open_grpc, run_grpc

__all__ = ["GrpcEngine", "open_grpc", "run_grpc"]
