"""The call Single, whose forms are read once and kept."""

import struct
from collections.abc import Callable, Mapping
from typing import Any

from google.protobuf.message import DecodeError

from tieline_proto import single
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import thermo_pb2 as pb
from tieline_server import limits
from tieline_server.thermo import check_columns, template

Prepare = Callable[[str, bytes, Mapping[str, Any], single.Layout], single.Single]

_MOST_NUMBERS = 1 << 16  # of one state
_MOST_FORMS = 16  # of responses to one form, which differ in their warnings


class _Form:
    """A request's form, ready for its numbers."""

    def __init__(self, prepare: Prepare, data: bytes) -> None:
        try:
            form = pb.BatchRequest.FromString(data)
        except DecodeError:
            raise InvalidInputError("form: it is not a BatchRequest") from None
        kind, shared = template(form.calculation.SerializeToString(deterministic=True))
        own = single.read_layout(form.columns)
        check_columns(kind, shared, {name: 1 if n is None else 2 for name, n in own})
        count = sum(1 if n is None else n for _, n in own)
        limits.check_count("numbers of one state", count, _MOST_NUMBERS)
        fixed = [(name, None if c.ndim == 1 else c.shape[1]) for name, c in shared.columns.items()]
        self._fixed = tuple(
            n for column in shared.columns.values() for n in column.ravel().tolist()
        )
        self._numbers = struct.Struct(f"<{count}d")
        self._calculate = prepare(kind, shared.mixture, shared.options, (*own, *fixed))
        self._forms: dict[tuple[Any, ...], bytes] = {}

    def answer(self, data: bytes) -> pb.SingleResponse:
        if len(data) != self._numbers.size:
            raise InvalidInputError(f"values: expected {self._numbers.size} bytes, not {len(data)}")
        values, warnings = self._calculate(self._numbers.unpack(data) + self._fixed)
        if (form := self._forms.get(key := (warnings, *values))) is None:
            if len(self._forms) >= _MOST_FORMS:
                self._forms.clear()
            form = self._forms[key] = single.response_form(values, warnings)
        return pb.SingleResponse(form=form, values=single.packed(values))


class SingleService:
    def __init__(self, prepare: Prepare) -> None:
        self._form = limits.cached(lambda data: _Form(prepare, data))

    def Single(self, request: pb.SingleRequest) -> pb.SingleResponse:
        return self._form(request.form).answer(request.values)
