import csv

import pytest

from tieline_db import UnknownNameError
from tieline_db.shipped import DATA


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("n-Butane", "butane"),
        ("nC4", "butane"),
        ("i-C4", "isobutane"),
        ("CO2", "carbon dioxide"),
        ("co", "carbon monoxide"),
        (" Carbon_Dioxide ", "carbon dioxide"),
        ("C1", "methane"),
        ("74-82-8", "methane"),
        ("ethyl acetate", "ethyl ethanoate"),
    ],
)
def test_a_component_is_found_by_name_synonym_or_cas_number(catalog, given, name):
    assert catalog.find([given])[0].name == name


@pytest.mark.parametrize(
    ("given", "suggestion"),
    [("metane", "did you mean methane"), ("C4H10", "did you mean butane or isobutane")],
)
def test_an_unknown_or_ambiguous_name_gets_suggestions(catalog, given, suggestion):
    with pytest.raises(UnknownNameError, match=suggestion):
        catalog.find([given])


def test_a_component_outside_a_set_is_referred_to_the_sets_that_have_it(catalog):
    with pytest.raises(UnknownNameError, match=r"no parameters for helium.*pr \(standard\)"):
        catalog.pure(catalog.parameter_set("pc-saft", "gross2001"), catalog.find(["He"]))


def test_a_pair_is_found_in_either_order(catalog):
    within = catalog.parameter_set("pc-saft", "gross2001")
    rows = catalog.binary(within, catalog.find(["butane", "argon", "methane"]))
    assert list(rows) == [(2, 0)]  # in the order of its row
    assert rows[2, 0].numbers == {"k_ij": 0.022}  # Gross and Sadowski 2001, Table 4
    assert "Gross and Sadowski" in rows[2, 0].source


def test_constants_agree_with_coolprop(catalog):
    from CoolProp.CoolProp import PropsSI

    for name in ["methane", "nitrogen", "water", "ethanol", "toluene", "ammonia"]:
        constants = catalog.find([name])[0].constants
        for ours, theirs, scale in [
            ("Tc_K", "Tcrit", 1),
            ("pc_Pa", "pcrit", 1),
            ("molar_mass_g_mol", "M", 1e3),
        ]:
            assert constants[ours].value == pytest.approx(PropsSI(theirs, name) * scale, rel=2e-3)


@pytest.mark.parametrize("path", sorted(DATA.glob("*.*.csv")), ids=lambda path: path.name)
def test_every_shipped_row_names_the_right_substance_and_has_a_source(catalog, path):
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert all(row["source"] for row in rows)
    pure = [row for row in rows if "component" in row]
    for row, component in zip(pure, catalog.find([row["component"] for row in pure]), strict=True):
        assert row.get("cas") in (None, "", component.cas)
        grams = component.constants["molar_mass_g_mol"].value
        assert float(
            row.get("molar_mass_g_mol") or row.get("alkane_molar_mass_g_mol", grams)
        ) == pytest.approx(grams, rel=1e-3)
