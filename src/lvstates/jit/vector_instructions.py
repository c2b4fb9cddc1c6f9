"""The instructions that numba emits for the functions of `vectors.py`.

A vector has the type of the values in `lanes.py`, with another width, and shares their arithmetic.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from lvstates.jit import LANES, vectors
from lvstates.jit.lanes import LanesType, as_lanes, define, emit_any_less, emit_if_less

_DOUBLES = ir.VectorType(ir.DoubleType(), LANES)
_VECTOR = LanesType(LANES)


def _reduce(builder: Any, operation: str, freedom: str, *arguments: Any) -> Any:
    name = f"llvm.vector.reduce.{operation}.v{LANES}f64"
    kind = ir.FunctionType(ir.DoubleType(), [argument.type for argument in arguments])
    function = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
    return builder.call(function, arguments, fastmath=[freedom])


def _total(builder: Any, vector: Any) -> Any:
    return _reduce(builder, "fadd", "reassoc", ir.DoubleType()(-0.0), vector)


def _largest(builder: Any, vector: Any) -> Any:
    return _reduce(builder, "fmax", "nnan", vector)


define(vectors.filled, 1, lambda _, vector: vector, width=LANES)
define(
    vectors.counting_from,
    1,
    lambda b, start: b.fadd(start, _DOUBLES(list(range(LANES)))),
    width=LANES,
)
define(vectors.if_less, 4, emit_if_less)
define(vectors.any_less, 2, emit_any_less, types.boolean)
define(vectors.total, 1, _total, types.float64)
define(vectors.largest, 1, _largest, types.float64)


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
