"""Our structs to protobuf messages, and back.

A struct and its message have the same name and the same fields, but that the message's may end in a
unit. So each conversion is worked out from the two definitions, once, on first use.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, get_args

import msgspec
from google.protobuf.message import Message as Proto

from blockpost.line.events import Event
from blockpost.line.generated import control_pb2, event_pb2, input_pb2, wire_pb2
from blockpost.line.inputs import Input, Reply
from blockpost.line.messages import Message, Sent
from blockpost.line.scenario.schema import Fault, Move, Stop, Train

Fields = dict[str, Any]
"""A message as the keyword arguments of its constructor."""

Convert = Callable[[Any], Any]

_UNITS = ("", "_ms", "_kmh", "_m")
_STRUCTS: dict[str, type[msgspec.Struct]] = {
    cls.__name__: cls
    for cls in (*get_args(Event), *get_args(Input), *get_args(Message), Sent, Fault, Move, Stop, Train)
}
_DESCRIPTORS: dict[str, Any] = {
    name: descriptor
    for module in (wire_pb2, input_pb2, event_pb2, control_pb2)
    for name, descriptor in module.DESCRIPTOR.message_types_by_name.items()
}
_KINDS: dict[type, str] = {
    _STRUCTS[field.message_type.name]: field.name
    for union in ("Message", "Input", "Event")
    for field in _DESCRIPTORS[union].fields
    if field.message_type.name in _STRUCTS
}
_EVENTS = frozenset(get_args(Event))


class Malformed(ValueError):
    """A message that parses, but is not one that the protocol allows."""


def pack(item: Any) -> Fields:
    """A wire message, an input or a post's event, as a `Message`, an `Input` or an `Event`."""
    return {_KINDS[type(item)]: fields_of(item)}


def unpack(union: Proto, *leading: Any) -> Any:
    """The reverse of `pack`. An event is given its time and its post."""
    kind = union.WhichOneof("kind")
    if kind is None:
        raise Malformed(f"an empty {union.DESCRIPTOR.name}, or one of an unknown kind")
    return struct_of(getattr(union, kind), *leading)


def fields_of(item: Any) -> Fields:
    fields = {}
    for attribute, name, optional, convert in _packing(type(item).__name__):
        value = getattr(item, attribute)
        if value or (optional and value is not None):
            fields[name] = convert(value) if convert else value
    return fields


def struct_of(proto: Proto, *leading: Any) -> Any:
    cls, plan = _unpacking(proto.DESCRIPTOR.name)
    fields = {}
    for attribute, name, optional, convert in plan:
        if not optional or proto.HasField(name):
            value = getattr(proto, name)
            fields[attribute] = convert(value) if convert else value
    return cls(*leading, **fields)


def pack_reply(reply: Reply, missed: Sequence[input_pb2.Due] = (), complaints: Sequence[str] = ()) -> Fields:
    return {
        "events": [pack(event) for event in reply.events],
        "sent": [fields_of(sent) for sent in reply.sent],
        "wake_ms": reply.wake,
        "missed": missed,
        "complaints": complaints,
    }


def unpack_reply(stepped: control_pb2.Stepped, t: int, post: str) -> Reply:
    return Reply(
        [unpack(event, t) if event.HasField("hit") else unpack(event, t, post) for event in stepped.events],
        [struct_of(sent) for sent in stepped.sent],
        stepped.wake_ms if stepped.HasField("wake_ms") else None,
        tuple([(due.sender, due.sequence) for due in stepped.missed]),
    )


def _pairs(cls: type[msgspec.Struct]) -> list[tuple[str, Any]]:
    """Each of a struct's attributes with its protobuf field."""
    known = _DESCRIPTORS[cls.__name__].fields_by_name
    pairs = []
    for attribute, name in zip(cls.__struct_fields__, cls.__struct_encode_fields__, strict=True):
        if cls in _EVENTS and attribute in ("t", "post"):
            continue
        found = [known[name + unit] for unit in _UNITS if name + unit in known]
        if not found:
            raise TypeError(f"{cls.__name__}.{attribute} is not in the .proto files")
        pairs.append((attribute, found[0]))
    return pairs


Plan = tuple[tuple[str, str, bool, Convert | None], ...]


def _plan(cls: type[msgspec.Struct], converter: Callable[[Any], Convert | None]) -> Plan:
    return tuple(
        (attribute, field.name, field.has_presence and field.message_type is None, converter(field))
        for attribute, field in _pairs(cls)
    )


@cache
def _packing(name: str) -> Plan:
    return _plan(_STRUCTS[name], _packer)


@cache
def _unpacking(name: str) -> tuple[type[msgspec.Struct], Plan]:
    cls = _STRUCTS[name]
    return cls, _plan(cls, _unpacker)


def _packer(field: Any) -> Convert | None:
    if field.enum_type is not None:
        return {word: number for number, word in _words(field.enum_type).items()}.__getitem__
    if field.message_type is None:
        return None
    if field.message_type.name == "Cell":
        return lambda row: [{"column": column, "text": text} for column, text in row.items()]
    if field.message_type.name == "Message":
        return pack
    return (lambda items: [fields_of(item) for item in items]) if field.is_repeated else fields_of


def _unpacker(field: Any) -> Convert | None:
    if field.enum_type is not None:
        return _word_reader(field.enum_type)
    if field.name == "section":
        return lambda posts: tuple(posts) or None
    if field.message_type is None:
        return tuple if field.is_repeated else None
    if field.message_type.name == "Cell":
        return lambda row: {cell.column: cell.text for cell in row}
    if field.message_type.name == "Message":
        return unpack
    return (lambda items: tuple(struct_of(item) for item in items)) if field.is_repeated else struct_of


def _words(enum: Any) -> dict[int, str]:
    """The word that our structs use for each value: REGIME_NAME_TIME_INTERVAL is "time-interval"."""
    prefix = enum.values[0].name.removesuffix("UNSPECIFIED")
    names = {value.number: value.name.removeprefix(prefix) for value in enum.values if value.number}
    if enum.name == "BulletinType":
        return names
    dash = "_" if enum.name == "Seen" else "-"
    return {number: name.lower().replace("_", dash) for number, name in names.items()}


def _word_reader(enum: Any) -> Convert:
    words = _words(enum)

    def read(number: int) -> str:
        if number not in words:
            raise Malformed(f"{number} is not a value of {enum.name}")
        return words[number]

    return read
