import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]

USE = """
import subprocess, sys, tieline, tieline_eos
assert all(package.__file__.startswith(sys.argv[1]) for package in (tieline, tieline_eos))
serve = [sys.executable, "-m", "tieline", "serve", "--listen", "127.0.0.1:0"]
with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server:
    try:
        with tieline.connect(server.stdout.readline().split()[-1]) as tl:
            ethane = tl.mixture("pc-saft", ["ethane"])
            print(ethane.saturation(p=101325.0).T)
            print(len(ethane.submit("coexistence").result(300).curves))
    finally:
        server.terminate()
"""


def test_an_installed_wheel_serves_and_runs_a_job_without_writing_to_its_folder(tmp_path):
    site = tmp_path / "site"
    install = ["install", "--quiet", "--no-deps", "--no-build-isolation", "--target", site, ROOT]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    installed = set(site.rglob("*"))
    assert len(list(site.glob("*/py.typed"))) == 5
    assert site / "tieline_proto/v1/thermo.proto" in installed

    environment = os.environ | {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}
    environment["TIELINE_DATABASE"] = str(tmp_path / "new.db")
    command = [sys.executable, "-c", USE, str(site)]
    output = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True, timeout=400)
    assert output.startswith("184.520")
    assert output.endswith("\n1\n")
    assert set(site.rglob("*")) == installed
