"""A run with no I/O: everything that both engines have in common."""

from blockpost.orchestrator.simulation.records import Change, Outcome, Round, Sink
from blockpost.orchestrator.simulation.simulation import Simulation

__all__ = ["Change", "Outcome", "Round", "Simulation", "Sink"]
