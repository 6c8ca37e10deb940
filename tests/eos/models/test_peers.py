"""Models against independent programs."""

import json

import feos
import numpy as np
import pytest
import si_units as si
import teqp

from tests.asserts import assert_allclose
from tieline_eos import Component, Mixture, properties


@pytest.mark.parametrize(
    ("model", "peer"), [("pr", teqp.canonical_PR), ("srk", teqp.canonical_SRK)]
)
@pytest.mark.parametrize(("T", "rho"), [(250.0, 100.0), (280.0, 13000.0), (2500.0, 3000.0)])
def test_cubics_match_teqp(mixture_of, model, peer, T, rho):
    components = mixture_of(model, "nitrogen", "carbon dioxide", "pentane").components
    k_ij = np.array([[0, -0.02, 0.1], [-0.02, 0, 0.12], [0.1, 0.12, 0]])
    binary = {(i, j): {"k_ij": k_ij[i, j]} for j in range(3) for i in range(j)}
    constants = [[c.parameters[name] for c in components] for name in ("Tc_K", "pc_Pa", "omega")]
    reference, x = peer(*constants, k_ij), np.array([0.1, 0.3, 0.6])
    names = ["a_res", "Z", "ln_phi", "cv_res", "B", "C"]
    ours = properties(Mixture(model, components, binary), names, T=[T], rho=[rho], x=[x]).values
    virial = reference.get_Bnvir(3, T, x)
    expected = [
        reference.get_Ar00(T, rho, x),
        1 + reference.get_Ar01(T, rho, x),
        np.log(reference.get_fugacity_coefficients(T, rho * x)),
        -reference.get_R(x) * reference.get_Ar20(T, rho, x),
        virial[2],
        virial[3],
    ]
    for name, value in zip(names, expected, strict=True):
        assert_allclose(ours[name][0], value, rtol=1e-10, err_msg=name)


@pytest.mark.parametrize("sites", [[(2, 2), (1, 1)], [(2, 1), (1, 1)], [(1, 2), (0, 1)]])
@pytest.mark.parametrize(("T", "rho"), [(200.0, 36000.0), (400.0, 50.0)])
def test_any_scheme_of_sites_matches_feos(mixture_of, sites, T, rho):
    shipped = mixture_of("pc-saft", "water", "methanol").components
    rows = [
        {**c.parameters, "sites_a": a, "sites_b": b}
        for c, (a, b) in zip(shipped, sites, strict=True)
    ]
    records = [
        {
            "identifier": {"name": str(number)},
            "molarweight": 1.0,
            "m": row["m"],
            "sigma": row["sigma_angstrom"],
            "epsilon_k": row["epsilon_k_K"],
            "association_sites": [
                {
                    "na": row["sites_a"],
                    "nb": row["sites_b"],
                    "kappa_ab": row["kappa_ab"],
                    "epsilon_k_ab": row["epsilon_ab_k_K"],
                }
            ],
        }
        for number, row in enumerate(rows)
    ]
    pure = [feos.PureRecord.from_json_str(json.dumps(record)) for record in records]
    peer = feos.EquationOfState.pcsaft(feos.Parameters.from_records(pure))
    x = np.array([0.3, 0.7])
    state = feos.State(peer, T * si.KELVIN, density=rho * si.MOL / si.METER**3, composition=x)
    mixture = Mixture("pc-saft", [Component("", row) for row in rows])
    ours = properties(mixture, ["ln_phi", "dln_phi_dT"], T=[T], rho=[rho], x=[x]).values
    assert_allclose(ours["ln_phi"][0], state.ln_phi(), rtol=1e-6)
    assert_allclose(ours["dln_phi_dT"][0], state.dln_phi_dt() * si.KELVIN, rtol=1e-6)
