"""Each program, given only CAS numbers. An answer is NaN where it has none."""

import json
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import combinations

import chemicals
import feos
import numpy as np
import thermo
from CoolProp import CoolProp as coolprop
from scipy.special import expit
from si_units import KELVIN, KILOGRAM, METER, MOL, PASCAL
from thermo import unifac
from thermo.interaction_parameters import IPDB

import tieline
from benchmarks.mixtures.data import System

FEEDS = np.array([0.5, 0.3, 0.7, 0.15, 0.85, 0.05, 0.95, 0.015, 0.985])  # tried for a split
_LIQUIDS = expit(np.sinh(np.linspace(-3.7, 3.7, 101)))  # between which a peer's split is sought
_SUBSTITUTIONS, _SETTLED = 100, 1e-6


class Tieline:
    def __init__(self, client: tieline.Client, parameter_set: str, system: System) -> None:
        self.mix, self.at = client.mixture("auto", system.cas, parameter_set=parameter_set), system

    def bubble_pressures(self) -> np.ndarray:
        return self.mix.bubble_point(T=self.at.T, x=self.at.x).p

    def densities(self) -> np.ndarray:
        state = {"T": self.at.T, "p": self.at.p, "x": self.at.x}
        return self.mix.properties("rho_mass", **state, phase="liquid").rho_mass

    def liquids(self) -> np.ndarray:
        """The compositions of two coexisting liquids, for each point."""
        T, p = self.at.T[:, None], self.at.p[:, None]
        flash = self.mix.flash(T=T, p=p, z=np.column_stack([FEEDS, 1 - FEEDS]))
        is_split = (flash.n_phases == 2) & ~flash.is_vapor.any(axis=-1)
        pairs = np.where(is_split[..., None, None], flash.x[:, :, :2], np.nan)
        return pairs[np.arange(len(T)), is_split.argmax(axis=1)]


class Peer:
    """It answers one point at a time."""

    at: System
    bubble_pressure: Callable[[float, np.ndarray], float]
    density: Callable[[float, float, np.ndarray], float]
    ln_phi: Callable[[float, float, np.ndarray], np.ndarray]  # of the liquid, up to constants

    def bubble_pressures(self) -> np.ndarray:
        return _each(self.bubble_pressure, self.at.T, self.at.x)

    def densities(self) -> np.ndarray:
        return _each(self.density, self.at.T, self.at.p, self.at.x)

    def liquids(self) -> np.ndarray:
        """From the widest gap in the convex hull of g(x), which a peer's flash might miss."""
        x, found = np.column_stack([_LIQUIDS, _LIQUIDS[::-1]]), []
        for T, p in zip(self.at.T, self.at.p, strict=True):
            g = _each(lambda w, T=T, p=p: w @ (np.log(w) + self.ln_phi(T, p, w)), x)
            hull: list[int] = []
            for k in np.flatnonzero(np.isfinite(g)):
                while (
                    len(hull) > 1
                    and np.diff(np.diff(g[three := [*hull[-2:], k]]) / np.diff(_LIQUIDS[three]))
                    < -1e-4
                ):
                    hull.pop()
                hull.append(k)
            gaps = np.diff(hull)
            is_split = np.isfinite(g).all() and gaps.max() > 1
            found.append(x[hull[gaps.argmax() :][:2]] if is_split else np.full((2, 2), np.nan))
        return np.array(found)


def _each(function: Callable[..., float], *columns: np.ndarray) -> np.ndarray:
    found = np.full(len(columns[0]), np.nan)
    for k, row in enumerate(zip(*columns, strict=True)):
        with suppress(Exception):  # each peer has its own ways to fail
            found[k] = function(*row)
    return found


@cache
def _chemical(cas: str) -> tuple[dict[str, float], thermo.VaporPressure, thermo.VolumeLiquid]:
    constants = {"Tc": chemicals.Tc(cas), "Pc": chemicals.Pc(cas), "omega": chemicals.omega(cas)}
    boiling = thermo.VaporPressure(CASRN=cas, Tb=chemicals.Tb(cas), **constants)
    constants["MW"] = chemicals.MW(cas)
    volume = thermo.VolumeLiquid(CASRN=cas, Vc=chemicals.Vc(cas), Psat=boiling, **constants)
    return constants, boiling, volume


class Thermo(Peer):
    """Modified UNIFAC where it has the groups, and else Peng-Robinson with ChemSep's k_ij."""

    def __init__(self, system: System) -> None:
        self.at, (self.constants, self.boiling, self.volumes) = (
            system,
            zip(*map(_chemical, system.cas), strict=True),
        )
        groups = [
            unifac.UNIFAC_group_assignment_DDBST(one, "MODIFIED_UNIFAC") for one in system.cas
        ]
        mains = {unifac.DOUFSG[one].main_group_id for each in groups for one in each}
        self.activities = None
        if all(groups) and all(
            b in unifac.DOUFIP2016.get(a, ()) for a, b in combinations(mains, 2)
        ):
            tables = {"interaction_data": unifac.DOUFIP2016, "subgroups": unifac.DOUFSG}
            self.activities = unifac.UNIFAC.from_subgroups(
                300.0, system.x[0].tolist(), groups, version=1, **tables
            )
        self.kijs = IPDB.get_ip_asymmetric_matrix("ChemSep PR", system.cas, "kij")

    def _cubic(self, T: float, p: float, x: np.ndarray, side: str) -> np.ndarray:
        constants = ([one[name] for one in self.constants] for name in ("Tc", "Pc", "omega"))
        eos = thermo.PRMIX(*constants, x.tolist(), self.kijs, T=T, P=p)
        return np.array(
            getattr(eos, f"lnphis_{side}", None) or getattr(eos, "lnphis_l", None) or eos.lnphis_g
        )

    def _is_liquid(self, T: float) -> bool:
        return bool(self.activities) and all((one["Tc"] or np.inf) > T for one in self.constants)

    def ln_phi(self, T: float, p: float, x: np.ndarray) -> np.ndarray:
        if self._is_liquid(T):
            return np.log(self.activities.to_T_xs(T, x.tolist()).gammas())
        return self._cubic(T, p, x, "l")

    def bubble_pressure(self, T: float, x: np.ndarray) -> float:
        if self._is_liquid(T):
            return (x * np.exp(self.ln_phi(T, 0, x))) @ [one(T) for one in self.boiling]
        y = x * [
            c["Pc"] * np.exp(5.37 * (1 + c["omega"]) * (1 - c["Tc"] / T)) for c in self.constants
        ]
        p = min(y.sum(), 5e6)
        for _ in range(_SUBSTITUTIONS):
            y = x * np.exp(self._cubic(T, p, x, "l") - self._cubic(T, p, y / y.sum(), "g"))
            p *= y.sum()
            if abs(y.sum() - 1) < _SETTLED:
                break
        return p if abs(y.sum() - 1) < 1e-3 and abs(y - x).max() > 1e-3 else np.nan

    def density(self, T: float, p: float, x: np.ndarray) -> float:
        volumes = [one(T, p) or one.T_dependent_property(T) for one in self.volumes]
        return x @ [one["MW"] for one in self.constants] / 1000 / (x @ volumes)


class CoolProp(Peer):
    def __init__(self, system: System) -> None:
        self.at, self.state = system, coolprop.AbstractState("HEOS", "&".join(system.cas))

    def _liquid(self, T: float, p: float, x: np.ndarray) -> coolprop.AbstractState:
        self.state.set_mole_fractions(x.tolist())
        self.state.specify_phase(coolprop.iphase_liquid)
        self.state.update(coolprop.PT_INPUTS, p, T)
        return self.state

    def bubble_pressure(self, T: float, x: np.ndarray) -> float:
        self.state.set_mole_fractions(x.tolist())
        self.state.update(coolprop.QT_INPUTS, 0, T)
        return self.state.p()

    def density(self, T: float, p: float, x: np.ndarray) -> float:
        return self._liquid(T, p, x).rhomass()

    def ln_phi(self, T: float, p: float, x: np.ndarray) -> np.ndarray:
        return np.log([*map(self._liquid(T, p, x).fugacity_coefficient, range(len(x)))])


class Feos(Peer):
    """PCP-SAFT with the parameters of Esper et al., which are its own, and no k_ij."""

    def __init__(self, client: tieline.Client, system: System) -> None:
        rows = client.mixture("pcp-saft", system.cas, parameter_set="esper2023").parameters["pure"]
        records = [feos.PureRecord.from_json_str(json.dumps(_record(row))) for row in rows]
        self.at, self.eos = (
            system,
            feos.EquationOfState.pcsaft(feos.Parameters.from_records(records)),
        )

    def _liquid(self, T: float, p: float, x: np.ndarray) -> feos.State:
        return feos.State(
            self.eos,
            T * KELVIN,
            pressure=p * PASCAL,
            composition=x * MOL,
            density_initialization="liquid",
        )

    def bubble_pressure(self, T: float, x: np.ndarray) -> float:
        return (
            feos.PhaseEquilibrium.bubble_point(self.eos, T * KELVIN, x).liquid.pressure() / PASCAL
        )

    def density(self, T: float, p: float, x: np.ndarray) -> float:
        return self._liquid(T, p, x).mass_density() / (KILOGRAM / METER**3)

    def ln_phi(self, T: float, p: float, x: np.ndarray) -> np.ndarray:
        return self._liquid(T, p, x).ln_phi()


def _record(row: dict) -> dict:
    of = row["parameters"]
    record = {"identifier": {"name": row["component"]}, "molarweight": 1000 * row["molar_mass"]}
    record |= {"m": of["m"], "sigma": of["sigma_angstrom"], "epsilon_k": of["epsilon_k_K"]}
    record |= {"mu": of["dipole_debye"]}
    if of["sites_a"] or of["sites_b"]:
        sites = {"na": of["sites_a"], "nb": of["sites_b"], "kappa_ab": of["kappa_ab"]}
        record["association_sites"] = [sites | {"epsilon_k_ab": of["epsilon_ab_k_K"]}]
    return record
