"""The reference equations against CoolProp, and GERG-2008 against AGA8 and teqp."""

import numpy as np
import pyaga8
import pytest
import teqp
from CoolProp import CoolProp

import tieline
from benchmarks.reference_fluids import FLUIDS, faults
from tests.asserts import assert_allclose

# With each form of term, and those with the most treacherous false roots.
SOME = "Water CarbonDioxide Ammonia R125 Methanol Helium n-Heptane R124 R113 D6 SulfurHexafluoride"
GAS = {  # as AGA8 and teqp spell them
    "methane": ("methane", "methane"),
    "nitrogen": ("nitrogen", "nitrogen"),
    "CO2": ("carbon_dioxide", "carbondioxide"),
    "ethane": ("ethane", "ethane"),
    "propane": ("propane", "propane"),
    "isobutane": ("isobutane", "isobutane"),
    "isopentane": ("isopentane", "isopentane"),
    **{name: (f"n_{name}", f"n-{name}") for name in ("butane", "pentane")},
    **{name: (name, f"n-{name}") for name in ("hexane", "heptane", "octane", "nonane", "decane")},
    **{name: (name, name) for name in ("hydrogen", "oxygen", "water", "helium", "argon")},
    "CO": ("carbon_monoxide", "carbonmonoxide"),
    "H2S": ("hydrogen_sulfide", "hydrogensulfide"),
}


@pytest.mark.parametrize("fluid", SOME.split())
def test_a_fluid_matches_coolprop_from_its_triple_point_to_its_critical_point(local, fluid):
    assert fluid in FLUIDS
    assert faults(local, fluid) == []


@pytest.mark.parametrize(
    "fluids", ["Methane&Ethane&Nitrogen", "R125&R32", "Water&CarbonDioxide", "Hydrogen&Methane"]
)
@pytest.mark.parametrize(("T", "rho"), [(500.0, 300.0), (640.0, 12000.0)])
def test_mixtures_match_coolprop(local, fluids, T, rho):
    names, peer = fluids.split("&"), CoolProp.AbstractState("HEOS", fluids)
    x = np.arange(1, len(names) + 1) / sum(range(len(names) + 1))
    peer.set_mole_fractions(x.tolist())
    peer.specify_phase(CoolProp.iphase_gas)
    peer.update(CoolProp.DmolarT_INPUTS, rho, T)
    mix = local.mixture("multifluid", names)
    ours = mix.properties(["Z", "ln_phi", "cv_res"], T=T, rho=rho, x=x)
    assert_allclose(ours.Z, peer.compressibility_factor(), 1e-9)
    assert_allclose(np.exp(ours.ln_phi), [*map(peer.fugacity_coefficient, range(len(x)))], 1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_gerg_2008_is_the_standard(local, seed):
    random = np.random.default_rng(seed)
    x, T, rho = random.dirichlet(np.ones(21)), random.uniform(500, 700), random.uniform(100, 6000)
    composition, aga8 = pyaga8.Composition(), pyaga8.Gerg2008()
    for (name, _), share in zip(GAS.values(), x, strict=True):
        setattr(composition, name, share)
    aga8.set_composition(composition)
    aga8.temperature, aga8.d = T, rho / 1000
    aga8.calc_properties()
    names = ["Z", "cv", "cp", "speed_of_sound", "ln_phi"]
    ours = local.mixture("gerg-2008", GAS).properties(names, T=T, rho=rho, x=x)
    assert_allclose([ours[name] for name in names[:4]], [aga8.z, aga8.cv, aga8.cp, aga8.w], 1e-9)
    model = {"kind": "GERG2008resid", "model": {"names": [name for _, name in GAS.values()]}}
    expected = teqp.make_model(model).get_fugacity_coefficients(T, rho * x)
    assert_allclose(np.exp(ours.ln_phi), expected, 1e-9)


def test_water_has_the_values_that_iapws_gives_for_checking(local):
    """Table 7 of IAPWS R6-95(2018), whose fourth row lies beside the critical point."""
    T, density = [300, 500, 900, 647], np.array([996.556, 838.025, 0.241, 358.0])
    found = local.mixture("multifluid", ["water"]).properties(
        ["p", "speed_of_sound"], T=T, rho=density / 0.018015268
    )
    assert_allclose(found.p, [0.992418352e5, 0.100003858e8, 0.100062559e6, 0.220384756e8], 1e-8)
    assert_allclose(found.speed_of_sound, [1501.51914, 1271.28441, 724.027147, 252.145078], 1e-8)


def test_the_virial_coefficients_exist_at_zero_density(local):
    found = local.mixture("multifluid", ["CO2"]).properties(["B", "C"], T=320.0)
    expected = [
        CoolProp.PropsSI(name, "T", 320, "Dmolar", 1, "CO2") for name in ("Bvirial", "Cvirial")
    ]
    assert_allclose([found.B, found.C], expected, 1e-3)  # theirs is at a small density


@pytest.mark.parametrize(
    "state", [{"T": 500.0, "p": 1e5}, {"T": 400.0, "p": 9e7}, {"T": 160.0, "p": 1e5}]
)
def test_a_state_beyond_the_stated_range_has_a_warning(local, state):
    with pytest.warns(tieline.AccuracyWarning, match="169.85 to 455 K, and up to 70 MPa"):
        local.mixture("multifluid", ["R134a"]).properties("rho", **state)


@pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")
@pytest.mark.parametrize(
    ("amounts", "T", "p", "phases"),
    [
        ({"water": 924, "dodecane": 42, "paradeuterium": 34}, 646.666, 11007252.0, 2),
        (
            {
                "ethylene": 411,
                "nonane": 9,
                "cyclopentane": 4,
                "trans-2-butene": 44,
                "cyclopropane": 286,
                "orthohydrogen": 164,
                "propane": 82,
            },
            229.3767,
            109249.6,
            3,
        ),
    ],
)
def test_a_liquid_that_is_rich_in_the_largest_molecule_is_found(local, amounts, T, p, phases):
    mix = local.mixture("multifluid", list(amounts))
    assert mix.flash(T=T, p=p, z=list(amounts.values())).n_phases == phases
