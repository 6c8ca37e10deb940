from tieline_proto.v1 import catalog_pb2 as _catalog_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class FlashRequest(_message.Message):
    __slots__ = ("mixture", "z", "t", "p", "h", "s", "v", "u", "vapor_fraction", "branch", "max_phases", "start")
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    Z_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    P_FIELD_NUMBER: _ClassVar[int]
    H_FIELD_NUMBER: _ClassVar[int]
    S_FIELD_NUMBER: _ClassVar[int]
    V_FIELD_NUMBER: _ClassVar[int]
    U_FIELD_NUMBER: _ClassVar[int]
    VAPOR_FRACTION_FIELD_NUMBER: _ClassVar[int]
    BRANCH_FIELD_NUMBER: _ClassVar[int]
    MAX_PHASES_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    mixture: _catalog_pb2.Mixture
    z: _containers.RepeatedScalarFieldContainer[float]
    t: float
    p: float
    h: float
    s: float
    v: float
    u: float
    vapor_fraction: float
    branch: str
    max_phases: int
    start: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ..., z: _Optional[_Iterable[float]] = ..., t: _Optional[float] = ..., p: _Optional[float] = ..., h: _Optional[float] = ..., s: _Optional[float] = ..., v: _Optional[float] = ..., u: _Optional[float] = ..., vapor_fraction: _Optional[float] = ..., branch: _Optional[str] = ..., max_phases: _Optional[int] = ..., start: _Optional[_Iterable[float]] = ...) -> None: ...

class StabilityRequest(_message.Message):
    __slots__ = ("mixture", "z", "t", "p")
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    Z_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    P_FIELD_NUMBER: _ClassVar[int]
    mixture: _catalog_pb2.Mixture
    z: _containers.RepeatedScalarFieldContainer[float]
    t: float
    p: float
    def __init__(self, mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ..., z: _Optional[_Iterable[float]] = ..., t: _Optional[float] = ..., p: _Optional[float] = ...) -> None: ...

class BubblePointRequest(_message.Message):
    __slots__ = ("mixture", "x", "t", "p", "branch")
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    P_FIELD_NUMBER: _ClassVar[int]
    BRANCH_FIELD_NUMBER: _ClassVar[int]
    mixture: _catalog_pb2.Mixture
    x: _containers.RepeatedScalarFieldContainer[float]
    t: float
    p: float
    branch: str
    def __init__(self, mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ..., x: _Optional[_Iterable[float]] = ..., t: _Optional[float] = ..., p: _Optional[float] = ..., branch: _Optional[str] = ...) -> None: ...

class DewPointRequest(_message.Message):
    __slots__ = ("mixture", "y", "t", "p", "branch")
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    P_FIELD_NUMBER: _ClassVar[int]
    BRANCH_FIELD_NUMBER: _ClassVar[int]
    mixture: _catalog_pb2.Mixture
    y: _containers.RepeatedScalarFieldContainer[float]
    t: float
    p: float
    branch: str
    def __init__(self, mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ..., y: _Optional[_Iterable[float]] = ..., t: _Optional[float] = ..., p: _Optional[float] = ..., branch: _Optional[str] = ...) -> None: ...

class SaturationRequest(_message.Message):
    __slots__ = ("mixture", "x", "t", "p")
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    P_FIELD_NUMBER: _ClassVar[int]
    mixture: _catalog_pb2.Mixture
    x: _containers.RepeatedScalarFieldContainer[float]
    t: float
    p: float
    def __init__(self, mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ..., x: _Optional[_Iterable[float]] = ..., t: _Optional[float] = ..., p: _Optional[float] = ...) -> None: ...

class CriticalPointRequest(_message.Message):
    __slots__ = ("mixture", "x")
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    mixture: _catalog_pb2.Mixture
    x: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ..., x: _Optional[_Iterable[float]] = ...) -> None: ...

class AzeotropeRequest(_message.Message):
    __slots__ = ("mixture", "t", "p")
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    P_FIELD_NUMBER: _ClassVar[int]
    mixture: _catalog_pb2.Mixture
    t: float
    p: float
    def __init__(self, mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ..., t: _Optional[float] = ..., p: _Optional[float] = ...) -> None: ...

class ThreePhaseRequest(_message.Message):
    __slots__ = ("mixture", "t", "p")
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    P_FIELD_NUMBER: _ClassVar[int]
    mixture: _catalog_pb2.Mixture
    t: float
    p: float
    def __init__(self, mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ..., t: _Optional[float] = ..., p: _Optional[float] = ...) -> None: ...

class PartitionRequest(_message.Message):
    __slots__ = ("mixture", "t")
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    mixture: _catalog_pb2.Mixture
    t: float
    def __init__(self, mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ..., t: _Optional[float] = ...) -> None: ...

class SurfaceTensionRequest(_message.Message):
    __slots__ = ("mixture", "x", "t")
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    mixture: _catalog_pb2.Mixture
    x: _containers.RepeatedScalarFieldContainer[float]
    t: float
    def __init__(self, mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ..., x: _Optional[_Iterable[float]] = ..., t: _Optional[float] = ...) -> None: ...

class InterfacialTensionRequest(_message.Message):
    __slots__ = ("mixture", "x", "y", "t", "p")
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    P_FIELD_NUMBER: _ClassVar[int]
    mixture: _catalog_pb2.Mixture
    x: _containers.RepeatedScalarFieldContainer[float]
    y: _containers.RepeatedScalarFieldContainer[float]
    t: float
    p: float
    def __init__(self, mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ..., x: _Optional[_Iterable[float]] = ..., y: _Optional[_Iterable[float]] = ..., t: _Optional[float] = ..., p: _Optional[float] = ...) -> None: ...
