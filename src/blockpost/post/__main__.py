"""`python -m blockpost.post KIT`: one post's process, as `blockpost run` and `blockpost post` start it."""

import argparse
import os
import sys
from contextlib import suppress
from pathlib import Path

from blockpost.line.errors import BlockpostError


def main() -> int:
    parser = argparse.ArgumentParser("python -m blockpost.post", description="Run one post, unsupervised.")
    parser.add_argument("kit", type=Path, help="the post's kit")
    parser.add_argument("--state", type=Path, help="the folder of its journal and log (default: KIT/state)")
    parser.add_argument(
        "--check", action="store_true", help="only ask the running post whether it is serving"
    )
    arguments = parser.parse_args()
    _import_structlog_alone()
    try:
        if arguments.check:
            from blockpost.post.host.probe import check

            check(arguments.kit)
        else:
            from blockpost.post.host.server import serve

            serve(arguments.kit, arguments.state or arguments.kit / "state")
    except BlockpostError as error:
        with suppress(OSError):
            print(error, file=sys.stderr, flush=True)
        return error.exit_status
    except KeyboardInterrupt:
        return 130
    return 0


def _import_structlog_alone() -> None:
    """structlog imports Rich if it can, for tracebacks: a fifth of a post's start-up, and 5 MB."""
    if "rich" not in sys.modules:
        sys.modules["rich"] = None  # type: ignore[assignment]
        try:
            import structlog  # noqa: F401
        finally:
            del sys.modules["rich"]


if __name__ == "__main__":
    # Nothing is left to flush, and a gRPC thread that waits for a frozen peer must not delay the exit.
    os._exit(main())
