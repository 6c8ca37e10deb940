"""The transport to an engine in this process, whose owner may do anything."""

from collections.abc import Iterator, Mapping, Sequence
from contextvars import copy_context
from typing import Any

from tieline_proto.columns import Columns, Outcome
from tieline_proto.single import Answer, Layout, Single
from tieline_server.access import CALLER, OWNER
from tieline_server.engine import Engine


class Local:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine

    @property
    def is_closed(self) -> bool:
        return self.engine.is_closed

    def calculate(
        self, kind: str, mixture: bytes, options: Mapping[str, Any], columns: Columns
    ) -> Outcome:
        before = CALLER.set(OWNER)
        try:
            return self.engine.calculate(kind, mixture, options, columns)
        finally:
            CALLER.reset(before)

    def prepare(
        self, kind: str, mixture: bytes, options: Mapping[str, Any], layout: Layout
    ) -> Single:
        calculate = self.engine.prepare(kind, mixture, options, layout)

        def as_owner(numbers: Sequence[float]) -> Answer:
            before = CALLER.set(OWNER)
            try:
                return calculate(numbers)
            finally:
                CALLER.reset(before)

        return as_owner

    def ask(self, method: str, request: Any) -> Any:
        before = CALLER.set(OWNER)
        try:
            return self.engine.ask(method, request)
        finally:
            CALLER.reset(before)

    def watch(self, request: Any) -> Iterator[Any]:
        context, responses = copy_context(), self.engine.watch(request)
        context.run(CALLER.set, OWNER)  # and not for the code that runs between responses
        return iter(lambda: context.run(next, responses, None), None)

    def close(self) -> None:
        self.engine.close()
