"""The wheel, installed away from the checkout, with nothing but its runtime dependencies."""

import os
import subprocess
import sys
import sysconfig
import venv
from importlib import metadata
from pathlib import Path

import matplotlib
import pytest
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from pytest import approx

from tieline_eos.kernel import cache

ROOT = Path(__file__).parents[1]

USE = """
import importlib.util, sys, tieline
assert tieline.__file__.startswith(sys.prefix) and not importlib.util.find_spec("pytest")
with tieline.connect(sys.argv[1]) as tl:
    ethane = tl.mixture("pc-saft", ["ethane"])
    ethane.submit("coexistence").result(300).plot("ethane.png")
    print(ethane.saturation(p=101325.0).T)
"""


def runtime_dependencies():
    """The distributions here that a plain install of tieline brings."""
    found, waiting = {}, [("tieline", "")]
    while waiting:
        name, extra = waiting.pop()
        for need in map(Requirement, metadata.requires(name) or ()):
            if need.marker is None or need.marker.evaluate({"extra": extra}):
                new = [(need.name, one) for one in ("", *need.extras)]
                waiting += [key for key in new if key not in found]
                found |= dict.fromkeys(new, metadata.distribution(need.name))
    return found.values()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The packages of a new environment. Links to the dependencies here save fetching them."""
    venv.create(prefix := tmp_path_factory.mktemp("environment"), symlinks=True)
    site = Path(sysconfig.get_path("purelib", vars={"base": prefix}))
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(prefix), versions=["standard"])
    pip = [sys.executable, "-m", "pip", "--python", prefix / "bin/python", "install", "--quiet"]
    subprocess.run([*pip, "--no-index", "--no-deps", "--no-compile", wheel], check=True)
    for one in runtime_dependencies():
        for name in {file.parts[0] for file in one.files} - {"..", "__pycache__"}:
            if not (site / name).exists():
                (site / name).symlink_to(one.locate_file(name))
    return site


def test_the_wheel_has_type_marks_the_contract_and_all_data(site):
    packages = [path.parent for path in ROOT.glob("*/tieline*/__init__.py")]
    assert len(packages) == 5
    for package in packages:
        sources = (path for path in package.rglob("*.*") if path.suffix != ".pyc")
        names = {"py.typed", *(path.relative_to(package) for path in sources)}
        assert [name for name in names if not (site / package.name / name).exists()] == []
    assert (site / "tieline_proto/v1/thermo.proto").exists()


def test_it_serves_and_runs_a_job_with_no_home_and_writes_nothing_to_its_folder(site, tmp_path):
    def stamps():
        paths = (path for one in site.glob("tieline*") for path in (one, *one.rglob("*")))
        return {path: path.stat().st_mtime_ns for path in paths}

    before, programs = stamps(), site.parents[2] / "bin"
    (home := tmp_path / "home").touch()  # nothing can be written below a file, even by root
    environment = {"HOME": str(home), "TIELINE_CACHE": str(cache.folder()), "TIELINE_WORKERS": "1"}
    environment |= {"PYTHONDONTWRITEBYTECODE": "1", "MPLCONFIGDIR": matplotlib.get_cachedir()}
    options = {"cwd": tmp_path, "env": environment, "text": True, "stdout": subprocess.PIPE}
    serve = [programs / "tieline", "serve", "--listen", "127.0.0.1:0"]
    with subprocess.Popen(serve, stderr=subprocess.PIPE, **options) as server:
        try:
            use = [programs / "python", "-c", USE, server.stdout.readline().split()[-1]]
            output = subprocess.run(use, timeout=400, check=True, **options).stdout
        finally:
            server.terminate()
            log = server.communicate()[1]
    assert float(output) == approx(184.55, abs=0.1)  # ethane's measured boiling point
    assert (tmp_path / "ethane.png").exists()
    assert "won't be kept; set TIELINE_DATABASE" in log and "Traceback" not in log
    assert stamps() == before


def test_compiled_code_goes_to_a_shared_temporary_folder_if_the_cache_is_unwritable(
    tmp_path, monkeypatch, caplog
):
    (tmp_path / "file").touch()
    monkeypatch.setenv("TIELINE_CACHE", str(tmp_path / "file/cache"))
    folder = cache.folder.__wrapped__()
    assert folder.is_dir() and os.environ["TIELINE_CACHE"] == str(folder)
    assert "Compiled code won't be kept" in caplog.text
