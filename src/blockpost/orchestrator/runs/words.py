"""Short English for times, faults and messages, shared by the terminal and the pages."""

import re

from blockpost.line.clock import SECOND, hhmmss
from blockpost.line.scenario.schema import Fault, Move, Scenario

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Text with nothing that a terminal would obey or XML refuse."""
    return _CONTROLS.sub("\ufffd", text)


def duration(ms: float) -> str:
    minutes, seconds = divmod(round(abs(ms) / SECOND), 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return f"{hours} h {minutes:02} min"
    if minutes:
        return f"{minutes} min {seconds:02} s" if seconds else f"{minutes} min"
    return f"{seconds} s"


def lateness(ms: int) -> str:
    """Within a minute of the booked time is on time."""
    return "on time" if abs(ms) < 60 * SECOND else f"{duration(ms)} {'late' if ms > 0 else 'early'}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def fault_place(fault: Fault) -> str:
    if fault.section:
        return ("→" if fault.one_way else "–").join(fault.section)
    post = fault.post + (fault.toward and f"→{fault.toward}")
    return " ".join(filter(None, (post, fault.train and f"train {fault.train}")))


def fault_text(fault: Fault) -> str:
    """Such as "telephone A–B", or "field A→B (R stuck)"."""
    details = " ".join(filter(None, (fault.mistake, fault.field, fault.part, fault.mode)))
    return f"{fault.kind} {fault_place(fault)}" + (details and f" ({details})")


def period(at: int, until: int | None) -> str:
    return f"from {hhmmss(at)}" + (", never mended" if until is None else f" to {hhmmss(until)}")


def contents(scenario: Scenario) -> str:
    tables = {
        "post": scenario.posts,
        "section": scenario.sections,
        "train": scenario.trains,
        "fault": scenario.faults,
        "action": scenario.actions,
    }
    return ", ".join(count(len(rows), noun) for noun, rows in tables.items() if rows or noun == "train")


def move_text(move: Move) -> str:
    """Such as "say B 102 → A"."""
    words = (move.do, move.code, move.part, move.train, move.toward and f"→ {move.toward}")
    return " ".join(filter(None, words))
