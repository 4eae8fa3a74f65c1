"""Blockpost: railway block working, one process per post.

The command line, the file formats, the `.proto` contract and the pytest fixture are the public
interface. Every module under `line`, `post` and `orchestrator` is internal.
"""

__version__ = "0.1.0"
