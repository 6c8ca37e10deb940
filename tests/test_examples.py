import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_an_example_prints_numbers(script, tmp_path):
    output = subprocess.check_output([sys.executable, script], text=True, timeout=400, cwd=tmp_path)
    assert re.search(r"\d\.\d", output)
    assert "nan" not in output


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/client.md",
        "docs/equilibrium.md",
        "docs/fitting.md",
        "docs/jobs.md",
        "docs/simulators.md",
        "docs/models/README.md",
        "docs/models/alkane-mf.md",
        "docs/models/soft-saft.md",
    ],
)
def test_the_python_in_the_docs_runs(page, address, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)
    assert blocks
    exec("\n".join(blocks).replace("localhost:50051", address), {})
