"""PropertyRoutine and Compounds, against finite differences and the laws that link the values."""

import numpy as np
import pytest
from google.rpc.error_details_pb2 import ErrorInfo
from grpc_status import rpc_status

from tests.asserts import assert_allclose

COMPOUNDS = ["carbon dioxide", "propane", "ethanol"]
PACKAGE = {"mixture": {"model": "pc-saft", "components": COMPOUNDS}}
UNEVEN = {"mixture": {"model": "pc-saft", "components": ["methane", "hexane", "ethanol"]}}
STATES = {"Liquid": (330.0, 9e6, [0.1, 0.5, 0.4]), "Vapor": (330.0, 9e6, [0.99, 0.006, 0.004])}
EXTENSIVE = ["volume", "enthalpy", "entropy", "internalEnergy", "gibbsEnergy", "helmholtzEnergy"]
EXTENSIVE += ["enthalpyF", "enthalpyNF", "entropyF", "entropyNF"]
STEP = 1e-4


def single(wire, props, label, T, p, x, basis="Mole", package=UNEVEN, **more):
    phase = {"label": label, "T": T, "p": p, "fraction": list(x)}
    response = wire(
        "CalcSinglePhaseProp", package=package, props=props, phase=phase, basis=basis, **more
    )
    return {one.property: np.array(one.values) for one in response.results}


def slope(f, at):
    """A central difference of fourth order."""
    h = STEP * at
    values = [f(at + k * h) for k in (-2, -1, 1, 2)]
    return {
        key: np.dot([1, -8, 8, -1], [one[key] for one in values]) / (12 * h) for key in values[0]
    }


def by_each(f, n):
    """The derivatives by the first amount, then those by the second, and so on."""
    slopes = [slope(lambda v, j=j: f([*n[:j], v, *n[j + 1 :]]), n[j]) for j in range(len(n))]
    return {key: np.concatenate([one[key] for one in slopes]) for key in slopes[0]}


def assert_derivatives(found, expected):
    for name, values in found.items():
        base, suffix = name.split(".")
        wanted = expected[suffix][base]
        assert_allclose(
            values, wanted, rtol=2e-6, atol=1e-7 * abs(wanted).max() + 1e-12, err_msg=name
        )


@pytest.mark.parametrize("basis", ["Mole", "Mass"])
@pytest.mark.parametrize("label", STATES)
def test_each_advertised_derivative_of_one_phase_matches_finite_differences(wire, label, basis):
    derivatives = [p for p in wire("GetSinglePhasePropList", package=UNEVEN).props if "." in p]
    bases, (T, p, x) = sorted({name.split(".")[0] for name in derivatives}), STATES[label]
    assert len(derivatives) == 4 * len(bases) == 72

    def values(T=T, p=p, n=x):
        return single(wire, bases, label, T, p, n, basis)

    def totals(n):
        found = values(n=n)
        amount = sum(n) * (found["molecularWeight"] / 1000 if basis == "Mass" else 1)
        return found | {name: amount * found[name] for name in EXTENSIVE}

    expected = {
        "Dtemperature": slope(lambda T: values(T=T), T),
        "Dpressure": slope(lambda p: values(p=p), p),
        "Dmoles": by_each(totals, x),
        "DmolFraction": by_each(lambda n: values(n=n), x),
    }
    assert_derivatives(single(wire, derivatives, label, T, p, x, basis), expected)


def test_each_advertised_derivative_of_two_phases_matches_finite_differences(wire):
    (T, p, x), y = STATES["Liquid"], STATES["Vapor"][2]

    def values(T=T, p=p, n=y + x, props=("kvalue", "logKvalue")):
        phases = [
            {"label": label, "T": T, "p": p, "fraction": part}
            for label, part in (("Vapor", n[:3]), ("Liquid", n[3:]))
        ]
        results = wire("CalcTwoPhaseProp", package=UNEVEN, props=props, phases=phases).results
        return {one.property: np.array(one.values) for one in results}

    by_amounts = by_each(lambda n: values(n=n), y + x)
    expected = {"Dmoles": by_amounts, "DmolFraction": by_amounts}
    expected["Dtemperature"] = slope(lambda T: values(T=T), T)
    expected["Dpressure"] = slope(lambda p: values(p=p), p)
    derivatives = [p for p in wire("GetTwoPhasePropList", package=UNEVEN).props if "." in p]
    assert len(derivatives) == 8
    assert_derivatives(values(props=derivatives), expected)


def of_T(wire, props, T, comp_ids=("propane", "ethanol")):
    table = wire(
        "GetTDependentProperty", package=PACKAGE, props=props, T=T, comp_ids=comp_ids
    ).values
    assert not table.error, table.message
    numbers = np.reshape([one.number for one in table.values], (len(props), -1))
    return dict(zip(props, numbers, strict=True))


def test_each_advertised_derivative_of_a_compound_matches_finite_differences(wire):
    props = wire("GetTDependentPropList", package=PACKAGE).props
    bases, derivatives = [p for p in props if "." not in p], [p for p in props if "." in p]
    expected = {"Dtemperature": slope(lambda T: of_T(wire, bases, T), 320.0)}
    assert_derivatives(of_T(wire, derivatives, 320.0), expected)


def test_compounds_boil_where_they_should_and_start_from_the_reference_state(wire):
    request = {"package": PACKAGE, "props": ["boilingPointTemperature"], "comp_ids": ["PROPANE"]}
    [boiling] = wire("GetPDependentProperty", p=101325, **request).values.values
    assert boiling.number == pytest.approx(231.04, abs=0.5)  # Lemmon et al. 2009
    found = of_T(wire, ["vaporPressure"], boiling.number, ["propane"])
    assert found["vaporPressure"] == pytest.approx(101325)
    for values in of_T(wire, ["idealGasEnthalpy", "idealGasEntropy"], 298.15).values():
        assert_allclose(values, 0, atol=1e-9)


def test_constants_are_property_major_and_a_gap_spoils_no_other(wire):
    mine = {"component": "mine", "parameters": {"m": 2, "sigma_angstrom": 3.6, "epsilon_k_K": 210}}
    package = {"mixture": {"model": "pc-saft", "components": ["C1", "mine"], "pure": [mine]}}
    table = wire(
        "GetCompoundConstant", package=package, props=["CASREGISTRYNUMBER", "molecularweight"]
    ).values
    assert [one.WhichOneof("value") for one in table.values] == ["text", None, "number", None]
    assert (table.values[0].text, round(table.values[2].number, 2)) == ("74-82-8", 16.04)
    assert table.error == "ECapeThrmPropertyNotAvailable"
    compounds = wire("GetCompoundList", package=package).compounds
    assert [one.id for one in compounds] == ["methane", "mine"]
    assert "enthalpy" not in wire("GetSinglePhasePropList", package=package).props
    hot = wire("GetTDependentProperty", package=PACKAGE, props=["vaporPressure"], T=400).values
    assert [one.HasField("number") for one in hot.values] == [False, False, True]
    assert hot.error == "ECapeThrmPropertyNotAvailable"


@pytest.mark.parametrize("flags", range(16))
def test_the_flags_choose_what_ln_phi_comes_with(wire, remote, flags):
    T, p, x = STATES["Liquid"]
    names = ["ln_phi", "dln_phi_dT", "dln_phi_dp", "dln_phi_dn"]
    native = remote.mixture(**UNEVEN["mixture"]).properties(names, T=T, p=p, x=x, phase="liquid")
    state = {"phase_label": "LIQUID", "T": T, "p": p, "mole_numbers": [7 * one for one in x]}
    found = wire("CalcAndGetLnPhi", package=UNEVEN, flags=flags, **state)
    for bit, values in enumerate([found.ln_phi, found.ln_phi_dt, found.ln_phi_dp, found.ln_phi_dn]):
        assert bool(values) == bool(flags >> bit & 1)
        if values:
            assert_allclose(values, native[names[bit]].ravel(), rtol=1e-10)


def test_every_property_is_offered_in_any_case_and_on_both_bases(wire):
    props = [name.upper() for name in wire("GetSinglePhasePropList", package=PACKAGE).props]
    x, state = np.array([0.1, 0.5, 0.4]), ("liquid", 300.0, 9e6)
    compounds = wire("GetCompoundList", package=PACKAGE).compounds
    masses = np.array([one.molecular_weight for one in compounds]) / 1000
    mole = single(wire, props, *state, x, "MOLE", PACKAGE)
    mass = single(wire, props, *state, x * masses, "mass", PACKAGE, fraction_basis="Mass")
    assert_allclose(mass["ENTHALPY"] * (x @ masses), mole["ENTHALPY"], rtol=1e-6)
    assert_allclose(mass["DENSITY"] / (x @ masses), mole["DENSITY"], rtol=1e-6)
    assert_allclose(mass["FUGACITY"], mole["FUGACITY"], rtol=1e-6)

    def check(name, label):
        return wire(
            "CheckSinglePhasePropSpec", package=PACKAGE, property=name, phase_label=label
        ).supported

    assert all(check(name, "vapor") for name in props)
    assert not (check("diffusionCoefficient", "Vapor") or check("enthalpy", "Solid"))
    pair = {"package": PACKAGE, "property": "KVALUE"}
    assert wire("CheckTwoPhasePropSpec", phase_labels=["vapor", "liquid2"], **pair).supported
    assert not wire("CheckTwoPhasePropSpec", phase_labels=["Vapor", "vapor"], **pair).supported


def test_a_phase_with_no_root_takes_the_stable_one_and_says_so(wire):
    state = {"package": PACKAGE, "T": 300, "p": 2e7, "mole_numbers": [0, 1, 0], "flags": 1}
    vapor, liquid = (
        wire("CalcAndGetLnPhi", phase_label=one, **state) for one in ("Vapor", "Liquid")
    )
    assert vapor.ln_phi == liquid.ln_phi
    assert "no root" in vapor.warnings[-1]
    assert liquid.warnings == vapor.warnings[:-1]


PHASE = {"label": "Liquid", "T": 300, "p": 1e7, "fraction": [0, 1, 1]}


@pytest.mark.parametrize(
    ("change", "name", "hresult"),
    [
        ({"props": ["density", "diffusionCoefficient"]}, "ECapeLimitedImpl", "0A"),
        ({"phase": PHASE | {"label": "Plasma"}}, "ECapeInvalidArgument", "06"),
        ({"package": {"name": "none such"}}, "ECapeInvalidArgument", "06"),
        ({"basis": ""}, "ECapeInvalidArgument", "06"),
        ({"phase": PHASE | {"fraction": [1]}}, "ECapeFailedInitialisation", "0F"),
        ({"props": ["logFugacity"]}, "ECapeThrmPropertyNotAvailable", "1A"),
        ({"props": []}, "ECapeInvalidArgument", "06"),
        ({"phase": PHASE | {"fraction": [-0.01, 1, 1]}}, "ECapeInvalidArgument", "06"),
    ],
)
def test_a_failure_names_its_ecape_error_in_the_status_details(wire, change, name, hresult):
    request = {"package": PACKAGE, "props": ["density"], "phase": PHASE, "basis": "Mole"}
    error, info = wire.refusal("CalcSinglePhaseProp", **request | change), ErrorInfo()
    assert rpc_status.from_call(error).details[0].Unpack(info)
    assert (info.reason, info.metadata["hresult"]) == (name, f"0x800405{hresult}")
    assert dict(error.trailing_metadata())["cape-open-error"] == name


def test_the_calls_on_phases_agree_with_each_other(wire):
    phases = wire("GetPhaseList", package=PACKAGE)
    assert len(phases.phase_labels) == wire("GetNumPhases", package=PACKAGE).count
    for label, state in zip(phases.phase_labels, phases.state_of_aggregation, strict=True):
        asked = {"phase_label": label.upper(), "phase_attribute": "stateofaggregation"}
        assert wire("GetPhaseInfo", package=PACKAGE, **asked).value == state


def test_the_universal_constants_are_those_of_the_si(wire):
    constants = {
        name: wire("GetUniversalConstant", constant_id=name.lower()).value
        for name in wire("GetUniversalConstantList").constant_ids
    }
    assert constants["molarGasConstant"] == pytest.approx(8.314462618)  # CODATA 2018
    assert (
        constants["avogadroConstant"] * constants["boltzmannConstant"]
        == constants["molarGasConstant"]
    )


def test_transport_properties_and_tension_are_those_of_the_client(wire, local):
    mix, names = local.mixture("pr", ["hexane", "decane"]), ["viscosity", "thermalConductivity"]
    package = {"mixture": {"model": "pr", "components": mix.components}}
    b = mix.bubble_point(T=400.0, x=[0.5, 0.5])
    found = single(wire, names, "Liquid", 400.0, 1e6, b.x, package=package)
    ours = mix.properties(["viscosity", "thermal_conductivity"], T=400.0, p=1e6, x=b.x)
    assert_allclose(np.ravel([*found.values()]), [*ours.values()])
    phases = [
        {"label": label, "T": 400.0, "p": float(b.p), "fraction": x.tolist()}
        for label, x in (("Vapor", b.y), ("Liquid", b.x))
    ]
    [tension] = wire(
        "CalcTwoPhaseProp", package=package, props=["surfaceTension"], phases=phases
    ).results
    assert_allclose(tension.values, mix.surface_tension(T=400.0, x=b.x).surface_tension)


def test_a_compound_of_a_group_model_has_its_liquids_transport_properties(wire):
    package = {"mixture": {"model": "psrk", "components": ["water", "ethanol"]}}
    props = ["viscosityOfLiquid", "thermalConductivityOfLiquid", "surfaceTensionSatLiquid"]
    table = wire(
        "GetTDependentProperty", package=package, props=props, T=298.15, comp_ids=["water"]
    )
    assert_allclose([one.number for one in table.values.values], [8.9e-4, 0.607, 0.072], rtol=0.02)


def of(*components, model="pc-saft"):
    return {"mixture": {"model": model, "components": components}}


def test_a_boiling_liquid_is_compared_with_the_pure_liquids(wire):
    props, state = ["activityCoefficient", "excessEnthalpy"], ("Liquid", 360.0, 1.25e5, [1, 1])
    found = single(wire, props, *state, package=of("hexane", "heptane"))
    assert_allclose(found["activityCoefficient"], 1, rtol=0.005)
    assert abs(found["excessEnthalpy"]) < 20


def test_a_fraction_just_below_zero_is_zero(wire):
    first, second = (
        single(wire, ["density"], "Liquid", 300.0, 1e7, [0.1, 0.9, last]) for last in (0, -1e-18)
    )
    assert first == second


def test_the_values_of_formation_give_a_reaction_its_heat_and_its_constant(wire):
    """N2 + 3 H2 = 2 NH3 at 25 °C and 1 bar: -91.9 kJ and -198.1 J/K (CODATA key values)."""
    package, props = of("nitrogen", "hydrogen", "ammonia", model="pr"), ["enthalpyF", "entropyF"]
    pure = [single(wire, props, "Vapor", 298.15, 1.0, x, package=package) for x in np.eye(3)]
    heat, entropy = (np.ravel([one[name] for one in pure]) @ [-1, -3, 2] for name in props)
    assert heat == pytest.approx(-91.9e3, rel=0.01)
    assert entropy + 2 * 8.3145 * np.log(1e5) == pytest.approx(-198.1, rel=0.005)


def test_water_has_its_constants(wire):
    wanted = {  # IAPWS-95, and CODATA's key values
        "criticalVolume": 55.95e-6,
        "liquidDensityAt25C": 55342,
        "charge": 0,
        "idealGasEnthalpyOfFormationAt25C": -241826,
        "idealGasGibbsFreeEnergyOfFormationAt25C": -228580,
    }
    table = wire(
        "GetCompoundConstant", package=of("water", model="multifluid"), props=[*wanted]
    ).values
    assert not table.error, table.message
    assert_allclose([one.number for one in table.values], [*wanted.values()], rtol=2e-3)
