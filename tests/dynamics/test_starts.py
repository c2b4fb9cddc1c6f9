"""Random starts and the scales that they are drawn on."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse, stats

from lvstates import Community
from lvstates.dynamics.starts import abundance_scales, random_starts


def test_starts_are_uniform_up_to_the_abundance_reached_alone():
    community = Community([[1, 3], [0.5, 4]], growth=[2, 7], capacity=[1e9, 1e-3])
    shares = random_starts(community, 2000, seed=1) / [1e9, 2.5e-4]
    assert stats.kstest(shares.ravel(), "uniform").pvalue > 0.001


def test_more_starts_extend_the_series_of_the_same_seed():
    community = Community(np.eye(3))
    assert_array_equal(random_starts(community, 9, 4)[:2], random_starts(community, 2, 4))
    assert not np.isin(random_starts(community, 2, 4), random_starts(community, 2, 5)).any()


@pytest.mark.parametrize("storage", [np.array, sparse.csr_array])
def test_species_without_a_scale_of_their_own_borrow_one(storage):
    prey_predator_inert = storage([[-0.1, -0.5, 0], [0.2, 0, 0], [0, 0, 0]])
    community = Community.from_glv(prey_predator_inert, [2, -1, 0])
    assert_allclose(abundance_scales(community), [20, 4, 12])
    assert abundance_scales(Community.from_glv(storage([[0.0]]), [0])).tolist() == [1]
