"""Thermodynamic properties from a tieline server, or from the same engine in this process.

>>> with tieline.local() as tl:
...     mix = tl.mixture("pc-saft", ["methane", "ethane"])
...     mix.properties(["ln_phi", "rho"], T=200.0, p=3e6, x=[0.3, 0.7])
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tieline_proto.deadlines import deadline
from tieline_proto.errors import (
    AccuracyWarning,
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
    WaitTimeoutError,
)

if TYPE_CHECKING:
    from tieline import aio, results
    from tieline.client import Client, connect, local
    from tieline.jobs.job import Job
    from tieline.jobs.result import Curve, JobResult
    from tieline.measured import Measured
    from tieline.mixture import Mixture
    from tieline.named_arrays import Result
    from tieline.parameters import Parameters

# These load NumPy and protobuf, so each waits for its first use.
_MODULES = {
    "Client": "client",
    "Curve": "jobs.result",
    "Job": "jobs.job",
    "JobResult": "jobs.result",
    "Measured": "measured",
    "Mixture": "mixture",
    "Parameters": "parameters",
    "Result": "named_arrays",
    "connect": "client",
    "local": "client",
}

__version__ = "0.2.0"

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
    "Measured",
    "MissingDataError",
    "Mixture",
    "NoSuchStateError",
    "NotConvergedError",
    "NotFoundError",
    "OutOfRangeError",
    "Parameters",
    "Result",
    "UnavailableError",
    "WaitTimeoutError",
    "aio",
    "connect",
    "deadline",
    "local",
    "results",
]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _load(name: str) -> Any:
    if name in ("aio", "results"):
        return import_module(f"tieline.{name}")
    if name not in _MODULES:
        raise AttributeError(f"module 'tieline' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"tieline.{_MODULES[name]}"), name)
    return globals()[name]


if not TYPE_CHECKING:  # or a type checker would accept any name
    __getattr__ = _load
