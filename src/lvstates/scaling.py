"""A community's own units of time and abundance, so that no threshold depends on the user's."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from lvstates.arrays import Floats


class Scales(NamedTuple):
    """For each species, a typical growth rate per head and a typical abundance.

    The abundance is zero for a species that affects no species, itself included.
    """

    pace: Floats
    abundance: Floats


def natural_scales(matrix: sparse.csr_array, growth: Floats) -> Scales:
    """The scales of dx/dt = x (growth + matrix x): |r| and the carrying capacity, where they exist.

    A species with no growth rate takes the slowest of the others. One that does not limit itself
    takes the abundance at which it first matters to another.
    """
    pace = np.abs(growth)
    pace[pace == 0] = pace[pace > 0].min() if pace.any() else 1.0
    weight = np.abs(matrix.diagonal()) / pace
    if not weight.all():
        effects = sparse.diags_array(1 / pace) @ abs(matrix)
        weight = np.where(weight > 0, weight, effects.max(axis=0).toarray().ravel())
    return Scales(pace, np.divide(1, weight, out=np.zeros(len(pace)), where=weight > 0))
