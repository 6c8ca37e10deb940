import json

import pytest

import tieline
from tests.asserts import assert_array_equal
from tieline.cli import main

STATE = {"T": 200.0, "p": 3e6}
OVERRIDE = [{"pair": ["C1", "C3"], "k_ij": 0.05}]


def test_a_package_keeps_its_overrides_in_the_database(database):
    with tieline.local(database) as client:
        mix = client.mixture("pr", ["C1", "C3"], binary=OVERRIDE)
        client.save_package("Gas plant", mix, description="Train 2")
        with pytest.raises(tieline.InvalidInputError, match="exists"):
            client.save_package("GAS PLANT", client.mixture("pr", ["C2"]))
        parameters = mix.parameters
    with tieline.local(database) as client:
        assert client.package("gas plant").parameters == parameters
        [listed] = client.packages()
        assert listed["description"] == "Train 2"
        assert listed["mixture"]["parameter_set"] == "standard"
        client.save_package("gas plant", client.mixture("pr", ["C2"]), replace=True)
        assert client.package("Gas plant").components == ["ethane"]
        client.delete_package("Gas plant")
        with pytest.raises(tieline.NotFoundError):
            client.delete_package("Gas plant")


def test_a_simulator_uses_a_package_by_name_and_sees_it_change(wire, remote, address, capsys):
    def ln_phi():
        state = {"phase_label": "Liquid", "mole_numbers": [1, 3], "flags": 1, **STATE}
        return wire("CalcAndGetLnPhi", package={"name": "LNG"}, **state).ln_phi

    for k_ij in (0.05, 0.1):
        override = ["--binary", "C1", "C3", f"k_ij={k_ij}", "--replace", "--server", address]
        assert main(["packages", "save", "lng", "pr", "C1", "C3", *override]) == 0
        mix = remote.mixture("pr", ["C1", "C3"], binary=[OVERRIDE[0] | {"k_ij": k_ij}])
        assert_array_equal(ln_phi(), mix.properties("ln_phi", x=[1, 3], **STATE).ln_phi)
    assert main(["packages", "list", "--json", "--server", address]) == 0
    assert "lng" in [one["name"] for one in json.loads(capsys.readouterr().out)]
    assert main(["packages", "delete", "lng", "--server", address]) == 0
    assert wire.refusal("GetNumCompounds", package={"name": "LNG"}).code().name == "NOT_FOUND"


def test_a_package_that_cannot_be_resolved_is_not_stored(wire):
    package = {"name": "broken", "mixture": {"model": "pr", "components": ["unobtainium"]}}
    assert "unobtainium" in wire.refusal("SavePropertyPackage", package=package).details()
    assert wire.refusal("GetPropertyPackage", name="broken").code().name == "NOT_FOUND"
