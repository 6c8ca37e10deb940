"""The job `table`: any calculation over a grid or over rows of states."""

import math
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tieline_eos.batch import Batch
from tieline_eos.catalog.declaration import Calculation, Option
from tieline_eos.catalog.registry import CALCULATIONS
from tieline_eos.diagrams import Curve
from tieline_eos.errors import EosError
from tieline_eos.jobs.contract import Arguments, JobKind, Output
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture
from tieline_eos.quantities import COMPOSITIONS, Quantity, flag

MAX_ROWS = 2_000_000
MAX_BYTES = 256 << 20  # of the result, which travels as one message

_MOST_AXES = 11  # of an input; more can only be a mistake
_OK = flag("ok", "Whether the row has an answer.")


class _Table(NamedTuple):
    calculation: Calculation
    options: dict[str, Any]
    inputs: dict[str, Array]  # a composition has one axis more than the states


def _plan(mixture: Mixture, arguments: Arguments) -> list[Arguments]:
    table = _read(mixture, arguments)
    shape = _shape(table.inputs)
    count = math.prod(shape)
    if not 1 <= count <= MAX_ROWS:
        raise EosError(f"a table has 1 to {MAX_ROWS:,} rows, not {count:,}")
    # No rows show what is wrong with a request, and compile nothing.
    trial = {name: _rows(name, array)[:0] for name, array in table.inputs.items()}
    arrays = [*trial.values(), *_calculate(mixture, table._replace(inputs=trial)).values.values()]
    size = count * sum(array.itemsize * math.prod(array.shape[1:]) for array in arrays)
    if size > MAX_BYTES:
        raise EosError(f"the table would take {size >> 20} MiB, above {MAX_BYTES >> 20}; split it")
    columns = {name: _spread(name, array, shape) for name, array in table.inputs.items()}
    step = table.calculation.rows_per_piece
    return [
        {"calculation": table.calculation.name, **table.options}
        | {name: c if len(c) == 1 else c[start : start + step] for name, c in columns.items()}
        for start in range(0, count, step)
    ]


def _run(mixture: Mixture, arguments: Arguments) -> Output:
    table = _read(mixture, arguments)
    batch = _calculate(mixture, table)
    ok = np.ones(math.prod(_shape(table.inputs)), bool)
    ok[list(batch.failures)] = False
    # Where the result repeats an input it is blank in a row that failed, so the input is kept.
    arrays = {
        name: np.broadcast_to(given, (len(ok), *given.shape[1:]))
        for name, given in table.inputs.items()
    }
    results = {name: array for name, array in batch.values.items() if name not in arrays}
    curve = Curve("table", arrays | results | {_OK.name: ok}, "", "")
    return Output([curve], failures=batch.failures, warnings=batch.warnings)


def _join(mixture: Mixture, arguments: Arguments, outputs: Sequence[Output]) -> Output:
    table = _read(mixture, arguments)
    parts = [output.curves[0].arrays for output in outputs]
    arrays = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    failures, start = {}, 0
    for output, part in zip(outputs, parts, strict=True):
        failures.update({start + row: failure for row, failure in output.failures.items()})
        start += len(part[_OK.name])
    values = {
        "calculation": table.calculation.name,
        "inputs": list(arrays)[: len(table.inputs)],
        "shape": _shape(table.inputs),
        "n_rows": start,
        "n_failed": len(failures),
    }
    warnings = dict.fromkeys(warning for output in outputs for warning in output.warnings)
    return Output([Curve("table", arrays, "", "")], values, failures, list(warnings))


def _calculate(mixture: Mixture, table: _Table) -> Batch:
    return table.calculation.run(mixture, table.options | table.inputs)


def _read(mixture: Mixture, arguments: Arguments) -> _Table:
    given = dict(arguments)
    calculation = given.pop("calculation", "properties" if "names" in given else "flash")
    if not (isinstance(calculation, str) and calculation in CALCULATIONS):
        choices = ", ".join(CALCULATIONS)
        raise EosError(f"calculation must be one of {choices}, not {reprlib.repr(calculation)}")
    is_grid = given.pop("grid", False)
    if not isinstance(is_grid, bool):
        raise EosError(f"grid must be true or false, not {reprlib.repr(is_grid)}")
    declared = CALCULATIONS[calculation]
    known = [one.name for one in declared.keywords]
    if unknown := given.keys() - known:
        raise EosError(f"a table of {calculation} takes {', '.join(known)}, not {min(unknown)!r}")
    if mixture.is_one_fluid:
        given = {name: [1.0] for name in COMPOSITIONS if name in known} | given
    for name in declared.required:
        if name not in given:
            raise EosError(f"{name} is required for a table of {calculation}")
    inputs = {
        one.name: _array(one.name, given[one.name], mixture)
        for one in declared.inputs
        if one.name in given
    }
    options = {
        one.name: _option(one, given[one.name]) for one in declared.options if one.name in given
    }
    return _Table(declared, options, _crossed(inputs) if is_grid else inputs)


def _outputs(values: Mapping[str, Any]) -> list[Quantity]:
    calculation = CALCULATIONS[values["calculation"]]
    return [*calculation.inputs, *calculation.outputs, _OK]


def _array(name: str, value: Any, mixture: Mixture) -> Array:
    try:
        array = np.asarray(value)
    except ValueError:  # rows of unequal length
        array = np.asarray(None)
    if array.dtype.kind not in "fi" or array.ndim > _MOST_AXES:
        raise EosError(f"{name} must be numbers, in rows of equal length: {reprlib.repr(value)}")
    array = mixture.unblended(array) if name in COMPOSITIONS else array
    if name in COMPOSITIONS and array.shape[-1:] != (mixture.n,):
        raise EosError(f"{name} must have {mixture.n} values, one for each component")
    return np.array(array, float, copy=None, ndmin=1 + (name in COMPOSITIONS))


def _option(option: Option, value: Any) -> Any:
    kind = type(option.default)
    if kind is tuple:
        words = [value] if isinstance(value, str) else value
        if isinstance(words, list) and all(isinstance(word, str) for word in words):
            return words
    elif kind is int and type(value) is float and value.is_integer():
        return int(value)
    elif type(value) is kind:
        return value
    expected = {int: "a whole number", str: "a word"}.get(kind, "a list of names")
    raise EosError(f"{option.name} must be {expected}, not {reprlib.repr(value)}")


def _own(name: str, array: Array) -> tuple[int, ...]:
    """The shape of the value for one state."""
    return array.shape[-1:] if name in COMPOSITIONS else ()


def _rows(name: str, array: Array) -> Array:
    return array.reshape(-1, *_own(name, array))


def _crossed(inputs: Mapping[str, Array]) -> dict[str, Array]:
    """Give each input that varies an axis of its own."""
    crossed = {name: _rows(name, array) for name, array in inputs.items()}
    varying = [name for name, rows in crossed.items() if len(rows) > 1]
    for later, name in enumerate(reversed(varying)):
        crossed[name] = crossed[name].reshape(-1, *[1] * later, *_own(name, inputs[name]))
    return crossed


def _shape(inputs: Mapping[str, Array]) -> tuple[int, ...]:
    shapes = {name: a.shape[: a.ndim - len(_own(name, a))] for name, a in inputs.items()}
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} has {shape}" for name, shape in shapes.items())
        raise EosError(
            f"the shapes of the states don't broadcast: {listed}; set grid for every combination"
        ) from None


def _spread(name: str, array: Array, shape: tuple[int, ...]) -> Array:
    """One row for each state, or one that all share."""
    rows = _rows(name, array)
    if len(rows) == 1:
        return rows
    return _rows(name, np.broadcast_to(array, shape + _own(name, array)))


TABLE = JobKind(
    "Any calculation over a grid or over rows of states.",
    _plan,
    _run,
    _join,
    inputs=[*{one.name: one for each in CALCULATIONS.values() for one in each.inputs}.values()],
    outputs=_outputs,
)
