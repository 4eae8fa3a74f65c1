"""What Belgian interlocked single-line block adds to a scenario."""

import re
from collections.abc import Iterator

from blockpost.line.catalogue import sncb_telephone
from blockpost.line.catalogue.base import FaultKind, Problem, Target
from blockpost.line.layout import Layout
from blockpost.line.scenario.schema import Fault, Settings

Rhythm = tuple[int, ...]

FIELDS = ("R", "T", "D", "C")
LOCKS = (*(f"405.{number}" for number in range(1, 9)), "413", "403.4")
"""The interlocks, by article."""

CODES = {
    "A": "2-2",
    "B": "2-4",
    "X": "5",
    "Y": "2-5",
    "C": "2",
    "Cz": "1",
    "D": "3",
    "Dz": "1-1",
    "E": "4-4",
    "Ez": "4-1",
}
"""Groups of strokes. Only the three of D are the rulebook's (art. 420 c)."""

_SYSTEMS = ("sncb-single",)
_RHYTHM = re.compile(r"(10|[1-9])(-(10|[1-9])){0,19}")

KINDS = (
    FaultKind(
        "field",
        "device",
        ("post", "toward", "field", "mode"),
        "a field is stuck, or moves of itself",
        modes=("stuck", "spurious"),
        systems=_SYSTEMS,
    ),
    FaultKind(
        "lever-lock",
        "device",
        ("post", "toward", "mode"),
        "the one-opening lock of the block signal holds its lever, or fails to",
        modes=("stuck", "loose"),
        systems=_SYSTEMS,
    ),
    FaultKind(
        "interlock",
        "device",
        ("post", "toward", "part"),
        "one interlock of the block instrument is missing",
        systems=_SYSTEMS,
    ),
)

MOVES = {
    **sncb_telephone.MOVES,
    "ring": "give announcement `code` on the bell or taster, or ring the strokes in `text`, such as 2-2",
    "release": "press plunger T and turn the crank, `number` alternations if not the whole series",
    "block-receiver": "press plunger R, which takes T with it, and turn the crank",
    "disarm": "press plunger D and turn the crank",
    "block-control": "press plunger C and turn the crank",
    "swing-lever": "open and close the block signal in one movement, too fast for any train",
    "give-order": "hand `train` a written order to pass the block signal at stop",
    "immobilise": "put the immobilising device on the block signal's lever",
    "free-lever": "take the immobilising device off",
    "unseal": "break the seal of `part`: R, T, D, C or lever",
    "by-hand": "turn the unsealed field `part` to colour `code`, or unlock the lever",
    "try-instrument": "try the fields and the block circuit",
    "set-clock": "have the station master set the post's clock right",
}

ARTICLES = {
    "1920 II": sncb_telephone.ARTICLES["1920 II"],
    "1920 VI": sncb_telephone.ARTICLES["1920 VI"],
    "1920 VII": sncb_telephone.ARTICLES["1920 VII"],
    "RGS-II 406": "a signal closed before its train has passed",
    "RGS-II 411": "clocks that differ by more than a minute",
    "RGS-II 413": "a request refused because the section is ours, and a wrong train number",
    "RGS-II 415": "a train is out only when its last vehicle is",
    "RGS-II 418": "the fall back to telephone block, and the return",
    "RGS-II 419a": "a release that nobody asked for",
    "RGS-II 419b": "the receiver stays red",
    "RGS-II 419c": "the receiver stays white",
    "RGS-II 420a": "the transmitter stays white when a release is sent",
    "RGS-II 420b": "the transmitter stays white when the receiver is blocked",
    "RGS-II 420c": "the transmitter stays red",
    "RGS-II 421a": "the control field stays white",
    "RGS-II 421b": "the control field stays red",
    "RGS-II 422a": "the trigger stays white",
    "RGS-II 422b": "the trigger stays red",
    "RGS-II 423": "a dead bell or telephone, or a deranged lever lock",
}


def rhythm(text: str) -> Rhythm:
    """The groups of strokes in a text such as "2-2", or none if it is no such text."""
    return tuple(map(int, text.split("-"))) if _RHYTHM.fullmatch(text) else ()


def codes(settings: Settings) -> dict[str, Rhythm]:
    return {code: rhythm(settings.codes.get(code, text)) for code, text in CODES.items()}


def targets(layout: Layout) -> Iterator[Target]:
    for (post, toward), link in layout.links.items():
        if link.system.name in _SYSTEMS:
            for field in FIELDS:
                for mode in ("stuck", "spurious"):
                    yield Target(Fault(kind="field", at=0, post=post, toward=toward, field=field, mode=mode))
            for mode in ("stuck", "loose"):
                yield Target(Fault(kind="lever-lock", at=0, post=post, toward=toward, mode=mode))
            for lock in LOCKS:
                yield Target(Fault(kind="interlock", at=0, post=post, toward=toward, part=lock), False)


def problems(layout: Layout) -> Iterator[Problem]:
    table = codes(layout.settings)
    for code, text in layout.settings.codes.items():
        path = ("settings", "codes", code)
        if code not in CODES:
            yield Problem(path, f'there is no bell code "{code}". The codes are {", ".join(CODES)}.')
        elif not table[code]:
            yield Problem(path, f'"{text}" is not a rhythm. Write groups of 1 to 10 strokes, such as "2-2".')
        else:
            clashes = (other for other in table if other != code and _clash(table, code, other))
            if other := next(clashes, ""):
                yield Problem(path, f"{code} could be taken for {other}. Give it other strokes.")


def _clash(table: dict[str, Rhythm], one: str, other: str) -> bool:
    """A is followed by the train's number, so no other code may begin as it does."""
    length = len(table["A"]) if "A" in (one, other) else None
    return bool(table[other]) and table[one][:length] == table[other][:length]
