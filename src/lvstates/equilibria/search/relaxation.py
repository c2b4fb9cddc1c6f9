"""The linear relaxation of a node, and the proof that it is empty.

Variable j is the abundance of species j, and variable size + j is its slack. A node is an upper
bound on each variable: zero on an absent species' abundance and a present species' slack. Dropping
"one of the two is zero" for the other species leaves a linear programme, solved here by the dual
simplex method with the least total abundance as its aim.

The tableau is only a guide. A node is discarded when `is_infeasible` has checked a combination of
the original equations, so drift, cycling or a bad pivot can cost time but never a state.
"""

from typing import NamedTuple

import numpy as np

from lvstates.arrays import Floats, Integers
from lvstates.equilibria.search.lcp import MARGIN, ROUNDING
from lvstates.jit import add_multiple, inlined

# Violations and coefficients below this are taken for noise when choosing a pivot.
NOISE = 1e-9

step = inlined(fastmath={"contract", "reassoc"})


class Tableau(NamedTuple):
    """The basic variables as linear functions of the others."""

    # [column, row]. The last column holds the basic variables' values, and the last row the costs.
    slopes: Floats
    basic: Integers  # [row]
    nonbasic: Integers  # [column]
    resting: Floats  # [column]: the nonbasic variable's value, zero or its upper bound.


@step
def reset(tableau: Tableau, matrix: Floats, rhs: Floats) -> None:
    """Start from the empty community, where every slack is basic."""
    size = len(rhs)
    for i in range(size):
        for j in range(size):
            tableau.slopes[j, i] = matrix[i, j]
        tableau.slopes[size, i] = -rhs[i]
        tableau.slopes[i, size] = 1.0
        tableau.basic[i] = size + i
        tableau.nonbasic[i] = i
        tableau.resting[i] = 0.0
    tableau.slopes[size, size] = 0.0


@step
def copy(source: Tableau, target: Tableau) -> None:
    for column in range(len(source.slopes)):
        add_multiple(target.slopes[column], source.slopes[column], 0.0, source.slopes[column])
    for i in range(len(source.basic)):
        target.basic[i] = source.basic[i]
        target.nonbasic[i] = source.nonbasic[i]
        target.resting[i] = source.resting[i]


@step
def apply_upper_bounds(tableau: Tableau, upper: Floats) -> None:
    """Bring down any nonbasic variable whose upper bound has been lowered."""
    size = len(tableau.basic)
    values = tableau.slopes[size]
    for column in range(size):
        excess = tableau.resting[column] - upper[tableau.nonbasic[column]]
        if excess > 0:
            tableau.resting[column] -= excess
            add_multiple(values, values, -excess, tableau.slopes[column])


@step
def worst_row(tableau: Tableau, upper: Floats, invadable: bool) -> tuple[int, float]:
    """The row furthest out of bounds (-1 if none), and how much its value must change."""
    size = len(tableau.basic)
    worst, change = -1, NOISE
    for row in range(size):
        variable, value = tableau.basic[row], tableau.slopes[size, row]
        if invadable and variable >= size and upper[variable] > 0:
            continue
        needed = min(max(value, 0.0), upper[variable]) - value
        if abs(needed) > abs(change):
            worst, change = row, needed
    return worst, change


@step
def entering_column(tableau: Tableau, upper: Floats, row: int, change: float) -> int:
    """The cheapest column that moves `row` the right way, or -1 if all together fall short."""
    size = len(tableau.basic)
    chosen, best, reach = -1, 0.0, 0.0
    for column in range(size):
        span = upper[tableau.nonbasic[column]]
        direction = -1.0 if tableau.resting[column] > 0 else 1.0
        gain = tableau.slopes[column, row] * direction * (1.0 if change > 0 else -1.0)
        if span > 0 and gain > NOISE:
            reach += gain * span
            # The small extra cost breaks ties in favour of large pivots.
            worth = gain / (max(tableau.slopes[column, size] * direction, 0.0) + 1e-6)
            if worth > best:
                chosen, best = column, worth
    return chosen if reach > abs(change) - NOISE else -1


@step
def exchange(tableau: Tableau, upper: Floats, row: int, column: int, change: float) -> None:
    """Pivot: the variable of `row` comes to rest at its bound, and that of `column` takes over."""
    slopes, size = tableau.slopes, len(tableau.basic)
    inverse = 1 / slopes[column, row]
    move = change * inverse
    add_multiple(slopes[size], slopes[size], move, slopes[column])
    slopes[size, row] = tableau.resting[column] + move
    for other in range(size):
        variable = tableau.nonbasic[other]
        response = -slopes[other, row] * inverse
        # An absent species' column is never read again.
        if other != column and response != 0 and (variable >= size or upper[variable] > 0):
            add_multiple(slopes[other], slopes[other], response, slopes[column])
            slopes[other, row] = response
    for i in range(size + 1):
        slopes[column, i] *= inverse
    slopes[column, row] = inverse
    leaving = tableau.basic[row]
    tableau.basic[row], tableau.nonbasic[column] = tableau.nonbasic[column], leaving
    tableau.resting[column] = 0.0 if change > 0 else upper[leaving]


class Proof(NamedTuple):
    """Room for a weighted sum of the equations w = M x - b."""

    weights: Floats  # [equation]
    slopes: Floats  # [species]: the sum's coefficients.
    doubts: Floats  # [species]: how much rounding and marginal slacks could add to them.


@step
def is_infeasible(
    tableau: Tableau,
    row: int,
    change: float,
    matrix: Floats,
    rhs: Floats,
    upper: Floats,
    invadable: bool,
    proof: Proof,
) -> bool:
    """Whether the equations that make up `row` prove, from M and b, that the node is empty."""
    size = len(rhs)
    for i in range(size):
        proof.weights[i] = 0.0
    _add_row(tableau, row, 1.0 if change > 0 else -1.0, proof.weights)
    if _is_contradiction(matrix, rhs, upper, invadable, proof):
        return True
    # The coefficient of a basic abundance is zero only up to rounding, which proves nothing if it
    # has no upper bound. A little of its own row makes that coefficient safely negative.
    for other in range(size):
        species = tableau.basic[other]
        if species < size and upper[species] == np.inf:
            excess = max(proof.slopes[species], 0.0) + proof.doubts[species]
            _add_row(tableau, other, 2 * excess, proof.weights)
    return _is_contradiction(matrix, rhs, upper, invadable, proof)


@step
def _add_row(tableau: Tableau, row: int, factor: float, weights: Floats) -> None:
    """Add the multiples of the original equations that `row` is made of."""
    size = len(weights)
    if tableau.basic[row] >= size:
        weights[tableau.basic[row] - size] += factor
    for column in range(size):
        slope = tableau.slopes[column, row]
        if tableau.nonbasic[column] >= size and abs(slope) > ROUNDING:
            weights[tableau.nonbasic[column] - size] -= factor * slope


@step
def _is_contradiction(
    matrix: Floats, rhs: Floats, upper: Floats, invadable: bool, proof: Proof
) -> bool:
    """Whether the weighted sum of slacks, which cannot be negative, is so all over the node.

    This is Farkas' lemma, and is sound for any weights. A NaN anywhere gives False.
    """
    size = len(rhs)
    for j in range(size):
        proof.slopes[j] = proof.doubts[j] = 0.0
    highest = 0.0
    for i in range(size):
        weight, present = proof.weights[i], upper[size + i] == 0
        if weight != 0 and (present or (weight > 0 and not invadable)):
            doubt = abs(weight) * (ROUNDING if present else MARGIN)
            highest += doubt * abs(rhs[i]) - weight * rhs[i]
            for j in range(size):
                proof.slopes[j] += weight * matrix[i, j]
                proof.doubts[j] += doubt * abs(matrix[i, j])
    for j in range(size):
        slope = proof.slopes[j] + proof.doubts[j]
        if upper[j] > 0 and not slope <= 0:
            highest += slope * upper[j]
    return highest < 0
