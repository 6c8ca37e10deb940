"""Values from independent implementations, asked of a real server.

Every file in reference/ is read. A kind of case is checked once it has a function in `CHECKS`.
"""

import json
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

ABSOLUTE_FLOOR = {"a_res", "ln_phi", "x", "y", "fraction"}  # these may be zero, or close to it


def compare(result, expected, rtol):
    for name, value in expected.items():
        atol = rtol if name in ABSOLUTE_FLOOR else 0
        assert_allclose(result[name], value, rtol=rtol, atol=atol, equal_nan=False, err_msg=name)


def state(mix, case):
    result = mix.properties(case["expect"], T=case["T"], rho=case["rho"], x=case["x"])
    compare(result, case["expect"], case["rtol"])


CHECKS = {"state": state}

CASES = [
    pytest.param(case, id=f"{path.stem}:{line}-{case['kind']}")
    for path in sorted(Path(__file__).with_name("reference").glob("*.jsonl"))
    for line, case in enumerate(map(json.loads, path.read_text().splitlines()), start=1)
    if case["kind"] in CHECKS
]


@pytest.mark.parametrize("case", CASES)
def test_reference_case(remote, case):
    options = {"parameter_set": case["parameter_set"], "binary": case.get("binary")}
    CHECKS[case["kind"]](remote.mixture(case["model"], case["components"], **options), case)
