"""Parameters of components that come with the request."""

import pytest

import tieline

SEGMENT = {"m": 2, "sigma_angstrom": 3.5, "epsilon_k_K": 200}


def test_a_new_substance_with_the_parameters_of_propane_is_propane(tl):
    propane = {"m": 2.002, "sigma_angstrom": 3.6184, "epsilon_k_K": 208.11}
    mix = tl.mixture("pc-saft", ["mine"], pure=[{"component": "mine", **propane}])
    expected = tl.mixture("pc-saft", ["propane"]).properties("rho", T=300, p=2e6).rho
    assert mix.properties("rho", T=300, p=2e6).rho == expected
    with pytest.raises(tieline.MissingDataError, match="mine"):
        mix.properties("cp", T=300, p=2e6)


def test_a_value_that_is_left_out_stays_that_of_the_set(local):
    mix = local.mixture("pc-saft", ["propane"], pure=[{"component": "C3", "m": 2.1}])
    row = mix.parameters["pure"][0]
    assert (row["parameters"]["m"], row["parameters"]["epsilon_k_K"]) == (2.1, 208.11)
    assert row["source"].startswith("m given in the request; the rest from Gross")


def test_a_known_substance_outside_the_set_keeps_its_heat_capacity(local):
    mix = local.mixture("soft-saft", ["argon"], pure=[{"component": "argon", **SEGMENT}])
    assert mix.properties("cp_ideal", T=300).cp_ideal == pytest.approx(2.5 * 8.314462618)


@pytest.mark.parametrize(
    ("model", "pure", "message"),
    [
        ("soft-saft", [{"component": "A", "m": 2}], "needs sigma_angstrom for A"),
        ("soft-saft", [{"component": " ", **SEGMENT}], "pure: each entry must name"),
        ("soft-saft", [{"component": "A"}], "A has no parameter"),
        ("soft-saft", [{"component": "A", "sigma": 3}], "no parameter 'sigma'; it has m, sigma_"),
        ("soft-saft", [{"component": "A", **SEGMENT}] * 2, "pure: duplicate component"),
        ("soft-saft", [{"component": n, **SEGMENT} for n in "AB"], "B is not in the mixture"),
        ("soft-saft", [{"component": "A", "alkane_molar_mass_g_mol": -1}], "of A must be at least"),
        ("soft-saft", [{"component": "A", **SEGMENT, "molar_mass_g_mol": 0}], "above 0"),
        ("soft-saft", [{"component": "A", "segments": [{"m": 1}]}], "segment 1 of A must have"),
        ("soft-saft", [{"component": "A", "segments": [SEGMENT | {"m": 0}]}], "m of segment 1"),
        ("soft-saft", [{"component": "A", "m": 1, "segments": [SEGMENT]}], "its m follows"),
        ("pc-saft", [{"component": "A", "segments": [SEGMENT]}], "no heteronuclear chains"),
        ("soft-saft", [{"component": "A", "m": "two"}], "pure: expected a list"),
        ("soft-saft", {"component": "A", "m": 2}, "pure: expected a list"),
    ],
)
def test_a_bad_definition_is_refused_with_its_cause(local, model, pure, message):
    with pytest.raises(tieline.InvalidInputError, match=message):
        local.mixture(model, ["A"], pure=pure)
