import networkx as nx
import pytest

from lvstates.theory.trees import all_trees, chain, spider, tree_adjacency


def shape(graph):
    return min(nx.to_nested_tuple(graph, root, canonical_form=True) for root in nx.center(graph))


def shape_of(tree):
    return shape(nx.from_numpy_array(tree_adjacency(tree)))


@pytest.mark.parametrize("max_degree", [0, 1, 2, 3, 4, 9])
@pytest.mark.parametrize("size", [2, 3, 4, 7, 10])
def test_trees_are_those_that_networkx_lists_each_once(size, max_degree):
    graphs = nx.nonisomorphic_trees(size)
    expected = [shape(graph) for graph in graphs if max(dict(graph.degree).values()) <= max_degree]
    assert sorted(map(shape_of, all_trees(size, max_degree))) == sorted(expected)


@pytest.mark.parametrize(("carbons", "isomers"), [(1, 1), (10, 75), (15, 4347)])
def test_trees_of_degree_four_are_as_many_as_the_alkanes(carbons, isomers):
    assert sum(1 for _ in all_trees(carbons, 4)) == isomers


def test_named_trees_have_their_shapes():
    assert shape_of(chain(5)) == shape_of(spider(1, 3)) == shape(nx.path_graph(5))
    assert shape_of(spider(1, 1, 1, 1)) == shape(nx.star_graph(4))
