"""The metadata that tells a client why its call failed."""

from typing import Any

import grpc
from google.rpc import error_details_pb2, status_pb2
from grpc_status import rpc_status

from tieline_proto.errors import CAUSE_TRAILER, Error
from tieline_server import cape_open

CAPE_OPEN_TRAILER = "cape-open-error"
CAPE_OPEN_DOMAIN = "cape-open"


def trailers(method: Any, error: Error) -> list[tuple[str, Any]]:
    """The cause; and for a call in the style of CAPE-OPEN, its ECape error too."""
    cause = (CAUSE_TRAILER, error.cause)
    if method.containing_service.file is not cape_open.CONTRACT:
        return [cause]
    name, hresult = cape_open.identify(error)
    status = status_pb2.Status(code=grpc.StatusCode[error.status].value[0], message=str(error))
    status.details.add().Pack(
        error_details_pb2.ErrorInfo(
            reason=name, domain=CAPE_OPEN_DOMAIN, metadata={"hresult": hresult}
        )
    )
    return [cause, (CAPE_OPEN_TRAILER, name), *rpc_status.to_status(status).trailing_metadata]
