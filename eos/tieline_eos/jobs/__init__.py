"""The kinds of job. One that is listed here can be queued from every client."""

from functools import cache
from importlib.metadata import entry_points

from tieline_eos.diagrams import Curve
from tieline_eos.jobs.alkane import ALKANE_FROM_SMILES
from tieline_eos.jobs.compare import COMPARE
from tieline_eos.jobs.contract import Arguments, JobKind, Output
from tieline_eos.jobs.diagrams import DIAGRAM_JOBS
from tieline_eos.jobs.fits import FIT_JOBS
from tieline_eos.jobs.table import TABLE

__all__ = ["Arguments", "Curve", "JobKind", "Output", "job_kinds"]

_BUILT_IN = {
    **DIAGRAM_JOBS,
    **FIT_JOBS,
    "compare": COMPARE,
    "table": TABLE,
    "alkane_from_smiles": ALKANE_FROM_SMILES,
}


@cache
def job_kinds() -> dict[str, JobKind]:
    """Our own, and those that installed packages offer as entry points in `tieline.jobs`."""
    return {entry.name: entry.load() for entry in entry_points(group="tieline.jobs")} | _BUILT_IN
