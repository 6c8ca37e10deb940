"""A pair that lacks its binary parameter is named wherever that is likely to matter."""

import warnings

import pytest

import tieline
from tieline_eos import MODELS

ANTIFREEZE = {"component": "glycol", "m": 2.4, "sigma_angstrom": 3.2, "epsilon_k_K": 344.0}
ANTIFREEZE |= {"sites_a": 1, "sites_b": 1, "kappa_ab": 0.02, "epsilon_ab_k_K": 2700.0}


def caught(action, *arguments, **keywords):
    with warnings.catch_warnings(record=True, action="always") as found:
        result = action(*arguments, **keywords)
    return result, [str(one.message) for one in found if "unfitted" in str(one.message)]


@pytest.mark.parametrize(
    ("model", "names", "options"),
    [
        ("pc-saft", ["water", "ethanol"], {}),
        ("srk", ["water", "eicosane"], {"parameter_set": "standard+fitted"}),
        ("pr", ["hydrogen sulfide", "methane"], {}),
        ("pr", ["hydrogen", "decane"], {}),
        ("pr", ["methane", "toluene"], {}),
        ("pc-saft", ["glycol", "hexane"], {"pure": [ANTIFREEZE]}),
    ],
)
def test_the_mixture_and_its_results_warn(tl, model, names, options):
    mix, [message] = caught(tl.mixture, model, names, **options)
    assert " + ".join(names) in message
    flash, again = caught(mix.flash, T=300.0, p=1e6, z=[0.8, 0.2])
    assert again == [message] == list(flash.warnings)
    assert message in str(flash)


@pytest.mark.parametrize(
    ("model", "names", "options"),
    [
        *((model, ["ethane", "hexane"], {}) for model in MODELS),
        ("pr", ["methane", "eicosane"], {}),
        ("pr", ["benzene", "toluene"], {}),
        ("pr", ["nitrogen", "oxygen", "argon"], {}),
        ("pc-saft", ["carbon dioxide", "decane"], {}),
        ("pr", ["water", "ethanol"], {"binary": [{"pair": ["water", "ethanol"], "k_ij": 0.0}]}),
    ],
)
def test_alike_or_fitted_pairs_do_not_warn(local, model, names, options):
    assert caught(local.mixture, model, names, **options)[1] == []


def test_the_warning_and_the_plot_name_a_set_that_has_the_pair(local):
    mix, [message] = caught(local.mixture, "pr", ["carbon dioxide", "propane"])
    assert "set standard+fitted of pr has it" in message
    assert local.mixture("pr", mix.components, parameter_set="standard+fitted").unfitted_pairs == []
    result, said = caught(mix.submit("pxy", T=273.15).result, 300)
    assert said == [message]
    [note] = result.plot().axes[0].texts
    assert "carbon dioxide + propane (see set standard+fitted of pr)" in " ".join(
        note.get_text().split()
    )


def test_a_fit_of_the_pair_does_not_warn_of_it(local):
    mix, _ = caught(local.mixture, "pr", ["carbon dioxide", "propane"])
    data = {"T": 273.15, "x": [0.2, 0.5, 0.8], "p": [14e5, 24e5, 32e5]}
    assert caught(mix.submit("fit_binary", data=data).result, 300)[1] == []
    with pytest.warns(tieline.AccuracyWarning, match="unfitted"):
        mix.submit("compare", data=data).result(300)
