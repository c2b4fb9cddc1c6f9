"""The arithmetic of a Runge-Kutta step on the shares, in the notation of `runge_kutta.py`.

Each row of an array here is one SIMD vector, and holds a block of `WIDTH` species. Absent species
fill the last block.
"""

import math
from typing import NamedTuple

import numpy as np

from lvstates.arrays import Floats
from lvstates.evolution.tableau import ERROR, STAGES, WEIGHTS
from lvstates.jit import inlined, kernel, lanes
from lvstates.jit.interleaved import WIDTH, lane_sum, load, spread, store
from lvstates.jit.lanes import Lanes, exp, maximum, minimum, multiply_add

_SLOPES = STAGES + 1  # Each block has so many rows of `Workspace.slopes`.

_aligned_zeros = kernel(from_python=False, cache=False)(lanes.aligned_zeros)


class Workspace(NamedTuple):
    """The arrays of one integration."""

    tiles: Floats  # B is cut into squares, stored by columns in the order that `multiply` reads.
    logs: Floats  # This is ln p at the start of the step,
    trial: Floats  # and this is ln p at the latest stage.
    slopes: Floats  # These are d ln p / ds at every stage.
    factor: Floats  # `multiply` reads this vector,
    product: Floats  # and writes this one.


@kernel(from_python=False, cache=False)
def workspace(matrix: Floats, logs: Floats) -> Workspace:
    """The arrays for a matrix and the logarithms of its species' abundances."""
    size = len(logs)
    blocks = -(-size // WIDTH)
    space = Workspace(
        _aligned_zeros(blocks * blocks * WIDTH, WIDTH),
        _aligned_zeros(blocks, WIDTH),
        _aligned_zeros(blocks, WIDTH),
        _aligned_zeros(blocks * _SLOPES, WIDTH),
        _aligned_zeros(blocks, WIDTH),
        _aligned_zeros(blocks, WIDTH),
    )
    for i in range(blocks * WIDTH):
        space.logs[i // WIDTH, i % WIDTH] = logs[i] if i < size else -np.inf
    _cut_into_tiles(matrix, space.tiles, blocks)
    return space


@inlined()
def _cut_into_tiles(matrix: Floats, tiles: Floats, blocks: int) -> None:
    # An absent species copies the last one's row, which spares the inner loop a test.
    last = len(matrix) - 1
    for block in range(blocks):
        for j in range(len(matrix)):
            # An unsigned index is not checked for counting from the end.
            row = np.uint64((j // WIDTH * blocks + block) * WIDTH + j % WIDTH)
            for lane in range(WIDTH):
                tiles[row, lane] = matrix[np.uint64(min(block * WIDTH + lane, last)), j]


@inlined()
def multiply(space: Workspace, backwards: bool) -> None:
    """Set `product` to B times `factor`.

    If B is larger than the cache, a product that goes the opposite way to the one before it still
    finds its first columns there.
    """
    blocks = len(space.factor)
    for block in range(blocks):
        store(space.product, block, 0.0)
    for count in range(blocks):
        source = blocks - 1 - count if backwards else count
        # A tuple stays in registers, whereas an array would be read again after every store.
        a, b, c, d, e, f, g, h = space.factor[np.uint64(source)]
        for block in range(blocks):
            row = (source * blocks + block) * WIDTH
            left = _four_columns(space.tiles, row, a, b, c, d)
            right = _four_columns(space.tiles, row + 4, e, f, g, h)
            store(space.product, block, load(space.product, block) + (left + right))


@inlined()
def _four_columns(tiles: Floats, row: int, a: float, b: float, c: float, d: float) -> Lanes:
    total = multiply_add(b, load(tiles, row + 1), a * load(tiles, row))
    return multiply_add(d, load(tiles, row + 3), multiply_add(c, load(tiles, row + 2), total))


@kernel(allocates=False, from_python=False, cache=False)
def evaluate(space: Workspace, stage: int, step: float, backwards: bool) -> float:
    """Fill in the point and the slope of `stage`, from the earlier slopes, and return its w."""
    blocks = len(space.logs)
    shares = spread(0.0)
    for block in range(blocks):
        slope = spread(0.0)
        for earlier in range(stage):
            weight = WEIGHTS[stage, earlier]
            slope = multiply_add(weight, load(space.slopes, block * _SLOPES + earlier), slope)
        trial = multiply_add(step, slope, load(space.logs, block))
        share = _share(trial)
        store(space.trial, block, trial)
        store(space.factor, block, share)
        shares = shares + share
    multiply(space, backwards)
    crowding = spread(0.0)
    for block in range(blocks):
        crowding = multiply_add(load(space.factor, block), load(space.product, block), crowding)
    # Within a step the shares sum to 1 only nearly. Dividing by their sum keeps that harmless.
    scale = lane_sum(shares) / lane_sum(crowding)
    for block in range(blocks):
        slope = multiply_add(-scale, load(space.product, block), 1.0)
        store(space.slopes, block * _SLOPES + stage, slope)
    return lane_sum(shares) * scale


@inlined()
def step_error(space: Workspace) -> float:
    """The norm of the errors in ln p, per unit of step. It is NaN if a stage was."""
    squares = spread(0.0)
    for block in range(len(space.logs)):
        error = spread(0.0)
        for stage in range(_SLOPES):
            error = multiply_add(ERROR[stage], load(space.slopes, block * _SLOPES + stage), error)
        # Below a share of exp(-20), the error is taken relative to the logarithm.
        error = error / maximum(-0.05 * load(space.logs, block), 1.0)
        squares = multiply_add(error, error, squares)
    return math.sqrt(lane_sum(squares))


@kernel(allocates=False, from_python=False, cache=False)
def capacity_slope(space: Workspace, logs: Floats, stage: int, capacity: float) -> float:
    """dw/ds = -w^2 (p' . Bp + p . Bp') at a stage and its `logs`, where Bp = (1 - slope) / w."""
    change = spread(0.0)
    for block in range(len(logs)):
        slope = load(space.slopes, block * _SLOPES + stage)
        flow = _share(load(logs, block)) * slope
        store(space.factor, block, flow)
        change = multiply_add(flow, 1.0 - slope, change)
    multiply(space, stage % 2 == 1)
    for block in range(len(logs)):
        change = change + capacity * _share(load(logs, block)) * load(space.product, block)
    return -capacity * lane_sum(change)


@inlined()
def accept(space: Workspace) -> None:
    """Make the end of the step the start of the next."""
    for block in range(len(space.logs)):
        store(space.logs, block, load(space.trial, block))
        store(space.slopes, block * _SLOPES, load(space.slopes, block * _SLOPES + STAGES))


@inlined()
def shift(space: Workspace, step: float, constant: float) -> None:
    """Move `logs` by an Euler step, and add a constant to them."""
    for block in range(len(space.logs)):
        change = multiply_add(step, load(space.slopes, block * _SLOPES), constant)
        store(space.logs, block, load(space.logs, block) + change)


@inlined()
def normalise(logs: Floats) -> float:
    """Turn log abundances into log shares, in place, and return their total."""
    abundances = spread(0.0)
    for block in range(len(logs)):
        abundances = abundances + _share(load(logs, block))
    total = lane_sum(abundances)
    for block in range(len(logs)):
        store(logs, block, load(logs, block) - math.log(total))
    return total


@inlined()
def _share(logs: Lanes) -> Lanes:
    """exp, clipped where a share has long ceased to matter, to avoid subnormals and overflow."""
    return exp(minimum(maximum(logs, -100.0), 100.0))
