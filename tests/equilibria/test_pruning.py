"""Bounds on the work of the search, so that pruning which stops working fails a test."""

from itertools import islice
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import block_diag

from benchmarks.networks import food_web, mutualistic_network, sparse_fit
from lvstates import Community, read_community
from lvstates.ensembles.dense import binomial_matrix, gamma_matrix
from lvstates.equilibria.results import joined
from lvstates.equilibria.search import monotone
from lvstates.equilibria.search.general import GeneralSearch
from lvstates.equilibria.search.lcp import build_lcp
from lvstates.equilibria.states import search_in_slices
from tests.equilibria.random_communities import random_community, self_limited

ROCK_PAPER_SCISSORS = [[1, 2, 0.5], [0.5, 1, 2], [2, 0.5, 1]]


def of_kind(kind, size):
    return lambda rng: random_community(kind, rng.integers(99), size, symmetric=False, decades=12)


def binomial(p):
    return lambda rng: Community(binomial_matrix(24, p, 1.0, rng, strength=100))


def within_slices(community, count):
    found = joined(list(islice(search_in_slices(community, invadable=False), count)))
    assert found.complete
    return found


# Each bound is about twice what is visited in all by the searches of three communities.
BOUNDS = {
    "food web": (lambda rng: food_web(36, rng), 12_000),
    "mutualists": (lambda rng: mutualistic_network(32, rng), 15_000),
    "sparse fit": (lambda rng: sparse_fit(150, rng, links=2.5), 3_300),
    "badly scaled": (of_kind("badly scaled", 30), 55_000),
    "wide capacities": (of_kind("wide capacities", 30), 30),
    "gamma": (lambda rng: Community(gamma_matrix(24, 1, 1.0, rng)), 20_000),
    "dense binomial": (binomial(0.2), 40_000),
    "binomial": (binomial(0.5), 28_000),
    "sparse binomial": (binomial(0.8), 6_000),
}


@pytest.mark.parametrize("kind", BOUNDS)
def test_the_search_visits_few_nodes(kind):
    draw, allowed = BOUNDS[kind]
    for seed in range(3):
        community = draw(np.random.default_rng(seed))
        size = len(community)
        search = GeneralSearch(build_lcp(community), np.zeros(size, bool), invadable=False)
        room = np.empty((64, size), bool)
        while search.depth >= 0 and search.nodes <= allowed:
            search.advance(room, 1000)
        allowed -= search.nodes
        assert allowed >= 0


def test_a_food_web_of_forty_gives_its_one_state_at_once():
    path = Path(__file__).parent / "cases" / "web40.csv"
    web = read_community(path, form="glv", growth="growth")
    (state,) = within_slices(web, 4).abundances
    present = np.flatnonzero(state)
    assert present.tolist() == [*range(8), 12, 13, 19, 27, 33, 37, 39]
    jacobian = state[present, None] * web.interactions[np.ix_(present, present)]
    assert np.linalg.eigvals(jacobian).real.max() == pytest.approx(-0.0452, abs=5e-5)


@pytest.mark.parametrize("seed", range(6))
def test_a_fit_with_three_links_a_taxon_is_searched_in_one_slice(seed):
    fit = sparse_fit(150, np.random.default_rng(seed), links=3)
    states = within_slices(fit, 1).abundances
    rates = fit.growth + states @ fit.interactions.T
    assert len(states) == (seed != 3)  # In that fit, some mutualists grow without bound.
    np.testing.assert_allclose(np.minimum(states, -rates), 0, atol=1e-12)


def test_webs_that_feed_one_way_are_searched_one_by_one():
    webs = [food_web(25, np.random.default_rng(seed)) for seed in range(6)]
    interactions = block_diag(*(web.interactions for web in webs))
    for producer in range(25, 150, 25):
        interactions[producer, producer - 25] = -0.1
    growth = np.concatenate([web.growth for web in webs])
    states = within_slices(Community.from_glv(interactions, growth), 4).abundances
    assert len(states) > 0
    rates = growth + states @ interactions.T
    np.testing.assert_allclose(np.minimum(states, -rates), 0, atol=1e-12)


@pytest.mark.parametrize("place", [0, 20, 40])
def test_a_part_with_no_stable_state_ends_a_search_of_2_to_the_40_others(place):
    parts = [[[1, 2], [3, 1]]] * 40
    parts.insert(place, ROCK_PAPER_SCISSORS)
    assert len(within_slices(Community(block_diag(*parts)), 4)) == 0


def test_diagonal_stability_in_hidden_units_proves_that_the_state_is_unique():
    rng = np.random.default_rng(0)
    # The symmetric part is definite as drawn, but one-way competition misleads plain balancing.
    turns = np.triu(rng.normal(0, 0.3, (80, 80)), 1)
    alpha = self_limited(turns - turns.T + np.tril(np.full((80, 80), 1.9)))
    assert np.linalg.eigvalsh(alpha + alpha.T)[0] > 0
    community = Community(alpha * 10 ** rng.uniform(-9, 9, 80))
    assert monotone.decide_species(build_lcp(community)) is None
    assert len(within_slices(community, 9)) == 1
