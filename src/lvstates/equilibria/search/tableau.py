"""The linear relaxation of a node, solved by the dual simplex method.

Variable j is the abundance of species j, and variable size + j is its slack. A node fixes some of
them at zero: an absent species' abundance, and a present species' slack. Dropping "one of the two
is zero" for the other species leaves a linear program. Its aim is the least sum of abundances and
slacks, which keeps the solution near to a fixed point.

The tableau is only a guide. A node is discarded once `farkas` has checked a combination of the
original equations, so drift, cycling or a bad pivot can cost time but never a state.
"""

from typing import NamedTuple

import numpy as np

from lvstates.arrays import Booleans, Floats, Integers
from lvstates.jit import add_multiple, inlined

# A value that is out of bounds by less than this is taken to be within them.
SLIGHT_VIOLATION = 1e-9
# A pivot above this is not worth comparing with the rest of its row.
SAFE_PIVOT = 1e-4
# The dual simplex method must start from positive costs.
LEAST_COST = 0.01
# Added to each cost in the ratio test, so that ties go to the largest pivot.
TIE_BREAK = 1e-6
# The places in `Tableau.counts`.
MOVABLE, KEPT = 0, 1

step = inlined(fastmath={"contract", "reassoc"})


class Tableau(NamedTuple):
    """The basic variables as linear functions of the others, which are all zero.

    The first `counts[MOVABLE]` columns belong to variables that may rise. Those from there to
    `counts[KEPT]` belong to the slacks of present species, and serve only for proofs. The columns
    of absent species are dropped.
    """

    # [column, row]. Column `size` holds the values, the next is spare, and row `size` holds costs.
    slopes: Floats
    basic: Integers  # [row]
    nonbasic: Integers  # [column]
    counts: Integers


@step
def reset(tableau: Tableau, matrix: Floats, rhs: Floats) -> None:
    """Start from the empty community, where every slack is basic."""
    size = len(rhs)
    for j in range(size):
        cost = 1.0
        for i in range(size):
            tableau.slopes[j, i] = matrix[i, j]
            cost += matrix[i, j]
        tableau.slopes[j, size] = max(cost, LEAST_COST)
        tableau.slopes[size, j] = -rhs[j]
        tableau.basic[j] = size + j
        tableau.nonbasic[j] = j
    tableau.slopes[size, size] = 0.0
    tableau.counts[MOVABLE] = tableau.counts[KEPT] = size


@step
def copy(source: Tableau, target: Tableau) -> None:
    size = len(source.basic)
    for column in range(source.counts[KEPT]):
        _assign(target.slopes[column], source.slopes[column])
        target.nonbasic[column] = source.nonbasic[column]
    _assign(target.slopes[size], source.slopes[size])
    for row in range(size):
        target.basic[row] = source.basic[row]
    target.counts[MOVABLE], target.counts[KEPT] = source.counts[MOVABLE], source.counts[KEPT]


@step
def _assign(target: Floats, source: Floats) -> None:
    add_multiple(target, source, 0.0, source)


@step
def retire_fixed_columns(tableau: Tableau, fixed: Booleans) -> None:
    """Take the variables that are now fixed at zero out of the movable columns."""
    for column in range(tableau.counts[MOVABLE] - 1, -1, -1):
        if fixed[tableau.nonbasic[column]]:
            _retire(tableau, column)


@step
def _retire(tableau: Tableau, column: int) -> None:
    slopes, _, nonbasic, counts = tableau
    size, variable = len(nonbasic), nonbasic[column]
    counts[MOVABLE] -= 1
    counts[KEPT] -= variable < size
    last, source = counts[MOVABLE], counts[KEPT] if variable < size else column
    _assign(slopes[size + 1], slopes[source])
    displaced = nonbasic[source]
    _assign(slopes[column], slopes[last])
    nonbasic[column] = nonbasic[last]
    _assign(slopes[last], slopes[size + 1])
    nonbasic[last] = displaced


@step
def leaving_row(
    tableau: Tableau, fixed: Booleans, invadable: bool, set_aside: Booleans, violated: Integers
) -> int:
    """The row that is hardest to bring within its bounds, or -1 if all are within them.

    That is the largest violation relative to the slopes that could mend it, so a row that nothing
    can mend comes first. `violated` is scratch space.
    """
    slopes, size = tableau.slopes, len(tableau.basic)
    count, first_free = np.uint64(0), size if invadable else 2 * size
    for row in range(size):
        variable, value = tableau.basic[row], slopes[size, row]
        is_negative = (value < -SLIGHT_VIOLATION) & (variable < first_free)
        violated[count] = row
        count += np.uint64(is_negative | (fixed[variable] & (abs(value) > SLIGHT_VIOLATION)))
    chosen, hardest = -1, 0.0
    for place in range(count):
        candidate = violated[place]
        value = slopes[size, candidate]
        net = gross = 0.0
        for column in range(tableau.counts[MOVABLE]):
            net += slopes[column, candidate]
            gross += abs(slopes[column, candidate])
        remedies = gross + (net if value < 0 else -net)
        difficulty = 0.0 if set_aside[candidate] else abs(value) / (abs(remedies) + 1e-100)
        chosen = candidate if difficulty > hardest else chosen
        hardest = max(hardest, difficulty)
    return chosen


@step
def largest_slope(tableau: Tableau, row: int) -> float:
    largest = 0.0
    for column in range(tableau.counts[KEPT]):
        largest = max(largest, abs(tableau.slopes[column, row]))
    return largest


@step
def direction_of(tableau: Tableau, row: int) -> float:
    """1 if the value of `row` must rise, and -1 if it must fall."""
    return 1.0 if tableau.slopes[len(tableau.basic), row] < 0 else -1.0


@step
def entering_column(tableau: Tableau, row: int, noise: float) -> int:
    """The cheapest column that moves `row` the right way, or -1 if there is none.

    A slope below the share `noise` of the largest in its row is taken for rounding.
    """
    column = _cheapest_column(tableau, row, 0.0)
    if column >= 0 and abs(tableau.slopes[column, row]) < SAFE_PIVOT:
        return _cheapest_column(tableau, row, noise * largest_slope(tableau, row))
    return column


@step
def _cheapest_column(tableau: Tableau, row: int, least_gain: float) -> int:
    size, direction = len(tableau.basic), direction_of(tableau, row)
    chosen, best = -1, 0.0
    for column in range(tableau.counts[MOVABLE]):
        gain = tableau.slopes[column, row] * direction
        worth = (gain - least_gain) / (abs(tableau.slopes[column, size]) + TIE_BREAK)
        chosen = column if worth > best else chosen
        best = max(best, worth)
    return chosen


@step
def exchange(tableau: Tableau, fixed: Booleans, row: int, column: int) -> None:
    """Pivot: the variable of `row` comes to rest at zero, and that of `column` takes over."""
    slopes, size = tableau.slopes, len(tableau.basic)
    inverse, pivot_column = 1 / slopes[column, row], slopes[column]
    move = -slopes[size, row] * inverse
    add_multiple(slopes[size], slopes[size], move, pivot_column)
    slopes[size, row] = move
    slopes[column, row] = 0.0  # This keeps the loop from touching the pivot's own column.
    for other in range(tableau.counts[KEPT]):
        response = -slopes[other, row] * inverse
        if response != 0:
            add_multiple(slopes[other], slopes[other], response, pivot_column)
            slopes[other, row] = response
    for i in range(len(pivot_column)):
        pivot_column[i] *= inverse
    pivot_column[row] = inverse
    leaving = tableau.basic[row]
    tableau.basic[row], tableau.nonbasic[column] = tableau.nonbasic[column], leaving
    if fixed[leaving]:
        _retire(tableau, column)
