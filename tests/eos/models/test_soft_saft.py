import json
import subprocess
import sys

import numpy as np
import pytest
import teqp

from tests.asserts import assert_allclose

SMALL = {"m": 2, "sigma_angstrom": 3.5, "epsilon_k_K": 200}
LARGE = {"m": 1, "sigma_angstrom": 4.0, "epsilon_k_K": 250}
TRIMER = {"component": "trimer", "segments": [SMALL, LARGE]}
TRIMER_A_RES = -4.383708409  # at 300 K and 9000 mol/m³, from an independent implementation


def test_chains_match_teqp(local):
    mix = local.mixture("soft-saft", ["propylene", "1-butene", "octane"])
    rows = [row["parameters"] for row in mix.parameters["pure"]]
    model = {
        "m": [row["m"] for row in rows],
        "epsilon/kB / K": [row["epsilon_k_K"] for row in rows],
        "sigma / m": [row["sigma_angstrom"] * 1e-10 for row in rows],
    }
    peer, x = teqp.make_model({"kind": "SoftSAFT", "model": model}), np.array([0.2, 0.3, 0.5])
    ours = mix.properties(["ln_phi", "cv_res"], T=300.0, rho=8800.0, x=x)
    assert_allclose(ours.ln_phi, np.log(peer.get_fugacity_coefficients(300.0, 8800 * x)), 1e-8)
    assert ours.cv_res == pytest.approx(-peer.get_R(x) * peer.get_Ar20(300.0, 8800.0, x), 1e-8)


def test_a_heteronuclear_chain_is_defined_by_its_segments(tl):
    mix = tl.mixture("soft-saft", ["trimer"], pure=[TRIMER])
    assert mix.properties("a_res", T=300, rho=9000).a_res == pytest.approx(TRIMER_A_RES, abs=1e-9)
    assert [one["parameters"] for one in mix.parameters["pure"][0]["segments"]] == [SMALL, LARGE]


def test_the_command_line_takes_segments(address):
    command = [sys.executable, "-m", "tieline", "properties", "soft-saft", "trimer", "--json"]
    command += ["-T", "300", "--rho", "9000", "--names", "a_res", "rho_mass", "--server", address]
    command += ["--pure", "trimer", "molar_mass_g_mol=50"]
    for segment in SMALL, LARGE:
        command += ["--segment", "trimer", ",".join(f"{k}={v}" for k, v in segment.items())]
    printed = json.loads(subprocess.check_output(command))
    assert printed["a_res"] == pytest.approx(TRIMER_A_RES, abs=1e-9)
    assert printed["rho_mass"] == pytest.approx(450)


def test_a_copolymer_in_a_solvent_is_the_blend_of_its_homopolymers(local):
    """The one-fluid theory sees only how many segments and bonds there are."""
    blocks = [{**SMALL, "component": "A", "m": 3}, {**LARGE, "component": "B", "m": 3}]

    def a_res(pure, x):
        names = [one["component"] for one in pure]
        binary = [{"pair": ["ethanol", name], "xi": 0.95, "eta": 1.02} for name in names]
        mix = local.mixture("soft-saft", [*names, "ethanol"], pure=pure, binary=binary)
        return mix.properties("a_res", T=350, rho=10000, x=x).a_res

    assert a_res([TRIMER], [0.6, 0.4]) == pytest.approx(a_res(blocks, [0.4, 0.2, 0.4]), 1e-11)


@pytest.mark.parametrize(
    ("name", "pure", "M"),
    [
        ("C20", [], 282.547),
        ("wax", [{"component": "Wax", "alkane_molar_mass_g_mol": 420}], 420),
        ("octane", [{"component": "C8", "alkane_molar_mass_g_mol": 114.2}], 114.2),
    ],
)
def test_an_alkane_beyond_the_table_follows_the_correlations(tl, name, pure, M):
    mix = tl.mixture("soft-saft", [name], pure=pure)
    used = mix.parameters["pure"][0]["parameters"]
    m, sigma_nm, epsilon = used["m"], used["sigma_angstrom"] / 10, used["epsilon_k_K"]
    printed = [0.0306 * M + 0.5785, 0.0016 * M + 0.0246, 8.5532 * M + 26.7678]  # eqs 21 to 23
    assert_allclose([m, m * sigma_nm**3, m * epsilon], printed, rtol=1e-12)
    assert 700 < mix.properties("rho_mass", T=300, p=1e5).rho_mass < 900


def test_the_false_dense_roots_of_methane_are_never_returned(local):
    rho = local.mixture("soft-saft", ["methane"]).properties("rho", T=120, p=1e6).rho
    assert rho * 6.02214076e-7 * 3.722**3 == pytest.approx(0.794, abs=1e-3)
