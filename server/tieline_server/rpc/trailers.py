"""The metadata that tells a client why its call failed."""

from typing import Any

import grpc
from google.rpc import status_pb2
from grpc_status import rpc_status

from tieline_proto.errors import CAUSE_TRAILER, Error
from tieline_server import cape_open


def trailers(method: Any, error: Error) -> list[tuple[str, Any]]:
    """The cause; and for a call in the style of CAPE-OPEN, its ECape error too."""
    cause = (CAUSE_TRAILER, error.cause)
    if (info := cape_open.error_info(method, error)) is None:
        return [cause]
    status = status_pb2.Status(code=grpc.StatusCode[error.status].value[0], message=str(error))
    status.details.add().Pack(info)
    return [
        cause,
        (cape_open.TRAILER, info.reason),
        *rpc_status.to_status(status).trailing_metadata,
    ]
