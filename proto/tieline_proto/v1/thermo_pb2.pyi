from tieline_proto.v1 import catalog_pb2 as _catalog_pb2
from tieline_proto.v1 import equilibrium_pb2 as _equilibrium_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ElementType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ELEMENT_TYPE_UNSPECIFIED: _ClassVar[ElementType]
    ELEMENT_TYPE_INT64: _ClassVar[ElementType]
    ELEMENT_TYPE_BOOL: _ClassVar[ElementType]

class Cause(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CAUSE_UNSPECIFIED: _ClassVar[Cause]
    CAUSE_INVALID_INPUT: _ClassVar[Cause]
    CAUSE_NOT_FOUND: _ClassVar[Cause]
    CAUSE_OUT_OF_RANGE: _ClassVar[Cause]
    CAUSE_MISSING_DATA: _ClassVar[Cause]
    CAUSE_NO_SUCH_STATE: _ClassVar[Cause]
    CAUSE_NOT_CONVERGED: _ClassVar[Cause]
    CAUSE_UNAVAILABLE: _ClassVar[Cause]
    CAUSE_LIMIT: _ClassVar[Cause]
    CAUSE_JOB_CANCELLED: _ClassVar[Cause]
    CAUSE_JOB_STATE: _ClassVar[Cause]
    CAUSE_UNAUTHENTICATED: _ClassVar[Cause]
    CAUSE_FORBIDDEN: _ClassVar[Cause]
    CAUSE_DEADLINE: _ClassVar[Cause]
ELEMENT_TYPE_UNSPECIFIED: ElementType
ELEMENT_TYPE_INT64: ElementType
ELEMENT_TYPE_BOOL: ElementType
CAUSE_UNSPECIFIED: Cause
CAUSE_INVALID_INPUT: Cause
CAUSE_NOT_FOUND: Cause
CAUSE_OUT_OF_RANGE: Cause
CAUSE_MISSING_DATA: Cause
CAUSE_NO_SUCH_STATE: Cause
CAUSE_NOT_CONVERGED: Cause
CAUSE_UNAVAILABLE: Cause
CAUSE_LIMIT: Cause
CAUSE_JOB_CANCELLED: Cause
CAUSE_JOB_STATE: Cause
CAUSE_UNAUTHENTICATED: Cause
CAUSE_FORBIDDEN: Cause
CAUSE_DEADLINE: Cause

class PropertiesRequest(_message.Message):
    __slots__ = ("mixture", "names", "t", "p", "rho", "x", "phase", "reference")
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    NAMES_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    P_FIELD_NUMBER: _ClassVar[int]
    RHO_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    PHASE_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_FIELD_NUMBER: _ClassVar[int]
    mixture: _catalog_pb2.Mixture
    names: _containers.RepeatedScalarFieldContainer[str]
    t: float
    p: float
    rho: float
    x: _containers.RepeatedScalarFieldContainer[float]
    phase: str
    reference: str
    def __init__(self, mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ..., names: _Optional[_Iterable[str]] = ..., t: _Optional[float] = ..., p: _Optional[float] = ..., rho: _Optional[float] = ..., x: _Optional[_Iterable[float]] = ..., phase: _Optional[str] = ..., reference: _Optional[str] = ...) -> None: ...

class PropertiesResponse(_message.Message):
    __slots__ = ("answer",)
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    answer: Answer
    def __init__(self, answer: _Optional[_Union[Answer, _Mapping]] = ...) -> None: ...

class FlashResponse(_message.Message):
    __slots__ = ("answer",)
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    answer: Answer
    def __init__(self, answer: _Optional[_Union[Answer, _Mapping]] = ...) -> None: ...

class StabilityResponse(_message.Message):
    __slots__ = ("answer",)
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    answer: Answer
    def __init__(self, answer: _Optional[_Union[Answer, _Mapping]] = ...) -> None: ...

class BubblePointResponse(_message.Message):
    __slots__ = ("answer",)
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    answer: Answer
    def __init__(self, answer: _Optional[_Union[Answer, _Mapping]] = ...) -> None: ...

class DewPointResponse(_message.Message):
    __slots__ = ("answer",)
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    answer: Answer
    def __init__(self, answer: _Optional[_Union[Answer, _Mapping]] = ...) -> None: ...

class SaturationResponse(_message.Message):
    __slots__ = ("answer",)
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    answer: Answer
    def __init__(self, answer: _Optional[_Union[Answer, _Mapping]] = ...) -> None: ...

class CriticalPointResponse(_message.Message):
    __slots__ = ("answer",)
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    answer: Answer
    def __init__(self, answer: _Optional[_Union[Answer, _Mapping]] = ...) -> None: ...

class AzeotropeResponse(_message.Message):
    __slots__ = ("answer",)
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    answer: Answer
    def __init__(self, answer: _Optional[_Union[Answer, _Mapping]] = ...) -> None: ...

class ThreePhaseResponse(_message.Message):
    __slots__ = ("answer",)
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    answer: Answer
    def __init__(self, answer: _Optional[_Union[Answer, _Mapping]] = ...) -> None: ...

class PartitionResponse(_message.Message):
    __slots__ = ("answer",)
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    answer: Answer
    def __init__(self, answer: _Optional[_Union[Answer, _Mapping]] = ...) -> None: ...

class SurfaceTensionResponse(_message.Message):
    __slots__ = ("answer",)
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    answer: Answer
    def __init__(self, answer: _Optional[_Union[Answer, _Mapping]] = ...) -> None: ...

class InterfacialTensionResponse(_message.Message):
    __slots__ = ("answer",)
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    answer: Answer
    def __init__(self, answer: _Optional[_Union[Answer, _Mapping]] = ...) -> None: ...

class Calculation(_message.Message):
    __slots__ = ("properties", "flash", "stability", "bubble_point", "dew_point", "saturation", "critical_point", "azeotrope", "three_phase", "partition", "surface_tension", "interfacial_tension")
    PROPERTIES_FIELD_NUMBER: _ClassVar[int]
    FLASH_FIELD_NUMBER: _ClassVar[int]
    STABILITY_FIELD_NUMBER: _ClassVar[int]
    BUBBLE_POINT_FIELD_NUMBER: _ClassVar[int]
    DEW_POINT_FIELD_NUMBER: _ClassVar[int]
    SATURATION_FIELD_NUMBER: _ClassVar[int]
    CRITICAL_POINT_FIELD_NUMBER: _ClassVar[int]
    AZEOTROPE_FIELD_NUMBER: _ClassVar[int]
    THREE_PHASE_FIELD_NUMBER: _ClassVar[int]
    PARTITION_FIELD_NUMBER: _ClassVar[int]
    SURFACE_TENSION_FIELD_NUMBER: _ClassVar[int]
    INTERFACIAL_TENSION_FIELD_NUMBER: _ClassVar[int]
    properties: PropertiesRequest
    flash: _equilibrium_pb2.FlashRequest
    stability: _equilibrium_pb2.StabilityRequest
    bubble_point: _equilibrium_pb2.BubblePointRequest
    dew_point: _equilibrium_pb2.DewPointRequest
    saturation: _equilibrium_pb2.SaturationRequest
    critical_point: _equilibrium_pb2.CriticalPointRequest
    azeotrope: _equilibrium_pb2.AzeotropeRequest
    three_phase: _equilibrium_pb2.ThreePhaseRequest
    partition: _equilibrium_pb2.PartitionRequest
    surface_tension: _equilibrium_pb2.SurfaceTensionRequest
    interfacial_tension: _equilibrium_pb2.InterfacialTensionRequest
    def __init__(self, properties: _Optional[_Union[PropertiesRequest, _Mapping]] = ..., flash: _Optional[_Union[_equilibrium_pb2.FlashRequest, _Mapping]] = ..., stability: _Optional[_Union[_equilibrium_pb2.StabilityRequest, _Mapping]] = ..., bubble_point: _Optional[_Union[_equilibrium_pb2.BubblePointRequest, _Mapping]] = ..., dew_point: _Optional[_Union[_equilibrium_pb2.DewPointRequest, _Mapping]] = ..., saturation: _Optional[_Union[_equilibrium_pb2.SaturationRequest, _Mapping]] = ..., critical_point: _Optional[_Union[_equilibrium_pb2.CriticalPointRequest, _Mapping]] = ..., azeotrope: _Optional[_Union[_equilibrium_pb2.AzeotropeRequest, _Mapping]] = ..., three_phase: _Optional[_Union[_equilibrium_pb2.ThreePhaseRequest, _Mapping]] = ..., partition: _Optional[_Union[_equilibrium_pb2.PartitionRequest, _Mapping]] = ..., surface_tension: _Optional[_Union[_equilibrium_pb2.SurfaceTensionRequest, _Mapping]] = ..., interfacial_tension: _Optional[_Union[_equilibrium_pb2.InterfacialTensionRequest, _Mapping]] = ...) -> None: ...

class Answer(_message.Message):
    __slots__ = ("quantities", "warnings")
    class QuantitiesEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: Quantity
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[Quantity, _Mapping]] = ...) -> None: ...
    QUANTITIES_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    quantities: _containers.MessageMap[str, Quantity]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, quantities: _Optional[_Mapping[str, Quantity]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class Quantity(_message.Message):
    __slots__ = ("values", "shape")
    VALUES_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    values: _containers.RepeatedScalarFieldContainer[float]
    shape: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, values: _Optional[_Iterable[float]] = ..., shape: _Optional[_Iterable[int]] = ...) -> None: ...

class SingleRequest(_message.Message):
    __slots__ = ("form", "values")
    FORM_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    form: bytes
    values: bytes
    def __init__(self, form: _Optional[bytes] = ..., values: _Optional[bytes] = ...) -> None: ...

class SingleResponse(_message.Message):
    __slots__ = ("form", "values")
    FORM_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    form: bytes
    values: bytes
    def __init__(self, form: _Optional[bytes] = ..., values: _Optional[bytes] = ...) -> None: ...

class BatchRequest(_message.Message):
    __slots__ = ("calculation", "columns")
    CALCULATION_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    calculation: Calculation
    columns: _containers.RepeatedCompositeFieldContainer[Column]
    def __init__(self, calculation: _Optional[_Union[Calculation, _Mapping]] = ..., columns: _Optional[_Iterable[_Union[Column, _Mapping]]] = ...) -> None: ...

class BatchResponse(_message.Message):
    __slots__ = ("columns", "errors", "warnings")
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    ERRORS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    columns: _containers.RepeatedCompositeFieldContainer[Column]
    errors: _containers.RepeatedCompositeFieldContainer[RowError]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, columns: _Optional[_Iterable[_Union[Column, _Mapping]]] = ..., errors: _Optional[_Iterable[_Union[RowError, _Mapping]]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class Column(_message.Message):
    __slots__ = ("name", "shape", "data", "type")
    NAME_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    name: str
    shape: _containers.RepeatedScalarFieldContainer[int]
    data: bytes
    type: ElementType
    def __init__(self, name: _Optional[str] = ..., shape: _Optional[_Iterable[int]] = ..., data: _Optional[bytes] = ..., type: _Optional[_Union[ElementType, str]] = ...) -> None: ...

class RowError(_message.Message):
    __slots__ = ("row", "error")
    ROW_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    row: int
    error: Error
    def __init__(self, row: _Optional[int] = ..., error: _Optional[_Union[Error, _Mapping]] = ...) -> None: ...

class StreamRequest(_message.Message):
    __slots__ = ("id", "calculation", "batch")
    ID_FIELD_NUMBER: _ClassVar[int]
    CALCULATION_FIELD_NUMBER: _ClassVar[int]
    BATCH_FIELD_NUMBER: _ClassVar[int]
    id: int
    calculation: Calculation
    batch: BatchRequest
    def __init__(self, id: _Optional[int] = ..., calculation: _Optional[_Union[Calculation, _Mapping]] = ..., batch: _Optional[_Union[BatchRequest, _Mapping]] = ...) -> None: ...

class StreamResponse(_message.Message):
    __slots__ = ("id", "answer", "batch", "error")
    ID_FIELD_NUMBER: _ClassVar[int]
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    BATCH_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    id: int
    answer: Answer
    batch: BatchResponse
    error: Error
    def __init__(self, id: _Optional[int] = ..., answer: _Optional[_Union[Answer, _Mapping]] = ..., batch: _Optional[_Union[BatchResponse, _Mapping]] = ..., error: _Optional[_Union[Error, _Mapping]] = ...) -> None: ...

class Error(_message.Message):
    __slots__ = ("cause", "message")
    CAUSE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    cause: Cause
    message: str
    def __init__(self, cause: _Optional[_Union[Cause, str]] = ..., message: _Optional[str] = ...) -> None: ...
