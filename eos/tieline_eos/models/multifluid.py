"""Reference equations of pure fluids, and their mixtures after Kunz and Wagner (2012).

a_res = Σ x_i α_i(δ, τ) + Σ x_i x_j F_ij α_ij(δ, τ), where δ = ρ v(x) and τ = T(x)/T.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from tieline_eos.kernel.graph import Node, i, if_less, j, sqrt, table, total
from tieline_eos.kernel.jit import Array
from tieline_eos.kernel.program import Bounds
from tieline_eos.models import helmholtz_terms
from tieline_eos.models.contributions import EMPIRICAL
from tieline_eos.models.helmholtz_terms import COLUMNS
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import (
    BinaryParameter,
    Number,
    PairFit,
    PairTermList,
    Parameter,
    Role,
    TermList,
    Values,
)

_NO_AMOUNT = 1e-60  # keeps a ratio of two mole fractions, and its third derivative, finite at 0/0
_PURE = 1 - 1e-12  # a mole fraction at which the critical point is that of the pure fluid
_ON_LIMIT = 1e-9  # relative: a state that is calculated to lie on a limit is within it

# A little below its critical temperature an equation has false stable states inside its loop, so
# the search for a spinodal must not stride past it; and far above, it is not to be trusted.
_ABOVE_SPINODALS = 1.3  # times the highest reducing temperature
_COOLING_RATIO = 1.02


def _reciprocal(value: float) -> float:
    return 1 / value


class Multifluid(Model):
    id = "multifluid"
    title = "Reference equations of pure fluids, with the mixing rules of Kunz and Wagner (2012)"
    default_set = "reference"
    limits = "the temperatures and densities at which each of its equations still has a liquid"
    has_combining_rule = False
    has_inner_roots = True
    liquid_packing = 1.0
    contributions = EMPIRICAL

    reducing_T = Parameter("reducing_T_K", above=0, role=Role.ENERGY)
    reducing_rho = Parameter("reducing_rho_mol_m3", above=0, role=Role.SIZE)
    own_terms = TermList("terms", optional=False, columns=COLUMNS)
    singular_terms = TermList(
        "nonanalytic", columns=[Number(name) for name in ("n", "a", "b", "beta", *"ABCD")]
    )
    liquid_delta = Parameter("liquid_delta", default=3.0, optional=True, above=1)
    max_delta = Parameter("max_delta", default=4.5, optional=True, above=1)
    lowest_reduced_T = Parameter("lowest_reduced_T", default=0.3, optional=True, at_least=0)
    valid_T_min = Parameter("valid_T_min_K", default=0, optional=True, at_least=0)
    valid_T_max = Parameter("valid_T_max_K", default=1e4, optional=True, above=0)
    valid_p_max = Parameter("valid_p_max_Pa", default=1e11, optional=True, above=0)

    gamma_T = BinaryParameter("gamma_T", default=1, above=0)
    beta_T = BinaryParameter("beta_T", default=1, above=0, reverse=_reciprocal)
    gamma_v = BinaryParameter("gamma_v", default=1, above=0)
    beta_v = BinaryParameter("beta_v", default=1, above=0, reverse=_reciprocal)
    F = BinaryParameter("F", default=1, optional=True)
    departure = PairTermList("departure", columns=COLUMNS)

    def __init__(self, tables: Mapping[str, Array], segments: Sequence[Sequence[Values]]) -> None:
        super().__init__(tables, segments)
        for name, column in self.tables.items():
            if (domain := name.partition(".")[0]) in helmholtz_terms.DOMAINS:
                self.sizes[domain] = len(column)
        self._has_rare_parts = helmholtz_terms.has_rare_parts(self.tables)
        names = ("valid_T_min_K", "valid_T_max_K", "valid_p_max_Pa")
        self._valid = np.column_stack([tables[name] for name in names])
        self.fitted_for = "each component's own range, and in a mixture for the mean of those"
        if len(np.unique(self._valid, axis=0)) == 1:
            low, high, p = self._valid[0]
            self.fitted_for = f"{low:g} to {high:g} K, and up to {p / 1e6:g} MPa"

    @property
    def variant(self) -> str:
        rare = ["general"] * self._has_rare_parts
        return "+".join([Multifluid.id, *rare, *["nonanalytic"] * self.has(self.singular_terms)])

    @classmethod
    def fitted_to_saturation(cls, row: Values) -> list[str]:
        """Scaling another fluid's equation, by corresponding states."""
        return ["reducing_T_K", "reducing_rho_mol_m3"]

    def pair_fits(self) -> list[PairFit]:
        """Those of the volume would need densities."""
        return [PairFit({"gamma_T": None}), PairFit({"gamma_T": None, "beta_T": None}, 0, True)]

    def derived_tables(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        terms = helmholtz_terms.tables(parameters, self.own_terms, self.departure, parameters["F"])
        is_singular = parameters[self.singular_terms.domain.name].sum(axis=1).clip(0, 1)
        hottest = np.array(parameters["reducing_T_K"].max())
        return terms | {"is_singular": is_singular, "highest_reducing_T": hottest}

    def reducing(self, x: Node) -> tuple[Node, Node]:
        """The temperature and the molar volume by which a composition is reduced."""
        size = (1 / self.reducing_rho) ** (1 / 3)
        return (
            _mixed(x, self.beta_T, self.gamma_T * sqrt(self.reducing_T[i] * self.reducing_T[j])),
            _mixed(x, self.beta_v, self.gamma_v * ((size[i] + size[j]) / 2) ** 3),
        )

    def terms(self, T: Node, rho: Node, x: Node) -> dict[str, Node]:
        reducing_T, reducing_v = self.reducing(x)
        tau, delta = reducing_T / T, rho * reducing_v
        energy = helmholtz_terms.energy(x, delta, tau, self._has_rare_parts)
        if self.has(self.singular_terms):
            singular = helmholtz_terms.nonanalytic(self.singular_terms, delta, tau)
            energy += total(self.singular_terms.pick(x) * singular)
        return {"empirical": energy}

    def packing(self, T: Node, x: Node) -> Node:
        return total(x / (self.liquid_delta * self.reducing_rho))

    def bounds(self, T: Node, x: Node) -> Bounds:
        return Bounds(
            1 / self.packing(T, x),
            1 / total(x / (self.max_delta * self.reducing_rho)),
            total(x * self.lowest_reduced_T) * self.reducing(x)[0],
        )

    def cooling(self) -> tuple[Node | float, Node | float]:
        return _ABOVE_SPINODALS * table("highest_reducing_T"), _COOLING_RATIO

    def singular_point(self, x: Node) -> tuple[Node, Node]:
        share = total(x * x * table("is_singular", i))
        T, rho = (
            if_less(_PURE, share, total(x * one), math.nan)
            for one in (self.reducing_T, self.reducing_rho)
        )
        return T, rho

    def is_extrapolated(self, T: Array, x: Array, p: Array) -> bool:
        low, high, highest_p = np.moveaxis(x @ self._valid / x.sum(axis=-1, keepdims=True), -1, 0)
        excess = np.fmax(np.fmax(low / T, T / high), p / highest_p)
        return bool((excess > 1 + _ON_LIMIT).any())


class Gerg2008(Multifluid):
    id = "gerg-2008"
    title = "GERG-2008, the standard for natural gases (Kunz and Wagner 2012; ISO 20765-2)"
    default_set = "standard"


def _mixed(x: Node, beta: Node, scale: Node) -> Node:
    """Σ x_i x_j β (x_i + x_j)/(β² x_i + x_j) scale_ij, written so that it holds at x = 0."""
    skew = (1 - beta**2) * x[i] / (beta**2 * x[i] + x[j] + _NO_AMOUNT)
    return total(x[i] * x[j] * ((beta * scale) * (1 + skew)))
