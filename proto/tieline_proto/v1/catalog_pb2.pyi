from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Mixture(_message.Message):
    __slots__ = ("model", "components", "parameter_set", "binary", "pure")
    MODEL_FIELD_NUMBER: _ClassVar[int]
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    PARAMETER_SET_FIELD_NUMBER: _ClassVar[int]
    BINARY_FIELD_NUMBER: _ClassVar[int]
    PURE_FIELD_NUMBER: _ClassVar[int]
    model: str
    components: _containers.RepeatedScalarFieldContainer[str]
    parameter_set: str
    binary: _containers.RepeatedCompositeFieldContainer[Binary]
    pure: _containers.RepeatedCompositeFieldContainer[Pure]
    def __init__(self, model: _Optional[str] = ..., components: _Optional[_Iterable[str]] = ..., parameter_set: _Optional[str] = ..., binary: _Optional[_Iterable[_Union[Binary, _Mapping]]] = ..., pure: _Optional[_Iterable[_Union[Pure, _Mapping]]] = ...) -> None: ...

class Pure(_message.Message):
    __slots__ = ("component", "parameters", "segments", "structured")
    class ParametersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    class StructuredEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: _struct_pb2.Value
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ...) -> None: ...
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    SEGMENTS_FIELD_NUMBER: _ClassVar[int]
    STRUCTURED_FIELD_NUMBER: _ClassVar[int]
    component: str
    parameters: _containers.ScalarMap[str, float]
    segments: _containers.RepeatedCompositeFieldContainer[Segment]
    structured: _containers.MessageMap[str, _struct_pb2.Value]
    def __init__(self, component: _Optional[str] = ..., parameters: _Optional[_Mapping[str, float]] = ..., segments: _Optional[_Iterable[_Union[Segment, _Mapping]]] = ..., structured: _Optional[_Mapping[str, _struct_pb2.Value]] = ...) -> None: ...

class Segment(_message.Message):
    __slots__ = ("parameters",)
    class ParametersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    parameters: _containers.ScalarMap[str, float]
    def __init__(self, parameters: _Optional[_Mapping[str, float]] = ...) -> None: ...

class Binary(_message.Message):
    __slots__ = ("pair", "parameters", "structured")
    class ParametersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    class StructuredEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: _struct_pb2.Value
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ...) -> None: ...
    PAIR_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    STRUCTURED_FIELD_NUMBER: _ClassVar[int]
    pair: _containers.RepeatedScalarFieldContainer[str]
    parameters: _containers.ScalarMap[str, float]
    structured: _containers.MessageMap[str, _struct_pb2.Value]
    def __init__(self, pair: _Optional[_Iterable[str]] = ..., parameters: _Optional[_Mapping[str, float]] = ..., structured: _Optional[_Mapping[str, _struct_pb2.Value]] = ...) -> None: ...

class GetServerStatusRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetServerStatusResponse(_message.Message):
    __slots__ = ("compiling",)
    COMPILING_FIELD_NUMBER: _ClassVar[int]
    compiling: bool
    def __init__(self, compiling: _Optional[bool] = ...) -> None: ...

class ListModelsRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ListModelsResponse(_message.Message):
    __slots__ = ("models",)
    MODELS_FIELD_NUMBER: _ClassVar[int]
    models: _containers.RepeatedCompositeFieldContainer[Model]
    def __init__(self, models: _Optional[_Iterable[_Union[Model, _Mapping]]] = ...) -> None: ...

class Model(_message.Message):
    __slots__ = ("id", "title", "limits", "default_set", "parameter_sets", "pure_parameters", "binary_parameters", "parameters")
    ID_FIELD_NUMBER: _ClassVar[int]
    TITLE_FIELD_NUMBER: _ClassVar[int]
    LIMITS_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_SET_FIELD_NUMBER: _ClassVar[int]
    PARAMETER_SETS_FIELD_NUMBER: _ClassVar[int]
    PURE_PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    BINARY_PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    id: str
    title: str
    limits: str
    default_set: str
    parameter_sets: _containers.RepeatedScalarFieldContainer[str]
    pure_parameters: _containers.RepeatedScalarFieldContainer[str]
    binary_parameters: _containers.RepeatedScalarFieldContainer[str]
    parameters: _containers.RepeatedCompositeFieldContainer[ParameterInfo]
    def __init__(self, id: _Optional[str] = ..., title: _Optional[str] = ..., limits: _Optional[str] = ..., default_set: _Optional[str] = ..., parameter_sets: _Optional[_Iterable[str]] = ..., pure_parameters: _Optional[_Iterable[str]] = ..., binary_parameters: _Optional[_Iterable[str]] = ..., parameters: _Optional[_Iterable[_Union[ParameterInfo, _Mapping]]] = ...) -> None: ...

class ParameterInfo(_message.Message):
    __slots__ = ("name", "owner", "shape", "required", "default_value", "columns", "ordered")
    NAME_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    REQUIRED_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_VALUE_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    ORDERED_FIELD_NUMBER: _ClassVar[int]
    name: str
    owner: str
    shape: str
    required: bool
    default_value: float
    columns: _containers.RepeatedScalarFieldContainer[str]
    ordered: bool
    def __init__(self, name: _Optional[str] = ..., owner: _Optional[str] = ..., shape: _Optional[str] = ..., required: _Optional[bool] = ..., default_value: _Optional[float] = ..., columns: _Optional[_Iterable[str]] = ..., ordered: _Optional[bool] = ...) -> None: ...

class ListCalculationsRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ListCalculationsResponse(_message.Message):
    __slots__ = ("calculations",)
    CALCULATIONS_FIELD_NUMBER: _ClassVar[int]
    calculations: _containers.RepeatedCompositeFieldContainer[CalculationInfo]
    def __init__(self, calculations: _Optional[_Iterable[_Union[CalculationInfo, _Mapping]]] = ...) -> None: ...

class CalculationInfo(_message.Message):
    __slots__ = ("name", "summary", "scope", "roles", "inputs", "options", "outputs")
    NAME_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    SCOPE_FIELD_NUMBER: _ClassVar[int]
    ROLES_FIELD_NUMBER: _ClassVar[int]
    INPUTS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    name: str
    summary: str
    scope: str
    roles: _containers.RepeatedScalarFieldContainer[str]
    inputs: _containers.RepeatedCompositeFieldContainer[QuantityInfo]
    options: _containers.RepeatedCompositeFieldContainer[OptionInfo]
    outputs: _containers.RepeatedCompositeFieldContainer[QuantityInfo]
    def __init__(self, name: _Optional[str] = ..., summary: _Optional[str] = ..., scope: _Optional[str] = ..., roles: _Optional[_Iterable[str]] = ..., inputs: _Optional[_Iterable[_Union[QuantityInfo, _Mapping]]] = ..., options: _Optional[_Iterable[_Union[OptionInfo, _Mapping]]] = ..., outputs: _Optional[_Iterable[_Union[QuantityInfo, _Mapping]]] = ...) -> None: ...

class QuantityInfo(_message.Message):
    __slots__ = ("name", "unit", "description", "axes", "type", "long_name", "counted_by", "min_phases")
    NAME_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    AXES_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    LONG_NAME_FIELD_NUMBER: _ClassVar[int]
    COUNTED_BY_FIELD_NUMBER: _ClassVar[int]
    MIN_PHASES_FIELD_NUMBER: _ClassVar[int]
    name: str
    unit: str
    description: str
    axes: _containers.RepeatedScalarFieldContainer[str]
    type: str
    long_name: str
    counted_by: str
    min_phases: int
    def __init__(self, name: _Optional[str] = ..., unit: _Optional[str] = ..., description: _Optional[str] = ..., axes: _Optional[_Iterable[str]] = ..., type: _Optional[str] = ..., long_name: _Optional[str] = ..., counted_by: _Optional[str] = ..., min_phases: _Optional[int] = ...) -> None: ...

class OptionInfo(_message.Message):
    __slots__ = ("name", "description", "default_value", "choices", "required")
    NAME_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_VALUE_FIELD_NUMBER: _ClassVar[int]
    CHOICES_FIELD_NUMBER: _ClassVar[int]
    REQUIRED_FIELD_NUMBER: _ClassVar[int]
    name: str
    description: str
    default_value: _struct_pb2.Value
    choices: _containers.RepeatedScalarFieldContainer[str]
    required: bool
    def __init__(self, name: _Optional[str] = ..., description: _Optional[str] = ..., default_value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ..., choices: _Optional[_Iterable[str]] = ..., required: _Optional[bool] = ...) -> None: ...

class ListPropertiesRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ListPropertiesResponse(_message.Message):
    __slots__ = ("properties",)
    PROPERTIES_FIELD_NUMBER: _ClassVar[int]
    properties: _containers.RepeatedCompositeFieldContainer[Property]
    def __init__(self, properties: _Optional[_Iterable[_Union[Property, _Mapping]]] = ...) -> None: ...

class Property(_message.Message):
    __slots__ = ("name", "unit", "description", "cape_open", "rank")
    NAME_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    CAPE_OPEN_FIELD_NUMBER: _ClassVar[int]
    RANK_FIELD_NUMBER: _ClassVar[int]
    name: str
    unit: str
    description: str
    cape_open: str
    rank: int
    def __init__(self, name: _Optional[str] = ..., unit: _Optional[str] = ..., description: _Optional[str] = ..., cape_open: _Optional[str] = ..., rank: _Optional[int] = ...) -> None: ...

class ListComponentsRequest(_message.Message):
    __slots__ = ("names", "model", "parameter_set", "page_size", "page_token")
    NAMES_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    PARAMETER_SET_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    names: _containers.RepeatedScalarFieldContainer[str]
    model: str
    parameter_set: str
    page_size: int
    page_token: str
    def __init__(self, names: _Optional[_Iterable[str]] = ..., model: _Optional[str] = ..., parameter_set: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListComponentsResponse(_message.Message):
    __slots__ = ("components", "next_page_token")
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    components: _containers.RepeatedCompositeFieldContainer[Component]
    next_page_token: str
    def __init__(self, components: _Optional[_Iterable[_Union[Component, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class Component(_message.Message):
    __slots__ = ("name", "cas", "formula", "synonyms", "constants", "heat_capacity", "shipped", "smiles", "inchi")
    class ConstantsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: Constant
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[Constant, _Mapping]] = ...) -> None: ...
    NAME_FIELD_NUMBER: _ClassVar[int]
    CAS_FIELD_NUMBER: _ClassVar[int]
    FORMULA_FIELD_NUMBER: _ClassVar[int]
    SYNONYMS_FIELD_NUMBER: _ClassVar[int]
    CONSTANTS_FIELD_NUMBER: _ClassVar[int]
    HEAT_CAPACITY_FIELD_NUMBER: _ClassVar[int]
    SHIPPED_FIELD_NUMBER: _ClassVar[int]
    SMILES_FIELD_NUMBER: _ClassVar[int]
    INCHI_FIELD_NUMBER: _ClassVar[int]
    name: str
    cas: str
    formula: str
    synonyms: _containers.RepeatedScalarFieldContainer[str]
    constants: _containers.MessageMap[str, Constant]
    heat_capacity: HeatCapacity
    shipped: bool
    smiles: str
    inchi: str
    def __init__(self, name: _Optional[str] = ..., cas: _Optional[str] = ..., formula: _Optional[str] = ..., synonyms: _Optional[_Iterable[str]] = ..., constants: _Optional[_Mapping[str, Constant]] = ..., heat_capacity: _Optional[_Union[HeatCapacity, _Mapping]] = ..., shipped: _Optional[bool] = ..., smiles: _Optional[str] = ..., inchi: _Optional[str] = ...) -> None: ...

class Constant(_message.Message):
    __slots__ = ("value", "source", "estimated")
    VALUE_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    ESTIMATED_FIELD_NUMBER: _ClassVar[int]
    value: float
    source: str
    estimated: bool
    def __init__(self, value: _Optional[float] = ..., source: _Optional[str] = ..., estimated: _Optional[bool] = ...) -> None: ...

class HeatCapacity(_message.Message):
    __slots__ = ("form", "coefficients", "min_temperature", "max_temperature", "source", "estimated")
    FORM_FIELD_NUMBER: _ClassVar[int]
    COEFFICIENTS_FIELD_NUMBER: _ClassVar[int]
    MIN_TEMPERATURE_FIELD_NUMBER: _ClassVar[int]
    MAX_TEMPERATURE_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    ESTIMATED_FIELD_NUMBER: _ClassVar[int]
    form: str
    coefficients: _containers.RepeatedScalarFieldContainer[float]
    min_temperature: float
    max_temperature: float
    source: str
    estimated: bool
    def __init__(self, form: _Optional[str] = ..., coefficients: _Optional[_Iterable[float]] = ..., min_temperature: _Optional[float] = ..., max_temperature: _Optional[float] = ..., source: _Optional[str] = ..., estimated: _Optional[bool] = ...) -> None: ...

class DescribeMixtureRequest(_message.Message):
    __slots__ = ("mixture",)
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    mixture: Mixture
    def __init__(self, mixture: _Optional[_Union[Mixture, _Mapping]] = ...) -> None: ...

class DescribeMixtureResponse(_message.Message):
    __slots__ = ("model", "parameter_set", "pure", "binary", "warnings", "groups", "blends", "reason")
    MODEL_FIELD_NUMBER: _ClassVar[int]
    PARAMETER_SET_FIELD_NUMBER: _ClassVar[int]
    PURE_FIELD_NUMBER: _ClassVar[int]
    BINARY_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    GROUPS_FIELD_NUMBER: _ClassVar[int]
    BLENDS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    model: str
    parameter_set: str
    pure: _containers.RepeatedCompositeFieldContainer[PureParameters]
    binary: _containers.RepeatedCompositeFieldContainer[BinaryParameters]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    groups: _containers.RepeatedCompositeFieldContainer[GroupParameters]
    blends: _containers.RepeatedCompositeFieldContainer[Blend]
    reason: str
    def __init__(self, model: _Optional[str] = ..., parameter_set: _Optional[str] = ..., pure: _Optional[_Iterable[_Union[PureParameters, _Mapping]]] = ..., binary: _Optional[_Iterable[_Union[BinaryParameters, _Mapping]]] = ..., warnings: _Optional[_Iterable[str]] = ..., groups: _Optional[_Iterable[_Union[GroupParameters, _Mapping]]] = ..., blends: _Optional[_Iterable[_Union[Blend, _Mapping]]] = ..., reason: _Optional[str] = ...) -> None: ...

class Blend(_message.Message):
    __slots__ = ("name", "mole_fractions", "source")
    class MoleFractionsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    NAME_FIELD_NUMBER: _ClassVar[int]
    MOLE_FRACTIONS_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    name: str
    mole_fractions: _containers.ScalarMap[str, float]
    source: str
    def __init__(self, name: _Optional[str] = ..., mole_fractions: _Optional[_Mapping[str, float]] = ..., source: _Optional[str] = ...) -> None: ...

class GroupParameters(_message.Message):
    __slots__ = ("groups", "parameters", "source")
    class ParametersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    GROUPS_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    groups: _containers.RepeatedScalarFieldContainer[str]
    parameters: _containers.ScalarMap[str, float]
    source: str
    def __init__(self, groups: _Optional[_Iterable[str]] = ..., parameters: _Optional[_Mapping[str, float]] = ..., source: _Optional[str] = ...) -> None: ...

class PureParameters(_message.Message):
    __slots__ = ("component", "parameters", "source", "segments", "cas", "synonyms", "molar_mass", "structured", "transport")
    class ParametersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    class StructuredEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: _struct_pb2.Value
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ...) -> None: ...
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    SEGMENTS_FIELD_NUMBER: _ClassVar[int]
    CAS_FIELD_NUMBER: _ClassVar[int]
    SYNONYMS_FIELD_NUMBER: _ClassVar[int]
    MOLAR_MASS_FIELD_NUMBER: _ClassVar[int]
    STRUCTURED_FIELD_NUMBER: _ClassVar[int]
    TRANSPORT_FIELD_NUMBER: _ClassVar[int]
    component: str
    parameters: _containers.ScalarMap[str, float]
    source: str
    segments: _containers.RepeatedCompositeFieldContainer[Segment]
    cas: str
    synonyms: _containers.RepeatedScalarFieldContainer[str]
    molar_mass: float
    structured: _containers.MessageMap[str, _struct_pb2.Value]
    transport: _containers.RepeatedCompositeFieldContainer[TransportBasis]
    def __init__(self, component: _Optional[str] = ..., parameters: _Optional[_Mapping[str, float]] = ..., source: _Optional[str] = ..., segments: _Optional[_Iterable[_Union[Segment, _Mapping]]] = ..., cas: _Optional[str] = ..., synonyms: _Optional[_Iterable[str]] = ..., molar_mass: _Optional[float] = ..., structured: _Optional[_Mapping[str, _struct_pb2.Value]] = ..., transport: _Optional[_Iterable[_Union[TransportBasis, _Mapping]]] = ...) -> None: ...

class TransportBasis(_message.Message):
    __slots__ = ("property", "basis", "source", "deviation", "parameters")
    class ParametersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    PROPERTY_FIELD_NUMBER: _ClassVar[int]
    BASIS_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    DEVIATION_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    property: str
    basis: str
    source: str
    deviation: float
    parameters: _containers.ScalarMap[str, float]
    def __init__(self, property: _Optional[str] = ..., basis: _Optional[str] = ..., source: _Optional[str] = ..., deviation: _Optional[float] = ..., parameters: _Optional[_Mapping[str, float]] = ...) -> None: ...

class BinaryParameters(_message.Message):
    __slots__ = ("pair", "parameters", "fitted", "source", "doubtful", "fitted_in", "structured", "predicted", "pair_class", "deviation", "n_points", "min_temperature", "max_temperature")
    class ParametersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    class StructuredEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: _struct_pb2.Value
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ...) -> None: ...
    PAIR_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    FITTED_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    DOUBTFUL_FIELD_NUMBER: _ClassVar[int]
    FITTED_IN_FIELD_NUMBER: _ClassVar[int]
    STRUCTURED_FIELD_NUMBER: _ClassVar[int]
    PREDICTED_FIELD_NUMBER: _ClassVar[int]
    PAIR_CLASS_FIELD_NUMBER: _ClassVar[int]
    DEVIATION_FIELD_NUMBER: _ClassVar[int]
    N_POINTS_FIELD_NUMBER: _ClassVar[int]
    MIN_TEMPERATURE_FIELD_NUMBER: _ClassVar[int]
    MAX_TEMPERATURE_FIELD_NUMBER: _ClassVar[int]
    pair: _containers.RepeatedScalarFieldContainer[str]
    parameters: _containers.ScalarMap[str, float]
    fitted: bool
    source: str
    doubtful: bool
    fitted_in: _containers.RepeatedScalarFieldContainer[str]
    structured: _containers.MessageMap[str, _struct_pb2.Value]
    predicted: bool
    pair_class: str
    deviation: float
    n_points: int
    min_temperature: float
    max_temperature: float
    def __init__(self, pair: _Optional[_Iterable[str]] = ..., parameters: _Optional[_Mapping[str, float]] = ..., fitted: _Optional[bool] = ..., source: _Optional[str] = ..., doubtful: _Optional[bool] = ..., fitted_in: _Optional[_Iterable[str]] = ..., structured: _Optional[_Mapping[str, _struct_pb2.Value]] = ..., predicted: _Optional[bool] = ..., pair_class: _Optional[str] = ..., deviation: _Optional[float] = ..., n_points: _Optional[int] = ..., min_temperature: _Optional[float] = ..., max_temperature: _Optional[float] = ...) -> None: ...
