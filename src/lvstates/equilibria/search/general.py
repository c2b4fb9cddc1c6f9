"""The search for any community: branch on "present or absent", prune on the linear relaxation.

Stability prunes nothing in an asymmetric community, where an unstable set of species can lie inside
a stable one. As in the symmetric search, branching puts "present" on the next level of the stack
and turns the node itself into "absent".
"""

from typing import NamedTuple

import numpy as np

from lvstates.arrays import Booleans, Floats, Integers
from lvstates.equilibria.search import relaxation
from lvstates.equilibria.search.lcp import LCP, MARGIN, SMALLEST_PIVOT
from lvstates.equilibria.search.relaxation import Proof, Tableau, step
from lvstates.jit import inlined, kernel, padded

# Levels share this many numbers' worth of tableaux. One that was overwritten starts afresh.
TABLEAU_MEMORY = 2**24
# Pivots for each species after which a node is taken to be cycling, and is branched on as it is.
PATIENCE = 4
# Added to each slack when branching, so that species with none are ranked by abundance.
SLIGHT_SLACK = 1e-3


class Stack(NamedTuple):
    upper: Floats  # [level, variable]
    pivots_spent: Integers  # [level]
    owner: Integers  # [slot]: the level whose tableau the slot holds.
    slopes: Floats  # This and the next three: the fields of a Tableau, for each slot.
    basic: Integers
    nonbasic: Integers
    resting: Floats
    factor: Floats  # [level, species]: a Cholesky factor of the present species, if symmetric.
    diagonal: Floats  # [level, species]: the pivot that each species would add to it.
    values: Floats  # [variable]: the current node's relaxed solution.


class GeneralSearch:
    """A resumable search for the supports of the stable and marginal states.

    With `invadable`, absent species may grow. Species in `present` are in every support. With
    `singular`, a symmetric block need only be positive semidefinite.
    """

    def __init__(
        self, problem: LCP, present: Booleans, *, invadable: bool, singular: bool = False
    ) -> None:
        size = len(problem.rhs)
        slots = min(size + 1, max(2, TABLEAU_MEMORY // size**2))
        self.depth = 0
        self.may_skip_continua = problem.symmetric and not singular
        self._problem = problem
        self._invadable = invadable
        self._proof = Proof(np.empty(size), np.empty(size), np.empty(size))
        self._stack = Stack(
            np.empty((size + 1, 2 * size)),
            np.zeros(size + 1, np.int64),
            np.full(slots, -1),
            np.zeros((slots, size + 1, padded(size + 1))),
            np.empty((slots, size), np.int64),
            np.empty((slots, size), np.int64),
            np.empty((slots, size)),
            np.empty((size + 1, size)),
            np.empty((size + 1, size)),
            np.empty(2 * size),
        )
        self._stack.diagonal[0] = problem.matrix.diagonal() + (MARGIN if singular else 0.0)
        self._stack.upper[0, :size] = problem.upper
        self._stack.upper[0, size:] = np.where(present, 0.0, np.inf)

    def advance(self, supports: Booleans, steps: int) -> int:
        """Search until `supports` is full or `steps` are spent; return the rows filled."""
        self.depth, filled = _advance(
            self._problem, self._invadable, self._stack, self._proof, self.depth, supports, steps
        )
        return filled


@kernel(allocates=False)
def _advance(
    problem: LCP,
    invadable: bool,
    stack: Stack,
    proof: Proof,
    depth: int,
    supports: Booleans,
    steps: int,
) -> tuple[int, int]:
    size, filled = len(problem.rhs), 0
    while depth >= 0 and filled < len(supports) and steps > 0:
        steps -= 1
        tableau, upper = _tableau(stack, depth), stack.upper[depth]
        if stack.owner[depth % len(stack.owner)] != depth:
            stack.owner[depth % len(stack.owner)] = depth
            relaxation.reset(tableau, problem.matrix, problem.rhs)
        if stack.pivots_spent[depth] == 0:
            relaxation.apply_upper_bounds(tableau, upper)

        row, change = relaxation.worst_row(tableau, upper, invadable)
        if row >= 0:
            column = relaxation.entering_column(tableau, upper, row, change)
            if column >= 0 and stack.pivots_spent[depth] < PATIENCE * size:
                relaxation.exchange(tableau, upper, row, column, change)
                stack.pivots_spent[depth] += 1
                continue
            if relaxation.is_infeasible(
                tableau, row, change, problem.matrix, problem.rhs, upper, invadable, proof
            ):
                depth -= 1
                continue

        species = _choose_species(tableau, upper, stack.values)
        if species >= 0:
            _branch(problem, stack, depth, species)
            depth += 1
        else:
            for i in range(size):
                supports[filled, i] = upper[size + i] == 0
            filled += 1
            depth -= 1
    return depth, filled


@inlined()
def _tableau(stack: Stack, depth: int) -> Tableau:
    slot = depth % len(stack.owner)
    return Tableau(stack.slopes[slot], stack.basic[slot], stack.nonbasic[slot], stack.resting[slot])


@step
def _choose_species(tableau: Tableau, upper: Floats, values: Floats) -> int:
    """The undecided species with most of both abundance and slack, or -1 if none is left.

    Counting the abundance twice gave the smallest trees on random competitive matrices.
    """
    size = len(tableau.basic)
    for i in range(size):
        values[tableau.basic[i]] = tableau.slopes[size, i]
        values[tableau.nonbasic[i]] = tableau.resting[i]
    chosen, best = -1, 0.0
    for species in range(size):
        if upper[species] > 0 and upper[size + species] > 0:
            score = values[species] ** 2 * (max(values[size + species], 0.0) + SLIGHT_SLACK)
            if chosen < 0 or score > best:
                chosen, best = species, score
    return chosen


@step
def _branch(problem: LCP, stack: Stack, depth: int, species: int) -> None:
    size, above = len(problem.rhs), depth + 1
    relaxation.copy(_tableau(stack, depth), _tableau(stack, above))
    stack.owner[above % len(stack.owner)] = above
    for variable in range(2 * size):
        stack.upper[above, variable] = stack.upper[depth, variable]
    stack.upper[above, size + species] = 0.0
    stack.upper[depth, species] = 0.0
    stack.pivots_spent[depth] = stack.pivots_spent[above] = 0
    if problem.symmetric:
        _drop_destabilisers(problem, stack, depth, species)


@step
def _drop_destabilisers(problem: LCP, stack: Stack, depth: int, added: int) -> None:
    """Extend the Cholesky factor by `added`, and drop the species that could not extend it next."""
    size, above = len(problem.rhs), depth + 1
    factor = stack.factor[depth]
    for j in range(size):
        factor[j] = problem.matrix[added, j] * problem.balance[added] / problem.balance[j]
    for level in range(depth):
        overlap = stack.factor[level, added]
        for j in range(size):
            factor[j] -= overlap * stack.factor[level, j]
    scale = 1 / np.sqrt(stack.diagonal[depth, added])
    for j in range(size):
        factor[j] *= scale
        stack.diagonal[above, j] = stack.diagonal[depth, j] - factor[j] ** 2
        if stack.diagonal[above, j] <= SMALLEST_PIVOT and stack.upper[above, size + j] > 0:
            stack.upper[above, j] = 0.0
