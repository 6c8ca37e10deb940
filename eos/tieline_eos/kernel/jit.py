"""How solvers are compiled: by numba, without the GIL or the heap, and cached on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.core import caching, cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import make_array, populate_array
from numpy.typing import NDArray

from tieline_eos.kernel.cache import folder, source_key

Array = NDArray[np.float64]
Integers = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime (`_nrt`), passing an array costs no atomic reference count.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._py_file = function.__code__.co_filename
        self._key = source_key(function.__module__)

    @classmethod
    def from_function(cls, function: Callable[..., Any], path: str) -> "_Locator":
        return cls(function)

    def get_cache_path(self) -> str:
        return str(folder() / "solvers" / self._key)

    def get_source_stamp(self) -> str:
        return self._key

    def get_disambiguator(self) -> str:
        return "0"


class _CacheImplementation(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):
    _impl_class = _CacheImplementation


def _compile(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


def entry(function: Function) -> Function:
    """A compiled function that Python calls."""
    return _compile(function)


def compiled(function: Function) -> Function:
    """A compiled function that only compiled code calls."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A function that becomes part of its caller, and so may return what it put on the stack."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def _on_stack(element: Any, shape: tuple[Any, ...]) -> Any:
    kind = types.Array(element, len(shape), "C")

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lengths = cgutils.unpack_tuple(builder, arguments[0])
        count = context.get_constant(types.intp, 1)
        strides: list[Any] = []
        for length in reversed(lengths):
            strides.insert(0, builder.mul(count, count.type(8)))
            count = builder.mul(count, length)
        array = make_array(kind)(context, builder)
        data = builder.alloca(context.get_data_type(element), size=count)
        populate_array(array, data, lengths, strides, itemsize=8, meminfo=None)
        return array._getvalue()

    return kind(types.UniTuple(types.intp, len(shape))), emit


@intrinsic
def floats(context: Any, shape: Any) -> Any:
    """An uninitialised array that lives on the stack until the function returns.

    Call it outside loops, and never return the array.
    """
    return _on_stack(types.float64, tuple(shape))


@intrinsic
def integers(context: Any, shape: Any) -> Any:
    """Like `floats`."""
    return _on_stack(types.int64, tuple(shape))
