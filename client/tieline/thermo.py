"""Phases for the library `thermo`, whose own flash routines then run on tieline's fugacities.

It needs the extra `tieline[thermo]`.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from tieline.client import Client
from tieline.mixture import Mixture
from tieline_proto.errors import InvalidInputError, MissingDataError, NoSuchStateError

try:
    import thermo
    from thermo.phases import Phase
except ModuleNotFoundError as error:
    error.add_note("tieline.thermo needs the extra: pip install 'tieline[thermo]'")
    raise

__all__ = ["TielinePhase", "flasher"]

_STEP = 1e-5  # relative

# Asked for together, since a call costs far more than a property does.
_GROUPS = [
    ("ln_phi", "v", "p", "g_res"),
    ("dln_phi_dT", "dln_phi_dp", "dp_dT", "dp_drho", "h_res", "s_res"),
    ("h", "s", "cp", "cv", "dh_dp", "ds_dp"),
    ("dln_phi_dn",),
]


def _getter(name: str) -> Callable[["TielinePhase"], Any]:
    return lambda phase: phase.get(name)


class TielinePhase(Phase):
    """The "vapor" or the "liquid" of a mixture. Where it has no root, it takes the stable one."""

    model_attributes = ("mixture", "root")
    T_MIN_FLASH = T_MIN_FIXED = 20.0  # K; thermo's searches probe their bounds
    T_MAX_FLASH = T_MAX_FIXED = 3000.0

    def __init__(
        self,
        mixture: Mixture,
        root: str,
        T: float = Phase.T_DEFAULT,
        P: float = Phase.P_DEFAULT,
        zs: Sequence[float] | None = None,
    ) -> None:
        self.mixture, self.root, self.N = mixture, root, len(mixture.components)
        self.T, self.P, self.zs = T, P, [1 / self.N] * self.N if zs is None else zs
        self.is_gas, self.is_liquid, self.is_solid = root == "vapor", root == "liquid", False
        self._known: dict[str, Any] = {}
        self._state: dict[str, Any] = {"p": P, "phase": root}

    def to(
        self,
        zs: Sequence[float],
        T: float | None = None,
        P: float | None = None,
        V: float | None = None,
    ) -> "TielinePhase":
        if T is not None and P is not None:
            return self.to_TP_zs(T, P, zs)
        if T is None or V is None:
            raise InvalidInputError("a tieline phase takes T with P, or T with V")
        P = float(self.mixture.properties("p", T=T, rho=1 / V, x=zs).p)
        phase = self.to_TP_zs(T, P, zs)
        phase._state = {"rho": 1 / V}
        return phase

    def to_TP_zs(self, T: float, P: float, zs: Sequence[float]) -> "TielinePhase":
        return type(self)(self.mixture, self.root, T, P, zs)

    def get(self, name: str) -> Any:
        """Any of tieline's properties of this phase, as a float or as lists."""
        if name not in self._known:
            names = next((group for group in _GROUPS if name in group), (name,))
            try:
                result = self.mixture.properties(names, T=self.T, x=self.zs, **self._state)
            except NoSuchStateError:
                if self._known or "phase" not in self._state:  # the root is not what is missing
                    raise
                self._state["phase"] = "stable"
                result = self.mixture.properties(names, T=self.T, x=self.zs, **self._state)
            self._known.update({key: value.tolist() for key, value in result.items()})
        return self._known[name]

    lnphis = _getter("ln_phi")
    dlnphis_dT = _getter("dln_phi_dT")
    dlnphis_dP = _getter("dln_phi_dp")
    dlnphis_dns = dlnphis_dzs = _getter("dln_phi_dn")  # fractions are normalised before use
    V = _getter("v")
    dP_dT = dP_dT_V = _getter("dp_dT")
    H = _getter("h")
    S = _getter("s")
    H_dep = _getter("h_res")
    S_dep = _getter("s_res")
    G_dep = _getter("g_res")
    Cp = dH_dT = dH_dT_P = _getter("cp")
    Cv = _getter("cv")
    dH_dP = dH_dP_T = _getter("dh_dp")
    dS_dP = dS_dP_T = _getter("ds_dp")
    mu = _getter("viscosity")
    k = _getter("thermal_conductivity")

    def sigma(self) -> float:
        return float(self.mixture.surface_tension(T=self.T, x=self.zs).surface_tension)

    def Cp_ideal_gas(self) -> float:
        return float(self.get("cp_ideal"))

    def Cp_dep(self) -> float:
        return float(self.Cp() - self.Cp_ideal_gas())

    def H_ideal_gas(self) -> float:
        return float(self.H() - self.H_dep())

    def S_ideal_gas(self) -> float:
        return float(self.S() - self.S_dep())

    def Cv_dep(self) -> float:
        return float(self.Cv() - self.Cv_ideal_gas())

    def dP_dV(self) -> float:
        return -self.get("dp_drho") / self.V() ** 2

    def dS_dT(self) -> float:
        return self.Cp() / self.T

    @cached_property
    def _curvatures(self) -> list[float]:
        """By central differences: thermo uses them only to tell a gas from a liquid."""
        T, V, steps = self.T, self.V(), 1 + _STEP * np.array([[0, 0, -1, 1], [-1, 1, 0, 0]])
        rho = 1 / (V * steps[1])
        near = self.mixture.properties("dp_drho", T=T * steps[0], rho=rho, x=self.zs)
        if near.errors:
            raise next(iter(near.errors.values()))
        slopes = -near.dp_drho * rho**2
        return ((slopes[1::2] - slopes[::2]) / (2 * _STEP * np.array([V, T]))).tolist()

    def d2P_dV2(self) -> float:
        return self._curvatures[0]

    def d2P_dTdV(self) -> float:
        return self._curvatures[1]

    dP_dV_T, dS_dT_P, d2P_dV2_T = dP_dV, dS_dT, d2P_dV2

    @cached_property
    def _stable(self) -> "TielinePhase":
        return type(self)(self.mixture, "stable", self.T, self.P, self.zs)

    def lnphis_lowest_Gibbs(self) -> list[float]:
        return self._stable.lnphis()

    def fugacities_lowest_Gibbs(self) -> list[float]:
        return self._stable.fugacities()

    def model_hash(self, ignore_phase: bool = False) -> int:
        return hash((self.mixture._request, self.root))

    def is_same_model(self, other_phase: Phase, ignore_phase: bool = False) -> bool:
        """Never across roots: thermo would then take both phases for one of its own cubics."""
        return self.model_hash() == other_phase.model_hash()


def flasher(client: Client, mixture: Mixture, liquids: int = 1) -> Any:
    """thermo's `FlashVL` on a mixture, or its `FlashVLN` for several liquids.

    One component gets `FlashPureVLS`.

    It makes its first guesses from the tabulated critical constants, so each component needs them.
    """
    found = client.components(mixture.components)

    def column(name: str) -> list[float]:
        if lacking := [one["name"] for one in found if name not in one["constants"]]:
            raise MissingDataError(f"thermo's first guesses need {name} of {', '.join(lacking)}")
        return [one["constants"][name]["value"] for one in found]

    constants = thermo.ChemicalConstantsPackage(
        names=mixture.components,
        CASs=[one["cas"] for one in found],
        MWs=column("molar_mass_g_mol"),
        Tcs=column("Tc_K"),
        Pcs=column("pc_Pa"),
        omegas=column("omega"),
    )
    correlations = thermo.PropertyCorrelationsPackage(constants, skip_missing=True)
    gas, liquid = TielinePhase(mixture, "vapor"), TielinePhase(mixture, "liquid")
    if len(mixture.components) == 1:
        return thermo.FlashPureVLS(constants, correlations, gas=gas, liquids=[liquid], solids=[])
    if liquids == 1:
        return thermo.FlashVL(constants, correlations, gas=gas, liquid=liquid)
    return thermo.FlashVLN(constants, correlations, gas=gas, liquids=[liquid] * liquids)
