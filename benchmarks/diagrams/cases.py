"""The jobs: a kind of diagram, a mixture of some family, and for two in five a window."""

from typing import Any, NamedTuple

import numpy as np

import tieline

KINDS = {
    "envelope": 0.3,
    "pxy": 0.16,
    "txy": 0.16,
    "global_diagram": 0.11,
    "ternary": 0.11,
    "critical_line": 0.08,
    "coexistence": 0.04,
    "inversion": 0.04,
}
FAMILIES = {
    "natural gas": 0.2,
    "wet gas": 0.17,
    "hydrogen": 0.12,
    "helium": 0.1,
    "water + organics": 0.19,
    "polymer": 0.04,
    "any": 0.18,
}
_SIZES = {
    "ternary": 3,
    "coexistence": 1,
    "pxy": 2,
    "txy": 2,
    "global_diagram": 2,
    "critical_line": 2,
}
# Typical mole fractions, beside methane.
_GAS = {"ethane": 0.06, "propane": 0.03, "isobutane": 0.005, "butane": 0.01, "pentane": 0.005}
_GAS |= {"hexane": 0.003, "heptane": 0.002, "decane": 0.001, "toluene": 0.001}
_GAS |= {"nitrogen": 0.02, "carbon dioxide": 0.02, "hydrogen sulfide": 0.01}
_KEYS = {
    "wet gas": "water",
    "water + organics": "water",
    "hydrogen": "hydrogen",
    "helium": "helium",
}
_SOLVENTS = ["pentane", "hexane", "heptane", "cyclohexane", "toluene", "ethylene"]
_WINDOWED = 0.4


class Case(NamedTuple):
    number: int
    family: str
    kind: str
    mix: tieline.Mixture
    arguments: dict[str, Any]
    Tc: np.ndarray  # of each component in the model, and 1000 K for a polymer

    def __str__(self) -> str:
        return (
            f"{self.number}: {self.kind} of {self.mix.model} {self.mix.components} {self.arguments}"
        )


class Cases:
    """Case number k is the same whichever others are run."""

    def __init__(self, client: tieline.Client, seed: int = 0) -> None:
        self._client, self._seed = client, seed
        self._names = {
            model["id"]: [row["name"] for row in client.components(model=model["id"])]
            for model in client.models()
        }

    def case(self, number: int) -> Case:
        random = np.random.default_rng([self._seed, number])
        kind, family = (
            str(random.choice(list(of), p=list(of.values()))) for of in (KINDS, FAMILIES)
        )
        if family == "polymer" and kind not in ("pxy", "txy", "envelope"):
            family = "any"
        size = _SIZES.get(kind) or int(random.integers(2, 9 if "gas" in family else 5))
        mix, z = (self._polymer if family == "polymer" else self._mixture)(random, family, size)
        Tc = np.fmin(mix.critical_point(x=np.eye(len(z))).T, 1000.0)
        arguments = _state(random, kind, mix, Tc, z)
        if kind != "ternary" and random.random() < _WINDOWED:
            arguments |= _window(random, kind, Tc, z)
        return Case(number, family, kind, mix, arguments, Tc)

    def _mixture(
        self, random: np.random.Generator, family: str, size: int
    ) -> tuple[tieline.Mixture, np.ndarray]:
        key = _KEYS.get(family)
        models = list(self._names) if family == "any" else ["pr", "pr", "srk", "pc-saft", "pc-saft"]
        model = str(random.choice([m for m in models if key is None or key in self._names[m]]))
        names = [name for name in self._names[model] if name != key]
        is_gas = "gas" in family or (family in ("hydrogen", "helium") and random.random() < 0.5)
        typical = {name: share for name, share in _GAS.items() if name in names} if is_gas else {}
        first = [key] * bool(key) + ["methane"] * (is_gas and (size > 2 or random.random() < 0.6))
        rest = random.permutation(list(typical) or names).tolist()
        chosen = (first + rest)[:size]
        z = random.dirichlet(np.full(size, 2.0))
        if is_gas:
            typical |= {"methane": 0.85, "water": 0.003, "hydrogen": 0.03, "helium": 0.003}
            z = np.array([typical[name] for name in chosen]) * random.lognormal(0, 0.8, size)
        sets = self._client.parameters.sets(model)
        fitted = [one["name"] for one in sets if one["name"].endswith("+fitted")]
        parameter_set = fitted[0] if fitted and random.random() < 0.5 else None
        return self._client.mixture(model, chosen, parameter_set=parameter_set), z / z.sum()

    def _polymer(
        self, random: np.random.Generator, family: str, size: int
    ) -> tuple[tieline.Mixture, np.ndarray]:
        grams, share = round(10 ** random.uniform(3.3, 5.3)), random.uniform(0.02, 0.6)
        mix = polyethylene(self._client, str(random.choice(_SOLVENTS)), grams)
        return mix, by_mass(mix, share)


def polyethylene(client: tieline.Client, solvent: str, grams: float) -> tieline.Mixture:
    """A solution of chains of this molar mass, with the parameters of Gross and Sadowski (2002)."""
    pure = {"m": 0.0263 * grams, "sigma_angstrom": 4.0217, "epsilon_k_K": 252.0}
    pure |= {"component": f"polyethylene {grams}", "molar_mass_g_mol": grams}
    return client.mixture("pc-saft", [solvent, pure["component"]], pure=[pure])


def by_mass(mix: tieline.Mixture, second: float | np.ndarray) -> np.ndarray:
    """A binary's mole fractions, for the mass fractions of its second component."""
    amounts = np.stack([1 - np.asarray(second), second], axis=-1) / molar_masses(mix)
    return amounts / amounts.sum(axis=-1, keepdims=True)


def molar_masses(mix: tieline.Mixture) -> np.ndarray:
    return np.array([row["molar_mass"] for row in mix.parameters["pure"]])


def _state(
    random: np.random.Generator, kind: str, mix: tieline.Mixture, Tc: np.ndarray, z: np.ndarray
) -> dict[str, Any]:
    T = round(random.uniform(max(0.55 * Tc.min(), 0.4 * Tc.max()), min(Tc.max(), 700.0)), 2)
    p = float(f"{10 ** random.uniform(4.3, 7.4):.4g}")
    if kind == "ternary" and random.random() < 0.5:  # where much of it splits
        p = float(f"{np.nan_to_num(mix.flash(T=[T], vapor_fraction=0.5, z=z).p[0], nan=p):.4g}")
    feed = {"z": z.tolist()}
    if kind == "envelope" and random.random() < 0.25:
        feed["vapor_fraction"] = [round(random.uniform(0.02, 0.98), 2)]
    states = {"pxy": {"T": T}, "txy": {"p": p}, "ternary": {"T": T, "p": p}}
    return (states | {"envelope": feed, "inversion": feed}).get(kind, {})


def _window(
    random: np.random.Generator, kind: str, Tc: np.ndarray, z: np.ndarray
) -> dict[str, float]:
    """Each limit is given with a chance of three in four."""
    middle = Tc.mean() if kind not in ("envelope", "inversion") else max(z @ Tc, 0.35 * Tc.max())
    T_min = middle * random.uniform(0.45, 1.1)
    p_min = 10 ** random.uniform(3, 6.7)
    limits = {"T_min": T_min, "T_max": max(T_min, 0.6 * Tc.min()) * random.uniform(1.05, 2)}
    limits |= {"p_min": p_min, "p_max": max(p_min, 1e4) * 10 ** random.uniform(0.2, 2)}
    fixed = {"pxy": "T", "txy": "p"}.get(kind)
    chosen = [name for name in limits if name[0] != fixed and random.random() < 0.75]
    return {name: float(f"{limits[name]:.4g}") for name in chosen}


def limits(case: Case) -> tuple[float, float, float, float]:
    """T_min, T_max, p_min and p_max, with the defaults of docs/diagrams.md."""
    coldest = {"envelope": 0.3, "coexistence": 0.4}.get(case.kind, 0.5) * case.Tc.min()
    if case.kind == "envelope":
        coldest = max(coldest, 0.15 * case.Tc @ case.arguments["z"])
    p_min = 1e4 if case.kind in ("envelope", "inversion") else 1.0
    usual = {"T_min": coldest, "T_max": 3 * case.Tc.max(), "p_min": p_min, "p_max": 2e8}
    if case.kind == "inversion":
        usual |= {"T_max": 30 * case.Tc.max(), "p_max": 1e9}
    T_min, T_max, p_min, p_max = (case.arguments.get(name, one) for name, one in usual.items())
    return T_min, T_max, p_min, p_max
