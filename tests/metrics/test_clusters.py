import numpy as np
import pytest

from lvstates.metrics.clusters import distance_clusters


@pytest.mark.parametrize(
    ("distances", "gap", "clusters"),
    [
        ([100, 1, 50, 4, 96, 8], 0.05, [2, 0, 1, 0, 2, 0]),
        ([100, 1, 50, 4, 96, 8], 0.45, [1, 0, 0, 0, 1, 0]),
        ([1, 2, 3, 5], 0.05, [0, 0, 0, 1]),
        ([7], 0.05, [0]),
        ([], 0.05, []),
    ],
)
def test_clusters_are_split_at_wide_gaps(distances, gap, clusters):
    assert distance_clusters(np.array(distances), gap).tolist() == clusters
