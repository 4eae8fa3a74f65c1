from blockpost.line.generated import event_pb2 as _event_pb2
from blockpost.line.generated import input_pb2 as _input_pb2
from blockpost.line.generated import wire_pb2 as _wire_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class WorkRequest(_message.Message):
    __slots__ = ("open", "step", "tick", "close")
    OPEN_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    TICK_FIELD_NUMBER: _ClassVar[int]
    CLOSE_FIELD_NUMBER: _ClassVar[int]
    open: Open
    step: Step
    tick: Tick
    close: Close
    def __init__(self, open: _Optional[_Union[Open, _Mapping]] = ..., step: _Optional[_Union[Step, _Mapping]] = ..., tick: _Optional[_Union[Tick, _Mapping]] = ..., close: _Optional[_Union[Close, _Mapping]] = ...) -> None: ...

class WorkResponse(_message.Message):
    __slots__ = ("opened", "stepped", "ticked", "closed")
    OPENED_FIELD_NUMBER: _ClassVar[int]
    STEPPED_FIELD_NUMBER: _ClassVar[int]
    TICKED_FIELD_NUMBER: _ClassVar[int]
    CLOSED_FIELD_NUMBER: _ClassVar[int]
    opened: Opened
    stepped: Stepped
    ticked: Ticked
    closed: Closed
    def __init__(self, opened: _Optional[_Union[Opened, _Mapping]] = ..., stepped: _Optional[_Union[Stepped, _Mapping]] = ..., ticked: _Optional[_Union[Ticked, _Mapping]] = ..., closed: _Optional[_Union[Closed, _Mapping]] = ...) -> None: ...

class Open(_message.Message):
    __slots__ = ("run", "steps", "attempt", "setup", "neighbours")
    RUN_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    ATTEMPT_FIELD_NUMBER: _ClassVar[int]
    SETUP_FIELD_NUMBER: _ClassVar[int]
    NEIGHBOURS_FIELD_NUMBER: _ClassVar[int]
    run: str
    steps: int
    attempt: int
    setup: Setup
    neighbours: _containers.RepeatedCompositeFieldContainer[Neighbour]
    def __init__(self, run: _Optional[str] = ..., steps: _Optional[int] = ..., attempt: _Optional[int] = ..., setup: _Optional[_Union[Setup, _Mapping]] = ..., neighbours: _Optional[_Iterable[_Union[Neighbour, _Mapping]]] = ...) -> None: ...

class Setup(_message.Message):
    __slots__ = ("post", "name", "start_ms", "tracks", "first_number", "timetable", "scenario")
    POST_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    START_MS_FIELD_NUMBER: _ClassVar[int]
    TRACKS_FIELD_NUMBER: _ClassVar[int]
    FIRST_NUMBER_FIELD_NUMBER: _ClassVar[int]
    TIMETABLE_FIELD_NUMBER: _ClassVar[int]
    SCENARIO_FIELD_NUMBER: _ClassVar[int]
    post: str
    name: str
    start_ms: int
    tracks: int
    first_number: int
    timetable: _containers.RepeatedCompositeFieldContainer[Call]
    scenario: bytes
    def __init__(self, post: _Optional[str] = ..., name: _Optional[str] = ..., start_ms: _Optional[int] = ..., tracks: _Optional[int] = ..., first_number: _Optional[int] = ..., timetable: _Optional[_Iterable[_Union[Call, _Mapping]]] = ..., scenario: _Optional[bytes] = ...) -> None: ...

class Neighbour(_message.Message):
    __slots__ = ("post", "name", "address", "identity", "system", "length_m", "higher")
    POST_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    ADDRESS_FIELD_NUMBER: _ClassVar[int]
    IDENTITY_FIELD_NUMBER: _ClassVar[int]
    SYSTEM_FIELD_NUMBER: _ClassVar[int]
    LENGTH_M_FIELD_NUMBER: _ClassVar[int]
    HIGHER_FIELD_NUMBER: _ClassVar[int]
    post: str
    name: str
    address: str
    identity: str
    system: str
    length_m: float
    higher: bool
    def __init__(self, post: _Optional[str] = ..., name: _Optional[str] = ..., address: _Optional[str] = ..., identity: _Optional[str] = ..., system: _Optional[str] = ..., length_m: _Optional[float] = ..., higher: _Optional[bool] = ...) -> None: ...

class Call(_message.Message):
    __slots__ = ("train", "toward", "booked_ms", "stops")
    TRAIN_FIELD_NUMBER: _ClassVar[int]
    FROM_FIELD_NUMBER: _ClassVar[int]
    TOWARD_FIELD_NUMBER: _ClassVar[int]
    BOOKED_MS_FIELD_NUMBER: _ClassVar[int]
    STOPS_FIELD_NUMBER: _ClassVar[int]
    train: str
    toward: str
    booked_ms: int
    stops: bool
    def __init__(self, train: _Optional[str] = ..., toward: _Optional[str] = ..., booked_ms: _Optional[int] = ..., stops: _Optional[bool] = ..., **kwargs) -> None: ...

class Opened(_message.Message):
    __slots__ = ("protocol", "steps", "software")
    PROTOCOL_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    SOFTWARE_FIELD_NUMBER: _ClassVar[int]
    protocol: int
    steps: int
    software: str
    def __init__(self, protocol: _Optional[int] = ..., steps: _Optional[int] = ..., software: _Optional[str] = ...) -> None: ...

class Step(_message.Message):
    __slots__ = ("time_ms", "inputs", "wait_ms", "network")
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    INPUTS_FIELD_NUMBER: _ClassVar[int]
    WAIT_MS_FIELD_NUMBER: _ClassVar[int]
    NETWORK_FIELD_NUMBER: _ClassVar[int]
    time_ms: int
    inputs: _containers.RepeatedCompositeFieldContainer[_input_pb2.Input]
    wait_ms: int
    network: Network
    def __init__(self, time_ms: _Optional[int] = ..., inputs: _Optional[_Iterable[_Union[_input_pb2.Input, _Mapping]]] = ..., wait_ms: _Optional[int] = ..., network: _Optional[_Union[Network, _Mapping]] = ...) -> None: ...

class Network(_message.Message):
    __slots__ = ("seed", "faults")
    SEED_FIELD_NUMBER: _ClassVar[int]
    FAULTS_FIELD_NUMBER: _ClassVar[int]
    seed: str
    faults: _containers.RepeatedCompositeFieldContainer[_input_pb2.Defect]
    def __init__(self, seed: _Optional[str] = ..., faults: _Optional[_Iterable[_Union[_input_pb2.Defect, _Mapping]]] = ...) -> None: ...

class Stepped(_message.Message):
    __slots__ = ("events", "sent", "wake_ms", "missed", "complaints")
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    SENT_FIELD_NUMBER: _ClassVar[int]
    WAKE_MS_FIELD_NUMBER: _ClassVar[int]
    MISSED_FIELD_NUMBER: _ClassVar[int]
    COMPLAINTS_FIELD_NUMBER: _ClassVar[int]
    events: _containers.RepeatedCompositeFieldContainer[_event_pb2.Event]
    sent: _containers.RepeatedCompositeFieldContainer[Sent]
    wake_ms: int
    missed: _containers.RepeatedCompositeFieldContainer[_input_pb2.Due]
    complaints: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, events: _Optional[_Iterable[_Union[_event_pb2.Event, _Mapping]]] = ..., sent: _Optional[_Iterable[_Union[Sent, _Mapping]]] = ..., wake_ms: _Optional[int] = ..., missed: _Optional[_Iterable[_Union[_input_pb2.Due, _Mapping]]] = ..., complaints: _Optional[_Iterable[str]] = ...) -> None: ...

class Sent(_message.Message):
    __slots__ = ("to", "sequence", "message")
    TO_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    to: str
    sequence: int
    message: _wire_pb2.Message
    def __init__(self, to: _Optional[str] = ..., sequence: _Optional[int] = ..., message: _Optional[_Union[_wire_pb2.Message, _Mapping]] = ...) -> None: ...

class Tick(_message.Message):
    __slots__ = ("time_ms",)
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    time_ms: int
    def __init__(self, time_ms: _Optional[int] = ...) -> None: ...

class Ticked(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Close(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Closed(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...
