import numpy as np

from lvstates.metrics.shuffling import shuffled


def test_shuffle_keeps_the_entries_and_the_diagonal_and_moves_entries_between_rows():
    matrix = np.arange(36.0).reshape(6, 6)
    result = shuffled(matrix, np.random.default_rng(0))
    assert result.diagonal().tolist() == [0, 7, 14, 21, 28, 35]
    assert sorted(result.flat) == list(range(36)) == matrix.ravel().tolist()
    assert (result // 6 != matrix // 6).any()
    assert (result % 6 != matrix % 6).any()
