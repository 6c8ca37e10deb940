"""How solvers are compiled: by numba, without the GIL or the heap, and cached on disk."""

import gc
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast, get_type_hints

import llvmlite.binding as llvm
import numba
import numpy as np
from numba import types
from numba.core import caching, cgutils, codegen, compiler, serialize
from numba.extending import intrinsic, lower_builtin, type_callable
from numba.np.arrayobj import make_array, populate_array
from numpy.typing import NDArray

from tieline_eos.kernel.cache import announce, digest, folder, keep_sources, read, source_key, write

MAX_COMPONENTS = 128  # solvers keep their arrays on the stack

Array = NDArray[np.float64]
Integers = NDArray[np.int64]
Record = TypeVar("Record")
Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime (`_nrt`), passing an array costs no atomic reference count.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_OPTIONS["no_rewrites"] = True  # they are for array expressions, which solvers don't have


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._py_file = function.__code__.co_filename
        self._key = source_key(function.__module__)

    @classmethod
    def from_function(cls, function: Callable[..., Any], path: str) -> "_Locator":
        return cls(function)

    def get_cache_path(self) -> str:
        return str(folder() / "solvers" / self._key)

    def ensure_cache_path(self) -> None:
        """`cache.write` sees to that."""

    def get_source_stamp(self) -> str:
        return self._key

    def get_disambiguator(self) -> str:
        return "0"


class _CacheImplementation(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _Files(NamedTuple):
    """One file for each signature and processor. Numba numbers them in a shared index instead,
    which two processes can mix up, and it cannot recover from a damaged one."""

    stem: str

    def load(self, key: object) -> Any:
        content = read(Path(f"{self.stem}.{digest(key)}"))
        return None if content is None else pickle.loads(content)

    def save(self, key: object, code: Any) -> None:
        write(Path(f"{self.stem}.{digest(key)}"), serialize.dumps(code))


class _Cache(caching.FunctionCache):
    """Set up at its first use, since a process calls few of the functions that it imports."""

    _impl_class = _CacheImplementation

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._is_ready = function, False
        keep_sources()

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import all that it can compile, which takes half a second."""
        if not self._is_ready:
            super().__init__(self._function)
            self._cache_file = _Files(str(Path(self.cache_path, self._impl.filename_base)))
            self._is_ready = True
        return self._load_overload(signature, context)


class _Library(codegen.JITCodeLibrary):
    """Optimises once, and leaves loops alone: ours are short, and their bodies are SIMD already."""

    def _optimize_final_module(self) -> None:
        options = llvm.create_pipeline_tuning_options(speed_level=2)
        options.loop_vectorization = options.loop_interleaving = options.loop_unrolling = False
        options.slp_vectorization = True
        passes = llvm.create_pass_builder(self._codegen._tm, options)
        passes.getModulePassManager().run(self._final_module, passes)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Compiling makes millions of objects, and the search for cycles would take a fifth of it."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _Compiler(compiler.Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        announce("solvers, for up to a minute")
        self.state.library = _Library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        with _collector_paused():
            return super().compile_extra(function)


def _compile(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(pipeline_class=_Compiler, **_OPTIONS, **options)(function)
    dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


def entry(function: Function) -> Function:
    """A compiled function that Python calls."""
    return _compile(function)


def compiled(function: Function) -> Function:
    """A compiled function that only compiled code calls."""
    return _compile(function, no_cpython_wrapper=True)


@intrinsic
def floats(typing: Any, shape: Any) -> Any:
    """An uninitialised array that lives on the stack until the function returns.

    Call it outside loops, and never return the array.
    """
    kind = types.Array(types.float64, len(shape), "C")

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lengths = cgutils.unpack_tuple(builder, arguments[0])
        count = context.get_constant(types.intp, 1)
        strides: list[Any] = []
        for length in reversed(lengths):
            strides.insert(0, builder.mul(count, count.type(8)))
            count = builder.mul(count, length)
        array = make_array(kind)(context, builder)
        data = builder.alloca(context.get_data_type(types.float64), size=count)
        populate_array(array, data, lengths, strides, itemsize=8, meminfo=None)
        return array._getvalue()

    return kind(types.UniTuple(types.intp, len(shape))), emit


def allocator(layout: type[Record]) -> Callable[[], Record]:
    """Makes mutable records with the annotated fields of a class, for Python and compiled code.

    An array field is `Annotated[Array, shape]`. In compiled code a record is uninitialised, and
    lives on the stack like `floats`.
    """
    fields = [
        (name, np.float64, hint.__metadata__[0]) if hasattr(hint, "__metadata__") else (name, hint)
        for name, hint in get_type_hints(layout, include_extras=True).items()
    ]
    dtype = np.dtype((np.record, np.dtype(fields, align=True)))
    kind = numba.from_dtype(dtype)

    def new() -> Record:
        return cast(Record, np.zeros(1, dtype)[0])

    @lower_builtin(new)
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        with builder.goto_entry_block():
            record = builder.alloca(context.get_data_type(kind))
        record.align = 64
        return record

    type_callable(new)(lambda context: lambda: kind)
    return new
