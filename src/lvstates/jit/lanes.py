"""A value of four doubles, one for each SIMD lane, for kernels that work on four runs at once.

No operation mixes lanes, and none leaves the compiler free to reorder arithmetic. A lane's result
therefore depends neither on the other lanes nor on how the kernel was optimised.

Kernels combine these values with `+`, `-`, `*`, `/`, `abs` and the functions below, and a plain
number stands for itself in every lane. Each function is written twice: in NumPy, which is what runs
under NUMBA_DISABLE_JIT, and as the instructions that numba emits for it. The arithmetic also serves
the wider values of `interleaved.py`.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from lvstates.jit import inlined

WIDTH = 4
Lanes = Any


class LanesType(types.Type):
    """The type that numba gives to a value of `width` doubles."""

    def __init__(self, width: int) -> None:
        super().__init__(name=f"Lanes{width}")
        self.width = width


_LANES = LanesType(WIDTH)


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, ir.VectorType(ir.DoubleType(), numba_type.width))


def aligned_zeros(rows: int, width: int = WIDTH) -> NDArray[np.float64]:
    """An array for `load` and `store`, in which no row straddles two cache lines."""
    memory = np.zeros((rows + 1) * width)
    first = -memory.ctypes.data // 8 % width
    return memory[first : first + rows * width].reshape(rows, width)


def load(array: NDArray[np.float64], row: Any) -> Lanes:
    """A row of a contiguous array of `WIDTH` columns, or an entry of a vector in every lane."""
    return np.full(WIDTH, array[row])


def store(array: NDArray[np.float64], row: int, value: Lanes) -> None:
    array[row] = value


def spread(number: float) -> Lanes:
    return np.full(WIDTH, float(number))


def multiply_add(a: Lanes, b: Lanes, c: Lanes) -> Lanes:
    """a b + c, with one rounding on a processor that can do so."""
    return a * b + c


def if_less(a: Lanes, b: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    """`then` in the lanes where a < b. A comparison with NaN gives `otherwise`."""
    return np.where(a < b, then, otherwise)


def any_less(a: Lanes, b: Lanes) -> bool:
    return bool(np.any(a < b))


def shift_left(value: Lanes) -> Lanes:
    """The lowest 12 bits, moved up to be the sign and the exponent."""
    return (value.view(np.uint64) << 52).view(np.float64)


def shift_right(value: Lanes) -> Lanes:
    """2^52 plus the highest 52 bits, read as a whole number."""
    return (value.view(np.uint64) >> 12 | 0x433 << 52).view(np.float64)


@inlined()
def maximum(a: Lanes, b: Lanes) -> Lanes:
    return if_less(b, a, a, b)


@inlined()
def minimum(a: Lanes, b: Lanes) -> Lanes:
    return if_less(a, b, a, b)


def _in_every_lane(builder: Any, number: Any, width: int) -> Any:
    vector = ir.Constant(ir.VectorType(ir.DoubleType(), width), None)
    for lane in range(width):
        vector = builder.insert_element(vector, number, ir.IntType(32)(lane))
    return vector


def as_lanes(context: Any, builder: Any, kind: Any, value: Any, width: int = WIDTH) -> Any:
    """Emit `value`, of the numba type `kind`, as a vector. A number goes into every lane."""
    if isinstance(kind, LanesType):
        return value
    return _in_every_lane(builder, context.cast(builder, value, kind, types.float64), width)


def define(
    function: Any, arity: int, emit: Callable[..., Any], result: Any = None, width: int = 0
) -> None:
    """Compile `function` as `emit(builder, *vectors)` wherever one of its arguments is lanes.

    If a `width` is given, the arguments may all be numbers, and make lanes of that width.
    """

    def lanes_among(kinds: Any) -> Any:
        return next((kind for kind in kinds if isinstance(kind, LanesType)), LanesType(width))

    def typed(*kinds: Any) -> Any:
        lanes = lanes_among(kinds)
        is_numeric = all(kind == lanes or kind in types.number_domain for kind in kinds)
        return (result or lanes) if is_numeric and lanes.width else None

    def lowered(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs, lanes = zip(signature.args, values, strict=True), lanes_among(signature.args)
        return emit(builder, *(as_lanes(context, builder, *pair, lanes.width) for pair in pairs))

    # numba reads the number of arguments from the signature of the typing function.
    typers: dict[int, Callable[..., Any]] = {
        1: lambda a: typed(a),
        2: lambda a, b: typed(a, b),
        3: lambda a, b, c: typed(a, b, c),
        4: lambda a, b, c, d: typed(a, b, c, d),
    }
    type_callable(function)(lambda _: typers[arity])
    patterns: list[tuple[Any, ...]] = [(types.Any,) * arity]
    # Python's own functions keep their other meanings.
    if not function.__module__.startswith("lvstates"):
        patterns = (
            [(LanesType, types.Any), (types.Number, LanesType)] if arity == 2 else [(LanesType,)]
        )
    for pattern in patterns:
        lower_builtin(function, *pattern)(lowered)


def _intrinsic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *vectors: Any) -> Any:
        doubles = vectors[0].type
        full_name = f"llvm.{name}.v{doubles.count}f64"
        function = builder.module.globals.get(full_name) or ir.Function(
            builder.module, ir.FunctionType(doubles, [doubles] * len(vectors)), full_name
        )
        return builder.call(function, vectors)

    return emit


def emit_if_less(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


def emit_any_less(builder: Any, a: Any, b: Any) -> Any:
    mask = builder.bitcast(builder.fcmp_ordered("<", a, b), ir.IntType(a.type.count))
    return builder.icmp_unsigned("!=", mask, mask.type(0))


def _emit_shift_left(builder: Any, value: Any) -> Any:
    words = ir.VectorType(ir.IntType(64), value.type.count)
    bits = builder.shl(builder.bitcast(value, words), words([52] * words.count))
    return builder.bitcast(bits, value.type)


def _emit_shift_right(builder: Any, value: Any) -> Any:
    words = ir.VectorType(ir.IntType(64), value.type.count)
    bits = builder.lshr(builder.bitcast(value, words), words([12] * words.count))
    return builder.bitcast(builder.or_(bits, words([0x433 << 52] * words.count)), value.type)


define(operator.add, 2, ir.IRBuilder.fadd)
define(operator.sub, 2, ir.IRBuilder.fsub)
define(operator.mul, 2, ir.IRBuilder.fmul)
define(operator.truediv, 2, ir.IRBuilder.fdiv)
define(abs, 1, _intrinsic("fabs"))
define(spread, 1, lambda _, vector: vector, width=WIDTH)
define(multiply_add, 3, _intrinsic("fmuladd"))
define(if_less, 4, emit_if_less)
define(any_less, 2, emit_any_less, types.boolean)
define(shift_left, 1, _emit_shift_left)
define(shift_right, 1, _emit_shift_right)


def _is_contiguous(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float64 and array.layout == "C"


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    if signature.args[0].ndim == 2:
        data = builder.bitcast(data, ir.VectorType(ir.DoubleType(), WIDTH).as_pointer())
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(data, [row], inbounds=True)


type_callable(load)(lambda _: lambda array, row: _LANES if _is_contiguous(array) else None)
type_callable(store)(
    lambda _: lambda array, row, value: types.none if _is_contiguous(array) else None
)


@lower_builtin(load, types.Array, types.Integer)
def _emit_load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    loaded = builder.load(_address(context, builder, signature, values), align=8)
    return loaded if signature.args[0].ndim == 2 else _in_every_lane(builder, loaded, WIDTH)


@lower_builtin(store, types.Array, types.Integer, types.Any)
def _emit_store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    value = as_lanes(context, builder, signature.args[2], values[2])
    builder.store(value, _address(context, builder, signature, values), align=8)
    return context.get_dummy_value()
