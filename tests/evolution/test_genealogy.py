import networkx as nx
import numpy as np
import pytest

from lvstates import InputError
from lvstates.evolution.genealogy import Genealogy, leaf_order, newick, upgma

# Leaves 0 and 2 are sisters, 3 is their cousin and 1 is the outgroup.
DISTANCES = np.array([[0, 10, 2, 5], [10, 0, 12, 20], [2, 12, 0, 7], [5, 20, 7, 0]])


@pytest.mark.parametrize("seed", range(10))
def test_distances_are_shortest_paths_in_the_family_tree(seed):
    rng = np.random.default_rng(seed)
    mothers = np.array([-1, *(rng.integers(max(0, child - 9), child) for child in range(1, 120))])
    tree = nx.Graph(list(enumerate(mothers))[1:])
    species = rng.integers(120, size=15)
    expected = [[nx.shortest_path_length(tree, a, b) for b in species] for a in species]
    assert Genealogy(mothers, np.arange(120.0)).distances(species).tolist() == expected


@pytest.mark.parametrize("species", [[0, 2], [-1], [0.5], [[0]], ["0"]])
def test_unknown_species_are_refused(species):
    with pytest.raises(InputError, match="from 0 to 1"):
        Genealogy(np.array([-1, 0]), np.zeros(2)).distances(species)


def test_newick_has_the_branch_lengths_of_upgma_worked_by_hand():
    # Joins at 2, at (5 + 7) / 2 = 6 and at (10 + 12 + 20) / 3 = 14; heights are half of those.
    assert newick(upgma(DISTANCES), [40, 41, 42, 43]) == "(41:7,(43:3,(40:1,42:1):2):4);"


def test_leaf_order_keeps_clades_together():
    assert leaf_order(upgma(DISTANCES)).tolist() == [1, 3, 0, 2]


def test_lone_species_is_a_tree_of_one_leaf():
    tree = upgma(np.zeros((1, 1), dtype=int))
    assert (newick(tree, [7]), leaf_order(tree).tolist()) == ("7;", [0])
