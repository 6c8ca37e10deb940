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
    assert list(flash(wire, T, P, phase_labels=["Solid", "Overall", "Vapor"])) == ["Vapor"]


PROPANE, OILY = (package("propane"), [1]), (WET, [0, 0.5, 0.5])


@pytest.mark.parametrize(
    ("feed", "state", "labels", "found", "is_stable"),
    [
        ((LIGHT, [0.7, 0, 0.3]), (280, 2e7), ["Vapor"], ["Vapor"], True),
        (PROPANE, (300, 8e5), ["Liquid"], ["Liquid"], False),
        (PROPANE, (295, 1e6), ["Vapor"], ["Vapor"], False),
        (OILY, (300, 2e6), ["Vapor", "Liquid"], ["Liquid"], False),
        (
            (WET, [0.725, 0.249, 0.026]),
            (376.9, 1.96e6),
            ["Vapor", "Liquid"],
            ["Vapor", "Liquid"],
            True,
        ),
        ((LIGHT, [0.3, 0, 0.7]), (289, 2e6), ["Liquid", "Liquid2"], ["Liquid"], False),
        (OILY, (360, 1e5), ["Liquid", "Liquid2"], ["Liquid", "Liquid2"], False),
    ],
)
def test_a_restricted_flash_agrees_with_the_properties(wire, feed, state, labels, found, is_stable):
    at_T, at_p = spec("temperature", state[0]), spec("pressure", state[1])
    first = wire("CalcEquilibrium", **problem(at_T, at_p, *feed, phase_labels=labels))
    assert [phase.label for phase in first.phases] == found
    assert any("not allowed" in warning for warning in first.warnings) != is_stable
    fugacities = [value(wire, "fugacity", one, package=feed[0]) for one in first.phases]
    assert_allclose(fugacities[0], fugacities[-1], rtol=1e-8)
    for name, given in ("enthalpy", at_p), ("entropy", at_p), ("volume", at_T), ("entropy", at_T):
        total = sum(p.phase_fraction * value(wire, name, p, package=feed[0]) for p in first.phases)
        again = flash(wire, given, spec(name, total[0], basis=""), *feed, phase_labels=labels)
        assert list(again) == found
        assert_allclose([again[found[0]].t, again[found[0]].p], state, rtol=1e-6, err_msg=name)


def test_a_wet_liquid_that_may_not_split_boils_as_one(wire):
    at_p, labels = spec("pressure", 1e5), ["Vapor", "Liquid"]
    vapor, liquid = flash(wire, at_p, fraction(-1e-17), *OILY, phase_labels=labels).values()
    assert_allclose(liquid.fraction, OILY[1])
    assert_allclose(
        *(value(wire, "fugacity", one, package=WET) for one in (vapor, liquid)), rtol=1e-6
    )
    colder = spec("temperature", liquid.t - 1)
    assert list(flash(wire, at_p, colder, *OILY, phase_labels=labels)) == ["Liquid"]


@pytest.mark.parametrize("name", ["enthalpy", "entropy", "enthalpyF", "entropyF"])
@pytest.mark.parametrize("share", [1e-4, 0.4])
@pytest.mark.parametrize("feed", [PROPANE, (LIGHT, Z)])
def test_a_temperature_with_an_enthalpy_or_an_entropy(wire, feed, share, name):
    phases = flash(wire, T, fraction(share), *feed).values()
    total = sum(one.phase_fraction * value(wire, name, one, package=feed[0])[0] for one in phases)
    found = flash(wire, T, spec(name, total), *feed)["Vapor"]
    assert_allclose([found.p, found.phase_fraction], [next(iter(phases)).p, share], rtol=1e-6)


def test_any_liquid_may_have_the_fraction(wire):
    found = flash(wire, T, fraction(0.3, label="Liquid2"), phase_labels=["Vapor", "Liquid2"])
    assert found["Liquid2"].phase_fraction == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("second", "name"),
    [
        (spec("colour", 1), "ECapeInvalidArgument"),
        (spec("density", 1), "ECapeLimitedImpl"),
        (spec("enthalpy", 1e9), "ECapeSolvingError"),
    ],
)
def test_a_flash_that_cannot_be_done_says_why(wire, second, name):
    error = wire.refusal("CalcEquilibrium", **problem(T, second))
    assert dict(error.trailing_metadata())["cape-open-error"] == name


@pytest.mark.parametrize(
    ("first", "second", "kind", "verdict"),
    [
        (P, T, "", True),
        (T, fraction(None), "Retrograde", True),
        (P, T, "Retrograde", False),
        (T, T, "", False),
        (P, T, "Normal", True),
        (T, spec("enthalpy", None, basis=""), "", True),
        (T, fraction(None, basis=""), "", False),
        (P, spec("enthalpy", None, label="Vapor"), "", False),
        (P, spec("colour", None), "", False),
    ],
)
def test_check_needs_no_state(wire, first, second, kind, verdict):
    specs = {"specification1": first, "specification2": second, "solution_type": kind}
    assert wire("CheckEquilibriumSpec", package=LIGHT, **specs).supported == verdict
