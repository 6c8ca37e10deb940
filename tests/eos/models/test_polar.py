import pytest

import tieline
from tests.asserts import assert_allclose

pytestmark = pytest.mark.filterwarnings("error::tieline.AccuracyWarning", "ignore:unfitted pair")


@pytest.mark.parametrize(
    ("model", "expected"), [("pc-psaft", -0.5409058), ("tpc-psaft", -0.5937565)]
)
def test_the_polar_term_of_carbon_dioxide_matches_an_independent_program(tl, model, expected):
    terms = tl.mixture(model, ["CO2"]).properties(["a_res_polar", "a_res_induced"], T=250, rho=24e3)
    assert terms.a_res_polar == pytest.approx(expected, abs=1e-7)
    assert terms.a_res_induced == 0


@pytest.mark.parametrize("model", ["pc-psaft", "tpc-psaft"])
def test_without_its_polar_components_a_mixture_is_pc_saft(local, model):
    names = ["ln_phi", "dln_phi_dn", "cp"]
    polar = local.mixture(model, ["propane", "water"])
    ours = polar.properties(names, T=300, p=2e6, x=[1, 0])
    plain = local.mixture("pc-saft", ["propane"]).properties(names, T=300, p=2e6)
    assert_allclose([ours.ln_phi[0], ours.cp], [plain.ln_phi[0], plain.cp], rtol=1e-12)
    dilute = polar.properties(names, T=300, p=2e6, x=[1, 1e-12])
    assert_allclose(ours.dln_phi_dn[1, 1], dilute.dln_phi_dn[1, 1], rtol=1e-7)


def test_the_terms_of_liquid_water_rank_as_in_figure_6_of_the_paper(local):
    terms = ["dispersion", "association", "polar", "induced"]
    names = [f"{whole}_{term}" for whole in ("p", "mu_res") for term in terms]
    parts = local.mixture("pc-psaft", ["water"]).properties(names, T=460, p=1.2e6, phase="liquid")
    for whole in "p", "mu_res":
        dispersion, association, polar, induced = (parts[f"{whole}_{term}"] for term in terms)
        assert max(dispersion, association) < polar < induced < 0


@pytest.mark.parametrize("model", ["pc-psaft", "tpc-psaft"])
def test_only_the_rows_that_are_not_reproduced_warn(tl, model):
    assert tl.mixture(model, ["water", "nitrogen"]).parameter_set == "recommended"
    tl.mixture(model, ["CO2"], parameter_set="karakatsani2006")
    with pytest.warns(tieline.AccuracyWarning, match="nitrogen: .*not reproduced"):
        mix = tl.mixture(model, ["nitrogen"], parameter_set="karakatsani2006")
    with pytest.warns(tieline.AccuracyWarning, match="nitrogen: .*not reproduced"):
        mix.properties("rho", T=300, p=1e5)
