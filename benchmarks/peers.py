"""The peers, set up with the parameters of a tieline mixture."""

import json
from itertools import permutations

import feos
import numpy as np
import teqp
from si_units import KELVIN, MOL, PASCAL
from thermopack.cubic import cubic
from thermopack.pcsaft import pcsaft

import tieline

ALKANES = ["methane", "ethane", "propane", "butane", "pentane"]
ALKANES += ["hexane", "heptane", "octane", "nonane", "decane"]
THERMOPACK_NAMES = dict(
    zip(ALKANES, ["C1", "C2", "C3", *(f"NC{n}" for n in range(4, 11))], strict=True)
)
THERMOPACK_NAMES |= {"nitrogen": "N2", "carbon dioxide": "CO2", "isobutane": "IC4"}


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


def feos_record(name: str, row: dict[str, float]):
    record = {"identifier": {"name": name}, "molarweight": 1.0, "m": row["m"]}
    record |= {"sigma": row["sigma_angstrom"], "epsilon_k": row["epsilon_k_K"]}
    if row["sites_a"] or row["sites_b"]:
        sites = {"na": row["sites_a"], "nb": row["sites_b"], "kappa_ab": row["kappa_ab"]}
        record["association_sites"] = [sites | {"epsilon_k_ab": row["epsilon_ab_k_K"]}]
    return feos.PureRecord.from_json_str(json.dumps(record))


def feos_model(mix: tieline.Mixture):
    ids = [feos.Identifier(name=name) for name in mix.components]
    pure = [feos_record(row["component"], row["parameters"]) for row in mix.parameters["pure"]]
    k = np.triu(_k_ij(mix))
    binary = [feos.BinaryRecord(ids[i], ids[j], k_ij=k[i, j]) for i, j in np.argwhere(k)]
    return feos.EquationOfState.pcsaft(feos.Parameters.from_records(pure, binary))


def thermopack_model(mix: tieline.Mixture):
    names = ",".join(THERMOPACK_NAMES[name] for name in mix.components)
    if mix.model == "pr":
        rows = [row["parameters"] for row in mix.parameters["pure"]]
        constants = [[row[name] for row in rows] for name in ("Tc_K", "pc_Pa", "omega")]
        model = cubic(",".join(["PSEUDO"] * len(rows)), "PR")
        model.init_pseudo(names, *constants, [0.05] * len(rows))
    else:
        model = pcsaft(names)
        for i, (m, sigma, epsilon) in enumerate(_pure(mix)):
            model.set_pure_fluid_param(i + 1, m, sigma * 1e-10, epsilon)
    k = _k_ij(mix)
    for i, j in permutations(range(len(k)), 2):
        model.set_kij(i + 1, j + 1, k[i, j])
    return model


def feos_flash(mix: tieline.Mixture):
    """A function of T, p and z that returns the phases' fractions and compositions."""
    eos = feos_model(mix)

    def flash(T, p, z):
        try:
            found = feos.PhaseEquilibrium.tp_flash(eos, T * KELVIN, p * PASCAL, z * MOL)
        except RuntimeError as error:
            if "no phase split" not in str(error).lower():
                raise
            return [1.0], [z]
        vapor = found.vapor_phase_fraction
        return [vapor, 1 - vapor], [found.vapor.molefracs, found.liquid.molefracs]

    return flash


def thermopack_flash(mix: tieline.Mixture):
    """Likewise."""
    model = thermopack_model(mix)
    model.set_tmin(20.0)

    def flash(T, p, z):
        found = model.two_phase_tpflash(T, p, z)
        if found.phase != model.TWOPH:
            return [1.0], [z]
        return [found.betaV, found.betaL], [found.y, found.x]

    return flash


FLASHES = {"feos": feos_flash, "thermopack": thermopack_flash}


def feos_arrays(mix: tieline.Mixture, states: int) -> np.ndarray:
    """A row of parameters for each state, as feos's model `PcSaftNonAssoc` takes them."""
    k_ij = [_k_ij(mix)[0, 1]] if len(mix.components) == 2 else []
    return np.tile([*(value for row in _pure(mix) for value in (*row, 0.0)), *k_ij], (states, 1))
