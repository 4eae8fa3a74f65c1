"""Our own post, made to fail.

`full BYTES`: no file may grow beyond that size.
`slow FIFO`: it reads that pipe to its end before it replays its journal.
`kills SEED COUNT TALLY`: it is killed that many times, at random moments, each noted in the file TALLY.
It is forked before gRPC starts, which spares the start of an interpreter for each life.
"""

import os
import random
import resource
import signal
import sys
import threading
from pathlib import Path

from blockpost.post.__main__ import main
from blockpost.post.host import journal, server, worker  # noqa: F401

MOMENTS = ("before the write", "between write and send", "between send and answer", "by the clock")


def arm(draw, tally):
    moment, steps = draw.choice(MOMENTS), draw.randint(2, 4)
    append, step = journal.Journal.append, worker.Worker.step

    def die():
        with tally.open("a") as file:
            file.write(moment + "\n")
        os.kill(os.getpid(), signal.SIGKILL)

    def fatal_append(self, number, t, inputs, reply):
        nonlocal steps
        steps -= 1
        if steps <= 0 and moment == MOMENTS[0]:
            die()
        append(self, number, t, inputs, reply)
        if steps <= 0 and moment == MOMENTS[1] and reply.sent:
            die()

    def fatal_step(self, *arguments):
        result = step(self, *arguments)
        if steps <= 0 and moment == MOMENTS[2]:
            die()
        if steps == 0 and moment == MOMENTS[3]:
            threading.Timer(draw.uniform(0, 0.01), die).start()
        return result

    journal.Journal.append, worker.Worker.step = fatal_append, fatal_step


if __name__ == "__main__":
    mode, *arguments = sys.argv[1:]
    sys.argv[1:] = [os.environ["BLOCKPOST_KIT"], "--state", os.environ["BLOCKPOST_STATE"]]
    if mode == "full":
        resource.setrlimit(resource.RLIMIT_FSIZE, (int(arguments[0]), int(arguments[0])))
    elif mode == "slow":
        recover = worker.Worker.recover
        worker.Worker.recover = lambda self: (Path(arguments[0]).read_bytes(), recover(self))
    else:
        for life in range(int(arguments[1])):
            if not os.fork():
                arm(random.Random(f"{arguments[0]}/{life}"), Path(arguments[2]))
                break
            if not os.WIFSIGNALED(status := os.wait()[1]):
                os._exit(os.WEXITSTATUS(status))
    os._exit(main())
