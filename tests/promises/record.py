"""`make promises`: record this version's interface, wire contract and a small database.

Run it when a version is released, and never for one that has been.
"""

import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import tieline
from tests.promises.interface import facts

FOLDER = Path(__file__).with_name(tieline.__version__)
MINE = {
    "component": "mine",
    "m": 2.0,
    "sigma_angstrom": 3.6,
    "epsilon_k_K": 210.0,
    "source": "run 7",
}


def _fill(path):
    """Users' own parameters in two revisions, a package, and a job in each lasting state."""
    with tieline.local(path) as tl:
        tl.parameters.copy("pc-saft", "gross2001", "lab")
        pair = {"pair": ["methane", "mine"], "k_ij": 0.03}
        tl.parameters.edit("pc-saft", "lab", pure=[MINE], binary=[pair])
        mix = tl.mixture("pc-saft", ["methane", "mine"], parameter_set="lab")
        tl.save_package("plant", mix)
        mix.submit("critical_line", resolution=0.25, labels={"role": "finished"}).result(300)
    queue = f"submit pxy pr methane ethane -T 200 --label role=queued --no-wait --database {path}"
    subprocess.run([sys.executable, "-m", "tieline", *queue.split()], check=True)


def record():
    FOLDER.mkdir(exist_ok=True)
    buf = Path(sys.executable).with_name("buf")
    image = ["--exclude-source-info", "-o", FOLDER / "wire.binpb"]
    subprocess.run([buf, "build", "proto", *image], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        with tieline.local(f"{scratch}/empty.db") as tl:
            (FOLDER / "interface.txt").write_text("\n".join(sorted(set(facts(tl)))) + "\n")
        _fill(f"{scratch}/stored.db")
        (FOLDER / "stored.db").unlink(missing_ok=True)
        with closing(sqlite3.connect(f"{scratch}/stored.db")) as database:
            database.execute("VACUUM INTO ?", [str(FOLDER / "stored.db")])


if __name__ == "__main__":
    record()
