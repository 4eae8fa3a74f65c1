import types
from typing import Annotated, Literal, Union, get_args, get_origin, get_type_hints

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockpost.line import events, inputs, messages
from blockpost.line.generated.event_pb2 import Event
from blockpost.line.generated.input_pb2 import Input
from blockpost.line.generated.wire_pb2 import Message
from blockpost.line.transport import codec

PLAIN = {str: st.text(max_size=5), int: st.integers(0, 2**40), bool: st.booleans(), float: st.floats(0, 999)}
FROM_POSTS = [getattr(events, field.message_type.name) for field in Event.DESCRIPTOR.fields]
CASES = [
    *((cls, Message) for cls in get_args(messages.Message)),
    *((cls, Input) for cls in get_args(inputs.Input) if cls is not inputs.Heard),
    *((cls, Event) for cls in FROM_POSTS),
]


def values(hint):
    origin, args = get_origin(hint), get_args(hint)
    if origin is Annotated:
        return values(args[0])
    if origin is Literal:
        return st.sampled_from(args)
    if origin in (Union, types.UnionType):
        return st.one_of(*map(values, args))
    if origin is tuple:
        return (
            st.lists(values(args[0]), max_size=2).map(tuple) if ... in args else st.tuples(*map(values, args))
        )
    if origin is dict:
        return st.dictionaries(*map(values, args), max_size=3)
    if hint is type(None):
        return st.none()
    if issubclass(hint, msgspec.Struct):
        hints = get_type_hints(hint)
        return st.builds(hint, **{name: values(hints[name]) for name in hint.__struct_fields__})
    return PLAIN[hint]


@pytest.mark.parametrize(("cls", "union"), CASES, ids=[cls.__name__ for cls, _ in CASES])
@settings(max_examples=15)
@given(data=st.data())
def test_every_field_crosses_the_wire(cls, union, data):
    item = data.draw(values(cls))
    leading = [getattr(item, name) for name in ("t", "post") if union is Event and hasattr(item, name)]

    received = union.FromString(union(**codec.pack(item)).SerializeToString())

    assert msgspec.json.encode(codec.unpack(received, *leading)) == msgspec.json.encode(item)


@pytest.mark.parametrize("message", [Input(), Input(sight={"train": "1"}), Input(sight={"what": 99})])
def test_an_empty_message_or_an_unknown_value_is_malformed(message):
    with pytest.raises(codec.Malformed):
        codec.unpack(message)
