import networkx as nx
import numpy as np

from lvstates.metrics.components import (
    ABSENT,
    component_census,
    component_labels,
    largest_component,
)


def test_components_are_those_of_networkx_in_every_state():
    graph = nx.gnm_random_graph(40, 55, seed=1)
    links = np.array(graph.edges)
    supports = np.random.default_rng(1).random((12, 40)) < np.linspace(0, 1, 12)[:, None]
    labels, census = component_labels(links, supports), component_census(links, supports)
    for state, support in enumerate(supports):
        expected = list(nx.connected_components(graph.subgraph(np.flatnonzero(support))))
        found = [np.flatnonzero(labels[state] == label) for label in set(labels[state]) - {ABSENT}]
        assert set(map(frozenset, found)) == set(map(frozenset, expected))
        sizes = sorted(map(len, expected))
        assert np.repeat(np.arange(41), census[state]).tolist() == sizes
        assert largest_component(census)[state] == max(sizes, default=0)


def test_without_links_every_present_species_is_alone():
    census = component_census(np.empty((0, 2), dtype=int), np.array([[True, False, True]]))
    assert census.tolist() == [[0, 2, 0, 0]]
