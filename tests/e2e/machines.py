"""Programs in the background, and machines for them made of network namespaces."""

import json
import os
import re
import secrets
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from tests.commandline import blockpost, saved
from tests.support import line, train

BLOCKPOST = (sys.executable, "-m", "blockpost")
PATIENCE_S = 180
NETWORK = "192.0.2"
"""Kept for documentation, and here reached only from inside the namespaces."""


def need(*programs, root=False):
    if root and os.geteuid():
        pytest.skip("this needs root")
    for program in programs:
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")


def unique_name():
    return f"blockpost-test-{secrets.token_hex(4)}"


def call(*command, **keys):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False, **keys)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def until(holds, why=lambda: ""):
    deadline = time.monotonic() + PATIENCE_S
    while not (found := holds()):
        assert time.monotonic() < deadline, why()
        time.sleep(0.05)
    return found


def four_posts(*items, trains=4, **keys):
    timetable = [train(str(2 * n + 2), "A", "D", f"06:{4 * n:02}") for n in range(trains)]
    return line("sncf-manual", "AbcD", *timetable, *items, km=2, **keys)


def deployed(scenario, folder, target, *flags):
    result = blockpost(
        "deploy", saved(scenario, folder), "--target", target, "--out", folder / "kits", *flags
    )
    assert result.status == 0, result.err
    return folder / "kits"


def trace(folder, kind, **fields):
    events = map(json.loads, (folder / "trace.jsonl").read_text("utf-8").splitlines())
    return [event for event in events if {"kind": kind, **fields}.items() <= event.items()]


class Program:
    def __init__(self, process, log):
        self.process, self._log = process, log

    @property
    def said(self):
        return self._log.read_text("utf-8", errors="replace")

    def says(self, pattern):
        def found():
            ended = self.process.poll() is not None
            match = re.search(pattern, self.said)
            assert match or not ended, f"it ended without saying {pattern!r}:\n{self.said}"
            return match

        return until(found, lambda: self.said)

    def status(self):
        until(lambda: self.process.poll() is not None, lambda: self.said)
        return self.process.returncode


@contextmanager
def running(command, log, **keys):
    """A program that is ended, with its process group, when the block is left."""
    with log.open("wb") as output:
        streams = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
        process = subprocess.Popen(list(map(str, command)), process_group=0, **streams, **keys)
    with process:
        try:
            yield Program(process, log)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


class Machines(ExitStack):
    """Each host is a namespace with one address, on a switch that leads nowhere else."""

    def __init__(self, folder):
        super().__init__()
        self._folder, self._name = folder, unique_name()
        self.addresses = {}

    def build(self, hosts):
        self.addresses = {host: f"{NETWORK}.{number}" for number, host in enumerate(hosts, 1)}
        switch = self._add("switch")
        _ip(switch, "link add switch type bridge", "link set switch up")
        for host, address in self.addresses.items():
            namespace = self._add(host)
            cable = f"link add {host} type veth peer name eth0 netns {namespace}"
            _ip(switch, cable, f"link set {host} master switch up")
            _ip(namespace, f"address add {address}/24 dev eth0", "link set eth0 up", "link set lo up")
            self._teach_names(namespace)

    def start(self, host, *arguments):
        """`blockpost` with these arguments."""
        command = self.inside(host, *BLOCKPOST, *arguments)
        return self.enter_context(running(command, self._folder / f"{host}.log", cwd=self._folder))

    def inside(self, host, *command):
        return ("ip", "netns", "exec", f"{self._name}-{host}", *command)

    def cut(self, host, other):
        address = self.addresses[other]
        rules = f"""table ip cut {{
            chain input {{ type filter hook input priority 0; ip saddr {address} drop; }}
            chain output {{ type filter hook output priority 0; ip daddr {address} drop; }}
        }}"""
        call(*self.inside(host, "nft", "--file", "-"), input=rules + "\n")

    def mend(self, host):
        call(*self.inside(host, "nft", "delete", "table", "ip", "cut"))

    def _add(self, host):
        namespace = f"{self._name}-{host}"
        call("ip", "netns", "add", namespace)
        self.callback(call, "ip", "netns", "delete", namespace)
        return namespace

    def _teach_names(self, namespace):
        """`ip netns exec` puts these files in place of those in /etc."""
        folder = Path("/etc/netns", namespace)
        folder.mkdir(parents=True)
        self.callback(shutil.rmtree, folder)
        names = {"localhost": "127.0.0.1", **self.addresses}
        (folder / "hosts").write_text("".join(f"{address} {host}\n" for host, address in names.items()))
        (folder / "resolv.conf").write_text("nameserver 127.0.0.1\n")


def _ip(namespace, *commands):
    call("ip", "-netns", namespace, "-batch", "-", input="".join(f"{each}\n" for each in commands))
