from itertools import permutations

import numpy as np
import pytest

from lvstates.metrics.pairs import pair_stability


@pytest.mark.parametrize(("growth", "capacity"), [(1.0, 1.0), (0.8, 300.0)])
def test_pair_stability_matches_each_pairs_fixed_point_and_jacobian(growth, capacity):
    competition = np.random.default_rng(1).uniform(0, 1.4, (9, 9)) * (1 - np.eye(9))
    expected = np.zeros((9, 9))
    for pair in permutations(range(9), 2):
        matrix = (competition[np.ix_(pair, pair)] + growth * np.eye(2)) / capacity
        n = np.linalg.solve(matrix, [growth, growth])
        leading = np.linalg.eigvals(-n[:, None] * matrix).real.max()
        if n.min() > 0 > leading:
            expected[pair] = n.min() * -leading
    assert 10 < np.count_nonzero(expected) < 60
    assert pair_stability(competition, growth, capacity) == pytest.approx(expected)
