"""The calls of ThermoService, from request message to response message.

Nothing here knows one calculation from another: the fields of a request are the inputs and options
of its declaration.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from google.protobuf.message_factory import GetMessageClass

from tieline_eos.catalog.registry import CALCULATIONS
from tieline_proto.columns import Columns, Outcome, unpack, write_outcome
from tieline_proto.errors import InvalidInputError
from tieline_proto.services import METHODS
from tieline_proto.v1 import thermo_pb2 as pb
from tieline_server import limits

Calculate = Callable[[str, bytes, Mapping[str, Any], Columns], Outcome]

_FIELDS: Any = pb.Calculation.DESCRIPTOR.fields_by_name
KINDS = {
    name: kind
    for name, method in METHODS.items()
    for kind, field in _FIELDS.items()
    if field.message_type == method.input_type
}
"""The calculation of each call that has its own."""

_INPUTS = {kind: (*one.inputs, *one.hints) for kind, one in CALCULATIONS.items()}
_AXES = {kind: {one.name: 1 + len(one.axes) for one in each} for kind, each in _INPUTS.items()}
# By the name of its field, which has no capitals.
_NAMES = {kind: {one.name.lower(): one.name for one in each} for kind, each in _INPUTS.items()}


class _Decoded(NamedTuple):
    mixture: bytes
    options: dict[str, Any]
    columns: Columns


class ThermoService:
    """Has a method for each call in `KINDS`, besides those below."""

    def __init__(self, calculate: Calculate) -> None:
        self._calculate = calculate
        for name, kind in KINDS.items():
            response_type = GetMessageClass(METHODS[name].output_type)
            setattr(self, name, partial(self._own_call, kind, response_type))

    def Batch(self, request: pb.BatchRequest) -> pb.BatchResponse:
        response = pb.BatchResponse()
        self._batch(request, response)
        return response

    def Stream(self, request: pb.StreamRequest) -> pb.StreamResponse:
        """Answer one request of the stream."""
        response = pb.StreamResponse(id=request.id)
        if request.HasField("batch"):
            self._batch(request.batch, response.batch)
        else:
            size = request.calculation.ByteSize()
            limits.check_bytes("calculation", size, limits.SMALL_REQUEST_BYTES)
            self._single(*_chosen(request.calculation), response.answer)
        return response

    def _own_call(self, kind: str, response_type: Any, request: Any) -> Any:
        response = response_type()
        self._single(kind, request, response.answer)
        return response

    def _single(self, kind: str, request: Any, into: pb.Answer) -> None:
        outcome = self._calculate(kind, *_decode(kind, request))
        if outcome.errors:
            raise outcome.errors[0]
        for name, column in outcome.columns.items():
            quantity = into.quantities[name]
            quantity.values.extend(column.astype(float, copy=False).ravel().tolist())
            quantity.shape.extend(column.shape[1:])
        into.warnings.extend(outcome.warnings)

    def _batch(self, request: pb.BatchRequest, into: pb.BatchResponse) -> None:
        kind, shared = template(request.calculation.SerializeToString(deterministic=True))
        columns = unpack(request.columns)
        check_columns(kind, shared, {k: v.ndim * (v.dtype.kind == "f") for k, v in columns.items()})
        outcome = self._calculate(kind, shared.mixture, shared.options, shared.columns | columns)
        write_outcome(outcome, into)


def check_columns(kind: str, shared: _Decoded, given: Mapping[str, int]) -> None:
    """`given` has the number of axes of each column, or 0 if it holds no doubles."""
    axes = _AXES[kind]
    for name, count in given.items():
        if name not in axes:
            raise InvalidInputError(f"columns: {kind} takes {', '.join(axes)}, not {name!r}")
        if count != axes[name]:
            shape = "[states]" if axes[name] == 1 else "[states, values]"
            raise InvalidInputError(f"columns: {name} must be doubles of shape {shape}")
        if name in shared.columns:
            raise InvalidInputError(f"columns: {name} is given in the calculation too")


def _chosen(calculation: pb.Calculation) -> tuple[str, Any]:
    kind = calculation.WhichOneof("kind")
    if kind is None:
        raise InvalidInputError(f"calculation: set one of {', '.join(_FIELDS)}")
    return kind, getattr(calculation, kind)


@limits.cached
def template(calculation: bytes) -> tuple[str, _Decoded]:
    limits.check_bytes("calculation", len(calculation), limits.SMALL_REQUEST_BYTES)
    kind, request = _chosen(pb.Calculation.FromString(calculation))
    return kind, _decode(kind, request)


def _decode(kind: str, request: Any) -> _Decoded:
    options, columns = {}, {}
    for field, value in request.ListFields():
        if name := _NAMES[kind].get(field.name):
            columns[name] = np.array([value[:] if field.is_repeated else value])
        elif field.name != "mixture":
            options[field.name] = tuple(value) if field.is_repeated else value
    return _Decoded(request.mixture.SerializeToString(deterministic=True), options, columns)
