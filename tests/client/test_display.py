"""What users get back prints readably, in a terminal and in a notebook."""

import base64
import pickle
import re
from xml.etree import ElementTree

import numpy as np
import pytest

import tieline

Z = [0.5, 0.5]


@pytest.fixture(scope="module")
def mix(remote):
    return remote.mixture("pr", ["methane", "propane"])


def cells(text):
    """The rows of aligned text by their first cells."""
    rows = (re.split(r"\s{2,}", line) for line in text.splitlines())
    return {first: rest for first, *rest in rows}


def html_rows(shown):
    page = ElementTree.fromstring(f"<div>{shown._repr_html_()}</div>")
    return [[cell.text or "" for cell in row] for row in page.iter("tr")]


def test_a_flash_prints_units_and_a_column_for_each_phase(mix):
    flash = mix.flash(T=250.0, p=3e6, z=Z)
    rows = cells(repr(flash))
    assert "flash of methane + propane, pr" in rows
    assert rows["T"] == ["K", "250"]
    assert rows["rho"] == ["mol/m3", *(f"{rho:.6g}" for rho in flash.rho)]
    assert rows["x[propane]"] == [f"{x:.6g}" for x in flash.x[:, 1]]
    assert ["", "unit", "phase 1", "phase 2"] in html_rows(flash)


def test_a_million_states_print_their_ends_and_their_failures_even_once_closed():
    T = np.r_[[-1.0] * 5, np.linspace(200.0, 300.0, 999_995)]
    with tieline.local() as tl:
        batch = tl.mixture("pr", "argon").properties(["rho", "cp"], T=T, p=1e5)
    text = repr(pickle.loads(pickle.dumps(batch)))
    title, *table = text.splitlines()[:13]
    assert title.endswith("1,000,000 states")
    assert len({len(line) for line in table}) == 1  # aligned
    assert table[0].split("  ")[-2:] == ["rho [mol/m3]", "cp [J/(mol K)]"]
    assert cells(text)["999999"] == [f"{batch.rho[-1]:.6g}", f"{batch.cp[-1]:.6g}"]
    assert "5 states with no answer:\n  0: T must be finite" in text
    assert len(text) < 1000 and len(html_rows(batch)) == 12


def test_many_components_stay_short(remote):
    names = [one["name"] for one in remote.components(model="pr")][:100]
    mix = remote.mixture("pr", names)
    matrix = mix.properties("dln_phi_dn", T=900.0, p=1e5, x=np.ones(100))
    assert repr(mix) == "<Mixture 100 components: pr, set standard>"
    assert len(repr(matrix).splitlines()) < 30 and len(repr(mix.parameters).splitlines()) < 50


@pytest.mark.parametrize("T", [330.0, [330.0, -1.0], np.full((2, 30), 330.0), []], ids=np.shape)
def test_every_calculation_prints_briefly(remote, T):
    wet, pure = remote.mixture("pr", ["hexane", "water"]), remote.mixture("pr", "hexane")
    dry = remote.mixture("pr", ["hexane", "octane"])
    results = [
        wet.flash(T=T, p=1e6, z=Z),
        wet.stability(T=T, p=1e6, z=Z),
        dry.bubble_point(T=T, x=Z),
        dry.partition(T=T),
        pure.saturation(T=T),
        pure.critical_point(x=np.ones((*np.shape(T), 1))),
    ]
    if np.size(T) < 3:
        results += [wet.three_phase(T=T), dry.azeotrope(T=np.ravel(T))]
    for result in results:
        assert (result.units.get("T", "K"), result.units.get("p", "Pa")) == ("K", "Pa")
        assert len(repr(result).splitlines()) < 50 and html_rows(result)


def test_a_diagram_shows_its_curves_its_points_and_its_plot(mix):
    job = mix.submit("pxy", T=250.0)
    result = job.result(300)
    assert re.fullmatch(
        r"<Job \w+: pxy pr methane \+ propane T=250; last seen succeeded>", repr(job)
    )
    rows = cells(repr(result))
    assert rows["vapor_liquid"][0] == str(result.curves[0].n_points)
    assert rows["critical_points"][:2] == ["T [K]", "p [Pa]"]
    assert "\n" not in repr(result.curves) and "rho_x" in cells(str(result.curves[0]))
    image = re.search('base64,([^"]+)', result._repr_html_())[1]
    assert base64.b64decode(image).startswith(b"\x89PNG")


def test_listings_are_lists_that_print_as_tables(remote):
    components = remote.components()
    assert isinstance(components, list) and components[0]["name"] == "methane"
    assert cells(repr(components))["methane"][:2] == ["74-82-8", "CH4"]
    assert repr(components).endswith(f"\n{len(components):,} components")
    assert len(html_rows(components)) == 22
    assert ["rho", "mol/m3"] in [row[:2] for row in html_rows(remote.properties())]
    assert "pr set standard, revision 1" in repr(remote.parameters.get("pr"))
    assert repr(remote.jobs(labels={"no": "such"})) == "no jobs"
    assert re.fullmatch(r"<Client of 127\.0\.0\.1:\d+>", repr(remote))


def test_users_words_are_escaped_in_html(remote):
    name = "<b>&mine"
    mine = {"component": name, "Tc_K": 400.0, "pc_Pa": 4e6, "omega": 0.1}
    mix = remote.mixture("pr", [name], pure=[mine])
    job = mix.submit("table", names="ln_phi", T=300.0, p=1e5, labels={"escaped": name})
    shown = [mix, mix.properties("ln_phi", T=300.0, p=1e5), job.result(300)]
    for one in (*shown, remote.jobs(labels={"escaped": name})):
        assert "<b>" not in one._repr_html_()
        assert any(name in cell for row in html_rows(one) for cell in row)
