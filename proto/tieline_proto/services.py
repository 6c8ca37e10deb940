"""Every service of the contract, and its calls."""

from typing import Any

from tieline_proto.v1 import cape_open_pb2, catalog_pb2, jobs_pb2, parameters_pb2, thermo_pb2

SERVICES: list[Any] = [
    service
    for module in (catalog_pb2, thermo_pb2, jobs_pb2, parameters_pb2, cape_open_pb2)
    for service in module.DESCRIPTOR.services_by_name.values()
]
# No two calls have the same name, even in different services.
METHODS: dict[str, Any] = {method.name: method for one in SERVICES for method in one.methods}


def path(method: Any) -> str:
    return f"/{method.containing_service.full_name}/{method.name}"
