"""A shortcut for weakly interacting communities, which have one saturated fixed point.

If the symmetric part of M is positive definite, in some units, then the solution of the
complementarity problem is unique and moves little when b does. Every stable or marginal state is
then near any approximate solution, which decides all species but those whose abundance and slack
are both near zero.
"""

import numpy as np

from lvstates.arrays import Booleans, Floats
from lvstates.equilibria.search.lcp import LCP, MARGIN
from lvstates.jit import kernel

BALANCING_ROUNDS = 30
PIVOTING_ROUNDS = 50


def decide_species(problem: LCP) -> tuple[Booleans, Booleans] | None:
    """The species present, and those absent, in every state; None if the shortcut fails."""
    if not _pairs_are_weak(problem.matrix, problem.upper):
        return None
    possible = problem.upper > 0
    matrix = problem.matrix[np.ix_(possible, possible)]
    with np.errstate(all="ignore"):
        balance = problem.balance[possible] if problem.symmetric else _osborne_balance(matrix)
        matrix = matrix * balance[:, None] / balance
        rhs = problem.rhs[possible] * balance
        if not (possible.any() and np.isfinite(np.linalg.norm(matrix) + np.linalg.norm(rhs))):
            return None
    least_eigenvalue = np.linalg.eigvalsh(matrix + matrix.T)[0] / 2 - MARGIN * np.linalg.norm(
        matrix
    )
    if least_eigenvalue <= 0:
        return None

    abundances = _solve(matrix, rhs)
    slacks = matrix @ abundances - rhs
    residual = np.where(abundances > 0, slacks, np.minimum(slacks, 0))
    terms = np.abs(matrix) @ abundances + np.abs(rhs)
    radius = (np.linalg.norm(residual) + MARGIN * np.linalg.norm(terms)) / least_eigenvalue
    present, absent = np.zeros_like(possible), ~possible
    present[possible] = abundances > radius
    absent[possible] = slacks > radius * np.linalg.norm(matrix, axis=1)
    return present, absent


@kernel()
def _pairs_are_weak(matrix: Floats, upper: Floats) -> bool:
    """A quick necessary test: every species limits itself, and no pair is bistable."""
    for i in range(len(upper)):
        if upper[i] > 0:
            if not matrix[i, i] > 0:
                return False
            for j in range(i):
                if upper[j] > 0 and matrix[i, j] * matrix[j, i] >= matrix[i, i] * matrix[j, j]:
                    return False
    return True


def _osborne_balance(matrix: Floats) -> Floats:
    """Units in which each species' row and column are about equally large (Osborne's balancing)."""
    squares = matrix**2
    weights = np.ones(len(matrix))
    for _ in range(BALANCING_ROUNDS):
        rows, columns = weights * (squares @ (1 / weights)), (weights @ squares) / weights
        weights *= (columns / rows) ** (1 / 3)
    return np.sqrt(weights)


def _solve(matrix: Floats, rhs: Floats) -> Floats:
    """Block principal pivoting. If it does not converge, the residual widens the radius."""
    support = rhs > 0
    for _ in range(PIVOTING_ROUNDS):
        abundances = np.zeros(len(rhs))
        abundances[support] = np.linalg.solve(matrix[np.ix_(support, support)], rhs[support])
        wanted = np.where(support, abundances > 0, matrix @ abundances < rhs)
        if (wanted == support).all():
            break
        support = wanted
    return np.maximum(abundances, 0)
