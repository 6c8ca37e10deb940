"""Arithmetic and elementary functions on eight doubles at once, as LLVM instructions.

`exp` and `log` are inlined polynomials, because calls to libm would cost more than a whole kernel.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from llvmlite import ir
from numba.core import cgutils
from numpy.polynomial import Chebyshev, Polynomial

WIDTH = 8
DOUBLE = ir.DoubleType()
INDEX = ir.IntType(64)
VECTOR = ir.VectorType(DOUBLE, WIDTH)
MASK = ir.VectorType(ir.IntType(1), WIDTH)
_BITS = ir.VectorType(INDEX, WIDTH)

_FUSE = ("contract",)  # the one fast-math licence that keeps NaN and infinity intact
_LN2_HIGH, _LN2_LOW = 0.693147180369123816490, 1.90821492927058770002e-10  # k × high is exact
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
_MANTISSA_BITS, _BIAS = 52, 1023


def _economised(series: Sequence[float], low: float, high: float, terms: int) -> list[float]:
    """Fewer coefficients that do as well as a power series on an interval (Chebyshev's)."""
    shortened = Polynomial(series).convert([low, high], Chebyshev).truncate(terms)
    return list(shortened.convert(kind=Polynomial).coef)


_EXP_TAIL = _economised([1 / math.factorial(n) for n in range(2, 18)], -0.347, 0.347, 10)
_ATANH_TAIL = _economised([2 / (2 * n + 3) for n in range(14)], 0.0, 0.0295, 7)


def _integers(value: int) -> ir.Constant:
    return ir.Constant(_BITS, [value] * WIDTH)


@dataclass(frozen=True)
class Vector:
    """An LLVM value of eight doubles, with operators that emit instructions."""

    builder: ir.IRBuilder
    value: ir.Value

    @classmethod
    def splat(cls, builder: ir.IRBuilder, scalar: ir.Value | float) -> Vector:
        if not isinstance(scalar, ir.Value):
            return cls(builder, ir.Constant(VECTOR, [float(scalar)] * WIDTH))
        lane = ir.IntType(32)
        first = builder.insert_element(ir.Constant(VECTOR, ir.Undefined), scalar, lane(0))
        everywhere = ir.Constant(ir.VectorType(lane, WIDTH), None)
        return cls(builder, builder.shuffle_vector(first, first, everywhere))

    def _operand(self, other: Vector | float) -> ir.Value:
        return (other if isinstance(other, Vector) else Vector.splat(self.builder, other)).value

    def _new(self, value: ir.Value) -> Vector:
        return Vector(self.builder, value)

    def __add__(self, other: Vector | float) -> Vector:
        return self._new(self.builder.fadd(self.value, self._operand(other), flags=_FUSE))

    def __sub__(self, other: Vector | float) -> Vector:
        return self._new(self.builder.fsub(self.value, self._operand(other), flags=_FUSE))

    def __mul__(self, other: Vector | float) -> Vector:
        return self._new(self.builder.fmul(self.value, self._operand(other), flags=_FUSE))

    def __truediv__(self, other: Vector | float) -> Vector:
        return self._new(self.builder.fdiv(self.value, self._operand(other)))

    def __neg__(self) -> Vector:
        return self._new(self.builder.fneg(self.value))

    def __abs__(self) -> Vector:
        return self._call("fabs")

    def compare(self, relation: str, other: Vector | float) -> ir.Value:
        """A mask, false where either side is NaN."""
        return self.builder.fcmp_ordered(relation, self.value, self._operand(other))

    def unless(self, mask: ir.Value, other: Vector | float) -> Vector:
        """`other` in the lanes of the mask, and this value in the rest."""
        return self._new(self.builder.select(mask, self._operand(other), self.value))

    def reciprocal(self) -> Vector:
        return Vector.splat(self.builder, 1.0) / self

    def sqrt(self) -> Vector:
        return self._call("sqrt")

    def exp(self) -> Vector:
        excess, low, high = self._exponential()
        return (excess * low + low) * high

    def expm1(self) -> Vector:
        excess, low, high = self._exponential()
        result = excess * (low * high) + (low * high - 1.0)
        return result.unless(self.compare(">", 40.0), (excess * low + low) * high)

    def log(self) -> Vector:
        builder = self.builder
        subnormal = self.compare("<", 2.0**-1022)
        bits = builder.bitcast(self.unless(subnormal, self * 2.0**54).value, _BITS)
        shift = _integers(_MANTISSA_BITS)
        power = builder.ashr(builder.sub(bits, _integers(_SQRT_HALF_BITS)), shift)
        f = self._new(builder.bitcast(builder.sub(bits, builder.shl(power, shift)), VECTOR)) - 1.0
        narrow = builder.trunc(power, ir.VectorType(ir.IntType(32), WIDTH))
        k = self._new(builder.sitofp(narrow, VECTOR))
        k = k.unless(subnormal, k - 54.0)
        # ln(1 + f) = 2 atanh(s), with |s| < 0.172
        s = f / (f + 2.0)
        tail = _series(s * s, _ATANH_TAIL) * (s * s)
        result = k * _LN2_HIGH + (f - (s * (f - tail) - k * _LN2_LOW))
        special = Vector.splat(builder, math.nan).unless(self.compare("==", 0.0), -math.inf)
        positive = result.unless(self.compare("==", math.inf), self)
        return special.unless(self.compare(">", 0.0), positive)

    def log1p(self) -> Vector:
        rounded = self + 1.0
        lost = self - (rounded - 1.0)
        logarithm = rounded.log()
        return logarithm.unless(abs(lost).compare(">", 0.0), logarithm + lost / rounded)

    def _exponential(self) -> tuple[Vector, Vector, Vector]:
        """e^x as (1 + excess) × low × high. Two powers of 2 reach both overflow and underflow."""
        builder = self.builder
        x = self.unless(self.compare("<", -750.0), -750.0).unless(self.compare(">", 710.0), 710.0)
        shifted = x * (1 / math.log(2)) + _ROUNDER
        k = shifted - _ROUNDER
        r = x - k * _LN2_HIGH - k * _LN2_LOW
        excess = _series(r, _EXP_TAIL) * (r * r) + r
        offset = builder.bitcast(self._operand(_ROUNDER), _BITS)
        power = builder.sub(builder.bitcast(shifted.value, _BITS), offset)
        half = builder.ashr(power, _integers(1))
        return excess, self._power_of_two(half), self._power_of_two(builder.sub(power, half))

    def _power_of_two(self, power: ir.Value) -> Vector:
        biased = self.builder.add(power, _integers(_BIAS))
        bits = self.builder.shl(biased, _integers(_MANTISSA_BITS))
        return self._new(self.builder.bitcast(bits, VECTOR))

    def _call(self, name: str) -> Vector:
        kind = ir.FunctionType(VECTOR, [VECTOR])
        module = self.builder.module
        function = cgutils.get_or_insert_function(module, kind, f"llvm.{name}.v{WIDTH}f64")
        return self._new(self.builder.call(function, [self.value]))


def _series(x: Vector, coefficients: Sequence[float]) -> Vector:
    """A polynomial by Horner's rule in x², which halves the chain of dependent operations."""
    terms, square = [Vector.splat(x.builder, coefficient) for coefficient in coefficients], x * x
    result = terms.pop() if len(terms) % 2 else terms.pop() * x + terms.pop()
    while terms:
        result = result * square + (terms.pop() * x + terms.pop())
    return result


def any_lane(builder: ir.IRBuilder, mask: ir.Value) -> ir.Value:
    bits = ir.IntType(WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(mask, bits), bits(0))
