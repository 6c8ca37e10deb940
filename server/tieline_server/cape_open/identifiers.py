"""The identifiers of one phase's properties, and their values on either basis.

The catalogue of `tieline_eos` declares them. Added here are those that are only another way to
write one of those: molecularWeight, the mass basis and the suffix DmolFraction.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from tieline_eos import PROPERTIES
from tieline_eos.kernel.jit import Array
from tieline_eos.models.transport_parameters import CONDUCTIVITY, VISCOSITY
from tieline_eos.models.transport_parameters import TENSION as OF_TENSION
from tieline_eos.transport.liquids import has_basis
from tieline_server.cape_open.packages import Package

BY_T, BY_P, BY_MOLES, BY_FRACTION = "Dtemperature", "Dpressure", "Dmoles", "DmolFraction"
SUFFIXES = (BY_T, BY_P, BY_MOLES, BY_FRACTION)
WEIGHT = "molecularWeight"

_ENERGIES = {"enthalpy", "entropy", "internalEnergy", "gibbsEnergy", "helmholtzEnergy"}
_CAPACITIES = {"heatCapacityCp", "heatCapacityCv"}
_EXCESSES = {"excessEnthalpy", "excessEntropy", "excessGibbsEnergy", "excessVolume"}
EXTENSIVE = {"volume", *_ENERGIES, *_CAPACITIES, *_EXCESSES}
TENSION = "surfaceTension"
_TRANSPORT = {  # with the data that each needs
    "viscosity": [VISCOSITY],
    "thermalConductivity": [VISCOSITY, CONDUCTIVITY],
    TENSION: [OF_TENSION],
}
_CALORIC = {
    "thermalConductivity",
    "speedOfSound",
    "jouleThomsonCoefficient",
    *_ENERGIES,
    *_CAPACITIES,
}

# The standard has the virial coefficient for pure compounds only, and pressure is an input.
_NATIVE = {
    one.cape_open: one.name
    for one in PROPERTIES.values()
    if one.cape_open and not one.cape_open.startswith(("virialCoefficient", "pressure"))
}


class Identifier(NamedTuple):
    base: str
    suffix: str = ""

    def __str__(self) -> str:
        return f"{self.base}.{self.suffix}" if self.suffix else self.base

    @property
    def needs_basis(self) -> bool:
        return self.base in EXTENSIVE or self.base == "density"

    def is_offered(self, package: Package) -> bool:
        """Whether the package has the data for it."""
        if self.base in _CALORIC and not package.mixture.has_ideal_gas:
            return False
        if self.base in _TRANSPORT:
            return all(has_basis(package.mixture, one) for one in _TRANSPORT[self.base])
        return self.base not in (WEIGHT, "speedOfSound") or package.has_molar_masses

    def natives(self) -> list[str]:
        """The properties of the catalogue that it is made from."""
        if self.base == WEIGHT:
            return ["molar_mass"]
        own = str(self._replace(suffix=BY_MOLES) if self.suffix == BY_FRACTION else self)
        needs_value = self.needs_basis and self.suffix in (BY_MOLES, BY_FRACTION)
        return [_NATIVE[own], _NATIVE[self.base]] if needs_value else [_NATIVE[own]]

    def value(self, found: Mapping[str, Any], x: Array, masses: Array | None) -> Array:
        """In the standard's order. With molar `masses`, on the mass basis.

        Fractions are normalised before use, so DmolFraction is the change of the molar value with
        an amount.
        """
        own, *whole = (np.asarray(found[name]) for name in self.natives())
        is_extensive = self.base in EXTENSIVE
        if is_extensive and self.suffix == BY_MOLES:
            return own  # the change in the total, which knows no basis
        if is_extensive and self.suffix == BY_FRACTION:
            own = own - whole[0]
        if masses is not None and self.needs_basis:
            mass, power = x @ masses, -1 if is_extensive else 1
            if whole:
                own = own + power * whole[0] * (masses - mass) / mass
            own = own * mass**power
        return own.T.ravel()


def molecular_weight(suffix: str, x: Array, masses: Array) -> Array:
    grams = 1000 * masses
    if suffix in (BY_MOLES, BY_FRACTION):
        return grams - x @ grams
    return np.array([0.0 if suffix else x @ grams])


def with_derivatives(*bases: str) -> list[Identifier]:
    return [Identifier(base, suffix) for base in bases for suffix in ("", *SUFFIXES)]


_DECLARED = [Identifier(*text.split(".")) for text in _NATIVE]
_DERIVED = [one._replace(suffix=BY_FRACTION) for one in _DECLARED if one.suffix == BY_MOLES]

SINGLE_PHASE = {
    str(one).lower(): one for one in sorted([*_DECLARED, *_DERIVED, *with_derivatives(WEIGHT)])
}
TWO_PHASE = {
    str(one).lower(): one for one in (*with_derivatives("kvalue", "logKvalue"), Identifier(TENSION))
}
