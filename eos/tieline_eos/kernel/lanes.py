"""Eight doubles as one numba value, so that a solver reads like scalar code and runs as SIMD.

`Lanes` has the arithmetic operators, and comparing gives a `Mask`, which has `&`, `|` and `~`.
Either can be indexed by lane. A `LaneArray` holds one `Lanes` for each component: `x[i]` is a
`Lanes`, and `x[i, lane]` a float.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from tieline_eos.kernel.vectors import DOUBLE, INDEX, MASK, VECTOR, WIDTH, Vector, any_lane

Lanes: TypeAlias = Any
Mask: TypeAlias = Any
LaneArray: TypeAlias = Any


class _Kind(types.Type):
    def __init__(self, name: str) -> None:
        super().__init__(name)


class _Lanes(_Kind): ...


class _Mask(_Kind): ...


class _LaneArray(_Kind): ...


LANES, LANE_MASK, LANE_ARRAY = _Lanes("Lanes"), _Mask("Mask"), _LaneArray("LaneArray")
_LLVM_TYPES = {LANES: VECTOR, LANE_MASK: MASK, LANE_ARRAY: VECTOR.as_pointer()}


@register_model(_Lanes)
@register_model(_Mask)
@register_model(_LaneArray)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Kind) -> None:
        super().__init__(manager, kind, _LLVM_TYPES[kind])


def _emitter(operation: Callable[..., Any]) -> Callable[..., Any]:
    """Adapt `operation(builder, *arguments)`, in which lanes and floats arrive as `Vector`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        arguments = []
        for kind, value in zip(signature.args, values, strict=True):
            if kind == LANES:
                arguments.append(Vector(builder, value))
            elif isinstance(kind, types.Float):
                arguments.append(Vector.splat(builder, value))
            elif isinstance(kind, types.Integer):
                arguments.append(context.cast(builder, value, kind, types.int64))
            else:
                arguments.append(value)
        result = operation(builder, *arguments)
        if isinstance(result, Vector):
            return result.value
        return context.get_dummy_value() if signature.return_type == types.none else result

    return emit


def _operator(function: Any, result: Any, kinds: tuple[Any, ...], operation: Any) -> None:
    def fits(*given: Any) -> Any:
        matches = len(given) == len(kinds) and all(map(isinstance, given, kinds))
        return result if matches else None

    typers = {1: lambda a: fits(a), 2: lambda a, b: fits(a, b), 3: lambda a, b, c: fits(a, b, c)}
    type_callable(function)(lambda context: typers[len(kinds)])
    lower_builtin(function, *kinds)(_emitter(operation))


def _element(builder: ir.IRBuilder, array: ir.Value, position: ir.Value) -> ir.Value:
    row, lane = builder.extract_value(position, 0), builder.extract_value(position, 1)
    return builder.gep(builder.bitcast(builder.gep(array, [row]), DOUBLE.as_pointer()), [lane])


def _define_operators() -> None:
    op, real, whole, pair = operator, types.Float, types.Integer, types.BaseTuple
    for kinds in (_Lanes, _Lanes), (_Lanes, real), (real, _Lanes):
        for name in "add", "sub", "mul", "truediv":
            plain, in_place = getattr(op, name), getattr(op, f"i{name}")
            for function in plain, in_place:
                _operator(function, LANES, kinds, lambda _, a, b, f=plain: f(a, b))
        for function, sign in (
            (op.lt, "<"),
            (op.le, "<="),
            (op.gt, ">"),
            (op.ge, ">="),
            (op.eq, "=="),
        ):
            _operator(function, LANE_MASK, kinds, lambda _, a, b, s=sign: a.compare(s, b))
    for function in op.neg, abs:
        _operator(function, LANES, (_Lanes,), lambda _, a, f=function: f(a))
    for function in op.and_, op.iand:
        _operator(function, LANE_MASK, (_Mask, _Mask), ir.IRBuilder.and_)
    for function in op.or_, op.ior:
        _operator(function, LANE_MASK, (_Mask, _Mask), ir.IRBuilder.or_)
    _operator(op.invert, LANE_MASK, (_Mask,), ir.IRBuilder.not_)

    def store(builder: ir.IRBuilder, array: ir.Value, row: ir.Value, value: Vector) -> None:
        builder.store(value.value, builder.gep(array, [row]))

    def store_one(builder: ir.IRBuilder, array: ir.Value, at: ir.Value, value: Vector) -> None:
        builder.store(builder.extract_element(value.value, INDEX(0)), _element(builder, array, at))

    _operator(
        op.getitem, types.float64, (_Lanes, whole), lambda b, v, n: b.extract_element(v.value, n)
    )
    _operator(op.getitem, types.boolean, (_Mask, whole), ir.IRBuilder.extract_element)
    _operator(op.getitem, LANES, (_LaneArray, whole), lambda b, a, n: b.load(b.gep(a, [n])))
    _operator(
        op.getitem, types.float64, (_LaneArray, pair), lambda b, a, n: b.load(_element(b, a, n))
    )
    _operator(op.setitem, types.none, (_LaneArray, whole, _Lanes), store)
    _operator(op.setitem, types.none, (_LaneArray, whole, real), store)
    _operator(op.setitem, types.none, (_LaneArray, pair, real), store_one)


_define_operators()


@intrinsic(prefer_literal=True)
def lane_array(context: Any, length: Any) -> Any:
    """Uninitialised, on the stack until the function returns. Call it outside loops."""

    def allocate(builder: ir.IRBuilder, count: ir.Value) -> ir.Value:
        if not isinstance(length, types.IntegerLiteral):
            return builder.alloca(VECTOR, size=count)
        with builder.goto_entry_block():  # a fixed size there lets LLVM inline the function
            return builder.alloca(VECTOR, size=INDEX(length.literal_value))

    return LANE_ARRAY(length), _emitter(allocate)


@intrinsic
def splat(context: Any, value: Any) -> Any:
    """The same number in every lane."""
    return LANES(types.float64), _emitter(lambda _, vector: vector)


@intrinsic
def lane_numbers(context: Any) -> Any:
    """0.0, 1.0, ... 7.0."""
    return LANES(), _emitter(lambda _: ir.Constant(VECTOR, list(map(float, range(WIDTH)))))


@intrinsic
def where(context: Any, mask: Any, then: Any, otherwise: Any) -> Any:
    kinds = [LANES if kind == LANES else types.float64 for kind in (then, otherwise)]
    return LANES(mask, *kinds), _emitter(lambda _, mask, yes, no: no.unless(mask, yes))


@intrinsic
def any_of(context: Any, mask: Any) -> Any:
    return types.boolean(mask), _emitter(any_lane)


@intrinsic
def clip(context: Any, value: Any, low: Any, high: Any) -> Any:
    """NaN stays NaN."""

    def emit(_: ir.IRBuilder, value: Vector, low: Vector, high: Vector) -> Vector:
        return value.unless(value.compare("<", low), low).unless(value.compare(">", high), high)

    kinds = [LANES if kind == LANES else types.float64 for kind in (low, high)]
    return LANES(value, *kinds), _emitter(emit)


def _for_rows(
    context: Any,
    builder: ir.IRBuilder,
    signature: Any,
    values: Any,
    access: Callable[[list[ir.Value]], None],
) -> None:
    """Emit an access to array[first : first + 8, column], by one pointer to all eight elements or
    by one to each. The array is contiguous, and its last row stands in for those beyond it."""
    array, first = context.make_array(signature.args[0])(context, builder, values[0]), values[1]
    length, width = [*cgutils.unpack_tuple(builder, array.shape), INDEX(1)][:2]
    column, last = builder.gep(array.data, [values[2]]), builder.sub(length, INDEX(1))
    rows = [builder.add(first, INDEX(lane)) for lane in range(WIDTH)]
    with builder.if_else(builder.icmp_signed("<", rows[-1], length), likely=True) as (whole, cut):
        with whole:
            if signature.args[0].ndim == 1:
                access([builder.bitcast(builder.gep(column, [first]), VECTOR.as_pointer())])
            else:
                access([builder.gep(column, [builder.mul(row, width)]) for row in rows])
        with cut:
            rows = [builder.select(builder.icmp_signed("<", r, last), r, last) for r in rows]
            access([builder.gep(column, [builder.mul(row, width)]) for row in rows])


@intrinsic
def read_rows(context: Any, array: Any, first: Any, column: Any) -> Any:
    """array[first : first + 8, column]. The last row repeats, so a single one broadcasts."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        result = cgutils.alloca_once(builder, VECTOR)

        def read(pointers: list[ir.Value]) -> None:
            lanes = ir.Constant(VECTOR, ir.Undefined)
            for lane, part in enumerate(builder.load(pointer, align=8) for pointer in pointers):
                is_all = part.type == VECTOR
                lanes = part if is_all else builder.insert_element(lanes, part, INDEX(lane))
            builder.store(lanes, result)

        _for_rows(context, builder, signature, values, read)
        return builder.load(result)

    return LANES(array, types.int64, types.int64), emit


@intrinsic
def write_rows(context: Any, array: Any, first: Any, column: Any, lanes: Any) -> Any:
    """The reverse. Lanes beyond the last row must repeat it, as they do after `read_rows`."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        def write(pointers: list[ir.Value]) -> None:
            for lane, pointer in enumerate(pointers):
                is_all = len(pointers) == 1
                part = values[3] if is_all else builder.extract_element(values[3], INDEX(lane))
                builder.store(part, pointer, align=8)

        _for_rows(context, builder, signature, values, write)
        return context.get_dummy_value()

    return types.none(array, types.int64, types.int64, LANES), emit


def _elementary(name: str) -> Any:
    def typer(context: Any, value: Any) -> Any:
        return LANES(LANES), _emitter(lambda _, vector: getattr(vector, name)())

    typer.__name__ = name
    return intrinsic(typer)


exp, expm1, log, log1p, sqrt = map(_elementary, ("exp", "expm1", "log", "log1p", "sqrt"))
