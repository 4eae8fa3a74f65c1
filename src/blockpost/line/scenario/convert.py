"""From TOML's values to the schema's, by the schema's annotations, noting everything that is wrong."""

import datetime
import math
import re
from functools import cache
from typing import Any, TypeVar, cast

from msgspec import inspect as mi

from blockpost.line.catalogue.base import Problem
from blockpost.line.errors import BadInput
from blockpost.line.scenario import limits
from blockpost.line.scenario.base import Table
from blockpost.line.scenario.times import parse_clock, parse_duration
from blockpost.line.suggest import listed, nearest, quote, suggest
from blockpost.line.tabular.numbers import parse_number

KeyPath = tuple[str | int, ...]
T = TypeVar("T", bound=Table)

_NATIVE: dict[type[mi.Type], type] = {
    mi.StrType: str,
    mi.IntType: int,
    mi.FloatType: float,
    mi.BoolType: bool,
}
_OTHER_WORDS = {
    "departure": "depart",
    "origin": "from",
    "destination": "to",
    "type": "kind",
    "time": "at",
    "number": "id",
    "pk": "km",
    "start": "at",
    "end": "until",
    "station": "post",
    "title": "name",
}


@cache
def shape(table: type[Table]) -> mi.StructType:
    """The keys of a table, with their types, units, bounds and defaults."""
    return cast(mi.StructType, mi.type_info(table))


def unit_of(kind: mi.Type) -> str:
    return str((kind.extra or {}).get("unit", "")) if isinstance(kind, mi.Metadata) else ""


def convert(raw: object, table: type[T], path: KeyPath = ()) -> tuple[T | None, list[Problem]]:
    """The table that stands at `path` in a scenario, or else every problem in it."""
    reader = _Reader()
    value = reader.read(raw, shape(table), path)
    return (None if reader.problems else value), reader.problems


class _Reader:
    def __init__(self) -> None:
        self.problems: list[Problem] = []

    def read(self, raw: Any, kind: mi.Type, path: KeyPath) -> Any:
        try:
            return self._value(raw, kind, path)
        except BadInput as error:
            key = next((step for step in reversed(path) if isinstance(step, str)), "")
            self.problems.append(Problem(path, f"{quote(key)[1:-1]}: {error}"))
            return None

    def _value(self, raw: Any, kind: mi.Type, path: KeyPath) -> Any:
        match kind:
            case mi.Metadata():
                unit = unit_of(kind)
                if unit in ("clock", "duration"):
                    return _time(raw, unit, kind.type)
                return self._value(raw, kind.type, path)
            case mi.StructType():
                return self._table(raw, kind, path)
            case mi.UnionType():
                if raw is None and kind.includes_none:
                    return None
                return self._value(raw, _member(raw, kind), path)
            case mi.CollectionType() | mi.TupleType():
                return self._list(raw, kind, path)
            case mi.DictType():
                return {
                    self.read(key, kind.key_type, (*path, key)): self.read(
                        item, kind.value_type, (*path, key)
                    )
                    for key, item in _mapping(raw).items()
                }
        return _scalar(raw, kind)

    def _table(self, raw: Any, kind: mi.StructType, path: KeyPath) -> Any:
        fields = {field.encode_name: field for field in kind.fields}
        before, values, meant = len(self.problems), {}, set()
        for key, item in _mapping(raw).items():
            if key in fields:
                values[fields[key].name] = self.read(item, fields[key].type, (*path, key))
                continue
            keys = [*fields, "timetable"] if "format" in fields else list(fields)
            guess = _OTHER_WORDS[key] if _OTHER_WORDS.get(key) in fields else nearest(key, keys)
            meant.add(guess)
            text = f"{_title(path)} has no key {quote(key)}.{_advice(key, guess, keys, path)}"
            self.problems.append(Problem((*path, key), text))
        for key, field in fields.items():
            if field.required and key not in raw and key not in meant:
                self.problems.append(Problem(path, f"{_title(path)} needs {quote(key)}. Add {key} = ..."))
        if len(self.problems) > before:
            return None
        try:
            return kind.cls(**values)
        except ValueError as error:
            raise BadInput(str(error)) from None

    def _list(self, raw: Any, kind: mi.CollectionType | mi.TupleType, path: KeyPath) -> Any:
        if isinstance(raw, dict) and len(path) == 1:
            raise BadInput(f"there may be several, so each takes double brackets. Write [[{path[0]}]].")
        if not isinstance(raw, list):
            raise BadInput(f"{_shown(raw)} is not a list. Write it in brackets: [ ... ].")
        if isinstance(kind, mi.TupleType):
            kinds = kind.item_types
            _within(len(raw), len(kinds), len(kinds), "values")
        else:
            kinds = (kind.item_type,) * len(raw)
            _within(len(raw), kind.min_length, kind.max_length, "values")
        items = [self.read(item, kinds[index], (*path, index)) for index, item in enumerate(raw)]
        return items if isinstance(kind, mi.ListType) else tuple(items)


def _advice(key: str, guess: str | None, keys: list[str], path: KeyPath) -> str:
    if path and key in ("format", "seed", "date", "timetable", "briefing"):
        return " Move it to the top of the file, above the first table."
    return f" Did you mean {quote(guess)}?" if guess else f" Its keys are {listed(keys, 30)}."


def _title(path: KeyPath) -> str:
    """A table's name, as its header has it."""
    name = ".".join(step for step in path if isinstance(step, str))
    if not name:
        return "a scenario"
    return f"[[{name}]]" if isinstance(path[-1], int) else f"[{name}]"


def _shown(raw: Any) -> str:
    if raw is None:
        return "null"
    if isinstance(raw, dict | list):
        return "a table" if isinstance(raw, dict) else "a list"
    if isinstance(raw, int) and raw.bit_length() > 64:
        return "so large a number"
    return quote(raw) if isinstance(raw, str) else str(raw).lower()


def _mapping(raw: Any) -> dict[str, Any]:
    if not isinstance(raw, dict):
        raise BadInput(f"{_shown(raw)} is not a table. Write it like {{ key = value }}, or under a [header].")
    return raw


def _member(raw: Any, union: mi.UnionType) -> mi.Type:
    """The alternative that the value is written as, or else the first."""
    members = [member for member in union.types if not isinstance(member, mi.NoneType)]
    for member in members:
        bare = member.type if isinstance(member, mi.Metadata) else member
        native = list if isinstance(bare, mi.CollectionType | mi.TupleType) else _NATIVE.get(type(bare), dict)
        if type(raw) is native:
            return member
    return members[0]


def _time(raw: Any, unit: str, kind: mi.Type) -> int:
    text = raw.isoformat() if isinstance(raw, datetime.time) else raw if isinstance(raw, str) else _shown(raw)
    t = parse_clock(text) if unit == "clock" else parse_duration(text)
    if isinstance(kind, mi.IntType):
        if t < 0 and kind.ge == 0:
            raise BadInput(f"{quote(text)} cannot be negative. Leave out the sign.")
        _check_bounds(t, kind, " ms")
    return t


def _scalar(raw: Any, kind: mi.Type) -> Any:
    match kind:
        case mi.StrType():
            return _text(raw, kind)
        case mi.IntType() | mi.FloatType():
            return _number(raw, kind)
        case mi.BoolType() if not isinstance(raw, bool):
            raise BadInput(f"{_shown(raw)} is not true or false. Write one of them, without quotes.")
        case mi.LiteralType() if isinstance(raw, bool | float) or raw not in kind.values:
            word = _shown(raw).strip('"')
            raise BadInput(f"{_shown(raw)} is not known.{suggest(word, map(str, kind.values))}")
    return raw


def _text(raw: Any, kind: mi.StrType) -> str:
    whole = type(raw) is int and raw.bit_length() <= 64
    if not (whole or isinstance(raw, str | datetime.date | datetime.time)):
        raise BadInput(f"{_shown(raw)} is not text. Write it in double quotes.")
    text = str(raw)
    _within(len(text), kind.min_length, kind.max_length or limits.TEXT_CHARS, "characters")
    if not text.isascii() and re.search(r"[\ud800-\udfff]", text):
        raise BadInput(f"{quote(text)} holds half a character. Type it again.")
    if kind.pattern and not re.search(kind.pattern, text):
        raise BadInput(f"{quote(text)} does not have the form {kind.pattern}.")
    return text


def _number(raw: Any, kind: mi.IntType | mi.FloatType) -> float:
    number = parse_number(raw) if isinstance(raw, str) else raw
    if type(number) not in (int, float) or abs(number) >= 2**64 or math.isnan(number):
        raise BadInput(f"{_shown(raw)} cannot be used here. Write an ordinary number.")
    if isinstance(kind, mi.IntType) and number != int(number):
        raise BadInput(f"{number} is not a whole number. Did you mean {round(number)}?")
    _check_bounds(number, kind)
    return int(number) if isinstance(kind, mi.IntType) else float(number)


def _check_bounds(number: float, kind: mi.IntType | mi.FloatType, unit: str = "") -> None:
    if (
        (kind.ge is not None and number < kind.ge)
        or (kind.gt is not None and number <= kind.gt)
        or (kind.le is not None and number > kind.le)
        or (kind.lt is not None and number >= kind.lt)
    ):
        bounds = {"at least": kind.ge, "above": kind.gt, "at most": kind.le, "below": kind.lt}
        words = " and ".join(f"{word} {bound:,}{unit}" for word, bound in bounds.items() if bound is not None)
        raise BadInput(f"{number:g}{unit} is out of range. It must be {words}.")


def _within(count: int, least: int | None, most: int | None, what: str) -> None:
    if least is not None and count < least:
        raise BadInput(f"it takes {'' if least == most else 'at least '}{least:,} {what}, not {count:,}.")
    if most is not None and count > most:
        raise BadInput(f"it takes {'' if least == most else 'at most '}{most:,} {what}, not {count:,}.")
