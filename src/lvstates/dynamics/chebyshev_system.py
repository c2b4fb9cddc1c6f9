"""Which communities suit the Chebyshev scheme, and the form in which its kernels read them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from lvstates.arrays import Floats, Integers
from lvstates.scaling import Scales
from lvstates.symmetry import sparse_symmetriser

# Beyond this ratio of growth rates an implicit method is the quicker.
WIDEST_RATE_RATIO = 1e3
SYMMETRY_TOLERANCE = 1e-9


class System(NamedTuple):
    """dx/dt = x (growth + A x) + migration.

    The entries of A off the diagonal are held in triples, padded with zeros, so that a product has
    no inner loop. Triple i belongs to species i, and the later triples to the species `owners`.
    Where all others affect each species equally, `background` holds those entries instead.
    """

    growth: Floats
    diagonal: Floats
    owners: Integers
    partners: Integers
    weights: Floats
    background: Floats
    influence: Floats
    """How much a unit of each species changes all growth rates together."""
    rate_scale: Floats
    abundance_scale: Floats
    migration: float


def suits_chebyshev(matrix: sparse.csr_array, scales: Scales) -> bool:
    """Whether species limit themselves, at similar rates, and every Jacobian has a real spectrum.

    The spectrum is real, and the dynamics cannot cycle, if scaling the rows makes A symmetric.
    """
    if scales.rate.max() > WIDEST_RATE_RATIO * scales.rate.min() or (matrix.diagonal() >= 0).any():
        return False
    return sparse_symmetriser(matrix, SYMMETRY_TOLERANCE) is not None


def build_system(
    matrix: sparse.csr_array, growth: Floats, scales: Scales, migration: float
) -> System:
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
