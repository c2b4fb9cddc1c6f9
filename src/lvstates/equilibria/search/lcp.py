"""A community as the linear complementarity problem that the searches solve.

With M = -A and b = r, a saturated fixed point has abundances x >= 0 and deficits w = M x - b >= 0,
and for each species one of the two is zero. A deficit is a growth rate with its sign turned.
"""

from typing import NamedTuple

import numpy as np

from lvstates.arrays import Floats
from lvstates.community import Community, dense
from lvstates.jit import kernel
from lvstates.jit.vectors import inlined

# A search keeps any deficit above -MARGIN times the size of its terms. This must exceed the
# certificate's tolerance, or marginal states would be lost.
MARGIN = 1e-8
# A generous bound on the relative rounding error of a sum over species.
ROUNDING = 1e-13
# A symmetric block with a unit diagonal and a pivot this small is singular or unstable.
SMALLEST_PIVOT = 1e-13


class Problem(NamedTuple):
    """M and b, in units where each species' own scale is one.

    Attributes:
        matrix: M.
        supply: b.
        ceiling: a bound on each abundance at any fixed point that could be stable or marginal. It
            is zero for a species that cannot be present, and infinite where none is known.
        balance: s such that s_i M_ij / s_j is symmetric among the species that can be present.
        symmetric: whether there is such an s.
        units: the abundance that counts as one, for each species.
    """

    matrix: Floats
    supply: Floats
    ceiling: Floats
    balance: Floats
    symmetric: bool
    units: Floats


def pose(community: Community, *, singular: bool = False) -> Problem:
    """The complementarity problem of `community`, free of its units.

    With `singular`, it keeps the species that can be present only on a continuum of fixed points.
    """
    matrix, supply = -dense(community.interactions), community.growth.copy()
    ceiling, balance, units = np.empty((3, len(supply)))
    symmetric = _prepare(matrix, supply, ceiling, balance, units, singular)
    return Problem(matrix, supply, ceiling, balance, symmetric, units)


@kernel()
def _prepare(
    matrix: Floats, supply: Floats, ceiling: Floats, balance: Floats, units: Floats, singular: bool
) -> bool:
    _remove_units(matrix, supply, units)
    for i in range(len(supply)):
        ceiling[i] = 0.0 if _is_inert(matrix, supply, i, singular) else np.inf
    _bound_abundances(matrix, supply, ceiling)
    _find_balance(matrix, ceiling, balance)
    if not _is_balanced(matrix, ceiling, balance):
        return False
    for i in range(len(supply)):
        if matrix[i, i] < 0 or (matrix[i, i] == 0 and not singular):
            ceiling[i] = 0.0  # A positive definite block has a positive diagonal.
    return True


@kernel()
def _remove_units(matrix: Floats, supply: Floats, units: Floats) -> None:
    """Scale rows and columns so that b, and the diagonal of M, are 1, -1 or 0."""
    size = len(supply)
    rates = np.empty(size)
    for i in range(size):
        rates[i] = abs(supply[i])
        units[i] = _usable(rates[i] / abs(matrix[i, i]))
    for seed in range(size):
        while (rates[seed] == 0 or units[seed] == 0) and _borrow_scales(matrix, rates, units):
            pass
        if rates[seed] == 0:
            rates[seed] = _usable(units[seed] * abs(matrix[seed, seed])) or 1.0
        if units[seed] == 0:
            units[seed] = _usable(rates[seed] / abs(matrix[seed, seed])) or 1.0
    for i in range(size):
        supply[i] /= rates[i]
        for j in range(size):
            matrix[i, j] = matrix[i, j] * units[j] / rates[i]


@inlined()
def _usable(scale: float) -> float:
    """`scale`, or zero if it is undefined or would invite overflow."""
    return scale if 1e-150 < scale < 1e150 else 0.0


@inlined()
def _borrow_scales(matrix: Floats, rates: Floats, units: Floats) -> bool:
    """Give species without growth or self-limitation the scales of their partners."""
    borrowed = False
    for i in range(len(rates)):
        if rates[i] == 0:
            felt = 0.0
            for j in range(len(rates)):
                felt = max(felt, abs(matrix[i, j]) * units[j])
            rates[i] = _usable(units[i] * abs(matrix[i, i])) or _usable(felt)
            borrowed |= rates[i] > 0
        if units[i] == 0:
            exerted = 0.0
            for j in range(len(rates)):
                if rates[j] > 0:
                    exerted = max(exerted, abs(matrix[j, i]) / rates[j])
            units[i] = _usable(rates[i] / abs(matrix[i, i])) or _usable(1 / exerted)
            borrowed |= units[i] > 0
    return borrowed


@inlined()
def _bound_abundances(matrix: Floats, supply: Floats, ceiling: Floats) -> None:
    """Bound each self-limited species by the most help that it can get, up the food chain."""
    bounded_more = True
    while bounded_more:
        bounded_more = False
        for i in range(len(supply)):
            if ceiling[i] == np.inf and matrix[i, i] > 0:
                most = supply[i]
                for j in range(len(supply)):
                    if matrix[i, j] < 0:
                        most -= matrix[i, j] * ceiling[j] * (1 + ROUNDING)
                        if most == np.inf:
                            break
                if most < np.inf:
                    ceiling[i] = max(most, 0.0) / matrix[i, i]
                    bounded_more = True


@inlined()
def _is_inert(matrix: Floats, supply: Floats, species: int, singular: bool) -> bool:
    """Whether a row or column of zeros makes every block with this species singular.

    Even on a continuum, such a species matters only if it keeps still and affects others.
    """
    if matrix[species, species] != 0:
        return False
    feels, exerts = singular and supply[species] == 0, False
    for other in range(len(matrix)):
        feels |= matrix[species, other] != 0
        exerts |= matrix[other, species] != 0
    return not (feels and exerts)


@kernel()
def _find_balance(matrix: Floats, ceiling: Floats, balance: Floats) -> None:
    """Make M symmetric along a spanning tree of its strongest links, which have the most digits."""
    size = len(ceiling)
    link = np.empty(size)  # The strongest link to the tree so far; -1 once in the tree.
    for i in range(size):
        link[i] = 0.0 if ceiling[i] > 0 else -1.0
        balance[i] = 1.0
    for _ in range(size):
        newest = 0
        for i in range(size):
            if link[i] > link[newest]:
                newest = i
        if link[newest] < 0:
            return
        link[newest] = -1.0
        for i in range(size):
            strength = matrix[newest, i] * matrix[i, newest]
            if 0 <= link[i] < strength:
                link[i] = strength
                balance[i] = balance[newest] * np.sqrt(matrix[newest, i] / matrix[i, newest])


@inlined()
def _is_balanced(matrix: Floats, ceiling: Floats, balance: Floats) -> bool:
    for i in range(len(ceiling)):
        for j in range(i):
            if ceiling[i] > 0 and ceiling[j] > 0:
                ratio = balance[i] / balance[j]
                forth, back = matrix[i, j] * ratio, matrix[j, i] / ratio
                scale = max(min(abs(forth), abs(back)), abs(matrix[i, i] * matrix[j, j]))
                if not abs(forth - back) <= ROUNDING * scale:
                    return False
    for i in range(len(ceiling)):
        if ceiling[i] > 0 and matrix[i, i] > 0 and abs(matrix[i, i] - 1) > ROUNDING:
            return False  # Scales too extreme to remove: pivots could not be judged.
    return True
