"""mosaik simulators, one process each, passing a message round a ring with one hop to a time step."""

import sys
from importlib import import_module
from time import perf_counter
from typing import Any

from bench.measure import ROOT

META = {
    "type": "event-based",
    "models": {"Relay": {"public": True, "params": [], "attrs": ["token"]}},
    "extra_methods": ["hops"],
}


def hops_a_second(size: int, hops: int) -> float:
    mosaik = import_module("mosaik")
    config = {"Relay": {"cmd": f"{sys.executable} -m {__name__} %(addr)s -l error", "cwd": str(ROOT)}}
    with mosaik.World(
        config, {"addr": ("127.0.0.1", 0)}, skip_greetings=True, configure_logging=False
    ) as world:
        simulators = [world.start("Relay") for _ in range(size)]
        relays = [simulator.Relay() for simulator in simulators]
        for number, relay in enumerate(relays):
            world.connect(relay, relays[(number + 1) % size], "token", time_shifted=1)
        world.set_initial_event(relays[0].sid)
        start = perf_counter()
        world.run(until=hops, print_progress=False)
        elapsed = perf_counter() - start
        return sum(int(simulator.hops()) for simulator in simulators) / elapsed


def _simulator() -> None:
    api = import_module("mosaik_api_v3")

    class Relay(api.Simulator):  # type: ignore[misc, name-defined]
        steps = 0

        def hops(self) -> int:
            return self.steps

        def create(self, num: int, model: str) -> list[dict[str, str]]:
            return [{"eid": "relay", "type": model}]

        def step(self, time: int, inputs: Any, max_advance: int) -> None:
            self.steps += 1

        def get_data(self, outputs: Any) -> dict[str, Any]:
            return {"relay": {"token": self.steps}}

    api.start_simulation(Relay(META))


if __name__ == "__main__":
    _simulator()
