"""The calls of CompoundsService. Constants are tabulated, and all else follows from the model."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar

import tieline_eos as eos
from tieline_eos.catalog.registry import CALCULATIONS
from tieline_eos.constants import P_REFERENCE, T_REFERENCE, R
from tieline_proto.deadlines import DEADLINE
from tieline_proto.errors import Error, InvalidInputError, MissingDataError
from tieline_proto.v1 import cape_open_pb2 as pb
from tieline_server import failures, limits
from tieline_server.cape_open.errors import BoundsError, UnsupportedError
from tieline_server.cape_open.packages import Open, Package, required

Subject = TypeVar("Subject")

_THIN = 1e-30  # mol/m³: an ideal gas to the last digit


class _Pure:
    """One compound alone, at a temperature or a pressure."""

    def __init__(self, package: Package, component: eos.Component, **given: float) -> None:
        self._package, self.given = package, given
        self._mixture = eos.Mixture(
            package.mixture.model.id, [component], groups=package.mixture.groups
        )

    @cached_property
    def saturated(self) -> dict[str, float]:
        return self._calculate("saturation", **{name: [one] for name, one in self.given.items()})

    @cached_property
    def slope(self) -> float:
        """dp/dT along the saturation line, by Clapeyron's equation."""
        return self.saturated["h_vaporization"] / (self.given["T"] * self.jump("v"))

    def critical_density(self) -> float:
        return self._calculate("critical_point")["rho"]

    def at(self, name: str, rho: float = _THIN) -> float:
        state = {"T": [self.given["T"]], "rho": [rho], "x": [[1.0]]}
        return self._calculate("properties", names=[name], **state)[name]

    def of(self, phase: str, name: str) -> float:
        return self.at(name, self.saturated[f"rho_{phase}"])

    def tension(self) -> float:
        return self._calculate("surface_tension", T=[self.given["T"]])["surface_tension"]

    def jump(self, name: str) -> float:
        return self.of("vapor", name) - self.of("liquid", name)

    def along(self, phase: str, name: str) -> float:
        """The derivative by T along the saturation line."""
        return self.of(phase, f"d{name}_dT") + self.of(phase, f"d{name}_dp") * self.slope

    def _calculate(self, kind: str, **arguments: Any) -> dict[str, float]:
        batch = CALCULATIONS[kind].run(self._mixture, arguments)
        if batch.failures:
            cause, message = batch.failures[0]
            is_outside = cause in (eos.Cause.OUT_OF_RANGE, eos.Cause.NO_SUCH_STATE)
            raise BoundsError(message) if is_outside else failures.from_cause(cause, message)
        self._package.warn(*batch.warnings)
        return {name: column.flat[0].item() for name, column in batch.values.items()}


class _Constants:
    """One compound's tabulated values, and what stands in for those that are not tabulated."""

    def __init__(self, package: Package, component: eos.Component) -> None:
        self._package, self._component = package, component
        self._facts = package.facts[component.name]

    def __getitem__(self, name: str) -> Any:
        if self._facts.values.get(name) is None:
            raise MissingDataError("it is not known")
        if name in self._facts.estimated:
            self._package.warn(f"{name} of {self._component.name} is an estimate")
        return self._facts.values[name]

    @cached_property
    def model(self) -> _Pure:
        """At 25 °C."""
        return _Pure(self._package, self._component, T=T_REFERENCE)


CONSTANTS: dict[str, Callable[[_Constants], Any]] = {
    "casRegistryNumber": lambda c: c["cas"],
    "chemicalFormula": lambda c: c["formula"],
    "molecularWeight": lambda c: c["molar_mass_g_mol"],
    "criticalTemperature": lambda c: c["Tc_K"],
    "criticalPressure": lambda c: c["pc_Pa"],
    "acentricFactor": lambda c: c["omega"],
    "normalBoilingPoint": lambda c: c["Tb_K"],
    "criticalVolume": lambda c: 1 / c.model.critical_density(),
    "criticalDensity": lambda c: c.model.critical_density(),
    "liquidDensityAt25C": lambda c: c.model.saturated["rho_liquid"],
    "charge": lambda c: 0.0,  # no model has ions
    "idealGasEnthalpyOfFormationAt25C": lambda c: c["Hf_J_mol"],
    "idealGasGibbsFreeEnergyOfFormationAt25C": (
        lambda c: c["Hf_J_mol"] - T_REFERENCE * c["Sf_J_mol_K"]
    ),
}
OF_T: dict[str, Callable[[_Pure], float]] = {
    "vaporPressure": lambda c: c.saturated["p"],
    "vaporPressure.Dtemperature": lambda c: c.slope,
    "heatOfVaporization": lambda c: c.saturated["h_vaporization"],
    "heatOfVaporization.Dtemperature": lambda c: c.jump("cp_res") + c.jump("dh_dp") * c.slope,
    "volumeOfLiquid": lambda c: c.of("liquid", "v"),
    "volumeOfLiquid.Dtemperature": lambda c: c.along("liquid", "v"),
    "volumeChangeUponVaporization": lambda c: c.jump("v"),
    "volumeChangeUponVaporization.Dtemperature": (
        lambda c: c.along("vapor", "v") - c.along("liquid", "v")
    ),
    "heatCapacityOfLiquid": lambda c: c.of("liquid", "cp"),
    "fugacityCoefficientOfVapor": lambda c: c.of("vapor", "phi"),
    "fugacityCoefficientOfVapor.Dtemperature": lambda c: c.along("vapor", "phi"),
    "virialCoefficient": lambda c: c.at("B"),
    "virialCoefficient.Dtemperature": lambda c: c.at("dB_dT"),
    "idealGasHeatCapacity": lambda c: c.at("cp_ideal"),
    "idealGasEnthalpy": lambda c: c.at("h"),
    "idealGasEnthalpy.Dtemperature": lambda c: c.at("cp_ideal"),
    "idealGasEntropy": lambda c: c.at("s") + R * math.log(c.at("p") / P_REFERENCE),
    "idealGasEntropy.Dtemperature": lambda c: c.at("ds_dT"),
    "viscosityOfLiquid": lambda c: c.of("liquid", "viscosity"),
    "viscosityOfVapor": lambda c: c.at("viscosity"),
    "thermalConductivityOfLiquid": lambda c: c.of("liquid", "thermal_conductivity"),
    "thermalConductivityOfVapor": lambda c: c.at("thermal_conductivity"),
    "surfaceTensionSatLiquid": lambda c: c.tension(),
}
OF_P: dict[str, Callable[[_Pure], float]] = {"boilingPointTemperature": lambda c: c.saturated["T"]}


class CompoundsService:
    def __init__(self, open_: Open) -> None:
        self._open = open_

    def GetNumCompounds(self, request: pb.GetNumCompoundsRequest) -> pb.GetNumCompoundsResponse:
        return pb.GetNumCompoundsResponse(count=self._open(request.package).mixture.n)

    def GetCompoundList(self, request: pb.GetCompoundListRequest) -> pb.GetCompoundListResponse:
        response = pb.GetCompoundListResponse()
        package = self._open(request.package)
        for component in package.mixture.components:
            facts = package.facts[component.name].values
            response.compounds.add(
                id=component.name,
                name=component.name,
                formula=facts.get("formula"),
                cas_number=facts.get("cas"),
                boiling_temperature=facts.get("Tb_K"),
                molecular_weight=facts.get("molar_mass_g_mol"),
            )
        return response

    def GetConstPropList(self, request: pb.GetConstPropListRequest) -> pb.GetConstPropListResponse:
        self._open(request.package)
        return pb.GetConstPropListResponse(props=CONSTANTS)

    def GetTDependentPropList(
        self, request: pb.GetTDependentPropListRequest
    ) -> pb.GetTDependentPropListResponse:
        self._open(request.package)
        return pb.GetTDependentPropListResponse(props=OF_T)

    def GetPDependentPropList(
        self, request: pb.GetPDependentPropListRequest
    ) -> pb.GetPDependentPropListResponse:
        self._open(request.package)
        return pb.GetPDependentPropListResponse(props=OF_P)

    def GetCompoundConstant(
        self, request: pb.GetCompoundConstantRequest
    ) -> pb.GetCompoundConstantResponse:
        package = self._open(request.package)
        values = _tabulate(package, request, CONSTANTS, lambda one: _Constants(package, one))
        return pb.GetCompoundConstantResponse(values=values)

    def GetTDependentProperty(
        self, request: pb.GetTDependentPropertyRequest
    ) -> pb.GetTDependentPropertyResponse:
        package, T = self._open(request.package), _positive(request, "t", "T")
        values = _tabulate(package, request, OF_T, lambda one: _Pure(package, one, T=T))
        return pb.GetTDependentPropertyResponse(values=values)

    def GetPDependentProperty(
        self, request: pb.GetPDependentPropertyRequest
    ) -> pb.GetPDependentPropertyResponse:
        package, p = self._open(request.package), _positive(request, "p", "p")
        values = _tabulate(package, request, OF_P, lambda one: _Pure(package, one, p=p))
        return pb.GetPDependentPropertyResponse(values=values)


def _positive(request: Any, field: str, name: str) -> float:
    value = required(request, field, name)
    if not 0 < value < math.inf:
        raise BoundsError(f"{name} must be finite and above 0")
    return value


def _chosen(package: Package, comp_ids: Sequence[str]) -> Sequence[eos.Component]:
    limits.check_count("comp_ids", len(comp_ids), limits.IDENTIFIERS)
    known = {one.name.casefold(): one for one in package.mixture.components}
    for text in comp_ids:
        if text.casefold() not in known:
            raise InvalidInputError(f"comp_ids: the package has no compound {text!r}")
    return [known[text.casefold()] for text in comp_ids] or package.mixture.components


def _tabulate(
    package: Package,
    request: Any,
    formulas: Mapping[str, Callable[[Subject], Any]],
    subject_of: Callable[[eos.Component], Subject],
) -> pb.CompoundValues:
    if not request.props:
        raise InvalidInputError("props: name at least one property")
    limits.check_count("props", len(request.props), limits.IDENTIFIERS)
    known = {name.lower(): formula for name, formula in formulas.items()}
    for text in request.props:
        if text.lower() not in known:
            raise UnsupportedError(f"props: {text!r} is not among {', '.join(formulas)}")
    chosen, table = _chosen(package, request.comp_ids), pb.CompoundValues()
    subjects = {one.name: subject_of(one) for one in chosen}
    for text in request.props:
        for component in chosen:
            DEADLINE.get().check()
            entry = table.values.add()
            try:
                value = _defined(known[text.lower()], subjects[component.name])
            except Error as error:
                if not table.error:
                    table.error = "ECapeThrmPropertyNotAvailable"  # after which a client reads on
                    table.message = f"{text} of {component.name}: {error}"
            else:
                setattr(entry, "text" if isinstance(value, str) else "number", value)
    table.warnings.extend(package.warnings)
    return table


def _defined(formula: Callable[[Subject], Any], subject: Subject) -> float | str:
    try:
        with failures.translated():
            value = formula(subject)
    except Error:  # some of which are ValueErrors
        raise
    except (ArithmeticError, ValueError):
        value = math.nan
    if not (isinstance(value, str) or math.isfinite(value)):
        raise BoundsError("it has no finite value here")
    return value
