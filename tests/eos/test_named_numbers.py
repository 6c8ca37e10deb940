"""Every tolerance and tuned number in a solver has a name."""

import ast
from pathlib import Path

import pytest

import tieline_eos

ROOT = Path(tieline_eos.__file__).parent
SMALL_COUNTS = range(7)  # of axes, phases and derivatives


@pytest.mark.parametrize("folder", ["equilibrium", "calculations", "catalog", "diagrams"])
def test_no_function_holds_an_unnamed_number(folder):
    found = {
        f"{path.name}:{node.lineno}: {node.value}"
        for path in (ROOT / folder).rglob("*.py")
        for function in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(function, ast.FunctionDef) and path.name != "registry.py"  # its examples
        for node in ast.walk(function)
        if isinstance(node, ast.Constant) and type(node.value) in (int, float)
        if node.value != 0.5 and node.value not in SMALL_COUNTS
    }
    assert sorted(found) == []
