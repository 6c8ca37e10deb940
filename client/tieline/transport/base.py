"""What the client needs of an engine, in this process or across the network."""

import reprlib
from collections.abc import Iterator, Mapping
from typing import Any, Protocol, TypeVar

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message

from tieline.choices import Record
from tieline_proto.columns import Columns, Outcome
from tieline_proto.errors import InvalidInputError
from tieline_proto.single import Layout, Single

M = TypeVar("M", bound=Message)

PAGE_SIZE = 2000  # components or rows of parameters: about a megabyte


class Transport(Protocol):
    @property
    def is_closed(self) -> bool: ...

    def calculate(
        self, kind: str, mixture: bytes, options: Mapping[str, Any], columns: Columns
    ) -> Outcome:
        """Run a calculation on a serialised Mixture. Each column has one row, or one a state."""

    def prepare(
        self, kind: str, mixture: bytes, options: Mapping[str, Any], layout: Layout
    ) -> Single:
        """The same for one state at a time."""

    def ask(self, method: str, request: Any) -> Any:
        """Make a unary call of any service."""

    def watch(self, request: Any) -> Iterator[Any]:
        """Call JobService.WatchJobs."""

    def close(self) -> None: ...


def build(kind: type[M], /, **fields: Any) -> M:
    """A message from a caller's values, naming the field whose value has the wrong type."""
    message = kind()
    for name, value in fields.items():
        try:
            message.MergeFrom(kind(**{name: value}))
        except (TypeError, ValueError):
            raise InvalidInputError(f"{name}: cannot use {reprlib.repr(value)}") from None
    return message


def record(message: Message) -> Record:
    """A message as plain dictionaries and lists."""
    return MessageToDict(
        message, preserving_proto_field_name=True, always_print_fields_with_no_presence=True
    )


def rows_record(message: Message) -> Record:
    """As `record`, with each row's `structured` values among its `parameters`."""
    found = record(message)
    for rows in (found.get(name, ()) for name in ("pure", "binary", "rows")):
        for row in rows:
            row["parameters"] |= row.pop("structured")
    return found


def pages(transport: Transport, method: str, request: Any) -> Iterator[Any]:
    """The responses of a paged listing."""
    request.page_size = PAGE_SIZE
    while True:
        yield (response := transport.ask(method, request))
        if not response.next_page_token:
            return
        request.page_token = response.next_page_token
