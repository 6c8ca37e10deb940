"""From a carbon skeleton to the parameters of `alkane-mf`."""

import numpy as np
import pytest

import tieline
from tests.asserts import assert_allclose
from tieline_eos.alkanes import sampling
from tieline_eos.alkanes.conformers import LATTICE, conformers
from tieline_eos.alkanes.sites import Sites
from tieline_eos.alkanes.skeleton import read_smiles
from tieline_eos.jobs import job_kinds

KIND = job_kinds()["alkane_from_smiles"]
SHIFT = np.random.default_rng(0).random(sampling.DIMENSIONS)


def compute(**arguments):
    outputs = [KIND.run(None, piece) for piece in KIND.plan(None, arguments)]
    return KIND.join(None, arguments, outputs)


def tangent_spheres(count):
    positions = np.array([[[n, 0, 0] for n in range(count)]], np.int8)
    return sampling.Body(positions, np.ones(1), np.full(count, LATTICE))


@pytest.mark.parametrize(("count", "ratio"), [(1, 4), (2, 5.445)])
def test_tangent_spheres_have_their_known_volume_and_virial_coefficient(count, ratio):
    body = tangent_spheres(count)
    volume = sampling.volume(body, SHIFT, 1000)
    assert_allclose(volume, count * np.pi / 6 * LATTICE**3)
    assert_allclose(sampling.second_virial(body, SHIFT, 200_000) / volume, ratio, rtol=2e-3)


def test_one_site_attracts_as_the_integral_of_its_potential():
    body, site = tangent_spheres(1), Sites(np.array([LATTICE]), np.ones(1))
    r = np.linspace(1, 200, 400_001)
    depth = np.where(r < 2 ** (1 / 6), 1, 4 * (r**-6 - r**-12))
    expected = 2 * np.pi * LATTICE**3 * np.trapezoid(depth * r**2, r)
    found = sampling.attraction(body, body, site.paired_with(site), SHIFT, 1000)
    assert_allclose(found, expected, rtol=1e-5)


@pytest.mark.parametrize(
    ("smiles", "gauche"),
    [("CCCC", [0, 1, 1]), ("CCCCC", [0, 1, 1, 1, 1, 2, 2]), ("C1CCCCC1", [3, 3])],
)
def test_the_conformers_are_those_of_the_rotational_isomers(smiles, gauche):
    """Pentane's g+g- is left out, as its ends collide. Cyclohexane has two chairs."""
    assert sorted(conformers(read_smiles(smiles)).gauche) == gauche


def test_the_spelling_of_a_molecule_does_not_matter():
    spellings = ["CCC(C)C(C)CC", "C(C)(CC)C(CC)C", "[H][C@](C)(CC)C([CH3])C-C"]
    energies = []
    for smiles in spellings:
        found = conformers(read_smiles(smiles))
        energies.append(found.weights(300) @ (found.energy + 400 * found.gauche))
    assert_allclose(energies, energies[0], rtol=1e-12)
    assert "stereo" in read_smiles(spellings[-1]).warnings[0]


@pytest.mark.parametrize(
    ("smiles", "partner", "printed"),
    [
        ("CCCCCC", "CCCCCCCCCCCC", [543906, 1473070, 909179]),
        ("C1CCCCC1", "CC(C)(C)CC", [478069, 495704, 486493]),
    ],
)
def test_the_mean_field_constants_are_those_of_table_1(smiles, partner, printed):
    found = compute(smiles=smiles, partner=partner, samples=200_000).values
    assert_allclose([found["a"], found["a_22"], found["a_12"]], printed, rtol=0.015)
    k_ij = 1 - printed[2] / np.sqrt(printed[0] * printed[1])
    assert found["k_ij"] == pytest.approx(k_ij, abs=0.006)
    assert found["a_mf1"] > found["a"] and found["a_12_mf1"] > found["a_12"]


def test_the_standard_errors_match_the_scatter_between_seeds():
    runs = [compute(smiles="CCCCC", samples=10_000, seed=seed).values for seed in range(40)]
    for name in "a", "volume", "alpha":
        scatter = np.std([run[name] for run in runs], ddof=1)
        assert 0.7 < scatter / np.mean([run[f"{name}_error"] for run in runs]) < 1.4


def test_a_seed_fixes_the_result_however_the_work_is_cut(local):
    arguments = {"smiles": "CCC(C)C", "samples": 10_000, "seed": 5}
    whole = KIND.run(None, {**arguments, "first": 0, "last": 32})
    assert len(KIND.plan(None, arguments)) > 1
    queued = local.submit("alkane_from_smiles", **arguments).result(300)
    assert queued.values == KIND.join(None, arguments, [whole]).values


def test_the_computed_row_is_the_shipped_one(local):
    found = compute(smiles="CCCCCC", samples=400_000).values
    assert found["a_mf1"] == pytest.approx(1_010_267, abs=1)
    rows = {"pure": [found["component"]]}
    ours, shipped = local.mixture("alkane-mf", ["CCCCCC"], **rows), local.mixture("alkane-mf", "C6")
    state = {"T": [100, 300, 700, 1500], "rho": 3000}
    for name in "a_res_hard_chain", "a_res_dispersion", "rho_mass":
        assert_allclose(*(mix.properties(name, **state)[name] for mix in (ours, shipped)), 0.01)


def test_a_new_alkane_is_saved_scaled_and_gets_a_critical_line(local):
    row = compute(smiles="CCC(C)C(C)CC", name="34dmh", Tc=568.8, samples=20_000).values["component"]
    local.parameters.edit("alkane-mf", "octanes", base="tc-scaled", pure=[row])
    mix = local.mixture("alkane-mf", ["propane", "34dmh"], parameter_set="octanes")
    [line] = mix.submit("critical_line").result(300).curves
    assert_allclose(line["T"][[0, -1]], [568.8, 369.9], rtol=1e-6)
    local.parameters.edit("alkane-mf", "octanes", pure=[{"component": "34dmh", "Tc_K": 560}])
    assert_allclose(mix.critical_point(x=[0, 1]).T, 560, rtol=1e-9)
    local.parameters.delete("alkane-mf", "octanes")
    local.parameters.delete_component("34dmh")


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"smiles": "CCO"}, "heteroatom"),
        ({"smiles": "CC=C"}, "double or triple bond"),
        ({"smiles": "c1ccccc1"}, "aromatic"),
        ({"smiles": "C"}, "methane"),
        ({"smiles": "C" * 17}, "17 carbons.*up to 16"),
        ({"smiles": "C1CCCC1"}, "one ring, of six"),
        ({"smiles": "C1CC2CCC1CC2"}, "one ring, of six"),
        ({"smiles": "CC.CC"}, "one molecule"),
        ({"smiles": "[13CH3]C"}, "isotope"),
        ({"smiles": "[CH2]C"}, "valence"),
        ({"smiles": "CC(C"}, "cannot be read"),
        ({"smiles": "hexane"}, "cannot be read"),
        ({"smiles": "C" * 5000}, "1 to 1000"),
        ({"smiles": " "}, "smiles must be text"),
        ({}, "smiles is required"),
        ({"smiles": "CC", "partner": "CN"}, "'CN'.*heteroatom"),
        ({"smiles": "CC", "T": 20}, "T must be one number from 100 to 1500 K"),
        ({"smiles": "CC", "T": [300, 400]}, "T must be one number"),
        ({"smiles": "CC", "Tc": float("nan")}, "Tc must be"),
        ({"smiles": "CC", "samples": 1e12}, "samples must be a whole number"),
        ({"smiles": "CC", "seed": 0.5}, "seed must be a whole number"),
        ({"smiles": "CC", "first": 3}, "takes smiles, .* not 'first'"),
    ],
)
def test_what_the_theory_does_not_cover_is_refused_with_the_reason(local, arguments, reason):
    with pytest.raises(tieline.InvalidInputError, match=reason):
        local.submit("alkane_from_smiles", **arguments)
