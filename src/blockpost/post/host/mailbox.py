"""Where messages wait between coming off the wire and being named by a step.

Nothing acts by arriving. That is why a repeat never acts twice, and why a message that a cut link
gives up long afterwards never acts at all.
"""

import threading
import time
from collections.abc import Callable

from grpc import StatusCode

from blockpost.line.generated.input_pb2 import Due
from blockpost.line.generated.wire_pb2 import CarryRequest
from blockpost.line.messages import MOMENT_MS, Message
from blockpost.line.transport import codec
from blockpost.post.host.guard import Refusal

WAITING_MAX = 256
"""For each neighbour."""


class Mailbox:
    def __init__(self) -> None:
        self._changed = threading.Condition(threading.Lock())
        self._waiting: dict[str, dict[tuple[int, int], tuple[int, Message]]] = {}
        """By sender, then by due time and sequence: the sender's incarnation, and the message."""

    def put(self, frame: CarryRequest) -> bool:
        """Keep a message, and say whether it is new."""
        message, key = codec.unpack(frame.message), (frame.due_ms, frame.sequence)
        with self._changed:
            waiting = self._waiting.setdefault(frame.sender, {})
            # The sender's time is everyone's, so no step can name these any more.
            while waiting and (oldest := next(iter(waiting)))[0] < frame.due_ms - 2 * MOMENT_MS:
                del waiting[oldest]
            known = waiting.get(key)
            if known is None and len(waiting) >= WAITING_MAX:
                raise Refusal(
                    StatusCode.RESOURCE_EXHAUSTED, f"more than {WAITING_MAX} messages in one moment"
                )
            if known is None or known[0] <= frame.incarnation:
                waiting[key] = (frame.incarnation, message)
                self._changed.notify_all()
        return known is None

    def get(self, due: Due, deadline: float, wanted: Callable[[], bool]) -> Message | None:
        """The message, if it comes by the deadline. It stays, in case this step is undone and taken again."""
        key = (due.due_ms, due.sequence)
        with self._changed:
            while (found := self._waiting.get(due.sender, {}).get(key)) is None:
                left_s = deadline - time.monotonic()
                if left_s <= 0 or not wanted():
                    return None
                self._changed.wait(min(left_s, 1))
        return found[1]
