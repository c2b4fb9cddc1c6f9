import math

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import lvstates as lv
from lvstates.theory.subgraphs import allowed_windows
from lvstates.theory.trees import all_trees, spider, tree_adjacency

# The smallest tree of degree 3 that regains feasibility.
REGAINING = (0, 1, 2, 3, 1, 5, 0, 7, 8, 8, 7, 0, 12)


def is_allowed(adjacency, alpha):
    matrix = np.eye(len(adjacency)) + alpha * adjacency
    stable = np.linalg.eigvalsh(matrix)[0] > 0
    return stable and np.linalg.solve(matrix, np.ones(len(matrix))).min() > 0


def assert_windows_agree_with_direct_solution(adjacency):
    windows = allowed_windows(adjacency)
    edges = np.ravel(windows)[1:]
    for alpha in [*np.linspace(0.0013, 1.5 * edges[-1], 40), *(edges - 1e-8), *(edges + 1e-8)]:
        if np.abs(edges - alpha).min() > 1e-9:
            assert is_allowed(adjacency, alpha) == any(low < alpha < high for low, high in windows)


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        (nx.star_graph(3), 1 / 3),
        (nx.star_graph(40), 1 / 40),
        (nx.cycle_graph(8), 1 / 2),
        (nx.cycle_graph(5), 0.5 / math.cos(math.pi / 5)),
        (nx.complete_graph(30), 1),
        (nx.petersen_graph(), 1 / 2),
        (nx.path_graph(301), 1 / 2),
        (nx.path_graph(300), 0.5 / math.cos(math.pi / 301)),
        (nx.disjoint_union(nx.path_graph(2), nx.star_graph(4)), 1 / 4),
        (nx.empty_graph(3), math.inf),
    ],
)
def test_critical_strength_of_graphs_solved_by_hand(graph, expected):
    assert lv.critical_alpha(nx.to_scipy_sparse_array(graph)) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("legs", "expected"),
    # With the centre at zero, its growth rate is a quadratic in alpha.
    [((1, 2, 2), math.sqrt(2) - 1), ((1, 3, 3), (math.sqrt(3) - 1) / 2), ((2, 2, 2), 1 / 2)],
)
def test_spider_is_lost_when_its_centre_stops_growing(legs, expected):
    assert lv.critical_alpha(tree_adjacency(spider(*legs))) == pytest.approx(expected, rel=1e-12)


def test_critical_strength_is_the_top_of_a_regained_window():
    adjacency = tree_adjacency(REGAINING)
    assert [is_allowed(adjacency, alpha) for alpha in (0.419, 0.4203, 0.425)] == [True, False, True]
    assert len(allowed_windows(adjacency)) == 2
    assert lv.critical_alpha(adjacency) > 0.425
    assert_windows_agree_with_direct_solution(adjacency)


def test_windows_of_every_small_tree_agree_with_direct_solution():
    for size in range(2, 10):
        for tree in all_trees(size, size):
            assert_windows_agree_with_direct_solution(tree_adjacency(tree))


@pytest.mark.parametrize("weighted", [False, True])
def test_windows_of_random_graphs_agree_with_direct_solution(weighted):
    rng = np.random.default_rng(1)
    for size in rng.integers(5, 25, 40):
        upper = np.triu(rng.random((size, size)) < rng.uniform(0.3, 0.9), 1)
        upper = upper * (rng.exponential(size=upper.shape) if weighted else 1.0)
        assert_windows_agree_with_direct_solution(upper + upper.T)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_scaling_the_links_scales_the_critical_strength(unit):
    assert lv.critical_alpha(unit * tree_adjacency(spider(1, 1, 1))) * unit == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    ("adjacency", "cause"),
    [
        ([[0, 1, 0]], "square"),
        ([], "square"),
        ([[0, 1], [0, 0]], "row 0, column 1.*symmetric"),
        ([[0, 1], [1, 1]], "row 1, column 1.*diagonal"),
        ([[0, -1], [-1, 0]], "negative"),
        ([[0, np.nan], [np.nan, 0]], "finite"),
        ("chain", "real numbers"),
        (sparse.csr_array((100_000, 100_000)), "limit is 5,000"),
    ],
)
def test_what_is_no_adjacency_matrix_is_refused(adjacency, cause):
    with pytest.raises(lv.InputError, match=cause):
        lv.critical_alpha(adjacency)
