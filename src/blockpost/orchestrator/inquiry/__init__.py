"""The inquiry of 1920 § IV: who is at fault, from the registers alone.

`carnets` reads them. `matching` ticks off each line against the neighbour's, `tampering` explains the
lines that do not tick, and `working` goes through each section's exchanges for a breach of the block.
"""

from blockpost.orchestrator.inquiry.findings import Finding, Inquiry
from blockpost.orchestrator.inquiry.hearing import inquire

__all__ = ["Finding", "Inquiry", "inquire"]
