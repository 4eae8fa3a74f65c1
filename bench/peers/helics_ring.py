"""HELICS federates, one process each, passing a message round a ring with one hop to a time step."""

import socket
import subprocess
import sys
from importlib import import_module
from time import perf_counter

from bench.measure import ROOT


def hops_a_second(size: int, hops: int) -> float:
    helics = import_module("helics")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = f"-f {size} --local_interface=127.0.0.1 --port={port} --loglevel=error"
    broker = helics.helicsCreateBroker("zmq", "", options)
    command = [sys.executable, "-m", __name__, *map(str, (port, size, hops))]
    federates = [subprocess.Popen([*command, str(n)], cwd=ROOT, stdout=subprocess.PIPE) for n in range(size)]
    try:
        results = [federate.communicate(timeout=300)[0].split() for federate in federates]
    finally:
        for federate in federates:
            federate.kill()
        broker.disconnect()
    return sum(int(result[-2]) for result in results) / max(float(result[-1]) for result in results)


def _federate(port: int, size: int, hops: int, number: int) -> None:
    helics = import_module("helics")
    info = helics.helicsCreateFederateInfo()
    info.core_type = "zmq"
    info.core_init = f"-f 1 --broker_address=127.0.0.1 --broker_port={port} --local_interface=127.0.0.1"
    helics.helicsFederateInfoSetTimeProperty(info, helics.HELICS_PROPERTY_TIME_PERIOD, 1)
    federate = helics.helicsCreateMessageFederate(f"f{number}", info)
    endpoint, onward = federate.register_global_endpoint(f"e{number}"), f"e{(number + 1) % size}"
    federate.enter_executing_mode()
    start, heard, now = perf_counter(), 0, 0.0
    if number == 0:
        endpoint.send_data(b"token", onward)
    while now < hops:
        now = federate.request_time(hops)
        while endpoint.has_message():
            endpoint.send_data(endpoint.get_message().raw_data, onward)
            heard += 1
    print(heard, perf_counter() - start)
    federate.disconnect()


if __name__ == "__main__":
    _federate(*map(int, sys.argv[1:]))
