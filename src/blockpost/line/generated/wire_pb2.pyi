from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CarryRequest(_message.Message):
    __slots__ = ("sender", "incarnation", "sequence", "due_ms", "message")
    SENDER_FIELD_NUMBER: _ClassVar[int]
    INCARNATION_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    DUE_MS_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    sender: str
    incarnation: int
    sequence: int
    due_ms: int
    message: Message
    def __init__(self, sender: _Optional[str] = ..., incarnation: _Optional[int] = ..., sequence: _Optional[int] = ..., due_ms: _Optional[int] = ..., message: _Optional[_Union[Message, _Mapping]] = ...) -> None: ...

class CarryResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Message(_message.Message):
    __slots__ = ("speech", "bell", "current", "relay")
    SPEECH_FIELD_NUMBER: _ClassVar[int]
    BELL_FIELD_NUMBER: _ClassVar[int]
    CURRENT_FIELD_NUMBER: _ClassVar[int]
    RELAY_FIELD_NUMBER: _ClassVar[int]
    speech: Speech
    bell: Bell
    current: Current
    relay: Relay
    def __init__(self, speech: _Optional[_Union[Speech, _Mapping]] = ..., bell: _Optional[_Union[Bell, _Mapping]] = ..., current: _Optional[_Union[Current, _Mapping]] = ..., relay: _Optional[_Union[Relay, _Mapping]] = ...) -> None: ...

class Speech(_message.Message):
    __slots__ = ("code", "train", "text", "number", "quotes", "track", "time_ms", "about")
    CODE_FIELD_NUMBER: _ClassVar[int]
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    QUOTES_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    ABOUT_FIELD_NUMBER: _ClassVar[int]
    code: str
    train: str
    text: str
    number: int
    quotes: int
    track: int
    time_ms: int
    about: str
    def __init__(self, code: _Optional[str] = ..., train: _Optional[str] = ..., text: _Optional[str] = ..., number: _Optional[int] = ..., quotes: _Optional[int] = ..., track: _Optional[int] = ..., time_ms: _Optional[int] = ..., about: _Optional[str] = ...) -> None: ...

class Bell(_message.Message):
    __slots__ = ("rhythm",)
    RHYTHM_FIELD_NUMBER: _ClassVar[int]
    rhythm: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, rhythm: _Optional[_Iterable[int]] = ...) -> None: ...

class Current(_message.Message):
    __slots__ = ("purpose", "alternations")
    PURPOSE_FIELD_NUMBER: _ClassVar[int]
    ALTERNATIONS_FIELD_NUMBER: _ClassVar[int]
    purpose: str
    alternations: int
    def __init__(self, purpose: _Optional[str] = ..., alternations: _Optional[int] = ...) -> None: ...

class Relay(_message.Message):
    __slots__ = ("purpose", "state")
    PURPOSE_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    purpose: str
    state: str
    def __init__(self, purpose: _Optional[str] = ..., state: _Optional[str] = ...) -> None: ...
