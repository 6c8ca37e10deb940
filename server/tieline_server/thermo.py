"""The calls of ThermoService, from request message to response message.

Nothing here knows one calculation from another. In a request, a field of doubles is an input that
may vary from state to state, and every other field but the mixture is an option.
"""

from typing import Any, NamedTuple

import numpy as np

from tieline_proto.columns import Columns, unpack, write_outcome
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import thermo_pb2 as pb
from tieline_server import limits
from tieline_server.engine import Engine

KINDS: Any = pb.Calculation.DESCRIPTOR.fields_by_name


def _input_name(field: Any) -> str:
    """The field's name, with a capital where its symbol has one: "T", but "vapor_fraction"."""
    return field.json_name if field.json_name.lower() == field.name else field.name


# For each calculation, its inputs and the number of axes of their columns.
_AXES = {
    kind: {
        _input_name(field): 2 if field.is_repeated else 1
        for field in member.message_type.fields
        if field.type == field.TYPE_DOUBLE
    }
    for kind, member in KINDS.items()
}


class _Decoded(NamedTuple):
    mixture: bytes
    options: dict[str, Any]
    columns: Columns


def single(engine: Engine, kind: str, request: Any, into: pb.Answer) -> None:
    """Answer a calculation's own request, for one state."""
    outcome = engine.calculate(kind, *_decode(request))
    if outcome.errors:
        raise outcome.errors[0]
    for name, column in outcome.columns.items():
        quantity = into.quantities[name]
        quantity.values.extend(column.astype(float, copy=False).ravel().tolist())
        quantity.shape.extend(column.shape[1:])
    into.warnings.extend(outcome.warnings)


def batch(engine: Engine, request: pb.BatchRequest, into: pb.BatchResponse) -> None:
    """Answer a calculation for the states in its columns."""
    kind, shared = _template(request.calculation.SerializeToString(deterministic=True))
    columns = unpack(request.columns)
    axes = _AXES[kind]
    for name, column in columns.items():
        if name not in axes:
            raise InvalidInputError(f"columns: {kind} takes {', '.join(axes)}, not {name!r}")
        if column.ndim != axes[name] or column.dtype.kind != "f":
            shape = "[states]" if axes[name] == 1 else "[states, values]"
            raise InvalidInputError(f"columns: {name} must be doubles of shape {shape}")
        if name in shared.columns:
            raise InvalidInputError(f"columns: {name} is given in the calculation too")
    arguments = kind, shared.mixture, shared.options, shared.columns | columns
    states = max(map(len, columns.values()), default=1)
    names = shared.options.get("names")
    if states > limits.FEW_STATES and limits.check_batch(
        states, engine.size(shared.mixture), names
    ):
        with engine.turns.take(sum(column.nbytes for column in columns.values())):
            write_outcome(engine.calculate(*arguments), into)
    else:
        write_outcome(engine.calculate(*arguments), into)


def streamed(engine: Engine, request: pb.StreamRequest, into: pb.StreamResponse) -> None:
    """Answer either form of request on a stream."""
    if request.HasField("batch"):
        batch(engine, request.batch, into.batch)
    else:
        size = request.calculation.ByteSize()
        limits.check_bytes("calculation", size, limits.SMALL_REQUEST_BYTES)
        single(engine, *_chosen(request.calculation), into.answer)


def _chosen(calculation: pb.Calculation) -> tuple[str, Any]:
    kind = calculation.WhichOneof("kind")
    if kind is None:
        raise InvalidInputError(f"calculation: set one of {', '.join(KINDS)}")
    return kind, getattr(calculation, kind)


@limits.cached
def _template(calculation: bytes) -> tuple[str, _Decoded]:
    limits.check_bytes("calculation", len(calculation), limits.SMALL_REQUEST_BYTES)
    kind, request = _chosen(pb.Calculation.FromString(calculation))
    return kind, _decode(request)


def _decode(request: Any) -> _Decoded:
    options, columns = {}, {}
    for field, value in request.ListFields():
        if field.type == field.TYPE_DOUBLE:
            columns[_input_name(field)] = np.array([value[:] if field.is_repeated else value])
        elif field.name != "mixture":
            options[field.name] = tuple(value) if field.is_repeated else value
    return _Decoded(request.mixture.SerializeToString(deterministic=True), options, columns)
