"""The benchmarks are too slow for the tests, but must not fall behind the code that they time."""

import importlib
import pkgutil

import pytest

from benchmarks import rows


@pytest.mark.parametrize("name", [module.name for module in pkgutil.iter_modules(rows.__path__)])
def test_a_file_of_rows_finds_all_that_it_imports(name):
    assert callable(importlib.import_module(f"benchmarks.rows.{name}").rows)
