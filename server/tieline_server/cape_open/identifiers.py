"""The identifiers of one phase's properties, and their values on either basis.

The catalogue of `tieline_eos` declares them. Added here are those that are only another way to
write one of those: molecularWeight, the mass basis, the suffix DmolFraction, and the endings F and
NF, for with and without the values of formation.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from tieline_eos import PROPERTIES
from tieline_eos.constants import P_REFERENCE, R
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

_STANDARD_P = 1e5  # Pa, at which the entropies of formation are tabulated
_FORMATION = {  # the constant, what it is, and what brings it to our reference state
    "enthalpyF": ("Hf_J_mol", "enthalpy of formation", 0.0),
    "entropyF": ("Sf_J_mol_K", "entropy of formation", R * math.log(_STANDARD_P / P_REFERENCE)),
}
PLAIN = {base + end: base for base in ("enthalpy", "entropy") for end in ("F", "NF")}


def formation(package: Package, base: str) -> Array:
    """What each compound adds to the plain property, for each mole of it."""
    if base not in _FORMATION:
        return np.zeros(package.mixture.n)
    name, what, shift = _FORMATION[base]
    return package.constants(name, what) + shift


class Identifier(NamedTuple):
    base: str
    suffix: str = ""

    def __str__(self) -> str:
        return f"{self.base}.{self.suffix}" if self.suffix else self.base

    @property
    def needs_basis(self) -> bool:
        return self.plain.base in EXTENSIVE or self.base == "density"

    @property
    def plain(self) -> "Identifier":
        return self._replace(base=PLAIN[self.base]) if self.base in PLAIN else self

    def is_offered(self, package: Package) -> bool:
        """Whether the package has the data for it."""
        if self.plain.base in _CALORIC and not package.mixture.has_ideal_gas:
            return False
        if self.base in _FORMATION:
            return package.has_constants(_FORMATION[self.base][0])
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

    def with_formation(
        self, package: Package, found: Mapping[str, Any], x: Array
    ) -> Mapping[str, Any]:
        """The values of its plain form, with those of formation added if it has them."""
        if self.base not in _FORMATION:
            return found
        each, base = formation(package, self.base), PLAIN[self.base]
        added = {_NATIVE[base]: x @ each, _NATIVE[f"{base}.{BY_MOLES}"]: each}
        return {name: values + added.get(name, 0.0) for name, values in found.items()}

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
    str(one).lower(): one
    for one in sorted([*_DECLARED, *_DERIVED, *with_derivatives(WEIGHT, *PLAIN)])
}
TWO_PHASE = {
    str(one).lower(): one for one in (*with_derivatives("kvalue", "logKvalue"), Identifier(TENSION))
}
