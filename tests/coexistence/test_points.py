"""Every fixed point, and the invasion graph on them."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy import sparse

import lvstates as lv
from tests.cli.commands import published
from tests.coexistence.twins import exact_graph, exact_points, may_leonard, rescaled, vano
from tests.equilibria.random_communities import GENERIC, TIED, random_community

EXACTLY_TIED = ["zero or one", "zero or a half", "small integers", "food web", "zero rows"]


def supports(abundances):
    return [frozenset(np.flatnonzero(row).tolist()) for row in abundances]


@pytest.mark.parametrize("kind", [*GENERIC, *EXACTLY_TIED])
def test_points_and_rates_are_those_of_exact_arithmetic(kind):
    for seed in range(6):
        community = random_community(kind, seed, 5, symmetric=False, decades=8 * (kind in GENERIC))
        points, exact = lv.fixed_points(community), exact_points(community)
        isolated = np.flatnonzero(points.kinds != "continuum")
        assert supports(points.abundances[isolated]) == list(exact)
        for row, (abundances, rates) in zip(isolated, exact.values(), strict=True):
            assert points.abundances[row] == approx(abundances, rel=1e-9, abs=0)
            expected = np.where(abundances > 0, np.nan, rates)
            assert points.invasion_rates[row] == approx(expected, rel=1e-8, abs=0, nan_ok=True)


@pytest.mark.parametrize("kind", GENERIC)
def test_kinds_follow_from_eigenvalues_and_the_graph_from_its_definition(kind):
    for seed in range(4):
        community = random_community(kind, seed, 5, symmetric=False)
        expected = []
        for members, (x, rates) in exact_points(community).items():
            jacobian = (x[:, None] * community.interactions)[np.ix_(x > 0, x > 0)]
            wobbles = members and np.linalg.eigvals(jacobian).real.max() > 0
            expected.append("unstable" if wobbles else "invadable" if rates.max() > 0 else "stable")
        assert lv.fixed_points(community).kinds.tolist() == expected
        graph, exact = lv.invasion_graph(rescaled(community, seed)), exact_graph(community)
        assert (set(graph), set(graph.edges)) == (set(exact), set(exact.edges))
        assert graph.graph == {"degenerate": False}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", TIED)
def test_every_listed_point_of_a_degenerate_community_is_at_rest(kind):
    for seed in range(6):
        community = random_community(kind, seed, 5, symmetric=seed % 2, decades=seed)
        points, matrix = lv.fixed_points(community), community.interactions
        rates = community.growth + points.abundances @ matrix.T
        terms = np.abs(community.growth) + points.abundances @ np.abs(matrix).T
        assert (np.abs(rates) <= 1e-7 * terms)[points.abundances > 0].all()
        assert not (points.invasion_rates[points.kinds == "stable"] >= 0).any()


def test_a_continuum_is_listed_once_and_an_empty_singular_block_never():
    # Two consumers that need the same density of their prey can share it in any ratio.
    matrix = [[-1, -1, -20], [1, 0, 0], [2, 0, 0]]
    points = lv.fixed_points(lv.Community.from_glv(matrix, [1, -0.5, -1]))
    assert points.kinds.tolist() == ["invadable", "invadable", "marginal", "marginal", "continuum"]
    prey, first, second = points.abundances[-1]
    assert (prey, first + 20 * second) == approx((0.5, 0.5))
    assert len(lv.fixed_points(lv.Community.from_glv(matrix, [1, -0.5, -0.9]))) == 4
    assert len(lv.fixed_points(lv.Community.from_glv(matrix, [1, -2, -4]))) == 2


def test_a_rate_that_is_zero_but_for_rounding_is_a_tie_and_gives_no_edge():
    # In floats, 0.3 - 0.1 * 3 is not zero.
    community = lv.Community.from_glv([[-1, -5], [-0.1, -1]], [3, 0.3], names="ab")
    graph = lv.invasion_graph(community)
    assert graph.nodes[frozenset("a")] == {
        "kind": "marginal",
        "abundances": {"a": 3},
        "invasion_rates": {"b": 0},
    }
    assert graph.graph["degenerate"]
    assert not graph.has_edge(frozenset("b"), frozenset("a"))


@pytest.mark.parametrize("weak", [0.5, 0.8])
def test_may_and_leonards_species_replace_one_another_in_a_cycle(weak):
    (cycle,) = nx.simple_cycles(lv.invasion_graph(may_leonard(weak, 1.3)))
    assert set(cycle) == set(map(frozenset, "012"))


def test_vanos_interior_point_is_unstable():
    frame = lv.fixed_points(vano()).to_frame()
    assert frame.index[-1][1] == "unstable"
    assert frame.iloc[-1].tolist() == approx([0.3013, 0.4587, 0.1308, 0.3557], abs=1e-4)


def test_species_that_do_not_interact_lead_from_each_subset_to_every_larger_one():
    graph = lv.invasion_graph(lv.Community(sparse.eye_array(7)))
    assert (len(graph), graph.number_of_edges()) == (2**7 - 1, 3**7 - 2 * 2**7 + 1)


def test_published_counts():
    stein = lv.fixed_points(lv.read_community(published("stein2013/stein_parameters.csv")))
    assert Counter(stein.kinds.tolist()) == {"stable": 2, "invadable": 484, "unstable": 553 - 486}
    folder = published("venturelli2018")
    gut = lv.read_community(folder / "a_matrix.csv", growth=folder / "r_vector.csv")
    assert np.isin(lv.fixed_points(gut).kinds, ["stable", "invadable"]).sum() == 202


@pytest.mark.parametrize("function", [lv.fixed_points, lv.invasion_graph])
def test_a_size_out_of_reach_is_refused(function):
    with pytest.raises(lv.InputError, match=r"has 21 species.*at most 20"):
        function(lv.Community(np.eye(21)))
    with pytest.raises(lv.InputError, match="needs a Community"):
        function(np.eye(2))


@pytest.mark.parametrize("size", [14, 20])
def test_a_graph_too_large_to_hold_is_refused(size):
    with pytest.raises(lv.InputError, match="nodes or 2,000,000 edges"):
        lv.invasion_graph(lv.Community(np.eye(size)))
