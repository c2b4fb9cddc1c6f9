import numpy as np
import pytest

from lvstates.reproduce.papers.marcus2022.lemmas import (
    break_nearly_equal_trees,
    count_joints,
    solve_small_graphs,
)
from lvstates.reproduce.papers.marcus2022.motifs import THREE_PAIRS
from lvstates.theory.trees import chain, spider, tree_adjacency


def test_every_connected_graph_is_solved_once():
    # OEIS A001349.
    assert solve_small_graphs(5, [0.37]).groupby("size").size().tolist() == [1, 2, 6, 21]


@pytest.mark.parametrize(
    ("alpha", "path", "triangle"),
    [
        (0.4, [True, True, False, 0], [True, True, False, 0]),
        # The middle of the path is excluded above 1/2, and the path is unstable above 1/√2.
        (0.6, [True, False, False, 1], [True, True, False, 0]),
        (1.3, [False, True, True, 2], [False, True, True, 3]),
    ],
)
def test_the_two_graphs_of_three_species(alpha, path, triangle):
    graphs = solve_small_graphs(3, [alpha]).query("size == 3")
    found = graphs[["stable", "feasible", "unstable_part", "partial_states"]]
    assert found.to_numpy().tolist() == [path, triangle]
    assert graphs["critical_alpha"].tolist() == pytest.approx([0.5, 1])


@pytest.mark.parametrize(
    ("tree", "alpha", "joints"),
    [(chain(5), 0.3, 0), (spider(1, 1, 3), 0.45, 1), (spider(1, 1, 3), 0.55, 0)],
)
def test_a_joint_is_a_junction_whose_branches_are_allowed(tree, alpha, joints):
    assert count_joints(tree_adjacency(tree, alpha)) == joints


def test_only_the_tree_that_lasts_until_one_half_loses_another_species_than_its_junction():
    trees = break_nearly_equal_trees(7, sigma=0.001, draws=20, seed=3)
    elsewhere = trees[trees["neighbours"] < 3]
    assert set(elsewhere["tree"]) == {THREE_PAIRS}
    # Appendix E: such a species has a link of at least 1/2.
    assert np.all(elsewhere["strongest_link"] >= 0.5)
    stars = trees[trees["tree"].isin([spider(1, 1, 1)])]
    assert stars["strongest_link"].tolist() == pytest.approx([1 / 3] * 20, abs=0.005)
