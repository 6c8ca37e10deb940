"""Release 0.1.0, from the history of this repository, to be timed in the same run."""

import os
import subprocess
import tarfile
from pathlib import Path

COMMIT = "c6b19b3"
ROOT = Path(__file__).parents[1]
PACKAGES = ("proto", "eos", "db", "server", "client")


def environments(folder: Path) -> dict[str, dict[str, str]]:
    """For that release and for this one: variables under which Python runs it, on its own data."""
    archive, old = folder / "released.tar", folder / "released"
    subprocess.run(["git", "-C", ROOT, "archive", "-o", archive, COMMIT, *PACKAGES], check=True)
    with tarfile.open(archive) as files:
        files.extractall(old, filter="data")
    return {
        name: os.environ
        | {"PYTHONPATH": os.pathsep.join(str(one) for one in (*(root / p for p in PACKAGES), ROOT))}
        | {"TIELINE_DATABASE": str(folder / f"{name}.db")}
        for name, root in (("0.1.0", old), ("ours", ROOT))
    }
