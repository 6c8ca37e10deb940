"""TESPy's cycles on tieline, against the same on CoolProp."""

import copy

import pytest
from tespy import components
from tespy.connections import Connection
from tespy.networks import Network

import tieline
from tests.asserts import assert_allclose
from tieline.tespy import TielineWrapper


@pytest.fixture(autouse=True)
def server(http_address, monkeypatch):
    monkeypatch.setenv("TIELINE_SERVER", http_address)


def cycle(fluid, engine, *machines):
    parts = [components.CycleCloser("closer"), *machines]
    links = [
        Connection(a, "out1", b, "in1") for a, b in zip(parts, [*parts[1:], parts[0]], strict=True)
    ]
    network = Network(iterinfo=False)
    network.add_conns(*links)
    engines = {"fluid_engines": {fluid.rpartition("::")[2]: engine}} if engine else {}
    links[0].set_attr(fluid={fluid: 1}, **engines)
    return network, links


def solved(network, links, machine):
    network.solve("design")
    assert network.converged
    states = [[one.T.val_SI, one.p.val_SI, one.m.val_SI] for one in links]
    return [machine.P.val_SI, *(value for state in states for value in state)]


def heat_pump(fluid, engine=None):
    evaporator = components.SimpleHeatExchanger("evaporator", pr=0.98)
    compressor = components.Compressor("compressor", eta_s=0.8)
    condenser = components.SimpleHeatExchanger("condenser", pr=0.98, Q=-1e4)
    network, links = cycle(fluid, engine, evaporator, compressor, condenser, components.Valve("v"))
    links[1].set_attr(T=278.15, x=1)
    links[3].set_attr(T=323.15, x=0)
    return solved(network, links, compressor)


def steam_cycle(engine=None):
    turbine, pump = components.Turbine("turbine", eta_s=0.9), components.Pump("pump", eta_s=0.75)
    condenser = components.SimpleHeatExchanger("condenser", pr=1)
    boiler = components.SimpleHeatExchanger("boiler", pr=0.9)
    network, links = cycle("water", engine, turbine, condenser, pump, boiler)
    links[0].set_attr(T=873.15, p=1.5e7, m=10)
    links[1].set_attr(p=1e4)
    links[2].set_attr(x=0)
    return solved(network, links, turbine)


@pytest.mark.parametrize("fluid", ["propane", "R134a", "ammonia"])
def test_a_heat_pump_equals_that_on_coolprop(fluid):
    assert_allclose(heat_pump(fluid, TielineWrapper), heat_pump(fluid), rtol=1e-5)


def test_a_steam_cycle_equals_that_on_coolprop():
    assert_allclose(steam_cycle(TielineWrapper), steam_cycle(), rtol=1e-5)


@pytest.mark.parametrize("fluid", ["propane[0.6]&butane[0.4]|mass", "R407C"])
def test_a_zeotropic_mixture_glides_in_the_evaporator(fluid):
    power, T_in, _, _, T_out, *_ = heat_pump(fluid, TielineWrapper)
    assert 2 < T_out - T_in < 15
    assert 3 < 1e4 / power < 6


def test_the_prefix_names_a_model():
    by_cubic, exactly = heat_pump("pr::propane", TielineWrapper)[0], heat_pump("propane")[0]
    assert 1e-4 < abs(by_cubic / exactly - 1) < 0.03


def test_a_mixtures_quality_is_by_mass_and_a_copy_agrees():
    fluid = TielineWrapper("propane[0.5]&pentane[0.5]|molar")
    assert copy.deepcopy(fluid).Q_ph(5e5, fluid.h_pQ(5e5, 0.3)) == pytest.approx(0.3)
    assert fluid.viscosity_pQ(5e5, 0) > 10 * fluid.viscosity_pQ(5e5, 1)
    with pytest.raises(ValueError, match="several phases"):
        fluid.viscosity_pQ(5e5, 0.5)
    with pytest.raises(tieline.InvalidInputError, match="fraction"):
        TielineWrapper("propane&butane")
