"""Parameters that are not one number go through database, wire, files and jobs to the kernels."""

import json
import math
import sqlite3
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import tieline
from tests.asserts import assert_allclose
from tieline import InvalidInputError
from tieline.cli import main
from tieline.transport import base
from tieline_eos import MODELS
from tieline_eos.kernel.graph import as_node, exp, i, j, log, total
from tieline_eos.models.domains import g, h
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import (
    BinaryParameter,
    GroupCounts,
    GroupPairParameter,
    GroupParameter,
    Number,
    PairTermList,
    TermList,
)
from tieline_server.jobs import encoding
from tieline_server.server import Server

COLUMNS = (Number("n"), Number("t", default=0))


class Shapes(Model):
    """No real fluid: a term for each shape."""

    id, title, default_set, limits = "shapes", "Shapes", "lab", "any state"
    liquid_packing, max_packing, contributions = 0.5, 1.0, {}

    power, departure = (
        TermList("power", columns=COLUMNS),
        PairTermList("departure", columns=COLUMNS),
    )
    A = BinaryParameter("A_ij", default=0, reverse="A_ji")
    beta = BinaryParameter("beta", default=1, above=0, reverse=lambda value: 1 / value)
    counts, size = GroupCounts("groups"), GroupParameter("size", above=0)
    a = GroupPairParameter("a_ij_K", reverse="a_ji_K")

    def packing(self, T, x):
        return as_node(1e-4)

    def terms(self, T, rho, x):
        share = total(x * self.counts, over=i) * self.size
        terms = {
            "pairs": rho * total(x[i] * x[i] * x[j] * (self.A + self.beta)),
            "groups": rho * total(share[g] * share[g] * share[h] * self.a) / T,
        }
        for listed in filter(self.has, (self.power, self.departure)):
            terms[listed.name] = rho * total(
                listed.pick(x) * listed["n"] * exp(listed["t"] * log(T))
            )
        return terms


PURE = [
    {"component": "one", "groups": {"A": 2, "A2": 1}, "power": [{"n": 1.0, "t": 0.5}, {"n": -3.0}]},
    {"component": "two", "groups": {"A": 1, "B": 1}},
]
PAIR = {"pair": ["two", "one"], "A_ij": 5.0, "A_ji": -2.0, "beta": 1.25, "departure": [{"n": 7.0}]}
GROUPS = [
    {"group": "A", "size": 0.9},
    {"group": "A2", "size": 0.7, "main_group": "A"},
    {"group": "B", "size": 1.2},
    {"pair": ["B", "A"], "a_ij_K": 150.0, "a_ji_K": 990.0},
]
T, RHO, X1, X2 = 300.0, 1e-3, 0.3, 0.7


def by_hand(A_21=5.0):
    pairs = X1**3 + X2**3 + X2 * X2 * X1 * (A_21 + 1.25) + X1 * X1 * X2 * (-2 + 0.8)
    main_a, b = np.array([0.9 * (2 * X1 + X2), 0.7 * X1]), 1.2 * X2
    groups = (b * b * main_a.sum() * 150 + (main_a**2).sum() * b * 990) / T
    return RHO * (pairs + groups + X1 * (math.sqrt(T) - 3) + X1 * X2 * 7)


def a_res(client, order=1, **options):
    mix = client.mixture("shapes", ["one", "two"][::order], **options)
    return mix.properties("a_res", T=T, rho=RHO, x=[X1, X2][::order]).a_res


@pytest.fixture
def lab(database, monkeypatch):
    monkeypatch.setitem(MODELS, "shapes", Shapes)
    with Server("127.0.0.1:0", database) as server, tieline.connect(server.address) as client:
        client.parameters.edit("shapes", "lab", pure=PURE, binary=[PAIR], groups=GROUPS)
        yield client


def test_every_shape_reaches_the_kernels_in_either_order(lab):
    assert [a_res(lab), a_res(lab, -1)] == approx([by_hand()] * 2, rel=1e-13)
    for binary in {"pair": ["two", "one"], "A_ij": 9.0}, {"pair": ["one", "two"], "A_ji": 9.0}:
        assert a_res(lab, binary=[binary]) == approx(by_hand(9), rel=1e-13)
    report = lab.mixture("shapes", ["one", "two"]).parameters
    assert report["pure"][0]["parameters"]["power"] == PURE[0]["power"]
    assert report["binary"][0]["parameters"].items() >= {"A_ij": -2, "beta": 0.8}.items()
    assert "a_ij_K" in repr(report)
    lab.parameters.edit("shapes", "lab", binary=[{"pair": ["one", "two"], "A_ji": 9.0}])
    assert a_res(lab) == approx(by_hand(9), rel=1e-13)


def test_every_shape_survives_a_file_a_page_and_a_jobs_snapshot(lab, tmp_path, monkeypatch):
    rows = lab.parameters.get("shapes")["rows"]
    assert [row["components"] or row["groups"] for row in rows][2::4] == [
        ["two", "one"],
        ["B", "A"],
    ]
    monkeypatch.setattr(base, "PAGE_SIZE", 2)
    lab.parameters.export("shapes", path=(path := tmp_path / "set.csv"))
    with tieline.local(tmp_path / "other.db") as other:
        other.parameters.import_files(path, "shapes", "lab")
        assert other.parameters.get("shapes")["rows"] == rows
        assert a_res(other) == approx(by_hand(), rel=1e-13)
        mixture = other._transport.engine._resolve(other.mixture("shapes", ["one", "two"])._request)
    loaded = encoding.load_mixture(encoding.dump_mixture(mixture.mixture))
    for name, table in mixture.mixture.model.tables.items():
        assert np.array_equal(loaded.model.tables[name], table), name


def test_a_missing_pair_of_groups_is_unknown_and_not_neutral(lab):
    lab.parameters.remove_group("shapes", "lab", "A", "B")
    with pytest.raises(tieline.MissingDataError, match=r"a_ij_K for the groups A \+ B"):
        a_res(lab)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"power": 3.0}, "power of one must be a list of terms with n, t"),
        ({"power": [{"t": 1}]}, "needs n in term 1"),
        ({"power": [{"n": 1}, {"n": "x"}]}, "term 2 whose n must be a number"),
        ({"power": [{"n": 1, "d": 2}]}, "has 'd' in term 1"),
        ({"groups": {"A": -1}}, "count of A that must be above 0"),
        ({"molar_mass_g_mol": [1]}, "must be a number"),
    ],
)
def test_a_value_of_the_wrong_shape_is_named(local, monkeypatch, row, message):
    monkeypatch.setitem(MODELS, "shapes", Shapes)
    with pytest.raises(InvalidInputError, match=message):
        local.parameters.edit("shapes", "new", pure=[PURE[0] | row], dry_run=True)


def test_a_k_ij_that_depends_on_T_acts_as_its_value_at_each_T(tl):
    pair, state = ["methane", "decane"], {"p": 5e6, "x": [0.3, 0.7]}
    law = {"pair": pair, "k_ij": 0.02, "k_ij_per_K": 1e-4, "k_ij_K": -6.0}
    varying = tl.mixture("pr", pair, binary=[law])
    for T in 300.0, 400.0:
        fixed = tl.mixture("pr", pair, binary=[{"pair": pair, "k_ij": 0.02 + 1e-4 * T - 6 / T}])
        assert_allclose(
            *(m.properties("ln_phi", T=T, **state).ln_phi for m in (varying, fixed)), 1e-12
        )
    near = varying.properties(["ln_phi", "dln_phi_dT"], T=[349.99, 350, 350.01], **state)
    assert_allclose(near.dln_phi_dT[1], (near.ln_phi[2] - near.ln_phi[0]) / 0.02, 1e-6)


def test_a_sets_own_ideal_gas_and_gas_constant_are_used(tmp_path, capsys):
    R, common = 8.3, ["--database", str(tmp_path / "own.db")]
    gas = 'ideal_gas_power=[{"n":3.5}],ideal_gas_einstein=[{"n":2,"theta_K":900}]'
    edit = "parameters edit --model pr --set lab --base standard --pure N2"
    assert main([*edit.split(), f"{gas},gas_constant_J_mol_K={R}", *common]) == 0
    capsys.readouterr()
    ask = "properties pr N2 --set lab -T 300 --rho 1e-6 --names p cp --json"
    assert main([*ask.split(), *common]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["p"] == approx(1e-6 * R * 300, rel=1e-9)
    assert found["cp"] == approx(R * (3.5 + 2 * 9 * math.exp(3) / math.expm1(3) ** 2), rel=1e-8)
    with tieline.local(common[1]) as own:
        mix, Tc = own.mixture("pr", "N2", parameter_set="lab"), own.components("N2")[0]["constants"]
        assert mix.critical_point().p == approx(Tc["pc_Pa"]["value"], rel=1e-9)
        boiling = mix.saturation(T=[99.999, 100, 100.001])
        jump = 1 / boiling.rho_vapor[1] - 1 / boiling.rho_liquid[1]
        slope = (boiling.p[2] - boiling.p[0]) / 0.002
        assert boiling.h_vaporization[1] == approx(100 * jump * slope, rel=1e-7)  # Clapeyron


def test_an_edit_stores_its_difference_and_every_revision_can_be_read(tmp_path):
    with tieline.local(path := tmp_path / "own.db") as own:
        sets, states = own.parameters, []
        new = {"component": "mine", "Tc_K": 400.0, "pc_Pa": 4e6, "omega": 0.1}
        for change in (
            lambda: sets.copy("pr", "standard+fitted", "lab"),
            lambda: sets.edit(
                "pr", "lab", pure=[new], binary=[{"pair": ["mine", "C1"], "k_ij": 1}]
            ),
            lambda: sets.edit("pr", "lab", binary=[{"pair": ["C1", "mine"], "k_ij": 0.2}]),
            lambda: sets.remove("pr", "lab", "mine"),
            lambda: (
                sets.delete_component("mine")
                and sets.edit("pr", "lab", pure=[new | {"component": "next"}])
            ),
        ):
            change()
            states.append(sets.get("pr", "lab")["rows"])
        assert [len(rows) - len(states[0]) for rows in states] == [0, 2, 2, 0, 1]
        assert [sets.get("pr", "lab", revision=n)["rows"] for n in range(1, 6)] == states
    query = "SELECT max(length(replaced)), max(rows) FROM set_revision"
    largest, whole = sqlite3.connect(path).execute(query).fetchone()
    assert (largest < 300, whole) == (True, None)


def test_pages_of_components_hold_each_once(remote, wire):
    names, token = [], ""
    while page := wire("ListComponents", model="pc-saft", page_size=40, page_token=token):
        assert len(page.components) <= 40
        names += [one.name for one in page.components]
        if not (token := page.next_page_token):
            break
    assert names == [one.name for one in wire("ListComponents", model="pc-saft").components]
    assert len(names) > 80


def test_describing_a_mixture_and_queueing_its_jobs_compiles_nothing():
    script = """
import tieline
from tieline_eos import Mixture
Mixture.compile = None
with tieline.local("sqlite://", workers=0) as tl:
    mix = tl.mixture("saft-vrx", ["ethane", "butane"])
    repr(mix.parameters)
    mix.submit("pxy", T=300.0)
    mix.submit("table", names=["cp", "B"], T=300.0, p=1e5, x=[1, 1])
    mix.submit("table", calculation="flash", T=300.0, p=1e5, z=[1, 1])
    mix.submit("fit_binary", T=300.0, p=1e6, x=[0.5])
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
