"""How the small steps of the kernels are compiled, and their one explicit vector operation.

Tableau rows hold a few dozen numbers. On loops so short, the compiler's own overlap checks and
leftover loops cost several times the arithmetic, so rows are padded to whole vectors instead.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from lvstates.jit import Function, kernel

LANES = 8


def inlined(**options: Any) -> Callable[[Function], Function]:
    """Compile a step that allocates nothing and that only kernels may call, never Python.

    Reference counting would cost more than the step's arithmetic, and an entry point for Python
    would take longer to compile than the step.
    """
    bare = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "cache": False}
    return kernel(_nrt=False, forceinline=True, **bare, **options)


def padded(length: int) -> int:
    """`length` rounded up to whole vectors."""
    return -(-length // LANES) * LANES


def _add_multiple(_: Any, target: Any, base: Any, factor: Any, row: Any) -> Any:
    """In a kernel, `target[:] = base + factor * row`, for contiguous rows of one padded length."""
    if any(array != types.float64[::1] for array in (target, base, row)):
        return None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        arrays = [context.make_array(target)(context, builder, arguments[k]) for k in (0, 1, 3)]
        vector = ir.VectorType(ir.DoubleType(), LANES)
        factors = ir.Constant(vector, None)
        for lane in range(LANES):
            factors = builder.insert_element(factors, arguments[2], ir.IntType(32)(lane))
        count = builder.udiv(arrays[0].nitems, arrays[0].nitems.type(LANES))
        with cgutils.for_range(builder, count) as loop:
            into, first, second = (
                builder.gep(builder.bitcast(array.data, vector.as_pointer()), [loop.index])
                for array in arrays
            )
            product = builder.fmul(factors, builder.load(second, align=8), flags=["contract"])
            total = builder.fadd(builder.load(first, align=8), product, flags=["contract"])
            builder.store(total, into, align=8)

    return types.void(target, base, types.float64, row), emit


add_multiple: Any = intrinsic(_add_multiple)
