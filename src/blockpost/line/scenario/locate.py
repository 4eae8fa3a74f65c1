"""Where things are in a TOML text, which `tomllib` does not say. Used only to report a problem."""

import re
import tomllib

from blockpost.line.scenario.convert import KeyPath
from blockpost.line.suggest import quote

_TOKEN = re.compile(
    r"""\#[^\n]* | \"\"\"(?:\\.|[^\\])*?\"{3,5} | '''.*?'{3,5} | "(?:\\.|[^"\\])*" | '[^']*'
    | [\[\]{}=,.\n] | [^\s\[\]{}=,.\#"']+""",
    re.VERBOSE | re.DOTALL,
)


class Lines:
    """The line of every table, key and list item of a valid TOML text."""

    def __init__(self, text: str) -> None:
        self._tokens: list[tuple[str, int]] = []
        line = 1
        for token in _TOKEN.findall(text + "\n"):
            if token[0] != "#":
                self._tokens.append((token, line))
            line += token.count("\n")
        self._tokens.reverse()
        self._lines: dict[KeyPath, int] = {}
        self._last: dict[KeyPath, int] = {}
        table: KeyPath = ()
        while self._skip("\n"):
            if self._peek() == "[":
                table = self._header()
            else:
                self._pair(table)

    def of(self, path: KeyPath) -> int:
        """The line of this path, or of the nearest thing around it."""
        while path and path not in self._lines:
            path = path[:-1]
        return self._lines.get(path, 1)

    def _peek(self) -> str:
        return self._tokens[-1][0] if self._tokens else ""

    def _skip(self, *tokens: str) -> bool:
        while self._peek() in tokens:
            self._tokens.pop()
        return bool(self._tokens)

    def _key(self, path: KeyPath) -> KeyPath:
        """Reads a dotted key. A name of an array of tables leads to its latest table."""
        while self._peek() not in ("=", "]", ""):
            token, line = self._tokens.pop()
            if token != ".":
                path = (*path, self._last[path]) if path in self._last else path
                path = (*path, token.strip("\"'"))
                self._lines.setdefault(path, line)
        return path

    def _header(self) -> KeyPath:
        line = self._tokens.pop()[1]
        array = self._peek() == "["
        self._skip("[")
        path = self._key(())
        self._skip("]")
        if array:
            self._last[path] = self._last.get(path, -1) + 1
            path = (*path, self._last[path])
        self._lines[path] = line
        return path

    def _pair(self, table: KeyPath) -> None:
        path = self._key(table)
        self._tokens.pop()
        self._value(path)

    def _value(self, path: KeyPath) -> None:
        token, line = self._tokens.pop()
        self._lines.setdefault(path, line)
        if token not in ("[", "{"):
            while self._peek() not in (",", "]", "}", "\n", ""):
                self._tokens.pop()
            return
        index = 0
        while self._skip(",", "\n") and self._peek() not in ("]", "}"):
            if token == "[":
                self._value((*path, index))
            else:
                self._pair(path)
            index += 1
        self._tokens.pop()


_HINTS = (
    (r"^```", "Remove this line, which came with the text when it was copied."),
    (r'^[^"]*[\xa0\u2000-\u200b\u202f\ufeff]', "It has a no-break or invisible space. Type a plain one."),
    (r"[“”„«»‘’]", "Use straight quotes (\"), not a word processor's."),
    (r"=\s*-?\d+,\d", "Write a decimal point, not a comma."),
    (r"=\s*\d+\s*[:h]\s*\d", 'Put the time in quotes, like "06:05".'),
    (r"=\s*(True|False|TRUE|FALSE|yes|no)\b", "Write true or false, in small letters."),
    (r'^[^"]*("[^"]*"[^"]*)*"[^"]*$', "A closing quote is missing."),
    (r'"[^"]*\\', "Write / in a path, or put the text in single quotes."),
    (r"=\s*(?!true|false)([^\W\d]|0\d|\d+[^\W\d])", "Put text in double quotes."),
    (r"^\s*[\w-]+\s*:", "Write key = value, with an equals sign."),
    (r"^[^=\[]*[,;\t].*[,;\t]", 'This looks like a table. Name it in a scenario: timetable = "trains.csv".'),
)


def syntax_error(error: tomllib.TOMLDecodeError, text: str) -> tuple[int, str]:
    """The line of a mistake in TOML, and what to say about it."""
    cause, _, place = str(error).partition(" (at ")
    lines = text.rstrip("\n").split("\n")
    number = re.match(r"line (\d+)", place)
    line = min(int(number[1]), len(lines)) if number else len(lines)
    source = lines[line - 1].strip(" \t\r")
    if cause.startswith("Cannot"):
        hint = "It is given twice. Remove one, or add the [[header]] that is missing above it."
    else:
        hints = (hint for pattern, hint in _HINTS if re.search(pattern, source[:200]))
        hint = next(hints, "Look for a missing quote, comma or bracket, here or just above.")
    return line, f"{quote(source)} is not valid TOML ({cause[:1].lower()}{cause[1:]}). {hint}"
