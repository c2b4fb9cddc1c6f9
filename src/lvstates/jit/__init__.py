"""Just-in-time compilation of the hot loops, by numba."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np

from lvstates.jit import numba_internals
from lvstates.jit.cache import KernelCache
from lvstates.jit.numba_internals import LANES

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(
    *, allocates: bool = True, from_python: bool = True, cache: bool = True, **options: Any
) -> Callable[[Function], Function]:
    """`numba.njit` with a safe cache. Division by zero gives inf or NaN, as in NumPy.

    A kernel that `allocates` no arrays is spared reference counting, which can cost more than its
    arithmetic. One that is never called `from_python` is spared the compiling of an entry point.
    """
    options |= numba_internals.lean_options(allocates=allocates, from_python=from_python)

    def compile_lazily(function: Function) -> Any:
        if numba_internals.setting("DISABLE_JIT"):
            return np.errstate(all="ignore")(function)
        compiled = numba.njit(error_model="numpy", **options)(function)
        if cache:
            numba_internals.attach_cache(compiled, KernelCache(function))
        return compiled

    return compile_lazily


def inlined(**options: Any) -> Callable[[Function], Function]:
    """Compile a small step that allocates nothing and that only kernels may call, never Python."""
    return kernel(allocates=False, from_python=False, cache=False, forceinline=True, **options)


def padded(length: int) -> int:
    """`length` rounded up to a whole number of SIMD vectors."""
    return -(-length // LANES) * LANES


def _add_multiple(target: Any, base: Any, factor: float, row: Any) -> None:
    """`target[:] = base + factor * row`, for contiguous rows of one `padded` length."""
    for i in range(len(target)):
        target[i] = base[i] + factor * row[i]


add_multiple: Any = numba_internals.simd_add_multiple() or inlined()(_add_multiple)
