"""The kinds of fault that users of other libraries report. Figures are from feos 0.10.5."""

import numpy as np
import pytest
from pytest import approx

import tieline
from tests.asserts import assert_allclose

pytestmark = pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")


@pytest.fixture
def pc_saft(tl):
    def mixture(*names, k_ij=0.0):
        binary = [{"pair": names[:2], "k_ij": k_ij}] if len(names) > 1 else []
        return tl.mixture("pc-saft", names, binary=binary)

    return mixture


def test_a_near_critical_bubble_point_is_the_same_alone_and_in_any_sweep(pc_saft):
    mix, x = pc_saft("methane", "ethane"), np.array([0.36, 0.01, 0.31, 0.2])
    alone = mix.bubble_point(T=280.0, x=[0.31, 0.69])
    assert (alone.p, alone.y[0]) == approx((6.25883e6, 0.39011), rel=2e-5)
    sweep = mix.bubble_point(T=280.0, x=np.c_[x, 1 - x])
    assert sweep.ok.all()
    assert sweep.p[2] == approx(alone.p, rel=1e-13)


def test_a_dew_point_is_never_the_trivial_solution(pc_saft):
    mix = pc_saft("butane", "hexane")
    dew = mix.dew_point(p=2.8e6, y=[0.3, 0.7])
    assert (dew.T, dew.x[0]) == approx((480.915, 0.19825), rel=2e-5)
    for state in {"p": 4.5e6}, {"T": 520.0}:
        with pytest.raises(tieline.NoSuchStateError, match="no stable dew point"):
            mix.dew_point(**state, y=[0.3, 0.7])


def test_a_split_near_the_top_of_the_envelope_is_found(pc_saft):
    flash = pc_saft("methane", "propane").flash(T=280.0, p=[9.5e6, 1e7], z=[0.7, 0.3])
    assert flash.n_phases.tolist() == [2, 1]
    assert flash.x[0, :2, 0] == approx([0.7514, 0.6312], abs=5e-5)
    assert flash.vapor_fraction[0] == approx(0.572, abs=5e-4)
    assert np.isnan(flash.fraction[1, 1:]).all()


def test_a_liquid_has_no_isolated_wrong_roots(pc_saft):
    T = np.arange(210, 240, 0.05)
    flash = pc_saft("methane", "ethane", "propane").flash(T=T, p=2e6, z=[0.05, 0.9, 0.05])
    assert (flash.n_phases == 1).all()
    assert np.diff(flash.rho[:, 0]).max() < 0
    assert np.abs(np.diff(flash.rho[:, 0], 2)).max() < 0.01
    assert np.interp(223.15, T, flash.rho[:, 0]) == approx(16468.5, abs=0.05)


def test_every_solver_accepts_an_absent_component_and_returns_zero_for_it(pc_saft):
    three, two = pc_saft("methane", "propane", "ethane"), pc_saft("methane", "propane")
    for call, name, state in [
        ("flash", "z", {"T": 250.0, "p": 3e6}),
        ("flash", "z", {"p": 3e6, "h": -12000.0}),
        ("flash", "z", {"T": 250.0, "vapor_fraction": 0.3}),
        ("stability", "z", {"T": 250.0, "p": 3e6}),
        ("bubble_point", "x", {"T": 250.0}),
        ("dew_point", "y", {"p": 3e6}),
        ("critical_point", "x", {}),
    ]:
        full = getattr(three, call)(**state, **{name: [0.4, 0.6, 0]})
        for key, value in getattr(two, call)(**state, **{name: [0.4, 0.6]}).items():
            if key in ("x", "y"):
                assert not full[key][..., 2].any()
            if "residual" not in key:
                ours = full[key][..., :2] if key in ("x", "y", "K") else full[key]
                assert_allclose(ours * 1.0, value * 1.0, rtol=1e-8, err_msg=key)


def test_one_phase_comes_with_no_phantom(pc_saft):
    flash = pc_saft("propane", "butane", "pentane").flash(T=330.0, p=1.6e6, z=[0.54, 0.42, 0.04])
    assert (flash.n_phases, flash.vapor_fraction, flash.fraction.tolist()) == (1, 0, [1])
    assert flash.rho == approx([9657.0], abs=0.05)
    assert flash.K.size == 0


@pytest.mark.parametrize("quantity", ["h", "s"])
@pytest.mark.parametrize(("names", "z"), [(["ethane"], [1]), (["methane", "ethane"], [0, 1])])
def test_a_pure_fluid_is_flashed_inside_its_dome(pc_saft, quantity, names, z):
    mix = pc_saft(*names)
    boiling = mix.saturation(p=101325.0, x=z)
    ends = mix.properties(quantity, T=boiling.T, rho=[boiling.rho_liquid, boiling.rho_vapor], x=z)
    flash = mix.flash(p=101325.0, z=z, **{quantity: ends[quantity].mean()})
    assert (flash.T, flash.vapor_fraction) == approx((184.520, 0.5), rel=3e-6)
    assert flash.rho == approx([68.03, 18184.0], rel=5e-5)


def test_a_narrow_boiler_has_two_phases_between_its_bubble_and_dew_points(pc_saft):
    mix, state = pc_saft("butane", "isopentane"), {"p": 101325.0, "z": [0.5, 0.5]}
    back = mix.flash(h=mix.flash(T=287.0, **state).h, **state)
    assert (back.T, back.vapor_fraction) == approx((287.0, 0.4968), abs=5e-5)
    ends = mix.flash(vapor_fraction=[0, 1], **state)
    assert list(ends.T) == approx([283.592, 290.286], abs=5e-4)
    sweep = mix.flash(h=np.linspace(ends.h[0] - 500, ends.h[1] + 500, 200), **state)
    assert np.diff(sweep.T).min() > 0
    assert ((sweep.n_phases == 2) == ((ends.T[0] < sweep.T) & (ends.T[1] > sweep.T))).all()


def test_the_phases_change_across_a_three_phase_pressure(pc_saft):
    mix = pc_saft("nitrogen", "ethane", k_ij=0.04)
    three = mix.three_phase(T=125.0)
    assert three.p == approx(3.01484e6, rel=2e-6)
    assert three.x[:, 0] == approx([0.9984, 0.9679, 0.3497], abs=5e-5)
    assert approx(125.0, rel=1e-10) == mix.three_phase(p=three.p).T
    flash = mix.flash(T=125.0, p=three.p * np.array([1 - 1e-8, 1 + 1e-8]), z=[0.6, 0.4])
    assert flash.n_phases.tolist() == [2, 2]
    assert flash.x[:, 0, 0] == approx([0.9984, 0.9679], abs=5e-5)
    assert (flash.vapor_fraction > 0).tolist() == [True, False]


def test_strong_association_at_low_temperature_converges(pc_saft):
    mix = pc_saft("ethanol", "benzene")
    assert mix.flash(T=150.0, p=2.2e6, z=[0.2, 0.8]).rho == approx([14020.8], abs=0.05)
    assert mix.bubble_point(T=150.0, x=[0.2, 0.8]).p == approx(3.3e-3, abs=5e-5)


def test_the_way_a_feed_is_written_does_not_matter(pc_saft):
    names, z, order = np.array(["methane", "hexane", "water"]), np.array([3, 3, 4]), [2, 0, 1]
    one, other = (pc_saft(*names[o], k_ij=k) for o, k in (([0, 1, 2], 0.021), (order, 0.0)))
    for state in (
        {"T": 330.0, "p": 3e6},
        {"p": 3e6, "s": -60.0},
        {"T": 330.0, "vapor_fraction": 0.2},
    ):
        first, second = one.flash(z=z / 10, **state), other.flash(z=1e9 * z[order], **state)
        assert first.n_phases == 3
        assert_allclose(second.x, first.x[:, order], rtol=1e-9)
        assert_allclose(second.fraction, first.fraction, rtol=1e-9)


def test_saturation_works_at_low_pressure(pc_saft):
    assert approx(272.969, abs=5e-4) == pc_saft("hexane").saturation(p=6000.0).T
    propane = pc_saft("propane")
    p = propane.saturation(T=90.0).p
    assert p == approx(9.37e-4, abs=5e-7)
    assert approx(90.0, rel=1e-12) == propane.saturation(p=p).T
