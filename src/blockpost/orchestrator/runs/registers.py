"""Streams the posts' register lines to `registers/<post>/<register>.csv`."""

from pathlib import Path

from blockpost.line.errors import CannotRun
from blockpost.line.events import Entry
from blockpost.orchestrator.runs import cells

_PENDING_MAX = 4_000


class Registers:
    """Lines are gathered and appended in batches, so that a long line needs no file kept open per post."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._columns: dict[tuple[str, str], tuple[str, ...]] = {}
        self._pending: dict[tuple[str, str], list[str]] = {}
        self._count = 0

    def add(self, entries: list[Entry]) -> None:
        for entry in entries:
            key, row = (entry.post, entry.register), entry.row
            columns = self._columns.get(key) or self._open(key, tuple(row))
            values = row.values() if tuple(row) == columns else [row.get(name, "") for name in columns]
            self._pending[key].append(cells.line(values))
        self._count += len(entries)
        if self._count >= _PENDING_MAX:
            self.flush()

    def _open(self, key: tuple[str, str], columns: tuple[str, ...]) -> tuple[str, ...]:
        # A post may be somebody else's program, and its register's name becomes a file's.
        if not all(name.replace("-", "").replace("_", "").isalnum() and len(name) < 200 for name in key):
            raise CannotRun(
                f'post {key[0]} wrote to a register named "{key[1]}"; a name is letters, digits, - and _'
            )
        (self._folder / key[0]).mkdir(parents=True, exist_ok=True)
        self._columns[key] = columns
        self._pending[key] = [cells.line(columns)]
        return columns

    def flush(self) -> None:
        for (post, register), lines in self._pending.items():
            if lines:
                with (self._folder / post / f"{register}.csv").open("ab") as file:
                    file.write("".join(lines).encode())
                lines.clear()
        self._count = 0
