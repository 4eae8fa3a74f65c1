from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Seen(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SEEN_UNSPECIFIED: _ClassVar[Seen]
    SEEN_READY: _ClassVar[Seen]
    SEEN_APPROACH: _ClassVar[Seen]
    SEEN_HALT_IN: _ClassVar[Seen]
    SEEN_HEAD_IN: _ClassVar[Seen]
    SEEN_TAIL_IN: _ClassVar[Seen]
    SEEN_HALT_OUT: _ClassVar[Seen]
    SEEN_HEAD_OUT: _ClassVar[Seen]
    SEEN_TAIL_OUT: _ClassVar[Seen]
    SEEN_ENDED: _ClassVar[Seen]
    SEEN_BULLETIN: _ClassVar[Seen]
    SEEN_CLEARED: _ClassVar[Seen]
    SEEN_REPORT: _ClassVar[Seen]
SEEN_UNSPECIFIED: Seen
SEEN_READY: Seen
SEEN_APPROACH: Seen
SEEN_HALT_IN: Seen
SEEN_HEAD_IN: Seen
SEEN_TAIL_IN: Seen
SEEN_HALT_OUT: Seen
SEEN_HEAD_OUT: Seen
SEEN_TAIL_OUT: Seen
SEEN_ENDED: Seen
SEEN_BULLETIN: Seen
SEEN_CLEARED: Seen
SEEN_REPORT: Seen

class Input(_message.Message):
    __slots__ = ("sight", "due", "restarted", "sense", "steady", "act", "defect", "timetabled")
    SIGHT_FIELD_NUMBER: _ClassVar[int]
    DUE_FIELD_NUMBER: _ClassVar[int]
    RESTARTED_FIELD_NUMBER: _ClassVar[int]
    SENSE_FIELD_NUMBER: _ClassVar[int]
    STEADY_FIELD_NUMBER: _ClassVar[int]
    ACT_FIELD_NUMBER: _ClassVar[int]
    DEFECT_FIELD_NUMBER: _ClassVar[int]
    TIMETABLED_FIELD_NUMBER: _ClassVar[int]
    sight: Sight
    due: Due
    restarted: Restarted
    sense: Sense
    steady: Steady
    act: Act
    defect: Defect
    timetabled: Timetabled
    def __init__(self, sight: _Optional[_Union[Sight, _Mapping]] = ..., due: _Optional[_Union[Due, _Mapping]] = ..., restarted: _Optional[_Union[Restarted, _Mapping]] = ..., sense: _Optional[_Union[Sense, _Mapping]] = ..., steady: _Optional[_Union[Steady, _Mapping]] = ..., act: _Optional[_Union[Act, _Mapping]] = ..., defect: _Optional[_Union[Defect, _Mapping]] = ..., timetabled: _Optional[_Union[Timetabled, _Mapping]] = ...) -> None: ...

class Sight(_message.Message):
    __slots__ = ("what", "train", "side", "track", "complete", "number", "text")
    WHAT_FIELD_NUMBER: _ClassVar[int]
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    what: Seen
    train: str
    side: str
    track: int
    complete: bool
    number: int
    text: str
    def __init__(self, what: _Optional[_Union[Seen, str]] = ..., train: _Optional[str] = ..., side: _Optional[str] = ..., track: _Optional[int] = ..., complete: _Optional[bool] = ..., number: _Optional[int] = ..., text: _Optional[str] = ...) -> None: ...

class Due(_message.Message):
    __slots__ = ("sender", "sequence", "due_ms")
    SENDER_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    DUE_MS_FIELD_NUMBER: _ClassVar[int]
    sender: str
    sequence: int
    due_ms: int
    def __init__(self, sender: _Optional[str] = ..., sequence: _Optional[int] = ..., due_ms: _Optional[int] = ...) -> None: ...

class Restarted(_message.Message):
    __slots__ = ("since_ms",)
    SINCE_MS_FIELD_NUMBER: _ClassVar[int]
    since_ms: int
    def __init__(self, since_ms: _Optional[int] = ...) -> None: ...

class Sense(_message.Message):
    __slots__ = ("device", "state", "side", "train")
    DEVICE_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    device: str
    state: str
    side: str
    train: str
    def __init__(self, device: _Optional[str] = ..., state: _Optional[str] = ..., side: _Optional[str] = ..., train: _Optional[str] = ...) -> None: ...

class Steady(_message.Message):
    __slots__ = ("side", "live")
    SIDE_FIELD_NUMBER: _ClassVar[int]
    LIVE_FIELD_NUMBER: _ClassVar[int]
    side: str
    live: bool
    def __init__(self, side: _Optional[str] = ..., live: _Optional[bool] = ...) -> None: ...

class Act(_message.Message):
    __slots__ = ("move", "instead")
    MOVE_FIELD_NUMBER: _ClassVar[int]
    INSTEAD_FIELD_NUMBER: _ClassVar[int]
    move: Move
    instead: bool
    def __init__(self, move: _Optional[_Union[Move, _Mapping]] = ..., instead: _Optional[bool] = ...) -> None: ...

class Move(_message.Message):
    __slots__ = ("do", "toward", "train", "code", "part", "track", "number", "text")
    DO_FIELD_NUMBER: _ClassVar[int]
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    CODE_FIELD_NUMBER: _ClassVar[int]
    PART_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    do: str
    toward: str
    train: str
    code: str
    part: str
    track: int
    number: int
    text: str
    def __init__(self, do: _Optional[str] = ..., toward: _Optional[str] = ..., train: _Optional[str] = ..., code: _Optional[str] = ..., part: _Optional[str] = ..., track: _Optional[int] = ..., number: _Optional[int] = ..., text: _Optional[str] = ...) -> None: ...

class Defect(_message.Message):
    __slots__ = ("index", "fault", "active")
    INDEX_FIELD_NUMBER: _ClassVar[int]
    FAULT_FIELD_NUMBER: _ClassVar[int]
    ACTIVE_FIELD_NUMBER: _ClassVar[int]
    index: int
    fault: Fault
    active: bool
    def __init__(self, index: _Optional[int] = ..., fault: _Optional[_Union[Fault, _Mapping]] = ..., active: _Optional[bool] = ...) -> None: ...

class Fault(_message.Message):
    __slots__ = ("kind", "at_ms", "until_ms", "section", "post", "toward", "train", "field", "part", "mode", "mistake", "one_way", "delay_ms", "rate", "relief")
    KIND_FIELD_NUMBER: _ClassVar[int]
    AT_MS_FIELD_NUMBER: _ClassVar[int]
    UNTIL_MS_FIELD_NUMBER: _ClassVar[int]
    SECTION_FIELD_NUMBER: _ClassVar[int]
    POST_FIELD_NUMBER: _ClassVar[int]
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    FIELD_FIELD_NUMBER: _ClassVar[int]
    PART_FIELD_NUMBER: _ClassVar[int]
    MODE_FIELD_NUMBER: _ClassVar[int]
    MISTAKE_FIELD_NUMBER: _ClassVar[int]
    ONE_WAY_FIELD_NUMBER: _ClassVar[int]
    DELAY_MS_FIELD_NUMBER: _ClassVar[int]
    RATE_FIELD_NUMBER: _ClassVar[int]
    RELIEF_FIELD_NUMBER: _ClassVar[int]
    kind: str
    at_ms: int
    until_ms: int
    section: _containers.RepeatedScalarFieldContainer[str]
    post: str
    toward: str
    train: str
    field: str
    part: str
    mode: str
    mistake: str
    one_way: bool
    delay_ms: int
    rate: float
    relief: bool
    def __init__(self, kind: _Optional[str] = ..., at_ms: _Optional[int] = ..., until_ms: _Optional[int] = ..., section: _Optional[_Iterable[str]] = ..., post: _Optional[str] = ..., toward: _Optional[str] = ..., train: _Optional[str] = ..., field: _Optional[str] = ..., part: _Optional[str] = ..., mode: _Optional[str] = ..., mistake: _Optional[str] = ..., one_way: _Optional[bool] = ..., delay_ms: _Optional[int] = ..., rate: _Optional[float] = ..., relief: _Optional[bool] = ...) -> None: ...

class Timetabled(_message.Message):
    __slots__ = ("train",)
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    train: Train
    def __init__(self, train: _Optional[_Union[Train, _Mapping]] = ...) -> None: ...

class Train(_message.Message):
    __slots__ = ("id", "to", "depart_ms", "speed_kmh", "length_m", "acceleration", "braking", "stops", "via", "added_ms", "assists")
    ID_FIELD_NUMBER: _ClassVar[int]
    FROM_FIELD_NUMBER: _ClassVar[int]
    TO_FIELD_NUMBER: _ClassVar[int]
    DEPART_MS_FIELD_NUMBER: _ClassVar[int]
    SPEED_KMH_FIELD_NUMBER: _ClassVar[int]
    LENGTH_M_FIELD_NUMBER: _ClassVar[int]
    ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    BRAKING_FIELD_NUMBER: _ClassVar[int]
    STOPS_FIELD_NUMBER: _ClassVar[int]
    VIA_FIELD_NUMBER: _ClassVar[int]
    ADDED_MS_FIELD_NUMBER: _ClassVar[int]
    ASSISTS_FIELD_NUMBER: _ClassVar[int]
    id: str
    to: str
    depart_ms: int
    speed_kmh: float
    length_m: float
    acceleration: float
    braking: float
    stops: _containers.RepeatedCompositeFieldContainer[Stop]
    via: _containers.RepeatedScalarFieldContainer[str]
    added_ms: int
    assists: str
    def __init__(self, id: _Optional[str] = ..., to: _Optional[str] = ..., depart_ms: _Optional[int] = ..., speed_kmh: _Optional[float] = ..., length_m: _Optional[float] = ..., acceleration: _Optional[float] = ..., braking: _Optional[float] = ..., stops: _Optional[_Iterable[_Union[Stop, _Mapping]]] = ..., via: _Optional[_Iterable[str]] = ..., added_ms: _Optional[int] = ..., assists: _Optional[str] = ..., **kwargs) -> None: ...

class Stop(_message.Message):
    __slots__ = ("at", "dwell_ms", "depart_ms", "track")
    AT_FIELD_NUMBER: _ClassVar[int]
    DWELL_MS_FIELD_NUMBER: _ClassVar[int]
    DEPART_MS_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    at: str
    dwell_ms: int
    depart_ms: int
    track: int
    def __init__(self, at: _Optional[str] = ..., dwell_ms: _Optional[int] = ..., depart_ms: _Optional[int] = ..., track: _Optional[int] = ...) -> None: ...
