from tieline_proto.v1 import catalog_pb2 as _catalog_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class PropertyPackage(_message.Message):
    __slots__ = ("name", "description", "mixture")
    NAME_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    name: str
    description: str
    mixture: _catalog_pb2.Mixture
    def __init__(self, name: _Optional[str] = ..., description: _Optional[str] = ..., mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ...) -> None: ...

class PackageRef(_message.Message):
    __slots__ = ("name", "mixture")
    NAME_FIELD_NUMBER: _ClassVar[int]
    MIXTURE_FIELD_NUMBER: _ClassVar[int]
    name: str
    mixture: _catalog_pb2.Mixture
    def __init__(self, name: _Optional[str] = ..., mixture: _Optional[_Union[_catalog_pb2.Mixture, _Mapping]] = ...) -> None: ...

class Compound(_message.Message):
    __slots__ = ("id", "name", "formula", "cas_number", "boiling_temperature", "molecular_weight")
    ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    FORMULA_FIELD_NUMBER: _ClassVar[int]
    CAS_NUMBER_FIELD_NUMBER: _ClassVar[int]
    BOILING_TEMPERATURE_FIELD_NUMBER: _ClassVar[int]
    MOLECULAR_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    id: str
    name: str
    formula: str
    cas_number: str
    boiling_temperature: float
    molecular_weight: float
    def __init__(self, id: _Optional[str] = ..., name: _Optional[str] = ..., formula: _Optional[str] = ..., cas_number: _Optional[str] = ..., boiling_temperature: _Optional[float] = ..., molecular_weight: _Optional[float] = ...) -> None: ...

class CompoundValue(_message.Message):
    __slots__ = ("number", "text")
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    number: float
    text: str
    def __init__(self, number: _Optional[float] = ..., text: _Optional[str] = ...) -> None: ...

class CompoundValues(_message.Message):
    __slots__ = ("values", "error", "message", "warnings")
    VALUES_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    values: _containers.RepeatedCompositeFieldContainer[CompoundValue]
    error: str
    message: str
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, values: _Optional[_Iterable[_Union[CompoundValue, _Mapping]]] = ..., error: _Optional[str] = ..., message: _Optional[str] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class PhaseState(_message.Message):
    __slots__ = ("label", "t", "p", "fraction", "phase_fraction")
    LABEL_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    P_FIELD_NUMBER: _ClassVar[int]
    FRACTION_FIELD_NUMBER: _ClassVar[int]
    PHASE_FRACTION_FIELD_NUMBER: _ClassVar[int]
    label: str
    t: float
    p: float
    fraction: _containers.RepeatedScalarFieldContainer[float]
    phase_fraction: float
    def __init__(self, label: _Optional[str] = ..., t: _Optional[float] = ..., p: _Optional[float] = ..., fraction: _Optional[_Iterable[float]] = ..., phase_fraction: _Optional[float] = ...) -> None: ...

class PropertyValues(_message.Message):
    __slots__ = ("property", "values")
    PROPERTY_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    property: str
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, property: _Optional[str] = ..., values: _Optional[_Iterable[float]] = ...) -> None: ...

class EquilibriumSpec(_message.Message):
    __slots__ = ("property", "basis", "phase_label", "comp_id", "value")
    PROPERTY_FIELD_NUMBER: _ClassVar[int]
    BASIS_FIELD_NUMBER: _ClassVar[int]
    PHASE_LABEL_FIELD_NUMBER: _ClassVar[int]
    COMP_ID_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    property: str
    basis: str
    phase_label: str
    comp_id: str
    value: float
    def __init__(self, property: _Optional[str] = ..., basis: _Optional[str] = ..., phase_label: _Optional[str] = ..., comp_id: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...

class GetPropertyPackageListRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetPropertyPackageListResponse(_message.Message):
    __slots__ = ("packages",)
    PACKAGES_FIELD_NUMBER: _ClassVar[int]
    packages: _containers.RepeatedCompositeFieldContainer[PropertyPackage]
    def __init__(self, packages: _Optional[_Iterable[_Union[PropertyPackage, _Mapping]]] = ...) -> None: ...

class GetPropertyPackageRequest(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class GetPropertyPackageResponse(_message.Message):
    __slots__ = ("package",)
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    package: PropertyPackage
    def __init__(self, package: _Optional[_Union[PropertyPackage, _Mapping]] = ...) -> None: ...

class SavePropertyPackageRequest(_message.Message):
    __slots__ = ("package", "replace")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    REPLACE_FIELD_NUMBER: _ClassVar[int]
    package: PropertyPackage
    replace: bool
    def __init__(self, package: _Optional[_Union[PropertyPackage, _Mapping]] = ..., replace: _Optional[bool] = ...) -> None: ...

class SavePropertyPackageResponse(_message.Message):
    __slots__ = ("package",)
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    package: PropertyPackage
    def __init__(self, package: _Optional[_Union[PropertyPackage, _Mapping]] = ...) -> None: ...

class DeletePropertyPackageRequest(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class DeletePropertyPackageResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetNumCompoundsRequest(_message.Message):
    __slots__ = ("package",)
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ...) -> None: ...

class GetNumCompoundsResponse(_message.Message):
    __slots__ = ("count",)
    COUNT_FIELD_NUMBER: _ClassVar[int]
    count: int
    def __init__(self, count: _Optional[int] = ...) -> None: ...

class GetCompoundListRequest(_message.Message):
    __slots__ = ("package",)
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ...) -> None: ...

class GetCompoundListResponse(_message.Message):
    __slots__ = ("compounds",)
    COMPOUNDS_FIELD_NUMBER: _ClassVar[int]
    compounds: _containers.RepeatedCompositeFieldContainer[Compound]
    def __init__(self, compounds: _Optional[_Iterable[_Union[Compound, _Mapping]]] = ...) -> None: ...

class GetConstPropListRequest(_message.Message):
    __slots__ = ("package",)
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ...) -> None: ...

class GetConstPropListResponse(_message.Message):
    __slots__ = ("props",)
    PROPS_FIELD_NUMBER: _ClassVar[int]
    props: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, props: _Optional[_Iterable[str]] = ...) -> None: ...

class GetCompoundConstantRequest(_message.Message):
    __slots__ = ("package", "props", "comp_ids")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    PROPS_FIELD_NUMBER: _ClassVar[int]
    COMP_IDS_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    props: _containers.RepeatedScalarFieldContainer[str]
    comp_ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ..., props: _Optional[_Iterable[str]] = ..., comp_ids: _Optional[_Iterable[str]] = ...) -> None: ...

class GetCompoundConstantResponse(_message.Message):
    __slots__ = ("values",)
    VALUES_FIELD_NUMBER: _ClassVar[int]
    values: CompoundValues
    def __init__(self, values: _Optional[_Union[CompoundValues, _Mapping]] = ...) -> None: ...

class GetTDependentPropListRequest(_message.Message):
    __slots__ = ("package",)
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ...) -> None: ...

class GetTDependentPropListResponse(_message.Message):
    __slots__ = ("props",)
    PROPS_FIELD_NUMBER: _ClassVar[int]
    props: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, props: _Optional[_Iterable[str]] = ...) -> None: ...

class GetTDependentPropertyRequest(_message.Message):
    __slots__ = ("package", "props", "t", "comp_ids")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    PROPS_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    COMP_IDS_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    props: _containers.RepeatedScalarFieldContainer[str]
    t: float
    comp_ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ..., props: _Optional[_Iterable[str]] = ..., t: _Optional[float] = ..., comp_ids: _Optional[_Iterable[str]] = ...) -> None: ...

class GetTDependentPropertyResponse(_message.Message):
    __slots__ = ("values",)
    VALUES_FIELD_NUMBER: _ClassVar[int]
    values: CompoundValues
    def __init__(self, values: _Optional[_Union[CompoundValues, _Mapping]] = ...) -> None: ...

class GetPDependentPropListRequest(_message.Message):
    __slots__ = ("package",)
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ...) -> None: ...

class GetPDependentPropListResponse(_message.Message):
    __slots__ = ("props",)
    PROPS_FIELD_NUMBER: _ClassVar[int]
    props: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, props: _Optional[_Iterable[str]] = ...) -> None: ...

class GetPDependentPropertyRequest(_message.Message):
    __slots__ = ("package", "props", "p", "comp_ids")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    PROPS_FIELD_NUMBER: _ClassVar[int]
    P_FIELD_NUMBER: _ClassVar[int]
    COMP_IDS_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    props: _containers.RepeatedScalarFieldContainer[str]
    p: float
    comp_ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ..., props: _Optional[_Iterable[str]] = ..., p: _Optional[float] = ..., comp_ids: _Optional[_Iterable[str]] = ...) -> None: ...

class GetPDependentPropertyResponse(_message.Message):
    __slots__ = ("values",)
    VALUES_FIELD_NUMBER: _ClassVar[int]
    values: CompoundValues
    def __init__(self, values: _Optional[_Union[CompoundValues, _Mapping]] = ...) -> None: ...

class GetNumPhasesRequest(_message.Message):
    __slots__ = ("package",)
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ...) -> None: ...

class GetNumPhasesResponse(_message.Message):
    __slots__ = ("count",)
    COUNT_FIELD_NUMBER: _ClassVar[int]
    count: int
    def __init__(self, count: _Optional[int] = ...) -> None: ...

class GetPhaseListRequest(_message.Message):
    __slots__ = ("package",)
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ...) -> None: ...

class GetPhaseListResponse(_message.Message):
    __slots__ = ("phase_labels", "state_of_aggregation", "key_compound_id")
    PHASE_LABELS_FIELD_NUMBER: _ClassVar[int]
    STATE_OF_AGGREGATION_FIELD_NUMBER: _ClassVar[int]
    KEY_COMPOUND_ID_FIELD_NUMBER: _ClassVar[int]
    phase_labels: _containers.RepeatedScalarFieldContainer[str]
    state_of_aggregation: _containers.RepeatedScalarFieldContainer[str]
    key_compound_id: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, phase_labels: _Optional[_Iterable[str]] = ..., state_of_aggregation: _Optional[_Iterable[str]] = ..., key_compound_id: _Optional[_Iterable[str]] = ...) -> None: ...

class GetPhaseInfoRequest(_message.Message):
    __slots__ = ("package", "phase_label", "phase_attribute")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    PHASE_LABEL_FIELD_NUMBER: _ClassVar[int]
    PHASE_ATTRIBUTE_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    phase_label: str
    phase_attribute: str
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ..., phase_label: _Optional[str] = ..., phase_attribute: _Optional[str] = ...) -> None: ...

class GetPhaseInfoResponse(_message.Message):
    __slots__ = ("value",)
    VALUE_FIELD_NUMBER: _ClassVar[int]
    value: str
    def __init__(self, value: _Optional[str] = ...) -> None: ...

class CalcAndGetLnPhiRequest(_message.Message):
    __slots__ = ("package", "phase_label", "t", "p", "mole_numbers", "flags")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    PHASE_LABEL_FIELD_NUMBER: _ClassVar[int]
    T_FIELD_NUMBER: _ClassVar[int]
    P_FIELD_NUMBER: _ClassVar[int]
    MOLE_NUMBERS_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    phase_label: str
    t: float
    p: float
    mole_numbers: _containers.RepeatedScalarFieldContainer[float]
    flags: int
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ..., phase_label: _Optional[str] = ..., t: _Optional[float] = ..., p: _Optional[float] = ..., mole_numbers: _Optional[_Iterable[float]] = ..., flags: _Optional[int] = ...) -> None: ...

class CalcAndGetLnPhiResponse(_message.Message):
    __slots__ = ("ln_phi", "ln_phi_dt", "ln_phi_dp", "ln_phi_dn", "warnings")
    LN_PHI_FIELD_NUMBER: _ClassVar[int]
    LN_PHI_DT_FIELD_NUMBER: _ClassVar[int]
    LN_PHI_DP_FIELD_NUMBER: _ClassVar[int]
    LN_PHI_DN_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    ln_phi: _containers.RepeatedScalarFieldContainer[float]
    ln_phi_dt: _containers.RepeatedScalarFieldContainer[float]
    ln_phi_dp: _containers.RepeatedScalarFieldContainer[float]
    ln_phi_dn: _containers.RepeatedScalarFieldContainer[float]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, ln_phi: _Optional[_Iterable[float]] = ..., ln_phi_dt: _Optional[_Iterable[float]] = ..., ln_phi_dp: _Optional[_Iterable[float]] = ..., ln_phi_dn: _Optional[_Iterable[float]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class CalcSinglePhasePropRequest(_message.Message):
    __slots__ = ("package", "props", "phase", "basis", "fraction_basis")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    PROPS_FIELD_NUMBER: _ClassVar[int]
    PHASE_FIELD_NUMBER: _ClassVar[int]
    BASIS_FIELD_NUMBER: _ClassVar[int]
    FRACTION_BASIS_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    props: _containers.RepeatedScalarFieldContainer[str]
    phase: PhaseState
    basis: str
    fraction_basis: str
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ..., props: _Optional[_Iterable[str]] = ..., phase: _Optional[_Union[PhaseState, _Mapping]] = ..., basis: _Optional[str] = ..., fraction_basis: _Optional[str] = ...) -> None: ...

class CalcSinglePhasePropResponse(_message.Message):
    __slots__ = ("results", "warnings")
    RESULTS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    results: _containers.RepeatedCompositeFieldContainer[PropertyValues]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, results: _Optional[_Iterable[_Union[PropertyValues, _Mapping]]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class CalcTwoPhasePropRequest(_message.Message):
    __slots__ = ("package", "props", "phases", "fraction_basis")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    PROPS_FIELD_NUMBER: _ClassVar[int]
    PHASES_FIELD_NUMBER: _ClassVar[int]
    FRACTION_BASIS_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    props: _containers.RepeatedScalarFieldContainer[str]
    phases: _containers.RepeatedCompositeFieldContainer[PhaseState]
    fraction_basis: str
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ..., props: _Optional[_Iterable[str]] = ..., phases: _Optional[_Iterable[_Union[PhaseState, _Mapping]]] = ..., fraction_basis: _Optional[str] = ...) -> None: ...

class CalcTwoPhasePropResponse(_message.Message):
    __slots__ = ("results", "warnings")
    RESULTS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    results: _containers.RepeatedCompositeFieldContainer[PropertyValues]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, results: _Optional[_Iterable[_Union[PropertyValues, _Mapping]]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class CheckSinglePhasePropSpecRequest(_message.Message):
    __slots__ = ("package", "property", "phase_label")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    PROPERTY_FIELD_NUMBER: _ClassVar[int]
    PHASE_LABEL_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    property: str
    phase_label: str
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ..., property: _Optional[str] = ..., phase_label: _Optional[str] = ...) -> None: ...

class CheckSinglePhasePropSpecResponse(_message.Message):
    __slots__ = ("supported",)
    SUPPORTED_FIELD_NUMBER: _ClassVar[int]
    supported: bool
    def __init__(self, supported: _Optional[bool] = ...) -> None: ...

class CheckTwoPhasePropSpecRequest(_message.Message):
    __slots__ = ("package", "property", "phase_labels")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    PROPERTY_FIELD_NUMBER: _ClassVar[int]
    PHASE_LABELS_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    property: str
    phase_labels: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ..., property: _Optional[str] = ..., phase_labels: _Optional[_Iterable[str]] = ...) -> None: ...

class CheckTwoPhasePropSpecResponse(_message.Message):
    __slots__ = ("supported",)
    SUPPORTED_FIELD_NUMBER: _ClassVar[int]
    supported: bool
    def __init__(self, supported: _Optional[bool] = ...) -> None: ...

class GetSinglePhasePropListRequest(_message.Message):
    __slots__ = ("package",)
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ...) -> None: ...

class GetSinglePhasePropListResponse(_message.Message):
    __slots__ = ("props",)
    PROPS_FIELD_NUMBER: _ClassVar[int]
    props: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, props: _Optional[_Iterable[str]] = ...) -> None: ...

class GetTwoPhasePropListRequest(_message.Message):
    __slots__ = ("package",)
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ...) -> None: ...

class GetTwoPhasePropListResponse(_message.Message):
    __slots__ = ("props",)
    PROPS_FIELD_NUMBER: _ClassVar[int]
    props: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, props: _Optional[_Iterable[str]] = ...) -> None: ...

class CalcEquilibriumRequest(_message.Message):
    __slots__ = ("package", "specification1", "specification2", "solution_type", "fraction", "fraction_basis", "phase_labels")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    SPECIFICATION1_FIELD_NUMBER: _ClassVar[int]
    SPECIFICATION2_FIELD_NUMBER: _ClassVar[int]
    SOLUTION_TYPE_FIELD_NUMBER: _ClassVar[int]
    FRACTION_FIELD_NUMBER: _ClassVar[int]
    FRACTION_BASIS_FIELD_NUMBER: _ClassVar[int]
    PHASE_LABELS_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    specification1: EquilibriumSpec
    specification2: EquilibriumSpec
    solution_type: str
    fraction: _containers.RepeatedScalarFieldContainer[float]
    fraction_basis: str
    phase_labels: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ..., specification1: _Optional[_Union[EquilibriumSpec, _Mapping]] = ..., specification2: _Optional[_Union[EquilibriumSpec, _Mapping]] = ..., solution_type: _Optional[str] = ..., fraction: _Optional[_Iterable[float]] = ..., fraction_basis: _Optional[str] = ..., phase_labels: _Optional[_Iterable[str]] = ...) -> None: ...

class CalcEquilibriumResponse(_message.Message):
    __slots__ = ("phases", "warnings")
    PHASES_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    phases: _containers.RepeatedCompositeFieldContainer[PhaseState]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, phases: _Optional[_Iterable[_Union[PhaseState, _Mapping]]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class CheckEquilibriumSpecRequest(_message.Message):
    __slots__ = ("package", "specification1", "specification2", "solution_type")
    PACKAGE_FIELD_NUMBER: _ClassVar[int]
    SPECIFICATION1_FIELD_NUMBER: _ClassVar[int]
    SPECIFICATION2_FIELD_NUMBER: _ClassVar[int]
    SOLUTION_TYPE_FIELD_NUMBER: _ClassVar[int]
    package: PackageRef
    specification1: EquilibriumSpec
    specification2: EquilibriumSpec
    solution_type: str
    def __init__(self, package: _Optional[_Union[PackageRef, _Mapping]] = ..., specification1: _Optional[_Union[EquilibriumSpec, _Mapping]] = ..., specification2: _Optional[_Union[EquilibriumSpec, _Mapping]] = ..., solution_type: _Optional[str] = ...) -> None: ...

class CheckEquilibriumSpecResponse(_message.Message):
    __slots__ = ("supported",)
    SUPPORTED_FIELD_NUMBER: _ClassVar[int]
    supported: bool
    def __init__(self, supported: _Optional[bool] = ...) -> None: ...

class GetUniversalConstantListRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetUniversalConstantListResponse(_message.Message):
    __slots__ = ("constant_ids",)
    CONSTANT_IDS_FIELD_NUMBER: _ClassVar[int]
    constant_ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, constant_ids: _Optional[_Iterable[str]] = ...) -> None: ...

class GetUniversalConstantRequest(_message.Message):
    __slots__ = ("constant_id",)
    CONSTANT_ID_FIELD_NUMBER: _ClassVar[int]
    constant_id: str
    def __init__(self, constant_id: _Optional[str] = ...) -> None: ...

class GetUniversalConstantResponse(_message.Message):
    __slots__ = ("value",)
    VALUE_FIELD_NUMBER: _ClassVar[int]
    value: float
    def __init__(self, value: _Optional[float] = ...) -> None: ...
