"""The cases: groups of random states, each group of one random mixture."""

from typing import NamedTuple

import numpy as np

import tieline

REGIONS = ("general", "general", "near-critical", "water + hydrocarbons", "nitrogen + alkanes")
CRYOGENIC = "15 to 100 K, heavy traces"
GASES = ["helium", "hydrogen", "nitrogen", "carbon monoxide", "argon", "oxygen", "methane"]
ALKANES = ["methane", "ethane", "propane", "butane", "pentane", "hexane", "heptane", "octane"]


class Group(NamedTuple):
    region: str
    mix: tieline.Mixture
    T: np.ndarray
    p: np.ndarray
    z: np.ndarray


class Cases:
    """Group number k of a model is the same whichever other groups are run."""

    def __init__(self, client: tieline.Client, model: str, states: int, seed: int = 0) -> None:
        self._client, self._model, self._states, self._seed = client, model, states, seed
        rows = client.components(model=model)
        rows = [row for row in rows if row.get("heat_capacity") and "Tc_K" in row["constants"]]
        self._Tc = {row["name"]: row["constants"]["Tc_K"]["value"] for row in rows}
        self._hydrocarbons = [
            row["name"] for row in rows if set(row["formula"]) <= set("CH0123456789")
        ]

    def group(self, number: int) -> Group:
        random = np.random.default_rng([self._seed, number])
        region = REGIONS[number % len(REGIONS)]
        size = int(random.choice([2, 3, random.integers(4, 8), random.integers(8, 21)]))
        key = {"water + hydrocarbons": "water", "nitrogen + alkanes": "nitrogen"}.get(region)
        if key not in self._Tc:
            region, key = region if key is None else "general", None
        pool = list(self._Tc) if random.random() < 0.5 else self._hydrocarbons
        pool = {"water": self._hydrocarbons, "nitrogen": [n for n in ALKANES if n in self._Tc]}.get(
            key, pool
        )
        names = random.choice(pool, min(size - bool(key), len(pool)), replace=False).tolist()
        mix = self._mixture(random, key, names)

        Tc = np.array([self._Tc[name] for name in mix.components])
        z = self._feeds(random, len(Tc))
        T = np.maximum(z @ Tc * random.uniform(0.5, 1.2, len(z)), 0.35 * Tc.max())
        p = 10 ** random.uniform(np.where(random.random(len(z)) < 0.3, 2, 5), 7.7)
        if key == "water":
            T = random.uniform(275, 650, len(z))
        elif key == "nitrogen":
            T = np.where(random.random(len(z)) < 0.6, random.uniform(105, 150, len(z)), T)
            p = 10 ** random.uniform(5.7, 7.5, len(z))
        elif region == "near-critical":
            critical = mix.critical_point(x=z)
            offset = 10 ** random.uniform(-6, -1, len(z)) * random.normal(size=(2, len(z)))
            is_fluid = 0.2 * Tc.max() < critical.T
            T = np.where(is_fluid, critical.T * np.exp(offset[0]), T)
            p = np.where(is_fluid, critical.p * np.exp(offset[1]), p)
        return Group(region, mix, T, p, z)

    def cryogenic(self, number: int) -> Group:
        """Up to three gases, with traces of up to three components that would freeze out."""
        random = np.random.default_rng([self._seed, number, 1])
        gases = [name for name in GASES if name in self._Tc]
        heavy = [name for name, Tc in self._Tc.items() if Tc > 250]
        light, traces = (
            random.choice(pool, min(random.integers(1, 4), len(pool)), replace=False).tolist()
            for pool in (gases, heavy)
        )
        if "water" in heavy and "water" not in traces and random.random() < 0.25:
            traces[0] = "water"
        amounts = 10 ** random.uniform(-12, -3, (self._states, len(traces)))
        z = np.hstack([random.dirichlet(np.ones(len(light)), self._states), amounts])
        T, p = random.uniform(15, 100, len(z)), 10 ** random.uniform(3, 7.3, len(z))
        mix = self._client.mixture(self._model, light + traces)
        return Group(CRYOGENIC, mix, T, p, z / z.sum(axis=1, keepdims=True))

    def _mixture(
        self, random: np.random.Generator, key: str | None, names: list[str]
    ) -> tieline.Mixture:
        """Nitrogen gets a k_ij with each alkane, which is what makes those liquids split."""
        [model] = (row for row in self._client.models() if row["id"] == self._model)
        binary = []
        if key == "nitrogen" and "k_ij" in model["binary_parameters"]:
            binary = [{"pair": [key, name], "k_ij": random.uniform(0.02, 0.1)} for name in names]
        return self._client.mixture(self._model, [key] * bool(key) + names, binary=binary)

    def _feeds(self, random: np.random.Generator, n: int) -> np.ndarray:
        """From even to lopsided; one in ten has a trace down to 1e-15, or a zero."""
        z = random.gamma(random.choice([0.3, 1.0, 5.0], (self._states, 1)), size=(self._states, n))
        z = np.maximum(z / z.sum(axis=1, keepdims=True), 1e-6)
        rows = np.flatnonzero(random.random(self._states) < 0.1)
        traces = 10 ** random.uniform(-15, -5, len(rows)) * (random.random(len(rows)) < 0.8)
        z[rows, random.integers(n, size=len(rows))] = traces
        return z / z.sum(axis=1, keepdims=True)
