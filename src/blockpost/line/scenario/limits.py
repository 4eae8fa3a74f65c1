"""The most that a scenario may hold. `docs/scenario.md` states the same figures."""

from blockpost.line.clock import DAY

FILE_BYTES = 16 * 2**20
COUNTS = {"post": 10_000, "section": 20_000, "train": 50_000, "fault": 10_000, "action": 100_000}
DAYS = 366
TIME_MS = DAYS * DAY
ID_CHARS = 64
TEXT_CHARS = 20_000
TRACKS = 32
SECTION_KM = 1_000
OPEN_LINE_M = 50
"""The least distance from one post's block signal to the next post's first signal."""
