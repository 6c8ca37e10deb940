"""Values from independent implementations, asked of a real server.

Every file in reference/ is read, and must have its source in `SOURCES`.
"""

import json
from pathlib import Path

import pytest

from tests.asserts import assert_allclose

ABSOLUTE_FLOOR = {"a_res", "ln_phi", "x", "y", "fraction"}  # these may be zero, or close to it

# A second program that was written from the same corrected equations as ours checks our coding of
# them. It would share a misreading of the paper.
CODING_ONLY = "a second program with our reading of the paper: it checks the coding only"
SOURCES = {
    "pc-saft": "a second program, which agrees with teqp 0.23.2 and feos 0.10.5",
    "soft-saft": f"{CODING_ONLY}; without association and with ξ = η = 1, teqp 0.23.2 agrees",
    "saft-vr": f"{CODING_ONLY}; but for one term of a_2, Clapeyron.jl agrees at one state",
    "saft-vr-q": CODING_ONLY,
    "saft-vrx": CODING_ONLY,
    "pc-psaft": f"{CODING_ONLY}; the rules for mixtures are our own",
    "tpc-psaft": f"{CODING_ONLY}; the rules for mixtures are our own",
    "alkane-mf": CODING_ONLY,
}


def compare(result, expected, rtol):
    for name, value in expected.items():
        atol = rtol if name in ABSOLUTE_FLOOR else 0
        assert_allclose(result[name], value, rtol=rtol, atol=atol, err_msg=name)


def state(mix, case):
    result = mix.properties(case["expect"], T=case["T"], rho=case["rho"], x=case["x"])
    compare(result, case["expect"], case["rtol"])


def saturation(mix, case):
    compare(mix.saturation(T=case["T"]), case["expect"], case["rtol"])


def critical(mix, case):
    compare(mix.critical_point(x=case["x"]), case["expect"], case["rtol"])


def bubble(mix, case):
    compare(mix.bubble_point(T=case["T"], x=case["x"]), case["expect"], case["rtol"])


def flash(mix, case):
    phases = case["expect"]["phases"]
    expected = {name: [phase[name] for phase in phases] for name in phases[0]}
    result = mix.flash(T=case["T"], p=case["p"], z=case["x"])
    assert result.n_phases == len(phases)
    compare(result, expected, case["rtol"])


def partition(mix, case):
    compare(mix.partition(T=case["T"]), case["expect"], case["rtol"])


def molecule(client, case):
    job = client.submit("alkane_from_smiles", smiles=case["smiles"], T=case["T"], samples=250_000)
    compare(job.result(timeout=300).values, case["expect"], case["rtol"])


CHECKS = {
    check.__name__: check
    for check in (state, saturation, critical, bubble, flash, partition, molecule)
}

CASES = [
    pytest.param(case | {"source": SOURCES[path.stem]}, id=f"{path.stem}:{line}-{case['kind']}")
    for path in sorted(Path(__file__).with_name("reference").glob("*.jsonl"))
    for line, case in enumerate(map(json.loads, path.read_text().splitlines()), start=1)
]


@pytest.mark.parametrize("case", CASES)
def test_reference_case(remote, case):
    print(f"The expected values are from {case['source']}.")
    if case["kind"] == "molecule":
        molecule(remote, case)
        return
    options = {"parameter_set": case["parameter_set"], "binary": case.get("binary")}
    CHECKS[case["kind"]](remote.mixture(case["model"], case["components"], **options), case)
