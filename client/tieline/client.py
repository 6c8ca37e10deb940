"""The client object, and the two ways to get one."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Self

from tieline import submission
from tieline.job import Job, listed, watch
from tieline.mixture import Mixture
from tieline.parameters import Parameters
from tieline.transport import Record, Transport, build, record
from tieline_proto.errors import InvalidInputError
from tieline_proto.patience import duration
from tieline_proto.v1 import cape_open_pb2, jobs_pb2
from tieline_proto.v1 import catalog_pb2 as pb

DEFAULT_ADDRESS = "127.0.0.1:50051"


class Client:
    """The entry to all calculations and data. Safe to share between threads."""

    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self.parameters = Parameters(transport)

    def mixture(
        self,
        model: str,
        components: Iterable[str],
        *,
        parameter_set: str | None = None,
        binary: Iterable[Mapping[str, Any]] | None = None,
        pure: Iterable[Mapping[str, Any]] | None = None,
    ) -> Mixture:
        """A model with its components, given by name, synonym or CAS number.

        `binary` replaces the set's values for some pairs:
        `[{"pair": ["methane", "propane"], "k_ij": 0.01}]`. `pure` does so for components, and
        may define new ones: `[{"component": "wax", "alkane_molar_mass_g_mol": 420}]`. Its key
        "segments" lists the parameters of each kind of segment in a heteronuclear chain.
        """
        request = build(
            pb.Mixture,
            model=model,
            components=[components] if isinstance(components, str) else components,
            parameter_set=parameter_set,
            binary=_overrides(binary or ()),
            pure=_definitions(pure or ()),
        )
        return Mixture(self._transport, request)

    def models(self) -> list[Record]:
        """The models, with their limits, parameter sets and parameter names."""
        return self._ask("ListModels", pb.ListModelsRequest())["models"]

    def properties(self) -> list[Record]:
        """The names that `Mixture.properties` accepts, with their units and meanings."""
        return self._ask("ListProperties", pb.ListPropertiesRequest())["properties"]

    def components(
        self,
        names: Iterable[str] = (),
        *,
        model: str | None = None,
        parameter_set: str | None = None,
    ) -> list[Record]:
        """Components with their constants: all, the named ones, or those of a model's set."""
        names = [names] if isinstance(names, str) else names
        request = build(
            pb.ListComponentsRequest, names=names, model=model, parameter_set=parameter_set
        )
        return self._ask("ListComponents", request)["components"]

    def packages(self) -> list[Record]:
        """The stored property packages."""
        request = cape_open_pb2.GetPropertyPackageListRequest()
        return self._ask("GetPropertyPackageList", request)["packages"]

    def package(self, name: str) -> Mixture:
        """The mixture of a stored property package."""
        request = build(cape_open_pb2.GetPropertyPackageRequest, name=name)
        found = self._transport.ask("GetPropertyPackage", request).package
        return Mixture(self._transport, found.mixture)

    def save_package(
        self, name: str, mixture: Mixture, *, description: str = "", replace: bool = False
    ) -> None:
        """Store a mixture, with its overrides, under a name that simulators can ask for."""
        if not isinstance(mixture, Mixture):
            raise InvalidInputError(f"mixture: expected one from `Client.mixture`, not {mixture!r}")
        package = build(cape_open_pb2.PropertyPackage, name=name, description=description)
        package.mixture.ParseFromString(mixture._request)
        request = build(cape_open_pb2.SavePropertyPackageRequest, package=package, replace=replace)
        self._transport.ask("SavePropertyPackage", request)

    def delete_package(self, name: str) -> None:
        request = build(cape_open_pb2.DeletePropertyPackageRequest, name=name)
        self._transport.ask("DeletePropertyPackage", request)

    def submit(self, kind: str, **keywords: Any) -> Job:
        """Queue a job. It takes the keywords of `Mixture.submit`, and `mixture` if it needs one."""
        return self.submit_many([{"kind": kind, **keywords}])[0]

    def submit_many(self, jobs: Iterable[Mapping[str, Any]]) -> list[Job]:
        """Queue all of some jobs or none: `[{"kind": "pxy", "mixture": mix, "T": 250.0}, ...]`."""
        return submission.submit(self._transport, jobs)

    def job(self, id: str) -> Job:
        request = build(jobs_pb2.GetJobRequest, id=id)
        return Job(self._transport, self._transport.ask("GetJob", request).job)

    def jobs(
        self,
        state: str | Iterable[str] | None = None,
        *,
        kind: str | None = None,
        labels: Mapping[str, Any] | None = None,
        limit: int | None = None,
    ) -> list[Job]:
        """The jobs that meet all the conditions given, from the newest to the oldest."""
        return listed(self._transport, state or (), kind, labels, limit)

    def watch(self, jobs: Iterable[Job], timeout: float | None = None) -> Iterator[Job]:
        """Each job at once and then whenever its `info` changes, until all have ended."""
        return watch(self._transport, jobs, timeout)

    def job_kinds(self) -> list[Record]:
        """What `submit` accepts."""
        return self._ask("ListJobKinds", jobs_pb2.ListJobKindsRequest())["kinds"]

    def close(self) -> None:
        """With `local()`, unfinished jobs stop and stay in the queue."""
        self._transport.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(self, method: str, request: Any) -> Record:
        return record(self._transport.ask(method, request))


def connect(
    address: str | None = None,
    *,
    token: str | None = None,
    tls: bool | str | Path | None = None,
    insecure: bool | None = None,
    timeout: float | None = None,
    retries: int = 5,
) -> Client:
    """A client of the server at HOST:PORT; by default `TIELINE_SERVER`, or the usual local one.

    Args:
        token: For a server that asks for one. By default `TIELINE_TOKEN`.
        tls: True to trust the public authorities, or the PEM file of the one to trust. By default
            `TIELINE_TLS`.
        insecure: Send the token to another machine even without TLS. By default `TIELINE_INSECURE`.
        timeout: Seconds for each call, retries included. See also `tieline.deadline`.
        retries: How often to try again if a call that is safe to repeat gets no answer.
    """
    from tieline.channel import open_channel
    from tieline.remote import Remote

    address = address or os.environ.get("TIELINE_SERVER") or DEFAULT_ADDRESS
    seconds = math.inf if timeout is None else duration("timeout", timeout)
    if not (isinstance(retries, int) and retries >= 0):
        raise InvalidInputError(f"retries: expected a count, not {retries!r}")
    return Client(Remote(address, *open_channel(address, tls, token, insecure), seconds, retries))


def local(
    database: str | Path | None = None, *, workers: int | None = None, scheduler: str | None = None
) -> Client:
    """A client with its own engine in this process.

    `database` is a URL or the path of a SQLite file; by default `TIELINE_DATABASE`, or a file in
    the user's data folder. Jobs run on as many `workers` as there are cores, or on the Dask
    cluster at `scheduler`.
    """
    from tieline_server.engine import Engine
    from tieline_server.jobs.settings import read_settings

    return Client(Engine(database, read_settings(workers=workers, scheduler=scheduler)))


def _overrides(binary: Iterable[Mapping[str, Any]]) -> list[pb.Binary]:
    try:
        return [
            pb.Binary(
                pair=entry["pair"],
                parameters={name: value for name, value in entry.items() if name != "pair"},
            )
            for entry in binary
        ]
    except (TypeError, KeyError, ValueError):
        raise InvalidInputError(
            f"binary: expected a list like [{{'pair': ['methane', 'propane'], 'k_ij': 0.01}}], "
            f"not {binary!r}"
        ) from None


def _definitions(pure: Iterable[Mapping[str, Any]]) -> list[pb.Pure]:
    try:
        return [
            pb.Pure(
                component=entry["component"],
                parameters={k: v for k, v in entry.items() if k not in ("component", "segments")},
                segments=[pb.Segment(parameters=one) for one in entry.get("segments", ())],
            )
            for entry in pure
        ]
    except (TypeError, KeyError, ValueError, AttributeError):
        raise InvalidInputError(
            f"pure: expected a list like [{{'component': 'methane', 'm': 1.0}}], not {pure!r}"
        ) from None
