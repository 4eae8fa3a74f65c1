"""gRPC as posts and the orchestrator both use it: options, identities, kits and message conversion."""

import os

# gRPC's own log tells the terminal of every closed connection. What matters of that, we say ourselves.
os.environ.setdefault("GRPC_VERBOSITY", "NONE")

PROTOCOL = 1
OUR_SOFTWARE = "blockpost/"
"""How our own posts name themselves, before their version."""

WORK = "/blockpost.v1.ControlService/Work"
CARRY = "/blockpost.v1.WireService/Carry"
OBSERVE = "/blockpost.v1.InspectionService/Observe"
GATHER = "/blockpost.v1.InspectionService/Gather"
CONVERSE = "/blockpost.v1.InspectionService/Converse"
KEEP = "/blockpost.v1.KeeperService/Keep"

JOURNAL_FILE = "journal.sqlite"
LOG_FILE = "log.jsonl"
