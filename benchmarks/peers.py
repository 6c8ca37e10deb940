"""The peers' PC-SAFT, set up with the parameters of a tieline mixture."""

from itertools import permutations

import feos
import numpy as np
import teqp
from thermopack.pcsaft import pcsaft

import tieline

ALKANES = ["methane", "ethane", "propane", "butane", "pentane"]
ALKANES += ["hexane", "heptane", "octane", "nonane", "decane"]
THERMOPACK_NAMES = dict(
    zip(ALKANES, ["C1", "C2", "C3", *(f"NC{n}" for n in range(4, 11))], strict=True)
)


def _pure(mix: tieline.Mixture) -> list[tuple[float, float, float]]:
    rows = [row["parameters"] for row in mix.parameters["pure"]]
    return [(row["m"], row["sigma_angstrom"], row["epsilon_k_K"]) for row in rows]


def _k_ij(mix: tieline.Mixture) -> np.ndarray:
    k = np.zeros((len(mix.components),) * 2)
    for row in mix.parameters["binary"]:
        i, j = map(mix.components.index, row["pair"])
        k[i, j] = k[j, i] = row["parameters"]["k_ij"]
    return k


def teqp_model(mix: tieline.Mixture):
    coefficients = [
        {"name": name, "m": m, "sigma_Angstrom": sigma, "epsilon_over_k": epsilon, "BibTeXKey": ""}
        for name, (m, sigma, epsilon) in zip(mix.components, _pure(mix), strict=True)
    ]
    model = {"coeffs": coefficients, "kmat": _k_ij(mix).tolist()}
    return teqp.make_model({"kind": "PCSAFT", "model": model})


def feos_model(mix: tieline.Mixture):
    ids = [feos.Identifier(name=name) for name in mix.components]
    pure = [
        feos.PureRecord(id_, 1.0, m=m, sigma=sigma, epsilon_k=epsilon)
        for id_, (m, sigma, epsilon) in zip(ids, _pure(mix), strict=True)
    ]
    k = np.triu(_k_ij(mix))
    binary = [feos.BinaryRecord(ids[i], ids[j], k_ij=k[i, j]) for i, j in np.argwhere(k)]
    return feos.EquationOfState.pcsaft(feos.Parameters.from_records(pure, binary))


def thermopack_model(mix: tieline.Mixture):
    model = pcsaft(",".join(THERMOPACK_NAMES[name] for name in mix.components))
    for i, (m, sigma, epsilon) in enumerate(_pure(mix)):
        model.set_pure_fluid_param(i + 1, m, sigma * 1e-10, epsilon)
    k = _k_ij(mix)
    for i, j in permutations(range(len(k)), 2):
        model.set_kij(i + 1, j + 1, k[i, j])
    return model
