"""Every row of the benchmarks runs, once and on a few states. Nothing here is timed."""

import os
import pkgutil
import subprocess
import sys

import numpy as np
import pytest

from benchmarks import harness, rows, tables

NAMES = [module.name for module in pkgutil.iter_modules(rows.__path__)]


@pytest.mark.parametrize("names", [NAMES[::2], NAMES[1::2]], ids=" ".join)
def test_every_row_runs_and_has_its_table_in_the_docs(names):
    command = [sys.executable, "-m", "benchmarks", *names]
    small = os.environ | {"BENCH_SMALL": "1"}
    printed = subprocess.check_output(command, env=small, cwd=tables.DOCS.parent, text=True)
    assert printed.count("| work | tieline |") == len(names)
    assert "nan" not in printed.split()
    page = (tables.DOCS / "performance.md").read_text("utf-8")
    assert [name for name in names if f"<!-- table: {name} -->\n| work" not in page] == []


def test_a_ratio_is_the_median_over_rounds_against_the_fastest_peer():
    peers = {"slow": np.array([90.0, 90, 90]), "quick": np.array([20.0, 30, 80])}
    assert harness.faster("", np.array([1.0, 10, 20]), peers).ratio == "4 × as fast"
