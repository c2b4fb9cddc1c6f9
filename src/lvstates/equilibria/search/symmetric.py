"""The fast search, for symmetric communities whose abundances are bounded.

A node has present, absent and undecided species. The present ones are eliminated, so each row of
its tableau gives one quantity that may not be negative (the abundance of a present species, the
slack of any other) as a linear function of the undecided abundances. Interval bounds on those
rows prune the tree, and so does a pivot that is not positive: a symmetric block is stable only if
it is positive definite, and then so is every block inside it.

Level d of the stack holds a node with d species present. Branching puts "present" on the level
above and turns the node itself into "absent", so the depth is all it takes to resume.
"""

from typing import NamedTuple

import numpy as np

from lvstates.arrays import Booleans, Floats, Integers
from lvstates.equilibria.search.lcp import LCP, MARGIN, ROUNDING, SMALLEST_PIVOT
from lvstates.jit import add_multiple, inlined, kernel, padded

# The stack reserves size^3 numbers, though it touches only the levels that it reaches.
MAX_SPECIES = 400

step = inlined(fastmath={"contract", "nnan", "nsz", "reassoc"})


class Stack(NamedTuple):
    columns: Floats  # [level, undecided species, row]
    constant: Floats  # [level, row]: the row's value with all undecided species absent.
    error: Floats  # [level, row]: a bound on the rounding error of the row's value.
    upper: Floats  # [level, species]
    undecided: Integers  # [level, :remaining[level]]
    remaining: Integers  # [level]
    present: Integers  # [level]: the species added on the way up from this level.
    margin: Floats  # [row]: how far below zero a marginal slack can be.
    highest: Floats  # [row]: the current node's bounds on the row's value.
    lowest: Floats
    row_weight: Floats
    met_tie: Booleans  # [0]: whether a species was dropped that could be on a continuum.


def suits(problem: LCP) -> bool:
    """Whether this search can take `problem`."""
    return (
        problem.symmetric
        and len(problem.rhs) <= MAX_SPECIES
        and problem.upper.max() < 1e100
        and np.abs(problem.matrix).max() < 1e100
    )


class SymmetricSearch:
    """A resumable search for the supports of the stable and marginal states."""

    def __init__(self, problem: LCP) -> None:
        size = len(problem.rhs)
        rows = padded(size)
        self.depth = 0
        self._stack = Stack(
            np.empty((size + 1, size, rows)),
            np.empty((size + 1, rows)),
            np.empty((size + 1, rows)),
            np.empty((size + 1, size)),
            np.empty((size + 1, size), np.uint32),
            np.empty(size + 1, np.int64),
            np.empty(size + 1, np.int64),
            np.zeros(rows),
            np.empty(rows),
            np.empty(rows),
            np.empty(rows),
            np.zeros(1, bool),
        )
        self._stack.columns[0] = self._stack.constant[0] = self._stack.error[0] = 0.0
        _initialise_root(self._stack, problem)

    @property
    def may_skip_continua(self) -> bool:
        return bool(self._stack.met_tie[0])

    def advance(self, supports: Booleans, steps: int) -> int:
        """Search until `supports` is full or `steps` are spent; return the rows filled."""
        self.depth, filled = _advance(self._stack, self.depth, supports, steps)
        return filled


@kernel(allocates=False)
def _initialise_root(stack: Stack, problem: LCP) -> None:
    matrix, rhs, upper = problem.matrix, problem.rhs, problem.upper
    stack.remaining[0] = 0
    for i in range(len(rhs)):
        terms = problem.gross[i]
        for j in range(len(rhs)):
            stack.columns[0, j, i] = matrix[i, j]
            terms += abs(matrix[i, j]) * upper[j]
        stack.constant[0, i] = -rhs[i]
        stack.error[0, i] = ROUNDING * terms
        stack.margin[i] = MARGIN * terms
        stack.upper[0, i] = upper[i]
        if upper[i] > 0:
            stack.undecided[0, stack.remaining[0]] = i
            stack.remaining[0] += 1


@kernel(allocates=False, nogil=True)
def _advance(stack: Stack, depth: int, supports: Booleans, steps: int) -> tuple[int, int]:
    filled = 0
    while depth >= 0 and filled < len(supports) and steps > 0:
        steps -= 1
        if not _propagate_bounds(stack, depth):
            depth -= 1
        elif stack.remaining[depth] == 0:
            _record(stack, depth, supports[filled])
            filled += 1
            depth -= 1
        else:
            _add_species(stack, depth, _pop_branching_species(stack, depth))
            depth += 1
    return depth, filled


@step
def _propagate_bounds(stack: Stack, depth: int) -> bool:
    """Drop the species that cannot be present; return whether the node may hold a state."""
    while True:
        if not _bound_rows(stack, depth):
            return False
        if not _tighten_upper_bounds(stack, depth):
            return True


@step
def _bound_rows(stack: Stack, depth: int) -> bool:
    """Bound every row over the box of undecided abundances; return whether all can reach zero."""
    highest, lowest = stack.highest, stack.lowest
    for row in range(len(highest)):
        highest[row] = stack.constant[depth, row] + stack.error[depth, row] + stack.margin[row]
        lowest[row] = stack.constant[depth, row] - stack.error[depth, row]
    for place in range(stack.remaining[depth]):
        species = stack.undecided[depth, place]
        upper = stack.upper[depth, species]
        for row in range(len(highest)):
            effect = stack.columns[depth, species, row] * upper
            highest[row] += effect if effect > 0 else 0.0
            lowest[row] += effect if effect < 0 else 0.0
    failures = 0
    for row in range(len(highest)):
        failures += highest[row] < 0
    return failures == 0


@step
def _tighten_upper_bounds(stack: Stack, depth: int) -> bool:
    """Bound each abundance by its lowest slack, and return whether any species was dropped."""
    kept = 0
    for place in range(stack.remaining[depth]):
        species = stack.undecided[depth, place]
        bound = -stack.lowest[species] / stack.columns[depth, species, species]
        stack.upper[depth, species] = min(stack.upper[depth, species], bound)
        stack.undecided[depth, kept] = species
        kept += bound > 0
    dropped = kept < stack.remaining[depth]
    stack.remaining[depth] = kept
    return dropped


@step
def _pop_branching_species(stack: Stack, depth: int) -> int:
    """Remove from the undecided a species that must be present, or else the one that matters most.

    A species matters by the share that it can take of the margin left in rows that could fail.
    """
    row_weight = stack.row_weight
    for row in range(len(row_weight)):
        row_weight[row] = (stack.lowest[row] < 0) / (stack.highest[row] + MARGIN)
    chosen, most = 0, 0.0
    for place in range(stack.remaining[depth]):
        species = stack.undecided[depth, place]
        upper = stack.upper[depth, species]
        if stack.highest[species] < stack.columns[depth, species, species] * upper:
            chosen = place
            break
        influence = 0.0
        for row in range(len(row_weight)):
            share = (stack.columns[depth, species, row] * upper * row_weight[row]) ** 2
            influence += share if share < 1 else 1.0
        if influence > most:
            chosen, most = place, influence
    species = stack.undecided[depth, chosen]
    stack.remaining[depth] -= 1
    stack.undecided[depth, chosen] = stack.undecided[depth, stack.remaining[depth]]
    return species


@step
def _add_species(stack: Stack, depth: int, added: int) -> None:
    """Fill the next level with this node's tableau, pivoted so that `added` is present."""
    columns, above = stack.columns, depth + 1
    stack.present[depth] = added
    inverse = 1 / columns[depth, added, added]
    abundance = -stack.constant[depth, added] * inverse
    error = stack.error[depth, added] * inverse
    for row in range(len(stack.margin)):
        effect = columns[depth, added, row]
        stack.constant[above, row] = stack.constant[depth, row] + effect * abundance
        stack.error[above, row] = stack.error[depth, row] + abs(effect) * error
    stack.constant[above, added] = abundance
    stack.error[above, added] = error

    kept = 0
    for place in range(stack.remaining[depth]):
        species = stack.undecided[depth, place]
        response = -columns[depth, species, added] * inverse
        pivot = columns[depth, species, species] + columns[depth, added, species] * response
        if pivot > SMALLEST_PIVOT:
            column = columns[above, species]
            add_multiple(column, columns[depth, species], response, columns[depth, added])
            column[added] = response
            stack.upper[above, species] = stack.upper[depth, species]
            stack.undecided[above, kept] = species
            kept += 1
        elif pivot > -MARGIN:
            uncertainty = stack.error[above, species] + stack.margin[species]
            stack.met_tie[0] |= abs(stack.constant[above, species]) <= uncertainty
    stack.remaining[above] = kept


@step
def _record(stack: Stack, depth: int, support: Booleans) -> None:
    for species in range(len(support)):
        support[species] = False
    for level in range(depth):
        support[stack.present[level]] = True
