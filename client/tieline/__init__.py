"""Thermodynamic properties from a tieline server, or from the same engine in this process.

>>> with tieline.local() as tl:
...     mix = tl.mixture("pc-saft", ["methane", "ethane"])
...     mix.properties(["ln_phi", "rho"], T=200.0, p=3e6, x=[0.3, 0.7])
"""

from tieline.client import Client, connect, local
from tieline.job import Job, WaitTimeoutError
from tieline.job_result import Curve, JobResult
from tieline.mixture import Mixture
from tieline.result import AccuracyWarning, Result
from tieline_proto.errors import (
    AuthenticationError,
    DeadlineError,
    Error,
    ForbiddenError,
    InvalidInputError,
    JobCancelledError,
    JobStateError,
    LimitError,
    MissingDataError,
    NoSuchStateError,
    NotConvergedError,
    NotFoundError,
    OutOfRangeError,
    UnavailableError,
)
from tieline_proto.patience import deadline

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "AuthenticationError",
    "Client",
    "Curve",
    "DeadlineError",
    "Error",
    "ForbiddenError",
    "InvalidInputError",
    "Job",
    "JobCancelledError",
    "JobResult",
    "JobStateError",
    "LimitError",
    "MissingDataError",
    "Mixture",
    "NoSuchStateError",
    "NotConvergedError",
    "NotFoundError",
    "OutOfRangeError",
    "Result",
    "UnavailableError",
    "WaitTimeoutError",
    "connect",
    "deadline",
    "local",
]
