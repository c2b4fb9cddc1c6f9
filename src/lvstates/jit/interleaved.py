"""Values of eight doubles, read from arrays that interleave one, two, four or eight runs.

Species i of run k is at position `i * runs + k` of such an array, which has eight columns. A row
thus holds one species of eight runs, or eight species of one run, or something between. The
arithmetic of `lanes.py` treats all lanes alike, so a run's digits do not depend on `runs`.

As there, each function is written in NumPy and again as the instructions that numba emits.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable
from numpy.typing import NDArray

from lvstates.jit.lanes import Lanes, LanesType, as_lanes

WIDTH = 8

_LANES = LanesType(WIDTH)
_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)


def load(array: NDArray[np.float64], row: Any) -> Lanes:
    return array[row].copy()


def store(array: NDArray[np.float64], row: Any, value: Lanes) -> None:
    array[row] = value


def spread(number: float) -> Lanes:
    return np.full(WIDTH, float(number))


def lane_sum(value: Lanes) -> float:
    return float(sum(value))


def repeat(values: NDArray[np.float64], first: Any, runs: int) -> Lanes:
    """The entries of a vector from `first` on, each in the lanes of all the runs."""
    return np.repeat(values[first : first + WIDTH // runs], runs)


def gather(
    array: NDArray[np.float64], species: NDArray[np.integer], first: Any, runs: int
) -> Lanes:
    """The values in every run of the `species` that are listed from `first` on."""
    return array.reshape(-1, runs)[species[first : first + WIDTH // runs]].ravel()


def _holds_doubles(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float64 and array.layout == "C"


type_callable(load)(lambda _: lambda array, row: _LANES if _holds_doubles(array) else None)
type_callable(store)(
    lambda _: lambda array, row, value: types.none if _holds_doubles(array) else None
)
type_callable(spread)(lambda _: lambda number: _LANES)
type_callable(lane_sum)(lambda _: lambda value: types.float64)
type_callable(repeat)(
    lambda _: lambda values, first, runs: _LANES if _holds_doubles(values) else None
)
type_callable(gather)(
    lambda _: lambda array, species, first, runs: _LANES if _holds_doubles(array) else None
)


def _arguments(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """Arrays as the addresses of their data, and whole numbers at the size of an address."""
    return [
        context.make_array(kind)(context, builder, value).data
        if isinstance(kind, types.Array)
        else context.cast(builder, value, kind, types.intp)
        for kind, value in zip(signature.args, values, strict=True)
        if isinstance(kind, types.Array | types.Integer)
    ]


def _block(builder: Any, data: Any, position: Any, length: int) -> Any:
    """The address of `length` doubles, which begin at `position`."""
    address = builder.gep(data, [position], inbounds=True)
    return builder.bitcast(address, ir.VectorType(ir.DoubleType(), length).as_pointer())


def _shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), len(picks))(picks))


def _for_each_layout(builder: Any, runs: Any, emit: Callable[[int], Any]) -> Any:
    """Branch on `runs`. Where it is a constant, the compiler keeps only that branch."""
    blocks = {count: builder.append_basic_block() for count in (1, 2, 4, WIDTH)}
    switch, end = builder.switch(runs, blocks[WIDTH]), builder.append_basic_block()
    with builder.goto_block(end):
        result = builder.phi(_DOUBLES)
    for count, block in blocks.items():
        switch.add_case(runs.type(count), block)
        builder.position_at_end(block)
        result.add_incoming(emit(count), block)
        builder.branch(end)
    builder.position_at_end(end)
    return result


@lower_builtin(load, types.Array, types.Integer)
def _emit_load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data, row = _arguments(context, builder, signature, values)
    return builder.load(_block(builder, data, builder.mul(row, row.type(WIDTH)), WIDTH), align=8)


@lower_builtin(store, types.Array, types.Integer, types.Any)
def _emit_store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data, row, *_ = _arguments(context, builder, signature, values)
    value = as_lanes(context, builder, signature.args[2], values[2], WIDTH)
    builder.store(value, _block(builder, data, builder.mul(row, row.type(WIDTH)), WIDTH), align=8)
    return context.get_dummy_value()


@lower_builtin(spread, types.Number)
def _emit_spread(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return as_lanes(context, builder, signature.args[0], values[0], WIDTH)


@lower_builtin(lane_sum, LanesType)
def _emit_lane_sum(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    lanes = [builder.extract_element(values[0], ir.IntType(32)(lane)) for lane in range(WIDTH)]
    return reduce(builder.fadd, lanes)


@lower_builtin(repeat, types.Array, types.Integer, types.Integer)
def _emit_repeat(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data, first, runs = _arguments(context, builder, signature, values)

    def emit(count: int) -> Any:
        entries = builder.load(_block(builder, data, first, WIDTH // count), align=8)
        return _shuffle(builder, entries, entries, [lane // count for lane in range(WIDTH)])

    return _for_each_layout(builder, runs, emit)


@lower_builtin(gather, types.Array, types.Array, types.Integer, types.Integer)
def _emit_gather(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data, species, first, runs = _arguments(context, builder, signature, values)

    def of_species(k: int, count: int) -> Any:
        listed = builder.load(builder.gep(species, [builder.add(first, first.type(k))]))
        index = context.cast(builder, listed, signature.args[1].dtype, types.intp)
        position = builder.mul(index, index.type(count))
        return builder.load(_block(builder, data, position, count), align=8)

    def emit(count: int) -> Any:
        parts = [of_species(k, count) for k in range(WIDTH // count)]
        while len(parts) > 1:
            both = list(range(2 * parts[0].type.count))
            pairs = zip(parts[::2], parts[1::2], strict=True)
            parts = [_shuffle(builder, *pair, both) for pair in pairs]
        return parts[0]

    return _for_each_layout(builder, runs, emit)
