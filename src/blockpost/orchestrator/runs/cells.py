"""CSV that a spreadsheet reads as text.

A cell that could start a formula gets a leading apostrophe. So does one that starts with an
apostrophe, which makes the change reversible: `restore` takes exactly one off.
"""

import re
from collections.abc import Collection

_ACTIVE = re.compile(r"\s*[=+\-@＝＋－＠]|['\t\r\n]")
_NOT_PLAIN = re.compile(r"""["'=+\-@＝＋－＠\t\r\n;]""")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def inert(text: str) -> str:
    return "'" + text if _ACTIVE.match(text) else text


def restore(text: str) -> str:
    return text[1:] if text.startswith("'") and _ACTIVE.match(text, 1) else text


def line(values: Collection[str]) -> str:
    """One CSV record, with its line end."""
    joined = ",".join(values)
    if joined.count(",") >= len(values) or _NOT_PLAIN.search(joined):
        joined = ",".join(_quoted(inert(value)) for value in values)
    return joined + "\n"


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
