import numpy as np
import pytest

from lvstates.ensembles.dense import binomial_matrix, gamma_matrix

UPPER = np.triu_indices(500, 1)


@pytest.mark.parametrize("eta", [0, 0.3, 1])
def test_gamma_entries_have_the_asked_moments_and_correlation(eta):
    matrix = gamma_matrix(500, 1.5, eta, np.random.default_rng(0), strength=2)
    assert (np.diag(matrix) == 1).all()
    for entries in (matrix[UPPER], matrix.T[UPPER]):
        assert (entries.mean(), entries.std()) == pytest.approx((2, 3), rel=0.03)
    assert np.corrcoef(matrix[UPPER], matrix.T[UPPER])[0, 1] == pytest.approx(1 - eta, abs=0.02)


@pytest.mark.parametrize("eta", [0, 0.3, 1])
def test_binomial_pairs_are_at_peace_with_probability_p00(eta):
    matrix = binomial_matrix(500, 0.6, eta, np.random.default_rng(0), strength=7)
    assert set(matrix[UPPER]) == {0, 7}
    at_peace = (matrix + matrix.T)[UPPER] == 0
    assert at_peace.mean() == pytest.approx(0.6 - eta * 0.6 + eta * 0.36, abs=0.006)


def test_gamma_without_spread_is_uniform():
    assert (gamma_matrix(3, 0, 1, np.random.default_rng(0)) == 1).all()
