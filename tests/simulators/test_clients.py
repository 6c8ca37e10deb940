"""Other programs as clients of a real server."""

import json
import runpy
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.asserts import assert_allclose, assert_array_equal
from tieline.thermo import TielinePhase, flasher

ROOT = Path(__file__).parents[2]
Z = [0.3, 0.3, 0.4]

pytestmark = pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")


@pytest.fixture(scope="module")
def light(remote):
    return remote.mixture("pc-saft", ["methane", "ethane", "propane"])


def tight(flash):
    """By default thermo stops at an error near 1e-7 itself."""
    flash.PT_SS_TOL = 1e-22
    return flash


@pytest.mark.parametrize("given", ["T P", "P H", "P S", "T VF", "P VF"])
def test_the_flashes_of_thermo_match_ours(remote, light, given):
    ours = light.flash(T=250.0, p=2e6, z=Z)
    known = {"T": 250.0, "P": 2e6, "H": ours.h, "S": ours.s, "VF": ours.vapor_fraction}
    theirs = tight(flasher(remote, light)).flash(
        zs=Z, **{name: float(known[name]) for name in given.split()}
    )
    assert_allclose([theirs.T, theirs.P], [250.0, 2e6], rtol=1e-7)
    assert_allclose([theirs.gas.zs, theirs.liquid0.zs], ours.x, rtol=0, atol=1e-7)
    assert_allclose(theirs.VF, ours.vapor_fraction, rtol=0, atol=1e-7)


def test_thermo_finds_our_three_phases(remote):
    wet = remote.mixture("pc-saft", ["methane", "hexane", "water"])
    ours = wet.flash(T=330.0, p=3e6, z=Z)
    theirs = tight(flasher(remote, wet, liquids=2)).flash(T=330.0, P=3e6, zs=Z)
    phases = sorted(theirs.phases, key=lambda phase: phase.rho_mass())
    assert_allclose([phase.zs for phase in phases], ours.x, rtol=0, atol=1e-7)


def test_the_phases_of_thermo_have_our_transport_properties(remote, light):
    theirs = flasher(remote, light).flash(T=250.0, P=2e6, zs=Z)
    for phase in theirs.phases:
        ours = light.properties(["viscosity", "thermal_conductivity"], T=250.0, p=2e6, x=phase.zs)
        assert_allclose([phase.mu(), phase.k()], [*ours.values()])
    tension = light.surface_tension(T=250.0, x=theirs.liquid0.zs).surface_tension
    assert_allclose([theirs.liquid0.sigma(), theirs.liquid_bulk.sigma()], tension)


def test_a_phase_of_thermo_with_no_root_takes_the_stable_one(remote, light):
    vapor = TielinePhase(light, "vapor", 200.0, 2e7, Z)
    assert vapor.lnphis() == light.properties("ln_phi", T=200.0, p=2e7, x=Z).ln_phi.tolist()
    assert_allclose(vapor.to(Z, T=200.0, V=vapor.V()).P, 2e7, rtol=1e-9)
    assert flasher(remote, light).flash(T=200.0, P=2e7, zs=Z).phase == "L"


def test_the_flowsheet_closes_its_balances(remote):
    example = runpy.run_path(str(ROOT / "examples/flowsheet.py"))
    streams, work, heat, _ = example["solve"](remote.mixture("pc-saft", example["COMPONENTS"]))
    feed, gas, liquid = (streams[name] for name in ("feed", "gas", "liquid"))
    assert min(liquid.flows.sum(), streams["recycle"].flows.sum()) > 10
    assert_allclose(gas.flows + liquid.flows, feed.flows, rtol=1e-9)
    assert_allclose(gas.enthalpy + liquid.enthalpy - feed.enthalpy, work + heat, rtol=1e-8)
    assert streams["compressed"].state.s > streams["mixed"].state.s


@pytest.mark.skipif(not shutil.which("npm"), reason="no Node")
def test_node_needs_only_the_proto_files(remote, address, tmp_path):
    for name in ("package.json", ".npmrc", "client.js"):
        shutil.copy(ROOT / "examples/node" / name, tmp_path)
    ignore = shutil.ignore_patterns("*.py", "*.pyi", "__pycache__")
    shutil.copytree(ROOT / "proto", tmp_path / "proto", ignore=ignore)
    install = ["npm", "install", "--no-audit", "--no-fund", "--ignore-scripts", "--prefer-offline"]
    subprocess.run(install, cwd=tmp_path, check=True, timeout=200)
    command = ["node", "client.js", "proto", address]
    found = json.loads(subprocess.check_output(command, cwd=tmp_path, timeout=400))
    mix = remote.mixture("pc-saft", ["methane", "propane"])
    ours = mix.properties(["fugacity", "ln_phi"], T=200.0, p=3e6, x=[0.3, 0.7], phase="liquid")
    assert_array_equal(found["fugacity"], ours.fugacity)
    assert_allclose(found["lnPhi"], ours.ln_phi, rtol=1e-12)
    assert_array_equal(found["p"], remote.job(found["job"]).result().curves[0].p)
    assert np.isclose(min(found["p"]), mix.saturation(T=250.0, x=[0, 1]).p, rtol=1e-3)


def test_thermo_flashes_one_component_and_knows_its_ideal_gas(local):
    mix = local.mixture("pc-saft", ["propane"])
    pure, liquid = flasher(local, mix), mix.properties(["h", "v"], T=300.0, p=2e6)
    assert pure.flash(T=300.0, P=2e6, zs=[1.0]).V() == pytest.approx(liquid.v)
    assert pytest.approx(mix.saturation(T=300.0).p) == pure.flash(T=300.0, VF=0.5, zs=[1.0]).P
    assert pytest.approx(300) == pure.flash(P=2e6, H=float(liquid.h), zs=[1.0]).T
    gas = TielinePhase(mix, "vapor", T=298.15, P=1e5)
    assert gas.Cp_ideal_gas() == pytest.approx(73.6, rel=0.01)  # TRC's tables
    assert gas.H_ideal_gas() == pytest.approx(0, abs=1e-6)
    assert 0 < gas.Cv_dep() < gas.Cp_dep() < 2
