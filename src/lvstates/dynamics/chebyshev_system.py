"""Which communities suit the Chebyshev scheme, and the form in which its kernels read them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from lvstates.arrays import Floats, Integers
from lvstates.jit import kernel
from lvstates.scaling import Scales

# Beyond this ratio of growth rates an implicit method is the quicker.
WIDEST_PACES = 1e3
SYMMETRY = 1e-9


class System(NamedTuple):
    """dx/dt = x (growth + A x) + migration.

    The entries of A off the diagonal are held in triples, padded with zeros, so that a product has
    no inner loop. Triple i belongs to species i, and the later triples to the species `owners`.
    Where each species feels all the others alike, `background` holds those entries instead.
    """

    growth: Floats
    diagonal: Floats
    owners: Integers
    partners: Integers
    weights: Floats
    background: Floats
    influence: Floats
    """How much a unit of each species changes all growth rates together."""
    pace: Floats
    scale: Floats
    migration: float


def suits_chebyshev(matrix: sparse.csr_array, scales: Scales) -> bool:
    """Whether species limit themselves, at similar paces, and every Jacobian has a real spectrum.

    The spectrum is real, and the dynamics cannot cycle, if scaling the rows makes A symmetric.
    """
    if scales.pace.max() > WIDEST_PACES * scales.pace.min() or (matrix.diagonal() >= 0).any():
        return False
    mirror = matrix.tocsc()
    starts, columns = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
    return (
        np.array_equal(starts, mirror.indptr)
        and np.array_equal(columns, mirror.indices)
        and _has_symmetric_scaling(starts, columns, matrix.data / mirror.data)
    )


def lay_out(matrix: sparse.csr_array, growth: Floats, scales: Scales, migration: float) -> System:
    size = len(growth)
    rows = np.repeat(np.arange(size), np.diff(matrix.indptr))
    linked = rows != matrix.indices
    rows, columns, values = rows[linked], matrix.indices[linked], matrix.data[linked]
    background = np.empty(0)
    if len(values) == size * (size - 1) > 0 and not np.ptp(values.reshape(size, -1), axis=1).any():
        background = values[:: size - 1].copy()
        rows, columns, values = rows[:0], columns[:0], values[:0]
    influence = abs(matrix).sum(axis=0)
    triples = _triples(size, rows, columns, values)
    return System(
        growth.copy(), matrix.diagonal(), *triples, background, influence, *scales, migration
    )


def _triples(
    size: int, rows: Integers, columns: Integers, values: Floats
) -> tuple[Integers, Integers, Floats]:
    links = np.bincount(rows, minlength=size)
    place = np.arange(len(rows)) - (np.cumsum(links) - links)[rows]
    extra = np.maximum(links - 1, 0) // 3
    first_extra = size + np.cumsum(extra) - extra
    slots = np.where(place < 3, 3 * rows + place, 3 * first_extra[rows] + place - 3)
    # Unsigned indices spare numba the test for negative ones.
    species = np.arange(size, dtype=np.uint32)
    owners = np.repeat(species, extra)
    partners = np.repeat(np.concatenate([species, owners]), 3)
    weights = np.zeros(len(partners))
    partners[slots], weights[slots] = columns, values
    return owners, partners, weights


@kernel()
def _has_symmetric_scaling(starts: Integers, columns: Integers, ratios: Floats) -> bool:
    """Whether w_j / w_i = A_ij / A_ji, the `ratios`, for some positive w spread along the links."""
    size = len(starts) - 1
    weight, stack = np.zeros(size), np.empty(size, np.int64)
    for root in range(size):
        if weight[root] > 0:
            continue
        weight[root], stack[0], waiting = 1.0, root, 1
        while waiting:
            waiting -= 1
            i = stack[waiting]
            for entry in range(starts[i], starts[i + 1]):
                j, needed = columns[entry], weight[i] * ratios[entry]
                if weight[j] == 0:
                    weight[j], stack[waiting] = needed, j
                    waiting += 1
                if not abs(weight[j] - needed) < SYMMETRY * needed:
                    return False
    return True
