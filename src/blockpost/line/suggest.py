"""The second half of an error message: what the writer probably meant."""

import re
import unicodedata
from collections.abc import Iterable

_LISTED = 12
_STROKED = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "œ": "oe", "æ": "ae", "º": " "})


def fold(text: str) -> str:
    """A name without its case, accents, punctuation or extra spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_STROKED))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare))


def quote(text: object) -> str:
    """A user's text in a message: short, and unable to work the terminal."""
    shown = str(text)
    shown = shown if len(shown) <= 70 else shown[:67] + "..."
    return '"' + "".join(c if c.isprintable() else repr(c)[1:-1] for c in shown) + '"'


def nearest(word: str, known: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    folded = {fold(each): each for each in known}
    matches = get_close_matches(fold(word[:200]), folded, n=1, cutoff=0.6)
    return folded[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence, with a space before it, that offers the nearest choice or lists them."""
    choices = list(dict.fromkeys(known))
    if (match := nearest(word, choices)) is not None:
        return f" Did you mean {quote(match)}?"
    return f" Choose from {listed(choices)}." if choices else ""


def listed(names: Iterable[str], most: int = _LISTED) -> str:
    every = list(names)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(map(quote, every[:most])) + more


def place_key(name: str) -> str:
    """What the spellings of one place have in common: "St-Just" and "Saint Just" give the same."""
    return "".join(
        {"saint": "st", "sainte": "ste", "sint": "st"}.get(word, word) for word in fold(name).split()
    )
