"""Whether a call may be waiting for the compiler."""

from numba.core.compiler_lock import global_compiler_lock


def is_compiling() -> bool:
    """Whether another thread is compiling a solver or a model's kernels."""
    if is_free := global_compiler_lock._lock.acquire(blocking=False):
        global_compiler_lock._lock.release()
    return not is_free
