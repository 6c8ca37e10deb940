"""The public client, the same through `local()` and through a server."""

import inspect
import pickle
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import tieline
from tests.asserts import assert_allclose, assert_array_equal

X = [0.3, 0.3, 0.4]
STATE = {"T": 200.0, "p": 3e6, "x": X}
R = 8.31446261815324


@pytest.fixture
def mix(tl):
    return tl.mixture("pc-saft", ["methane", "ethane", "propane"])


def test_one_state_gives_numbers_vectors_and_matrices(tl, mix):
    ranks = {one["name"]: one["rank"] for one in tl.properties()}
    result = mix.properties(ranks, **STATE)
    assert {name: np.shape(value) for name, value in result.items()} == {
        name: (3,) * rank for name, rank in ranks.items()
    }
    assert list(result) == list(ranks)
    assert isinstance(result.rho, float)
    assert result.ok and result.errors == {}
    assert result["Z"] == pytest.approx(3e6 / (result.rho * R * 200.0), rel=1e-9)


@pytest.mark.parametrize(
    ("T", "p", "x", "shape"),
    [
        ((4,), (), (), (4,)),
        ((), (), (3,), (3,)),
        ((1,), (), (), (1,)),
        ((2, 1), (3,), (), (2, 3)),
        ((2, 1, 1), (3, 1), (4,), (2, 3, 4)),
        ((1, 2), (2,), (1, 1), (1, 2)),
        ((0,), (), (), (0,)),
        ((2, 1), (0,), (), (2, 0)),
    ],
)
def test_inputs_broadcast_like_numpy(mix, T, p, x, shape):
    random = np.random.default_rng(0)
    T, p = random.uniform(200, 300, T), random.uniform(1e5, 9e6, p)
    x = random.uniform(0.1, 1, (*x, 3))
    result = mix.properties(["ln_phi", "rho"], T=T, p=p, x=x)
    assert (result.rho.shape, result.ok.shape, result.ln_phi.shape) == (shape, shape, (*shape, 3))
    T, p, x = np.broadcast_to(T, shape), np.broadcast_to(p, shape), np.broadcast_to(x, (*shape, 3))
    for index in np.ndindex(shape):
        alone = mix.properties("ln_phi", T=T[index], p=p[index], x=x[index])
        assert_allclose(result.ln_phi[index], alone.ln_phi, rtol=1e-11)


def test_lists_integers_and_strided_arrays_are_accepted_and_left_unchanged(mix):
    x = np.asfortranarray([[3.0, 3.0, 4.0], [1.0, 1.0, 2.0]])
    strided = mix.properties("rho", T=np.arange(200.0, 204.0)[::2], p=np.float32(3e6), x=x)
    listed = mix.properties("rho", T=[200, 202], p=3_000_000, x=[[3, 3, 4], [1, 1, 2]])
    assert_array_equal(strided.rho, listed.rho)
    assert x[0, 0] == 3.0


@pytest.mark.parametrize("T", [200.0, [200.0], [200.0, 210.0]])
def test_results_can_be_changed_printed_and_pickled(mix, T):
    result = mix.properties("ln_phi", **STATE | {"T": T})
    result["ln_phi"][:] = 7.0
    assert "ln_phi[methane]" in repr(result)
    assert (pickle.loads(pickle.dumps(result)).ln_phi == 7.0).all()


def test_a_pure_fluid_needs_no_composition(tl):
    propane = tl.mixture("pr", ["propane"])
    state = {"T": [300.0, 350.0], "p": 1e5}
    assert_array_equal(
        propane.properties("Z", **state).Z, propane.properties("Z", **state, x=[1]).Z
    )


def test_a_bad_row_spoils_no_other(mix):
    T = [200.0, np.nan, -5.0, 200.0, 200.0, 200.0]
    result = mix.properties("ln_phi", T=T, p=3e6, x=[X, X, X, [-1, 1, 1], [0, 0, 0], X])
    assert result.ok.tolist() == [True, False, False, False, False, True]
    assert np.isnan(result.ln_phi[1:5]).all()
    assert_allclose(result.ln_phi[[0, 5]], [mix.properties("ln_phi", **STATE).ln_phi] * 2)
    for row, field in {1: "T", 2: "T", 3: "x", 4: "x"}.items():
        with pytest.raises(tieline.InvalidInputError, match=rf"\b{field}\b"):
            raise result.errors[row]


def test_errors_of_a_grid_are_listed_under_their_indices(mix):
    result = mix.properties("rho", T=[[200.0], [-1.0]], p=[1e5, 2e5], x=X)
    assert sorted(result.errors) == [(1, 0), (1, 1)]
    assert result.ok.tolist() == [[True, True], [False, False]]


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"T": float("nan")}, tieline.InvalidInputError, r"\bT\b"),
        ({"T": -5.0}, tieline.InvalidInputError, r"\bT\b"),
        ({"T": None}, tieline.InvalidInputError, "T is required"),
        ({"T": "25 degC"}, tieline.InvalidInputError, "T: expected real numbers"),
        ({"T": 200 + 1j}, tieline.InvalidInputError, "T: expected real numbers"),
        ({"T": [200, 210], "p": [1e5] * 3}, tieline.InvalidInputError, r"T has \(2,\), p has"),
        ({"x": None}, tieline.InvalidInputError, "x is required"),
        ({"x": 1.0}, tieline.InvalidInputError, r"\bx\b"),
        ({"x": []}, tieline.InvalidInputError, r"\bx\b"),
        ({"x": [0.5, 0.5]}, tieline.InvalidInputError, r"\bx\b"),
        ({"x": [X, [1.0]]}, tieline.InvalidInputError, "x: .* equal length"),
        ({"p": None}, tieline.InvalidInputError, "rho"),
        ({"rho": 1.0}, tieline.InvalidInputError, "rho"),
        ({"T": None, "p": None, "x": None}, tieline.InvalidInputError, "T is required"),
        ({"phase": "solid"}, tieline.InvalidInputError, "phase"),
        ({"phase": None}, tieline.InvalidInputError, "phase"),
        ({"names": ["lnphi"]}, tieline.InvalidInputError, "lnphi"),
        ({"names": []}, tieline.InvalidInputError, "names"),
        ({"names": [1]}, tieline.InvalidInputError, "names"),
        ({"p": None, "rho": 1e6}, tieline.OutOfRangeError, "rho"),
        ({"p": 5e7, "phase": "vapor"}, tieline.NoSuchStateError, "vapo"),
    ],
)
def test_a_bad_state_raises_an_error_that_names_the_cause(mix, change, error, message):
    with pytest.raises(error, match=message):
        mix.properties(**{"names": ["ln_phi"], **STATE, **change})


def test_a_quantity_is_refused_since_its_unit_would_be_lost(mix):
    import pint

    with pytest.raises(tieline.InvalidInputError, match=r"p: .*SI units"):
        mix.properties("rho", **STATE | {"p": pint.Quantity(np.array([30.0]), "bar")})


def pair(*names, **parameters):
    return {"pair": names, **parameters}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model": "pcsaft"}, "model: unknown model 'pcsaft'; the models are .*pc-saft"),
        ({"model": 3}, "model: cannot use 3"),
        ({"components": []}, "components: name at least one"),
        ({"components": ["metane"]}, "components: .*did you mean methane"),
        ({"components": ["methane", "C1"]}, "components: duplicate.*both methane"),
        ({"components": ["helium"]}, "components: .*no parameters for helium"),
        ({"parameter_set": "gross"}, "parameter_set: .*it has gross2001"),
        ({"binary": [pair("methane", "water", k_ij=0.1)]}, "binary: water is not in the mixture"),
        ({"binary": [pair("methane", "C1", k_ij=0.1)]}, "binary: duplicate"),
        ({"binary": [pair("methane", k_ij=0.1)]}, "binary: a pair is two components"),
        ({"binary": [pair("C1", "C2", k_ij=0.1), pair("C2", "C1", k_ij=0)]}, "given twice"),
        ({"binary": [pair("C1", "C2")]}, "binary: .*no parameter"),
        ({"binary": [pair("C1", "C2", kij=0.1)]}, "kij"),
        ({"binary": [pair("C1", "C2", k_ij=float("nan"))]}, "k_ij"),
        ({"binary": [pair("C1", "C2", k_ij="high")]}, "binary: expected a list like"),
        ({"binary": {"k_ij": 0.1}}, "binary: expected a list like"),
    ],
)
def test_a_bad_mixture_raises_an_error_that_names_the_field(tl, change, message):
    with pytest.raises(tieline.InvalidInputError, match=message):
        tl.mixture(**{"model": "pc-saft", "components": ["methane", "ethane"], **change})


def test_a_caloric_property_without_data_is_an_error(tl):
    silane = tl.mixture("pr", ["silane"])
    assert silane.properties("rho", T=300.0, p=1e5).ok
    with pytest.raises(tieline.MissingDataError, match="silane"):
        silane.properties("cp", T=300.0, p=1e5)


def test_an_extrapolated_heat_capacity_gives_a_warning(tl):
    with pytest.warns(tieline.AccuracyWarning, match="decane"):
        assert tl.mixture("pr", ["decane"]).properties("cp", T=1600.0, p=1e5).warnings


def test_a_mixture_reports_its_parameters_and_its_unfitted_pairs(tl):
    mix = tl.mixture("PC-SAFT", ["nC4", "C1", "C2"], binary=[pair("ethane", "CH4", k_ij=0.01)])
    assert (mix.model, mix.parameter_set) == ("pc-saft", "gross2001")
    assert mix.components == ["butane", "methane", "ethane"]
    assert mix.unfitted_pairs == [("butane", "ethane")]
    report = mix.parameters  # Gross and Sadowski 2001, Tables 2 and 4
    assert report["pure"][1]["parameters"]["sigma_angstrom"] == 3.7039
    assert [row["parameters"]["k_ij"] for row in report["binary"]] == [0.022, 0.0, 0.01]
    assert "Table 4" in report["binary"][0]["source"]


def test_models_and_components_can_be_listed(tl):
    models = {model["id"]: model for model in tl.models()}
    assert models.keys() >= {"pc-saft", "pr", "srk"}
    assert all(model["default_set"] in model["parameter_sets"] for model in models.values())
    assert len(tl.components(model="pc-saft")) == 78 + 18  # the papers of 2001 and 2002
    [water] = tl.components("H2O")
    assert (water["cas"], water["constants"]["Tc_K"]["value"]) == ("7732-18-5", 647.096)


def test_threads_can_share_a_mixture(mix):
    T = np.linspace(200, 300, 200)
    with ThreadPoolExecutor(8) as pool:
        alone = list(pool.map(lambda one: mix.properties("rho", T=one, p=9e6, x=X).rho, T))
    assert_allclose(alone, mix.properties("rho", T=T, p=9e6, x=X).rho, rtol=1e-11)


def test_importing_the_client_loads_neither_kernels_nor_database():
    code = "import sys, tieline.cli; print({'numba', 'sqlalchemy', 'pint'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_reading_a_file_calculates_nothing(tl, tmp_path):
    (path := tmp_path / "points.csv").write_text("T [K],p [bar],rho [kg/m3]\n150,20,360\n")
    with warnings.catch_warnings(action="error"):
        found = tl.mixture("soft-saft", ["methane"]).read_measured(path)
    assert found["rho"] == pytest.approx(360 / 0.016043, rel=1e-4)


@pytest.mark.parametrize("owner", [tieline.Mixture, tieline.Client, tieline.aio.Mixture])
def test_help_opens_with_signatures_that_can_be_read(owner):
    for name, method in inspect.getmembers(owner, inspect.isfunction):
        assert len(str(inspect.signature(method))) < 500, name


def test_activities_may_be_counted_from_the_pure_liquids(tl):
    mix, state = tl.mixture("pc-saft", ["hexane", "heptane"]), {"T": 360, "p": 1.25e5, "x": [1, 1]}
    assert mix.properties("gamma", **state).gamma[0] > 1.3  # pure hexane is a gas here
    assert mix.properties("gamma", **state, reference="liquid").gamma == pytest.approx(1, rel=0.005)
    with pytest.raises(tieline.InvalidInputError, match="reference must be one of"):
        mix.properties("ln_phi", **state, reference="solid")
