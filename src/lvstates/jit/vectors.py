"""Runs of `LANES` neighbouring doubles, which a kernel holds in SIMD registers.

The rows of a tableau have a few dozen numbers. On loops so short, the compiler's overlap checks and
remainder loops cost several times the arithmetic, so rows are `padded` to whole vectors.

Kernels combine vectors with `+`, `-`, `*`, `/`, `abs` and the functions below, and a plain number
stands for itself in every place. These definitions run when a kernel is not compiled, and
`vector_instructions.py` holds what numba emits for them. Rounding can differ between the two.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lvstates.jit import LANES

Vector = Any


def load(row: NDArray[np.float64], start: int) -> Vector:
    """The entries of a contiguous row from `start` on."""
    return row[start : start + LANES].copy()


def store(row: NDArray[np.float64], start: int, vector: Vector) -> None:
    row[start : start + LANES] = vector


def filled(number: float) -> Vector:
    return np.full(LANES, float(number))


def counting_from(start: int) -> Vector:
    """The places in its row of the entries that `load` gives."""
    return np.arange(float(start), start + LANES)


def if_less(a: Vector, b: Vector, then: Vector, otherwise: Vector) -> Vector:
    """`then` in the places where a < b. A comparison with NaN gives `otherwise`."""
    return np.where(a < b, then, otherwise)


def any_less(a: Vector, b: Vector) -> bool:
    return bool((a < b).any())


def total(vector: Vector) -> float:
    return vector.sum()


def largest(vector: Vector) -> float:
    """The largest entry of a vector that holds no NaN."""
    return vector.max()


def aligned_empty(*shape: int) -> NDArray[np.float64]:
    """An array that starts on a cache line, so that no vector straddles two."""
    count = math.prod(shape)
    room = np.empty(count + LANES)
    start = -(room.ctypes.data // room.itemsize) % LANES
    return room[start : start + count].reshape(shape)
