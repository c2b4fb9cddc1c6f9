import numpy as np
import pytest

from lvstates.metrics.lineages import gamma_statistic


def test_gamma_is_standard_normal_for_trees_of_pure_birth():
    waits = np.random.default_rng(1).exponential(1 / np.arange(30, 1, -1), (2000, 29))
    values = [gamma_statistic(heights) for heights in waits.cumsum(axis=1)]
    assert (np.mean(values), np.std(values)) == pytest.approx((0, 1), abs=0.07)


def test_gamma_is_positive_for_recent_joins_and_negative_for_ancient_ones():
    assert gamma_statistic(np.array([0.0, 1.0])) == pytest.approx(3**0.5)
    assert gamma_statistic(np.array([1.0, 1.0])) == pytest.approx(-(3**0.5))
    assert np.isnan(gamma_statistic(np.array([1.0])))
