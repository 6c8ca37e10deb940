"""The client object, and the two ways to get one."""

import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from tieline.checks import check, count, entries, in_order, like_example, several
from tieline.choices import DEFAULT_ADDRESS, Record
from tieline.display.listings import Fields, Listing, package_row
from tieline.jobs import submission
from tieline.jobs.job import Job, listed, watch
from tieline.metadata import ArrayInfo
from tieline.mixture import Mixture
from tieline.parameters import Parameters
from tieline.parameters.contents import BINARY_EXAMPLE, PURE_EXAMPLE
from tieline.transport.base import Transport, build, pages, record
from tieline_proto.deadlines import duration
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import cape_open_pb2, jobs_pb2
from tieline_proto.v1 import catalog_pb2 as pb
from tieline_proto.values import write_values


class Client:
    """The entry to all calculations and data. Safe to share between threads."""

    def __init__(self, transport: Transport, place: str) -> None:
        self._transport, self._place = transport, place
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
        """A model with its components, on which to calculate.

        Args:
            model: Such as "pc-saft". `models` lists them. With "auto" the best for the components
                is chosen, and printing the mixture says why.
            components: By name, synonym, CAS number, SMILES or InChI. Compositions follow this
                order. A blend such as "air" or "R410A" stands for its components.
            parameter_set: By default, the model's own. With "auto", "predicted" withholds every
                measured pair.
            binary: Values that replace the set's for some pairs, as in
                `[{"pair": ["methane", "propane"], "k_ij": 0.01}]`.
            pure: Values that replace the set's for some components, or that define new ones, as in
                `[{"component": "wax", "alkane_molar_mass_g_mol": 420}]`. The key "segments" lists
                the parameters of each kind of segment in a heteronuclear chain.
        """
        request = build(
            pb.Mixture,
            model=model,
            components=in_order("components", components),
            parameter_set=parameter_set,
            binary=[_override(one) for one in entries("binary", binary, BINARY_EXAMPLE)],
            pure=[_definition(one) for one in entries("pure", pure, PURE_EXAMPLE)],
        )
        return Mixture(self._transport, request, self._outputs)

    def models(self) -> list[Record]:
        """The models, with their limits, parameter sets and parameter names."""
        found = self._ask("ListModels", pb.ListModelsRequest())["models"]
        return Listing(
            found, "models", Fields("id", "title", "default_set", "parameter_sets", "limits")
        )

    def properties(self) -> list[Record]:
        """The names that `Mixture.properties` accepts, with their units and meanings."""
        found = self._ask("ListProperties", pb.ListPropertiesRequest())["properties"]
        return Listing(found, "properties", Fields("name", "unit", "description"), len(found))

    def calculations(self) -> list[Record]:
        """What a `Mixture` can calculate, with the units and meanings of inputs and outputs."""
        found = self._ask("ListCalculations", pb.ListCalculationsRequest())["calculations"]
        return Listing(found, "calculations", Fields("name", "summary"))

    def components(
        self,
        names: Iterable[str] = (),
        *,
        model: str | None = None,
        parameter_set: str | None = None,
    ) -> list[Record]:
        """Components with their constants: all, the named ones, or those of a model's set."""
        names = several("names", names, str, "names")
        request = build(
            pb.ListComponentsRequest, names=names, model=model, parameter_set=parameter_set
        )
        responses = pages(self._transport, "ListComponents", request)
        found = (record(one) for page in responses for one in page.components)
        return Listing(found, "components", Fields("name", "cas", "formula", "synonyms"))

    def packages(self) -> list[Record]:
        """The stored property packages."""
        request = cape_open_pb2.GetPropertyPackageListRequest()
        found = self._ask("GetPropertyPackageList", request)["packages"]
        return Listing(found, "packages", package_row)

    def package(self, name: str) -> Mixture:
        """The mixture of a stored property package."""
        request = build(cape_open_pb2.GetPropertyPackageRequest, name=name)
        found = self._transport.ask("GetPropertyPackage", request).package
        return Mixture(self._transport, found.mixture, self._outputs)

    def save_package(
        self, name: str, mixture: Mixture, *, description: str = "", replace: bool = False
    ) -> None:
        """Store a mixture, with its overrides, under a name that simulators can ask for."""
        specification = submission.specification(mixture)
        package = build(cape_open_pb2.PropertyPackage, name=name, description=description)
        package.mixture.ParseFromString(specification)
        request = build(cape_open_pb2.SavePropertyPackageRequest, package=package, replace=replace)
        self._transport.ask("SavePropertyPackage", request)

    def delete_package(self, name: str) -> None:
        """Remove a stored property package."""
        request = build(cape_open_pb2.DeletePropertyPackageRequest, name=name)
        self._transport.ask("DeletePropertyPackage", request)

    def submit(self, kind: str, **keywords: Any) -> Job:
        """Queue a job. It takes the keywords of `Mixture.submit`, and `mixture` if it needs one."""
        return self.submit_many([{"kind": kind, **keywords}])[0]

    def submit_many(self, jobs: Iterable[Mapping[str, Any]]) -> list[Job]:
        """Queue all of some jobs or none: `[{"kind": "pxy", "mixture": mix, "T": 250.0}, ...]`."""
        return submission.submit(self._transport, jobs)

    def job(self, id: str) -> Job:
        """The job with this id, whichever client of the database submitted it."""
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
        return listed(self._transport, state, kind, labels, limit)

    def watch(self, jobs: Iterable[Job], timeout: float | None = None) -> Iterator[Job]:
        """Each job at once and then whenever its `info` changes, until all have ended."""
        return watch(self._transport, jobs, timeout)

    def job_kinds(self) -> list[Record]:
        """What `submit` accepts."""
        found = self._ask("ListJobKinds", jobs_pb2.ListJobKindsRequest())["kinds"]
        return Listing(found, "kinds", Fields("name", "summary"))

    def close(self) -> None:
        """With `local()`, unfinished jobs stop and stay in the queue."""
        self._transport.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Client {self._place}{', closed' * self._transport.is_closed}>"

    @cached_property
    def _outputs(self) -> dict[str, dict[str, ArrayInfo]]:
        """Asked for ahead, so that a result prints its units even after the client has closed."""
        found = self._transport.ask("ListCalculations", pb.ListCalculationsRequest()).calculations
        return {one.name: {q.name: ArrayInfo.of(q) for q in one.outputs} for one in found}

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
    """A client of a server.

    Args:
        address: HOST:PORT for gRPC, or http://HOST:PORT or https://HOST:PORT for the HTTP door,
            which is quicker for single states. By default `TIELINE_SERVER`, or the usual local one.
        token: For a server that asks for one. By default `TIELINE_TOKEN`.
        tls: True to trust the public authorities, or the PEM file of the one to trust. By default
            `TIELINE_TLS`.
        insecure: Send the token to another machine even without TLS. By default `TIELINE_INSECURE`.
        timeout: Seconds for each call, retries included. See also `tieline.deadline`.
        retries: How often to try again if a call that is safe to repeat gets no answer.
    """
    from tieline.transport.door import Credentials, Door
    from tieline.transport.remote import Remote

    address = address or os.environ.get("TIELINE_SERVER") or DEFAULT_ADDRESS
    check("address", address, str, "HOST:PORT or http://HOST:PORT")
    seconds = math.inf if timeout is None else duration("timeout", timeout)
    retries, credentials = count("retries", retries), Credentials.of(tls, token, insecure)
    door: Door
    if address.lower().startswith(("http://", "https://")):
        from tieline.transport.http_door import HttpDoor

        if tls and address.lower().startswith("http://"):
            raise InvalidInputError("tls: the address must then begin with https://")
        door = HttpDoor(address, credentials)
    else:
        from tieline.transport.grpc_door import GrpcDoor

        door = GrpcDoor(address, credentials)
    return Client(Remote(door, seconds, retries), f"of {address}")


def local(
    database: str | Path | None = None, *, workers: int | None = None, scheduler: str | None = None
) -> Client:
    """A client with its own engine in this process.

    `database` is a URL or the path of a SQLite file; by default `TIELINE_DATABASE`, or a file in
    the user's data folder. Jobs run on as many `workers` as there are cores, or on the Dask
    cluster at `scheduler`.
    """
    check("database", database, str | os.PathLike | None, "a URL or the path of a file")
    if re.fullmatch(r"[\w.-]+:\d{2,5}", str(database)):
        raise InvalidInputError(
            f"database: {database} is a server's address; use `connect`, or --server"
        )

    from tieline.transport.local import Local
    from tieline_server.engine import Engine
    from tieline_server.jobs.settings import read_settings

    engine = Engine(database, read_settings(workers=workers, scheduler=scheduler))
    return Client(Local(engine), "in this process")


def _override(entry: Mapping[str, Any]) -> pb.Binary:
    with like_example("binary", BINARY_EXAMPLE, entry):
        binary = pb.Binary(pair=entry["pair"])
        write_values({name: value for name, value in entry.items() if name != "pair"}, binary)
        return binary


def _definition(entry: Mapping[str, Any]) -> pb.Pure:
    with like_example("pure", PURE_EXAMPLE, entry):
        numbers = {k: v for k, v in entry.items() if k not in ("component", "segments")}
        segments = [pb.Segment(parameters=one) for one in entry.get("segments", ())]
        pure = pb.Pure(component=entry["component"], segments=segments)
        write_values(numbers, pure)
        return pure
