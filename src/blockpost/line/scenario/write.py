"""A scenario as a file that reads back exactly, with defaults left out."""

import re
from collections.abc import Iterator
from typing import Any

import tomli_w
from msgspec import NODEFAULT
from msgspec import inspect as mi

from blockpost.line.scenario.base import Table
from blockpost.line.scenario.convert import shape, unit_of
from blockpost.line.scenario.schema import Scenario, Section
from blockpost.line.scenario.times import format_clock, format_duration

_WIDTH = 100
_ALWAYS = {(Scenario, "format"), (Section, "system")}
_TIMES = {"clock": format_clock, "duration": format_duration}


def dumps(scenario: Scenario) -> str:
    return "\n".join(_block(scenario, "")) + "\n"


def _block(table: Table, prefix: str) -> Iterator[str]:
    """A table's own keys, then the tables in it. Below the top level, lists of tables are inline."""
    below: list[tuple[str, str, Table]] = []
    for key, value, kind in _given(table):
        name = prefix + key
        if isinstance(value, Table):
            below.append((f"[{name}]", name, value))
        elif not prefix and isinstance(value, tuple) and value and isinstance(value[0], Table):
            below += [(f"[[{name}]]", name, item) for item in value]
        else:
            yield _line(key, value, kind)
    for header, name, inner in below:
        yield from ("", header, *_block(inner, name + "."))


def _given(table: Table) -> Iterator[tuple[str, Any, mi.Type]]:
    for field in shape(type(table)).fields:
        value = getattr(table, field.name)
        default = field.default if field.default_factory is NODEFAULT else field.default_factory()
        if value is not None and (value != default or (type(table), field.name) in _ALWAYS):
            yield field.encode_name, value, _present(field.type)


def _present(kind: mi.Type) -> mi.Type:
    """The type of an optional value that is there."""
    if isinstance(kind, mi.Metadata) and unit_of(kind) not in _TIMES:
        return _present(kind.type)
    if isinstance(kind, mi.UnionType):
        return _present(next(member for member in kind.types if not isinstance(member, mi.NoneType)))
    return kind


def _line(key: str, value: Any, kind: mi.Type) -> str:
    if isinstance(value, str) and "\n" in value and "\r" not in value:
        return tomli_w.dumps({key: value}, multiline_strings=True)[:-1]
    if not isinstance(value, tuple | list):
        return f"{key} = {_inline(value, kind)}"
    items = _items(value, kind)
    line = f"{key} = [{', '.join(items)}]"
    return line if len(line) <= _WIDTH else "\n".join((f"{key} = [", *(f"  {item}," for item in items), "]"))


def _items(values: Any, kind: mi.Type) -> list[str]:
    if isinstance(kind, mi.TupleType):
        return [_inline(item, _present(each)) for item, each in zip(values, kind.item_types, strict=True)]
    each = _present(kind.item_type) if isinstance(kind, mi.CollectionType) else kind
    return [_inline(item, each) for item in values]


def _inline(value: Any, kind: mi.Type) -> str:
    if isinstance(value, tuple | list):
        return f"[{', '.join(_items(value, kind))}]"
    if isinstance(value, Table):
        return _braces([f"{key} = {_inline(item, each)}" for key, item, each in _given(value)])
    if isinstance(value, dict):
        each = _present(kind.value_type) if isinstance(kind, mi.DictType) else kind
        return _braces([f"{_key(str(key))} = {_inline(item, each)}" for key, item in value.items()])
    if unit_of(kind) in _TIMES:
        value = _TIMES[unit_of(kind)](value)
    elif isinstance(kind, mi.FloatType) and value == int(value):
        value = int(value)
    return tomli_w.dumps({"k": value}).removeprefix("k = ")[:-1]


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z_][A-Za-z0-9_-]*", key) else _inline(key, mi.StrType())


def _braces(pairs: list[str]) -> str:
    return "{ " + ", ".join(pairs) + " }" if pairs else "{}"
