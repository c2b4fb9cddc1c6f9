"""A quick, compiled look at proposed supports, which drops the plainly infeasible or unstable.

An asymmetric community has far more saturated fixed points than stable ones, and the certificate
would compute the eigenvalues of each. Whatever is in any doubt here is kept for it to judge.
"""

import math
from typing import NamedTuple

import numpy as np

from lvstates.arrays import Booleans, Floats, Integers
from lvstates.equilibria.certificate.small_blocks import Workspace, new_workspace, solve_block
from lvstates.equilibria.search.lcp import LCP, MARGIN, ROUNDING
from lvstates.jit import inlined, kernel

# The test of instability takes a support of at most this many species.
LARGEST_TESTED = 64
SQUARINGS = 10


class Leaves(NamedTuple):
    """Each array has a row for each support. A singular support is not dropped, nor solved."""

    is_dropped: Booleans
    is_singular: Booleans
    abundances: Floats
    errors: Floats


def examine(problem: LCP, supports: Booleans) -> Leaves:
    """The fixed point of each support, in the problem's units, and whether it can be dropped."""
    leaves = Leaves(*np.zeros((2, len(supports)), bool), *np.zeros((2, *supports.shape)))
    if len(supports):
        work = new_workspace(max(int(supports.sum(axis=1).max()), 1))
        _examine(problem, supports, work, np.empty(len(work.block), np.int64), leaves)
    return leaves


@kernel(allocates=False, nogil=True)
def _examine(
    problem: LCP, supports: Booleans, work: Workspace, members: Integers, leaves: Leaves
) -> None:
    for k in range(len(supports)):
        size = _gather(problem, supports[k], members, work)
        sign = _solve(work, size) if size else 1.0
        if sign == 0:
            leaves.is_singular[k] = True
            continue
        is_dropped = sign < 0  # An odd number of eigenvalues is positive.
        for i in range(size):
            for j in range(size):
                work.error[i] += abs(work.inverse[i, j]) * ROUNDING * problem.gross[members[j]]
            is_dropped |= work.abundance[i] + work.error[i] < 0
            leaves.abundances[k, members[i]] = work.abundance[i]
            leaves.errors[k, members[i]] = work.error[i]
        if not (is_dropped or problem.symmetric) and 1 < size <= LARGEST_TESTED:
            is_dropped = _is_plainly_unstable(work, size, problem.rates, members)
        leaves.is_dropped[k] = is_dropped


@kernel(allocates=False, from_python=False, cache=False)
def _solve(work: Workspace, size: int) -> float:
    """`solve_block`, compiled once for its two uses here."""
    return solve_block(work, size)


@inlined()
def _gather(problem: LCP, support: Booleans, members: Integers, work: Workspace) -> int:
    size = 0
    for species in range(len(support)):
        if support[species]:
            members[size] = species
            size += 1
    for i in range(size):
        work.growth[i] = problem.rhs[members[i]]
        for j in range(size):
            work.block[i, j] = problem.matrix[members[i], members[j]]
    return size


@inlined()
def _is_plainly_unstable(work: Workspace, size: int, rates: Floats, members: Integers) -> bool:
    """Whether a disturbance grows, whatever the rounding. It overwrites the workspace.

    The Cayley transform C of a stable or neutral Jacobian has its eigenvalues in the unit disc, so
    no power of C has a trace beyond `size`. `error` bounds the Frobenius norm of a power's error.
    """
    for i in range(size):
        work.abundance[i] *= rates[members[i]]
        work.error[i] *= rates[members[i]]
    error = _cayley_transform(work, size)
    power, spare = work.inverse, work.block
    for _ in range(SQUARINGS):
        trace, norm = 0.0, _norm(power, size)
        for i in range(size):
            trace += power[i, i]
        if abs(trace) > size * (1 + error):
            return True
        if not (norm > 1 and norm > error):
            break
        error = (2 * norm + error) * error + ROUNDING * norm * norm
        _multiply(power, power, spare, size)
        power, spare = spare, power
    return False


@inlined()
def _cayley_transform(work: Workspace, size: int) -> float:
    """Put I - 2 (I - J / s)^-1 in `work.inverse`, with s a typical rate, and return its error.

    The Jacobian J is minus the block, with each row multiplied by `work.abundance`.
    """
    block, inverse, speeds = work.block, work.inverse, work.abundance
    doubt = typical = 0.0
    for i in range(size):
        for j in range(size):
            typical += abs(speeds[i] * block[i, j] * speeds[j] * block[j, i])
    typical = math.sqrt(typical / size)
    for i in range(size):
        speed = speeds[i] / typical
        uncertainty = work.error[i] / typical + MARGIN * abs(speed)
        for j in range(size):
            doubt += (uncertainty * block[i, j]) * (uncertainty * block[i, j])
            block[i, j] = speed * block[i, j] + (i == j)
    if _solve(work, size) == 0:
        return np.inf
    norm = _norm(inverse, size)
    slip = _defect(inverse, block, size) + norm * (math.sqrt(doubt) + MARGIN)
    for i in range(size):
        for j in range(size):
            inverse[i, j] = (i == j) - 2 * inverse[i, j]
    return 4 * norm * slip + ROUNDING if slip < 0.5 else np.inf


@inlined()
def _defect(inverse: Floats, matrix: Floats, size: int) -> float:
    """The Frobenius norm of I - inverse @ matrix."""
    total = 0.0
    for i in range(size):
        for j in range(size):
            entry = 1.0 if i == j else 0.0
            for k in range(size):
                entry -= inverse[i, k] * matrix[k, j]
            total += entry * entry
    return math.sqrt(total)


@inlined()
def _multiply(left: Floats, right: Floats, product: Floats, size: int) -> None:
    for i in range(size):
        for j in range(size):
            entry = 0.0
            for k in range(size):
                entry += left[i, k] * right[k, j]
            product[i, j] = entry


@inlined()
def _norm(matrix: Floats, size: int) -> float:
    total = 0.0
    for i in range(size):
        for j in range(size):
            total += matrix[i, j] * matrix[i, j]
    return math.sqrt(total)
