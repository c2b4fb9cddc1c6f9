"""Computations that only the claims need."""

import itertools

import numpy as np
import pandas as pd

from lvstates.ensembles.dense import are_cliques
from lvstates.reproduce.monte_carlo.enumeration import square_matrices
from lvstates.theory import clique_limits as limits
from lvstates.theory.cliques import log_expected_states


def match_cliques(matrices: pd.DataFrame) -> pd.DataFrame:
    """Whether the stable states of each Binomial matrix are its maximal cliques, one for one."""
    from lvstates.community import Community
    from lvstates.equilibria.states import stable_states

    subsets = np.array(list(itertools.product([True, False], repeat=matrices["size"].max())))
    rows = []
    for matrix in square_matrices(matrices):
        # Both lists are in the same order: those with the first species first, and so on.
        supports = stable_states(Community(matrix)).abundances > 0
        cliques = subsets[are_cliques(matrix, subsets)]
        rows.append({"states": len(supports), "matched": np.array_equal(supports, cliques)})
    return matrices.drop(columns="matrix").join(pd.DataFrame(rows))


def check_limits() -> pd.DataFrame:
    """Each asymptotic form beside the exact value that it stands for, over a range of alpha."""
    wide, moderate, large = np.geomspace(0.01, 1e4, 6001), (0.1, 1.0, 10.0), 10**6
    checks = {
        "peak exponent": [(a, limits.peak_exponent(a), np.nan) for a in wide],
        "Eq. 15 exponent": [
            (a, log_expected_states(large, 1 - a / large) / large, limits.peak_exponent(a))
            for a in moderate
        ],
        "Eq. 15": [
            (1.0, log_expected_states(1000, 1 - 1 / 1000), limits.log_printed_count(1000, 1.0))
        ],
        "Eq. 18": [
            (a, limits.commonest_fraction(a), limits.rough_fraction(a))
            for a in np.geomspace(10, 1e8, 701)
        ],
        "Eq. 25": [
            (a, limits.commonest_fraction(a, 1.0), limits.lambert_fraction(a, 1.0))
            for a in wide[::100]
        ],
        "asymmetric exponent": [(a, limits.peak_exponent(a, 1.0), 0.0) for a in wide[::100]],
        "Eq. 31": [
            (a, np.exp(log_expected_states(10**4, 1 - a / 10**4, 1.0)), limits.asymmetric_count(a))
            for a in moderate
        ],
        "Eq. 40 slope": [(a, np.nan, limits.slope_in_symmetry(a)) for a in wide],
    }
    rows = [(check, *row) for check, found in checks.items() for row in found]
    return pd.DataFrame(rows, columns=["check", "alpha", "exact", "formula"])
