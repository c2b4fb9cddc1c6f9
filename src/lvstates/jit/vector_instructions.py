"""The instructions that numba emits for the functions of `vectors.py`.

A vector has the type of the values in `lanes.py`, with another width, and shares their arithmetic.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from lvstates.jit import LANES, vectors
from lvstates.jit.lanes import LanesType, as_lanes

_DOUBLES = ir.VectorType(ir.DoubleType(), LANES)
_VECTOR = LanesType(LANES)


def _define(function: Any, arity: int, emit: Callable[..., Any], result: Any = _VECTOR) -> None:
    """Compile `function` as `emit(builder, *vectors)`."""

    def lowered(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return emit(builder, *(as_lanes(context, builder, *pair, LANES) for pair in pairs))

    # numba reads the number of arguments from the signature of the typing function.
    typers: dict[int, Callable[..., Any]] = {
        1: lambda a: result,
        2: lambda a, b: result,
        4: lambda a, b, c, d: result,
    }
    type_callable(function)(lambda _: typers[arity])
    lower_builtin(function, *(types.Any,) * arity)(lowered)


def _reduce(builder: Any, operation: str, freedom: str, *arguments: Any) -> Any:
    name = f"llvm.vector.reduce.{operation}.v{LANES}f64"
    kind = ir.FunctionType(ir.DoubleType(), [argument.type for argument in arguments])
    function = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
    return builder.call(function, arguments, fastmath=[freedom])


def _if_less(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


def _any_less(builder: Any, a: Any, b: Any) -> Any:
    mask = builder.bitcast(builder.fcmp_ordered("<", a, b), ir.IntType(LANES))
    return builder.icmp_unsigned("!=", mask, mask.type(0))


def _total(builder: Any, vector: Any) -> Any:
    return _reduce(builder, "fadd", "reassoc", ir.DoubleType()(-0.0), vector)


def _largest(builder: Any, vector: Any) -> Any:
    return _reduce(builder, "fmax", "nnan", vector)


_define(vectors.filled, 1, lambda _, vector: vector)
_define(vectors.counting_from, 1, lambda b, start: b.fadd(start, _DOUBLES(list(range(LANES)))))
_define(vectors.if_less, 4, _if_less)
_define(vectors.any_less, 2, _any_less, types.boolean)
_define(vectors.total, 1, _total, types.float64)
_define(vectors.largest, 1, _largest, types.float64)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    start = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [start], inbounds=True), _DOUBLES.as_pointer())


_ROW = types.float64[::1]
type_callable(vectors.load)(lambda _: lambda row, start: _VECTOR if row == _ROW else None)
type_callable(vectors.store)(
    lambda _: lambda row, start, vector: types.none if row == _ROW else None
)


@lower_builtin(vectors.load, types.Array, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, signature, values), align=8)


@lower_builtin(vectors.store, types.Array, types.Integer, types.Any)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    vector = as_lanes(context, builder, signature.args[2], values[2], LANES)
    builder.store(vector, _address(context, builder, signature, values), align=8)
    return context.get_dummy_value()
