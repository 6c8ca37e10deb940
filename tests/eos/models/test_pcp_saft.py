"""PCP-SAFT against feos, with all of its polar terms at once."""

import json

import feos
import numpy as np
import pytest
from si_units import KELVIN, METER, MOL, PASCAL

import tieline
from tests.asserts import assert_allclose

NAMES = {"m": "m", "sigma": "sigma_angstrom", "epsilon_k": "epsilon_k_K"}
NAMES |= {"mu": "dipole_debye", "q": "quadrupole_debye_angstrom"}


def test_dipoles_and_quadrupoles_together_match_feos(local):
    names = ["dimethyl ether", "sulfur dioxide", "carbon dioxide", "nitrogen", "propane"]
    mix, x = local.mixture("pcp-saft", names), np.array([0.1, 0.3, 0.2, 0.25, 0.15])
    records = [
        {"identifier": {"name": row["component"]}, "molarweight": 1.0}
        | {theirs: row["parameters"][ours] for theirs, ours in NAMES.items()}
        for row in mix.parameters["pure"]
    ]
    pure = [feos.PureRecord.from_json_str(json.dumps(record)) for record in records]
    model = feos.EquationOfState.pcsaft(feos.Parameters.from_records(pure))
    for T, rho in ((350.0, 500.0), (280.0, 19000.0)):
        state = feos.State(model, T * KELVIN, density=rho * MOL / METER**3, composition=x)
        found = mix.properties(["p", "ln_phi"], T=T, rho=rho, x=x)
        assert_allclose(found.p, state.pressure() / PASCAL, 1e-7)
        assert_allclose(found.ln_phi, state.ln_phi(), atol=1e-7)


def test_the_pole_of_the_quadrupole_term_is_out_of_range(local):
    nitrogen = local.mixture("pcp-saft", ["nitrogen"])
    assert nitrogen.properties("a_res_polar", T=50.0, p=1e5).a_res_polar < 0
    with pytest.raises(tieline.OutOfRangeError, match="of its quadrupoles"):
        nitrogen.properties("rho", T=30.0, p=1e5)
