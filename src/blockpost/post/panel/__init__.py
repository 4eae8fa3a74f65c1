"""A post's web panel. It shows what the signaller could know, and passes his moves to the desk.

A move goes up to the orchestrator, which stamps it with the simulated time and records it, and comes
back in an ordinary step. So a person's post is journalled and replayed like any other.
"""

from blockpost.post.panel.panel import serve

__all__ = ["serve"]
