"""When an extinct species can invade between chains (Marcus et al., Appendix B 1).

Above strength 1/2 each neighbour of an extinct species is extinct, alone or in a chain of even
length. That leaves finitely many neighbourhoods, and each has its own growth rate.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from lvstates.theory.chains import chain_critical_alpha
from lvstates.theory.hyperbolas import Hyperbolas
from lvstates.theory.subgraphs import fixed_point
from lvstates.theory.trees import chain, tree_adjacency


class Neighbour(NamedTuple):
    """The species at `place`, counted from 1, in a chain of `length`. Length 0 means extinct."""

    length: int
    place: int


Neighbourhood = tuple[Neighbour, ...]


def neighbourhoods(longest_chain: int, degree: int) -> Iterator[Neighbourhood]:
    """Every choice of `degree` neighbours when chains up to an even length are allowed."""
    kinds = [Neighbour(0, 0), Neighbour(1, 1)]
    for length in range(2, longest_chain + 1, 2):
        # The two halves of a chain mirror each other.
        kinds += [Neighbour(length, place) for place in range(1, length // 2 + 1)]
    return combinations_with_replacement(kinds, degree)


def sign_changes(neighbourhood: Neighbourhood, longest_chain: int) -> list[float]:
    """Strengths at which the growth rate changes sign, while `longest_chain` is the longest."""
    plateau = chain_critical_alpha(longest_chain + 2), chain_critical_alpha(longest_chain)
    windows = _growth_over_alpha(neighbourhood).positive_windows(*plateau)
    return [edge for window in windows for edge in window if edge not in plateau]


def _growth_over_alpha(neighbourhood: Neighbourhood) -> Hyperbolas:
    """1 / alpha minus the neighbours' abundances, which has the sign of the growth rate."""
    terms = [(1.0, 0.0, 1.0)]
    for length, place in neighbourhood:
        if length == 1:
            terms.append((-1.0, 1.0, 0.0))
        elif length:
            along = fixed_point(tree_adjacency(chain(length))).abundances
            terms += zip(-along.weights[:, place - 1], along.intercepts, along.slopes, strict=True)
    weights, intercepts, slopes = np.transpose(terms)
    return Hyperbolas(weights[:, None], intercepts, slopes)
