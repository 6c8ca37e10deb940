"""From the keywords of `submit` to jobs in the queue."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Protocol, runtime_checkable

from tieline.checks import entries, mistake
from tieline.io.labels import in_order
from tieline.io.states import read_states
from tieline.io.substances import Substances
from tieline.jobs.job import Job, as_jobs, as_text
from tieline.measured import Measured, read_measured
from tieline.transport.base import Transport, build
from tieline_proto.arguments import write_arguments
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import jobs_pb2 as pb

JOB_EXAMPLE = "{'kind': 'pxy', 'mixture': mix, 'T': 250.0}"

_OF_READING = ("units", "T", "p", "points", "sheet", "encoding", "decimal")


@runtime_checkable
class Submittable(Protocol):
    """What a job needs of a `Mixture`."""

    _request: bytes  # the serialised message Mixture
    _substances: Substances


def submit(transport: Transport, jobs: Iterable[Mapping[str, Any]]) -> list[Job]:
    request = pb.SubmitJobsRequest()
    for keywords in entries("jobs", jobs, JOB_EXAMPLE):
        if "kind" not in keywords:
            raise InvalidInputError("jobs: each needs a 'kind'")
        request.jobs.append(_request(**keywords))
    return as_jobs(transport, transport.ask("SubmitJobs", request).jobs)


def specification(mixture: Any) -> bytes:
    """The serialised request of a `Mixture`."""
    if not isinstance(mixture, Submittable):
        raise mistake("mixture", "one from `Client.mixture`", mixture)
    return mixture._request


def _request(
    kind: str,
    mixture: Submittable | None = None,
    priority: int = 0,
    labels: Mapping[str, Any] | None = None,
    key: str | None = None,
    time_limit: float | None = None,
    **arguments: Any,
) -> pb.JobRequest:
    fields = {"priority": priority, "labels": as_text(labels), "key": key, "time_limit": time_limit}
    request = build(pb.JobRequest, kind=kind, **fields)
    if mixture is not None:
        request.mixture.MergeFromString(specification(mixture))
        if isinstance(arguments.get("rows"), str | PathLike):
            path = arguments.pop("rows")
            for name, column in read_states(path, mixture._substances).items():
                if arguments.get(name) is not None:
                    raise InvalidInputError(f"{name} is given both directly and in {path}")
                arguments[name] = column
        if (data := arguments.pop("data", None)) is not None:
            arguments = _with_data(mixture._substances, data, arguments)
        arguments = in_order(arguments, mixture._substances)
    write_arguments(arguments, request)
    return request


def _with_data(substances: Substances, data: Any, arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments of a fit, with its measurements from a file or from a mapping of columns."""
    if isinstance(data, str | PathLike):
        options = {name: arguments.pop(name) for name in _OF_READING if name in arguments}
        data = read_measured(data, substances, **options)
    if not hasattr(data, "keys"):
        raise InvalidInputError("data: expected the path of a file, or a mapping of columns")
    if twice := set(data.keys()) & arguments.keys():
        raise InvalidInputError(f"{min(twice)} is given both directly and in data")
    source = {"source": data.source} if isinstance(data, Measured) else {}
    return source | dict(data) | arguments
