"""The job `table`: any calculation over a grid or over rows of states."""

import inspect
import math
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tieline_eos.batch import Batch
from tieline_eos.calculations.registry import (
    CALCULATIONS,
    COMPOSITIONS,
    KEYWORDS,
    REQUIRED,
    calculate,
)
from tieline_eos.diagrams import Curve
from tieline_eos.errors import EosError
from tieline_eos.jobs.contract import Arguments, JobKind, Output
from tieline_eos.kernel.jit import Array
from tieline_eos.mixture import Mixture

MAX_ROWS = 2_000_000
MAX_BYTES = 256 << 20  # of the result, which travels as one message

# Rows in a piece: a few tenths of a second of work on a mixture of a few components.
_PIECE = {"properties": 100_000, "flash": 10_000}
_OTHER_PIECE = 1_000
_NUMBERS = ("T", "p", "rho", "v", "u", "h", "s", "vapor_fraction")
_INPUTS = (*_NUMBERS, *COMPOSITIONS)  # in the order of a grid's axes
_GUESS = "start"  # which a table does not take


class _Table(NamedTuple):
    calculation: str
    options: dict[str, Any]
    inputs: dict[str, Array]  # a composition has one axis more than the states


def _plan(mixture: Mixture, arguments: Arguments) -> list[Arguments]:
    table = _read(mixture, arguments)
    shape = _shape(table.inputs)
    count = math.prod(shape)
    if not 1 <= count <= MAX_ROWS:
        raise EosError(f"a table has 1 to {MAX_ROWS:,} rows, not {count:,}")
    # No rows show what is wrong with a request, and compile no solver. Properties need one row
    # to find that data are missing.
    rows = int(table.calculation == "properties")
    trial = {name: _rows(name, array)[:rows] for name, array in table.inputs.items()}
    arrays = [*trial.values(), *_calculate(mixture, table._replace(inputs=trial)).values.values()]
    size = count * sum(array.itemsize * math.prod(array.shape[1:]) for array in arrays)
    if size > MAX_BYTES:
        raise EosError(f"the table would take {size >> 20} MiB, above {MAX_BYTES >> 20}; split it")
    columns = {name: _spread(name, array, shape) for name, array in table.inputs.items()}
    step = _PIECE.get(table.calculation, _OTHER_PIECE)
    return [
        {"calculation": table.calculation, **table.options}
        | {name: c if len(c) == 1 else c[start : start + step] for name, c in columns.items()}
        for start in range(0, count, step)
    ]


def _run(mixture: Mixture, arguments: Arguments) -> Output:
    table = _read(mixture, arguments)
    batch = _calculate(mixture, table)
    ok = np.ones(math.prod(_shape(table.inputs)), bool)
    ok[list(batch.failures)] = False
    arrays, results = {}, dict(batch.values)
    for name, given in table.inputs.items():
        column = np.broadcast_to(given, (len(ok), *given.shape[1:]))
        if name in results and results[name].shape != column.shape:
            name += "_given"
        else:  # the result only repeats it, and is blank in a row that failed
            results.pop(name, None)
        arrays[name] = column
    curve = Curve("table", arrays | results | {"ok": ok}, "", "")
    return Output([curve], failures=batch.failures, warnings=batch.warnings)


def _join(mixture: Mixture, arguments: Arguments, outputs: Sequence[Output]) -> Output:
    table = _read(mixture, arguments)
    parts = [output.curves[0].arrays for output in outputs]
    arrays = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    failures, start = {}, 0
    for output, part in zip(outputs, parts, strict=True):
        failures.update({start + row: failure for row, failure in output.failures.items()})
        start += len(part["ok"])
    values = {
        "calculation": table.calculation,
        "inputs": list(arrays)[: len(table.inputs)],
        "shape": _shape(table.inputs),
        "n_rows": start,
        "n_failed": len(failures),
    }
    warnings = dict.fromkeys(warning for output in outputs for warning in output.warnings)
    return Output([Curve("table", arrays, "", "")], values, failures, list(warnings))


def _calculate(mixture: Mixture, table: _Table) -> Batch:
    return calculate(table.calculation, mixture, table.options | table.inputs)


def _read(mixture: Mixture, arguments: Arguments) -> _Table:
    given = dict(arguments)
    calculation = given.pop("calculation", "properties" if "names" in given else "flash")
    if not (isinstance(calculation, str) and calculation in CALCULATIONS):
        choices = ", ".join(CALCULATIONS)
        raise EosError(f"calculation must be one of {choices}, not {reprlib.repr(calculation)}")
    is_grid = given.pop("grid", False)
    if not isinstance(is_grid, bool):
        raise EosError(f"grid must be true or false, not {reprlib.repr(is_grid)}")
    known = {name: one for name, one in KEYWORDS[calculation].items() if name != _GUESS}
    if unknown := given.keys() - known.keys():
        raise EosError(f"a table of {calculation} takes {', '.join(known)}, not {min(unknown)!r}")
    if mixture.n == 1:
        given = {name: [1.0] for name in COMPOSITIONS if name in known} | given
    for name in REQUIRED[calculation]:
        if name not in given:
            raise EosError(f"{name} is required for a table of {calculation}")
    inputs = {name: _array(name, given.pop(name), mixture) for name in _INPUTS if name in given}
    options = {name: _option(known[name], value) for name, value in given.items()}
    return _Table(calculation, options, _crossed(inputs) if is_grid else inputs)


def _array(name: str, value: Any, mixture: Mixture) -> Array:
    try:
        array = np.asarray(value)
    except ValueError:  # rows of unequal length
        array = np.asarray(None)
    if array.dtype.kind not in "fi" or array.ndim > len(_INPUTS):
        raise EosError(f"{name} must be numbers, in rows of equal length: {reprlib.repr(value)}")
    if name in COMPOSITIONS and array.shape[-1:] != (mixture.n,):
        raise EosError(f"{name} must have {mixture.n} values, one for each component")
    return np.array(array, float, copy=None, ndmin=1 + (name in COMPOSITIONS))


def _option(parameter: inspect.Parameter, value: Any) -> Any:
    kind = parameter.annotation
    if kind == Sequence[str]:
        words = [value] if isinstance(value, str) else value
        if isinstance(words, list) and all(isinstance(word, str) for word in words):
            return words
    elif kind is int and type(value) is float and value.is_integer():
        return int(value)
    elif type(value) is kind:
        return value
    expected = {int: "a whole number", str: "a word"}.get(kind, "a list of names")
    raise EosError(f"{parameter.name} must be {expected}, not {reprlib.repr(value)}")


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


TABLE = JobKind("Any calculation over a grid or over rows of states.", _plan, _run, _join)
