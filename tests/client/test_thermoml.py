"""ThermoML as its archive lays it out, with made-up numbers."""

import numpy as np
import pytest

from tests.asserts import assert_allclose
from tieline import InvalidInputError
from tieline.measured import Substances, read_measured

PAIR = Substances(["ethane", "carbon dioxide"], [["C2"], ["124-38-9"]], [0.030, 0.044])
PURE = Substances(["carbon dioxide"], [[]], [0.044])
T, P = ("Temperature, K", "", 0), ("Pressure, kPa", "", 0)
X, Y = ("Mole fraction", "Liquid", 1), ("Mole fraction", "Gas", 1)  # of the file's first compound
BOILING = ("Vapor or sublimation pressure, kPa", "Liquid", 0)


def tag(name, *content):
    return f"<{name}>{''.join(map(str, content))}</{name}>"


def compound(number):
    return tag("RegNum", tag("nOrgNum", number)) if number else ""


def data_set(members, phases, measured, variables, rows, fixed=()):
    """A field is its name, its phase and its compound. Each row ends with the property."""
    parts = [tag("Component", compound(number)) for number in members]
    name, phase, of = measured
    method = tag("Property-MethodID", tag("PropertyGroup", tag("Any", tag("ePropName", name))))
    where = tag("PropPhaseID", tag("ePropPhase", phase))
    parts.append(tag("Property", tag("nPropNumber", 1), method, compound(of), where))
    parts += [tag("PhaseID", tag("ePhase", one)) for one in phases]
    for (name, _, _), value in fixed:
        kind = tag("ConstraintID", tag("ConstraintType", tag("eKind", name)))
        parts.append(tag("Constraint", kind, tag("nConstraintValue", value)))
    for number, (name, phase, of) in enumerate(variables, start=1):
        kind = tag("VariableID", tag("VariableType", tag("eKind", name)), compound(of))
        where = tag("VarPhaseID", tag("eVarPhase", phase))
        parts.append(tag("Variable", tag("nVarNumber", number), kind, where))
    for *given, value in rows:
        cells = (
            tag("VariableValue", tag("nVarNumber", number), tag("nVarValue", one))
            for number, one in enumerate(given, start=1)
        )
        found = tag("PropertyValue", tag("nPropNumber", 1), tag("nPropValue", value))
        parts.append(tag("NumValues", *cells, found))
    return tag("PureOrMixtureData", *parts)


@pytest.fixture
def read(tmp_path):
    def read(substances, *data_sets):
        names = enumerate(["carbon dioxide", "ethane"], start=1)
        compounds = [tag("Compound", compound(n), tag("sCommonName", name)) for n, name in names]
        body = "".join([tag("Citation", tag("sDOI", "10.0/made-up")), *compounds, *data_sets])
        report = f'<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">{body}</DataReport>'
        (path := tmp_path / "report.xml").write_text(f'<?xml version="1.0"?>\n{report}')
        return read_measured(path, substances)

    return read


def test_pressures_and_vapours_of_two_data_sets_join_into_tie_lines(read):
    both, fixed = ["Liquid", "Gas"], [(T, 250)]
    found = read(
        PAIR,
        data_set([1, 2], both, BOILING, [X], [(0.2, 1700), (0.6, 2100)], fixed),
        data_set([1, 2], both, Y, [X], [(0.6, 0.63), (0.2, 0.33)], fixed),
    )
    assert found.source == "doi:10.0/made-up"
    assert_allclose(np.c_[found["T"], found["p"]], [[250, 1.7e6], [250, 2.1e6]])
    assert_allclose(np.c_[found["x"], found["y"]], [[0.8, 0.2, 0.67, 0.33], [0.4, 0.6, 0.37, 0.63]])


def test_a_mixtures_mass_density_becomes_molar(read):
    density = ("Mass density, kg/m3", "Liquid", 0)
    found = read(PAIR, data_set([2, 1], ["Liquid"], density, [T, P, X], [(280, 9000, 0.5, 555)]))
    assert_allclose([found["rho"], found["p"]], [[555 / 0.037], [9e6]])


def test_a_critical_temperature_and_pressure_make_one_point(read):
    sets = (
        data_set([1, 2], ["Liquid", "Gas"], (name, "Liquid", 0), [X], [(0.4, value)])
        for name, value in (("Critical temperature, K", 293), ("Critical pressure, kPa", 5600))
    )
    found = read(PAIR, *sets)
    assert_allclose(np.c_[found["Tc"], found["pc"], found["x"]], [[293, 5.6e6, 0.6, 0.4]])


def test_a_pure_fluid_takes_its_own_data_sets_and_lists_what_it_cannot_use(read):
    sound = data_set([1], ["Liquid"], ("Speed of sound, m/s", "Liquid", 0), [T], [(250, 1e-4)])
    frost = data_set([1], ["Crystal", "Gas"], BOILING, [T], [(195, 101)])
    boiling = (data_set([n], ["Liquid", "Gas"], BOILING, [T], [(250, 1800 / n)]) for n in (1, 2))
    found = read(PURE, sound, frost, *boiling)
    assert_allclose([found["T"], found["p"]], [[250], [1.8e6]])
    assert [text.partition(" ")[0] for text in found.passed_over] == ["Speed", "Vapor"]
    with pytest.raises(InvalidInputError, match="it has only Speed"):
        read(PURE, sound)


def test_viscosities_and_tensions_are_read(read):
    viscosity = data_set([1], ["Liquid"], ("Viscosity, Pa*s", "Liquid", 0), [T], [(250, 1e-4)])
    name = "Surface tension liquid-gas, N/m"
    tension = data_set([1], ["Liquid", "Gas"], (name, "Liquid", 0), [T], [(260, 0.007)])
    found = read(PURE, viscosity, tension)
    assert (found["viscosity"][0], found["surface_tension"][1]) == (1e-4, 0.007)
