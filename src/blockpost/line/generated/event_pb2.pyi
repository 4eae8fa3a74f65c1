from blockpost.line.generated import input_pb2 as _input_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class BulletinType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    BULLETIN_TYPE_UNSPECIFIED: _ClassVar[BulletinType]
    BULLETIN_TYPE_MV: _ClassVar[BulletinType]
    BULLETIN_TYPE_S: _ClassVar[BulletinType]

class RegimeName(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    REGIME_NAME_UNSPECIFIED: _ClassVar[RegimeName]
    REGIME_NAME_NORMAL: _ClassVar[RegimeName]
    REGIME_NAME_TELEPHONE: _ClassVar[RegimeName]
    REGIME_NAME_TIME_INTERVAL: _ClassVar[RegimeName]
    REGIME_NAME_HELD: _ClassVar[RegimeName]

class Colour(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    COLOUR_UNSPECIFIED: _ClassVar[Colour]
    COLOUR_RED: _ClassVar[Colour]
    COLOUR_WHITE: _ClassVar[Colour]
BULLETIN_TYPE_UNSPECIFIED: BulletinType
BULLETIN_TYPE_MV: BulletinType
BULLETIN_TYPE_S: BulletinType
REGIME_NAME_UNSPECIFIED: RegimeName
REGIME_NAME_NORMAL: RegimeName
REGIME_NAME_TELEPHONE: RegimeName
REGIME_NAME_TIME_INTERVAL: RegimeName
REGIME_NAME_HELD: RegimeName
COLOUR_UNSPECIFIED: Colour
COLOUR_RED: Colour
COLOUR_WHITE: Colour

class Event(_message.Message):
    __slots__ = ("signal", "entry", "berth", "route", "bulletin", "order", "regime", "window", "device", "applied", "moved", "refusal", "hit")
    SIGNAL_FIELD_NUMBER: _ClassVar[int]
    ENTRY_FIELD_NUMBER: _ClassVar[int]
    BERTH_FIELD_NUMBER: _ClassVar[int]
    ROUTE_FIELD_NUMBER: _ClassVar[int]
    BULLETIN_FIELD_NUMBER: _ClassVar[int]
    ORDER_FIELD_NUMBER: _ClassVar[int]
    REGIME_FIELD_NUMBER: _ClassVar[int]
    WINDOW_FIELD_NUMBER: _ClassVar[int]
    DEVICE_FIELD_NUMBER: _ClassVar[int]
    APPLIED_FIELD_NUMBER: _ClassVar[int]
    MOVED_FIELD_NUMBER: _ClassVar[int]
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    HIT_FIELD_NUMBER: _ClassVar[int]
    signal: Signal
    entry: Entry
    berth: Berth
    route: Route
    bulletin: Bulletin
    order: Order
    regime: Regime
    window: Window
    device: Device
    applied: Applied
    moved: Moved
    refusal: Refusal
    hit: Hit
    def __init__(self, signal: _Optional[_Union[Signal, _Mapping]] = ..., entry: _Optional[_Union[Entry, _Mapping]] = ..., berth: _Optional[_Union[Berth, _Mapping]] = ..., route: _Optional[_Union[Route, _Mapping]] = ..., bulletin: _Optional[_Union[Bulletin, _Mapping]] = ..., order: _Optional[_Union[Order, _Mapping]] = ..., regime: _Optional[_Union[Regime, _Mapping]] = ..., window: _Optional[_Union[Window, _Mapping]] = ..., device: _Optional[_Union[Device, _Mapping]] = ..., applied: _Optional[_Union[Applied, _Mapping]] = ..., moved: _Optional[_Union[Moved, _Mapping]] = ..., refusal: _Optional[_Union[Refusal, _Mapping]] = ..., hit: _Optional[_Union[Hit, _Mapping]] = ...) -> None: ...

class Signal(_message.Message):
    __slots__ = ("signal", "aspect", "track")
    SIGNAL_FIELD_NUMBER: _ClassVar[int]
    ASPECT_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    signal: str
    aspect: str
    track: int
    def __init__(self, signal: _Optional[str] = ..., aspect: _Optional[str] = ..., track: _Optional[int] = ...) -> None: ...

class Entry(_message.Message):
    __slots__ = ("register", "row")
    REGISTER_FIELD_NUMBER: _ClassVar[int]
    ROW_FIELD_NUMBER: _ClassVar[int]
    register: str
    row: _containers.RepeatedCompositeFieldContainer[Cell]
    def __init__(self, register: _Optional[str] = ..., row: _Optional[_Iterable[_Union[Cell, _Mapping]]] = ...) -> None: ...

class Cell(_message.Message):
    __slots__ = ("column", "text")
    COLUMN_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    column: str
    text: str
    def __init__(self, column: _Optional[str] = ..., text: _Optional[str] = ...) -> None: ...

class Berth(_message.Message):
    __slots__ = ("train", "track")
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    train: str
    track: int
    def __init__(self, train: _Optional[str] = ..., track: _Optional[int] = ...) -> None: ...

class Route(_message.Message):
    __slots__ = ("toward", "track", "wrong_line")
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    WRONG_LINE_FIELD_NUMBER: _ClassVar[int]
    toward: str
    track: int
    wrong_line: bool
    def __init__(self, toward: _Optional[str] = ..., track: _Optional[int] = ..., wrong_line: _Optional[bool] = ...) -> None: ...

class Bulletin(_message.Message):
    __slots__ = ("train", "type", "number", "toward")
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    train: str
    type: BulletinType
    number: int
    toward: str
    def __init__(self, train: _Optional[str] = ..., type: _Optional[_Union[BulletinType, str]] = ..., number: _Optional[int] = ..., toward: _Optional[str] = ...) -> None: ...

class Order(_message.Message):
    __slots__ = ("train", "signal", "text", "at_sight", "track", "wrong_line")
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    SIGNAL_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    AT_SIGHT_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    WRONG_LINE_FIELD_NUMBER: _ClassVar[int]
    train: str
    signal: str
    text: str
    at_sight: bool
    track: int
    wrong_line: bool
    def __init__(self, train: _Optional[str] = ..., signal: _Optional[str] = ..., text: _Optional[str] = ..., at_sight: _Optional[bool] = ..., track: _Optional[int] = ..., wrong_line: _Optional[bool] = ...) -> None: ...

class Regime(_message.Message):
    __slots__ = ("toward", "regime")
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    REGIME_FIELD_NUMBER: _ClassVar[int]
    toward: str
    regime: RegimeName
    def __init__(self, toward: _Optional[str] = ..., regime: _Optional[_Union[RegimeName, str]] = ...) -> None: ...

class Window(_message.Message):
    __slots__ = ("toward", "field", "colour")
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    FIELD_FIELD_NUMBER: _ClassVar[int]
    COLOUR_FIELD_NUMBER: _ClassVar[int]
    toward: str
    field: str
    colour: Colour
    def __init__(self, toward: _Optional[str] = ..., field: _Optional[str] = ..., colour: _Optional[_Union[Colour, str]] = ...) -> None: ...

class Device(_message.Message):
    __slots__ = ("device", "state", "toward", "train")
    DEVICE_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    device: str
    state: str
    toward: str
    train: str
    def __init__(self, device: _Optional[str] = ..., state: _Optional[str] = ..., toward: _Optional[str] = ..., train: _Optional[str] = ...) -> None: ...

class Applied(_message.Message):
    __slots__ = ("article", "text", "toward", "train", "noticed")
    ARTICLE_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    NOTICED_FIELD_NUMBER: _ClassVar[int]
    article: str
    text: str
    toward: str
    train: str
    noticed: bool
    def __init__(self, article: _Optional[str] = ..., text: _Optional[str] = ..., toward: _Optional[str] = ..., train: _Optional[str] = ..., noticed: _Optional[bool] = ...) -> None: ...

class Moved(_message.Message):
    __slots__ = ("move", "by", "mistake", "breach")
    MOVE_FIELD_NUMBER: _ClassVar[int]
    BY_FIELD_NUMBER: _ClassVar[int]
    MISTAKE_FIELD_NUMBER: _ClassVar[int]
    BREACH_FIELD_NUMBER: _ClassVar[int]
    move: _input_pb2.Move
    by: str
    mistake: str
    breach: str
    def __init__(self, move: _Optional[_Union[_input_pb2.Move, _Mapping]] = ..., by: _Optional[str] = ..., mistake: _Optional[str] = ..., breach: _Optional[str] = ...) -> None: ...

class Refusal(_message.Message):
    __slots__ = ("move", "article", "text")
    MOVE_FIELD_NUMBER: _ClassVar[int]
    ARTICLE_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    move: _input_pb2.Move
    article: str
    text: str
    def __init__(self, move: _Optional[_Union[_input_pb2.Move, _Mapping]] = ..., article: _Optional[str] = ..., text: _Optional[str] = ...) -> None: ...

class Hit(_message.Message):
    __slots__ = ("index",)
    INDEX_FIELD_NUMBER: _ClassVar[int]
    index: int
    def __init__(self, index: _Optional[int] = ...) -> None: ...
