"""A bidirectional gRPC stream on which the caller's own thread sends and waits.

The public streams of grpcio hand each message through two more threads, which takes a fifth of the
round trip. This uses the layer below them, as its blocking unary calls do.
"""

import os
import weakref
from typing import Any

import grpc
from grpc._cython import cygrpc

from tieline.transport.channel import Metadata

_NO_FLAGS = 0


class Stream:
    """For one thread at a time. It ends when it is dropped."""

    def __init__(self, channel: grpc.Channel, path: str, metadata: Metadata) -> None:
        opening = {
            "sent": cygrpc.SendInitialMetadataOperation(metadata, _NO_FLAGS),
            "accepted": cygrpc.ReceiveInitialMetadataOperation(_NO_FLAGS),
            "ended": cygrpc.ReceiveStatusOnClientOperation(_NO_FLAGS),
        }
        batches = [((operation,), tag) for tag, operation in opening.items()]
        defaults = cygrpc.PropagationConstants.GRPC_PROPAGATE_DEFAULTS
        call = channel._channel.segregated_call(
            defaults, path.encode(), None, None, metadata, None, batches
        )
        self._call = _Call(call, set(opening))
        weakref.finalize(self, self._call.end).atexit = False

    def exchange(self, request: bytes) -> bytes | None:
        """The response, or None if the stream has ended."""
        send = cygrpc.SendMessageOperation(request, _NO_FLAGS)
        receive = cygrpc.ReceiveMessageOperation(_NO_FLAGS)
        response: bytes | None = receive.message() if self._call.do(send, receive) else None
        return response


def open_stream(channel: grpc.Channel, path: str, metadata: Metadata) -> Stream | None:
    """None if the channel is closed, or if this layer of grpcio has changed.

    None also with GRPC_ENABLE_FORK_SUPPORT, under which a child would wait for the stream's end.
    """
    try:
        return None if cygrpc.is_fork_support_enabled() else Stream(channel, path, metadata)
    except (ValueError, TypeError, AttributeError):
        return None


class _Call:
    """gRPC frees a call with its last event, so none must be awaited that is not due."""

    def __init__(self, call: Any, due: set[str]) -> None:
        self._call, self._due, self._process = call, due, os.getpid()

    def do(self, *operations: Any) -> bool:
        if not self._call.operate(operations, "done"):
            return False
        self._due.add("done")
        while "done" in self._due:
            self._await_event()
        return True

    def end(self) -> None:
        if self._process == os.getpid():
            self._call.cancel(cygrpc.StatusCode.cancelled, "the client has no more requests")
            while self._due:
                self._await_event()

    def _await_event(self) -> None:
        due, self._due = self._due, set()  # an interruption frees the call too
        self._due = due - {self._call.next_event().tag}
