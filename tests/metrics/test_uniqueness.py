import math

import networkx as nx
import numpy as np
import pytest

from lvstates.ensembles.sparse import regular_graph
from lvstates.metrics.uniqueness import definiteness_limit, state_numbers, uniqueness_threshold


@pytest.mark.parametrize("size", [20, 400])
def test_matrix_is_definite_just_below_the_limit_and_not_above(size):
    graph = regular_graph(size, 3, np.random.default_rng(1))
    limit = definiteness_limit(graph)
    below, above = (np.eye(size) + (limit + step) * graph.toarray() for step in (-1e-8, 1e-8))
    assert np.linalg.eigvalsh(below)[0] > 0 > np.linalg.eigvalsh(above)[0]


def test_species_without_links_are_always_definite():
    assert definiteness_limit(nx.to_scipy_sparse_array(nx.empty_graph(3))) == math.inf


@pytest.mark.parametrize("degree", [3, 4])
def test_large_regular_graph_is_near_the_infinite_threshold(degree):
    graph = regular_graph(4000, degree, np.random.default_rng(2))
    assert definiteness_limit(graph) == pytest.approx(uniqueness_threshold(degree), abs=0.002)


def test_equal_supports_share_a_number():
    supports = np.array([[1, 0], [0, 1], [1, 0], [1, 1]], dtype=bool)
    assert state_numbers(supports) == [0, 1, 0, 2]
