"""What a kind of job is: a plan that cuts it into pieces, their work, and how they join."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from tieline_eos.diagrams import Curve
from tieline_eos.errors import Failure
from tieline_eos.quantities import COMMON, Quantity

Arguments = Mapping[str, Any]
"""Floats, flags, text, lists and dictionaries of these, and arrays. Every number is a float."""


class Output(NamedTuple):
    """The result of a piece, or of a whole job."""

    curves: Sequence[Curve] = ()
    values: Mapping[str, Any] = {}  # whatever JSON can hold, and arrays
    failures: Mapping[int, Failure] = {}  # rows of a table
    warnings: Sequence[str] = ()


def _only(mixture: Any, arguments: Arguments, outputs: Sequence[Output]) -> Output:
    [output] = outputs
    return output


class JobKind(NamedTuple):
    """Each function takes the mixture first, which is None for a kind that takes none.

    Attributes:
        summary: One line for users.
        plan: From a client's arguments to those of each piece. It runs in the server at
            submission, so it must be quick, trust nothing, and raise `EosError` at a bad request.
        run: Does one piece, in a worker. After a crash it may be run again, so the output must
            depend on its arguments alone. A piece should take from 0.05 s to a few seconds.
        join: From the client's arguments and the pieces' outputs, in order, to the result.
        fits_pair: Whether it finds the binary parameters, so that their lack is no cause to warn.
        inputs: The arguments that are numbers with a unit, or compositions.
        outputs: From a result's `values` to what its arrays and values mean. Any other is taken
            for a pure number.
    """

    summary: str
    plan: Callable[[Any, Arguments], Sequence[Arguments]]
    run: Callable[[Any, Arguments], Output]
    join: Callable[[Any, Arguments, Sequence[Output]], Output] = _only
    takes_mixture: bool = True
    fits_pair: bool = False
    inputs: Sequence[Quantity] = ()
    outputs: Callable[[Mapping[str, Any]], Sequence[Quantity]] = lambda values: COMMON
