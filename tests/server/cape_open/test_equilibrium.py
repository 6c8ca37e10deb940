import numpy as np
import pytest

from tests.asserts import assert_allclose


def package(*components, model="pc-saft"):
    return {"mixture": {"model": model, "components": components}}


LIGHT, Z = package("methane", "ethane", "propane"), [0.3, 0.3, 0.4]
WET = package("methane", "hexane", "water")


def spec(name, value, basis="Mole", label="Overall"):
    return {"property": name, "value": value, "basis": basis, "phase_label": label}


def fraction(value, basis="Mole", label="Vapor"):
    return spec("PhaseFraction", value, basis, label)


def problem(first, second, package=LIGHT, z=Z, **more):
    return {
        "package": package,
        "specification1": first,
        "specification2": second,
        "fraction": z,
        **more,
    }


def flash(wire, *arguments, **more):
    return {one.label: one for one in wire("CalcEquilibrium", **problem(*arguments, **more)).phases}


def value(wire, name, phase, basis="Mole", package=LIGHT):
    state = {"label": phase.label, "T": phase.t, "p": phase.p, "fraction": phase.fraction[:]}
    request = {"package": package, "props": [name], "phase": state}
    response = wire("CalcSinglePhaseProp", basis=basis, fraction_basis=basis, **request)
    return np.array(response.results[0].values)


T, P = spec("temperature", 250), spec("PRESSURE", 2e6)


@pytest.mark.parametrize("basis", ["Mole", "Mass"])
def test_every_pair_of_specifications_finds_the_same_state(wire, basis):
    phases = flash(wire, T, P, fraction_basis=basis)
    vapor, liquid = phases["Vapor"], phases["Liquid"]
    assert_allclose(value(wire, "fugacity", vapor, basis), value(wire, "fugacity", liquid, basis))
    assert_allclose(sum(one.phase_fraction * np.array(one.fraction) for one in phases.values()), Z)

    def overall(name):
        total = sum(
            one.phase_fraction * value(wire, name, one, basis)[0] for one in phases.values()
        )
        return spec(name, total, basis)

    for pair in [
        (overall("enthalpy"), P),
        (P, overall("entropy")),
        (T, overall("volume")),
        (overall("internalEnergy"), overall("volume")),
        (T, fraction(vapor.phase_fraction, basis)),
        (fraction(liquid.phase_fraction, basis, "liquid"), P),
    ]:
        found = flash(wire, *pair, fraction_basis=basis)["Vapor"]
        assert_allclose([found.t, found.p, *found.fraction], [250, 2e6, *vapor.fraction], rtol=1e-6)


@pytest.mark.parametrize(
    ("share", "whole", "new"), [(0, "Liquid", "Vapor"), (1, "Vapor", "Liquid")]
)
def test_an_incipient_phase_is_listed(wire, share, whole, new):
    phases = flash(wire, T, fraction(share))
    assert phases[new].phase_fraction == 0
    assert_allclose(phases[whole].fraction, Z)
    assert phases["Vapor"].fraction[0] > phases["Liquid"].fraction[0]
    pure = flash(wire, T, fraction(share), package("propane"), [1])
    assert pure[new].phase_fraction == 0


def test_the_solution_type_chooses_between_two_dew_points(wire):
    gas = spec("temperature", 250), fraction(1), package("methane", "propane"), [0.85, 0.15]
    normal, retrograde = (flash(wire, *gas, solution_type=one) for one in ("normal", "Retrograde"))
    assert retrograde["Vapor"].p > 1.5 * normal["Vapor"].p


def test_a_vapour_that_is_denser_than_water_keeps_its_label(wire):
    phases = flash(
        wire,
        spec("temperature", 330),
        spec("pressure", 1.5e8),
        package("argon", "water"),
        [0.85, 0.15],
    )
    assert phases["Vapor"].fraction[0] > phases["Liquid"].fraction[0]


def test_only_the_phases_that_are_allowed_form(wire):
    state = spec("temperature", 330), spec("pressure", 3e6), WET
    phases = flash(wire, *state)
    assert [int(np.argmax(one.fraction)) for one in phases.values()] == [0, 1, 2]
    assert list(phases) == ["Vapor", "Liquid", "Liquid2"]
    assert list(flash(wire, T, P, phase_labels=["liquid"])) == ["Liquid"]
    two_liquids = problem(*state, [0, 0.5, 0.5], phase_labels=["Vapor", "Liquid"])
    error = wire.refusal("CalcEquilibrium", **two_liquids)
    assert dict(error.trailing_metadata())["cape-open-error"] == "ECapeSolvingError"


@pytest.mark.parametrize(
    ("first", "second", "kind", "verdict"),
    [
        (P, T, "", True),
        (T, fraction(None), "Retrograde", True),
        (P, T, "Retrograde", False),
        (T, T, "", False),
        (T, spec("enthalpy", None), "", False),
        (P, spec("enthalpy", None, label="Vapor"), "", False),
        (P, spec("colour", None), "", False),
    ],
)
def test_check_needs_no_state(wire, first, second, kind, verdict):
    specs = {"specification1": first, "specification2": second, "solution_type": kind}
    assert wire("CheckEquilibriumSpec", package=LIGHT, **specs).supported == verdict
