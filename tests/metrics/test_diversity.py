import numpy as np

from lvstates.metrics.diversity import rank_abundance, relative_diversity

STATES = np.array([[0, 1, 0.5, 0.5], [1, 0, 0, 0]])


def test_diversity_is_the_share_of_the_pool_present():
    assert relative_diversity(STATES > 0).tolist() == [0.75, 0.25]


def test_ranks_run_from_commonest_to_extinct():
    assert rank_abundance(STATES).tolist() == [[1, 0.5, 0.5, 0], [1, 0, 0, 0]]
