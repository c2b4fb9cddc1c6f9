"""The pruned searches against searches over all subsets."""

import numpy as np
import pytest

from benchmarks.networks import food_web
from lvstates import Community, stable_states
from lvstates.equilibria import states
from lvstates.equilibria.certificate import Verdict, certify
from lvstates.equilibria.results import joined
from lvstates.equilibria.search import cliques, components, general, monotone, strategy, symmetric
from lvstates.equilibria.search.lcp import build_lcp
from lvstates.equilibria.search.leaves import examine
from tests.equilibria.random_communities import (
    GENERIC,
    KINDS,
    all_supports,
    gamma,
    mirrored,
    random_community,
    self_limited,
)

both_symmetries = pytest.mark.parametrize("symmetric", [True, False])


def plain_search(community):
    """The stable states and the invadable ones, straight from their definitions."""
    interactions, growth = community.interactions, community.growth
    stable, invadable = [], []
    for support in all_supports(len(growth)):
        block = interactions[np.ix_(support, support)]
        point = np.zeros(len(growth))
        point[support] = np.linalg.solve(block, -growth[support])
        if (point[support] <= 0).any():
            continue
        if (np.linalg.eigvals(point[support, None] * block).real < 0).all():
            resists = ((growth + interactions @ point)[~support] < 0).all()
            (stable if resists else invadable).append(point)
    return np.reshape(stable, (-1, len(growth))), np.reshape(invadable, (-1, len(growth)))


def assert_is_on_a_continuum(community, point):
    assert certify(community, [point > 0]).verdicts[0] == Verdict.SINGULAR
    rates = community.growth + community.interactions @ point
    terms = np.abs(community.growth) + np.abs(community.interactions) @ point
    assert (np.where(point > 0, np.abs(rates), rates) <= 1e-8 * terms).all()


def assert_nothing_is_missed(community, *, invadable=False):
    everything = certify(community, all_supports(len(community)))
    found = joined(list(states.search_in_slices(community, invadable=invadable)))
    lists = {Verdict.STABLE: found.abundances, Verdict.MARGINAL: found.marginal}
    if len(found.marginal) and Verdict.MARGINAL not in everything.verdicts:
        assert_is_on_a_continuum(community, *lists.pop(Verdict.MARGINAL))
    if invadable:
        lists[Verdict.INVADABLE] = found.invadable
    for verdict, rows in lists.items():
        np.testing.assert_allclose(rows, everything.abundances[everything.verdicts == verdict])
    assert found.complete


@both_symmetries
@pytest.mark.parametrize("kind", GENERIC)
def test_states_are_those_of_a_plain_search(kind, symmetric):
    for seed in range(8):
        community = random_community(kind, seed, 8, symmetric=symmetric)
        stable, invadable = plain_search(community)
        np.testing.assert_allclose(stable_states(community).abundances, stable)
        with_invadable = stable_states(community, invadable=True)
        np.testing.assert_allclose(with_invadable.abundances, stable)
        np.testing.assert_allclose(with_invadable.invadable, invadable)


@both_symmetries
@pytest.mark.parametrize("kind", KINDS)
def test_no_certified_support_is_pruned(kind, symmetric):
    for seed in range(24):
        size, decades = 1 + seed % 12, 12 * (seed // 12)
        community = random_community(kind, seed, size, symmetric=symmetric, decades=decades)
        assert_nothing_is_missed(community)
        assert_nothing_is_missed(community, invadable=True)


@pytest.mark.parametrize("kind", ["wide gamma", "zero or a half", "near ties", "nearly identical"])
def test_symmetric_competitors_always_have_a_stable_or_marginal_state(kind):
    # Their Lyapunov function has a minimum.
    for seed in range(200):
        found = stable_states(random_community(kind, seed, 1 + seed % 14, symmetric=True))
        assert len(found) + len(found.marginal) > 0


@both_symmetries
@pytest.mark.parametrize("kind", GENERIC)
def test_units_change_only_the_scale_of_abundances(kind, symmetric):
    community = random_community(kind, 0, 14, symmetric=symmetric)
    units = 10.0 ** np.resize([-12, 12, 0], 14)
    rescaled = Community.from_glv(community.interactions * units, community.growth)
    np.testing.assert_allclose(
        stable_states(rescaled).abundances * units, stable_states(community).abundances
    )


@both_symmetries
def test_slices_of_one_step_find_the_same_states(monkeypatch, symmetric):
    monkeypatch.setattr(strategy, "SLICE_WORK", 250)
    assert_nothing_is_missed(random_community("gamma", 3, 11, symmetric=symmetric))


@pytest.mark.parametrize("kind", ["gamma", "mixed signs"])
def test_overwritten_tableaux_lose_no_state(monkeypatch, kind):
    monkeypatch.setattr(general, "TABLEAU_MEMORY", 0)
    for seed in range(5):
        assert_nothing_is_missed(random_community(kind, seed, 10, symmetric=False))


def test_a_corrupted_tableau_loses_no_state():
    rng = np.random.default_rng(0)
    community = Community(gamma(rng, 11, 0.5))
    search = general.GeneralSearch(build_lcp(community), np.zeros(11, bool), invadable=False)
    room, proposed = np.empty((8, 11), bool), set()
    while search.depth >= 0:
        proposed.update(map(tuple, room[: search.advance(room, 8)]))
        with np.errstate(all="ignore"):
            search._stack.slopes[:] *= rng.lognormal(0, 0.3, search._stack.slopes.shape)
    stable, _ = plain_search(community)
    assert len(stable) > 1
    assert proposed >= set(map(tuple, stable > 0))


@pytest.mark.parametrize("sigma", [0.25, 1, 20])
def test_symmetry_is_recognised_under_any_growth_rates_and_units(sigma):
    rng = np.random.default_rng(1)
    for _ in range(20):
        growth, capacity, units = 10 ** rng.uniform(-12, 12, (3, 30))
        alpha = mirrored(gamma(rng, 30, sigma))
        assert symmetric.suits(build_lcp(Community(alpha, growth, capacity)))
        assert symmetric.suits(build_lcp(Community(alpha * units, growth)))


def test_slight_asymmetry_is_not_taken_for_symmetry():
    alpha = mirrored(gamma(np.random.default_rng(2), 6, 1))
    alpha[0, 1] *= 1 + 1e-9
    assert not build_lcp(Community(alpha)).symmetric


@pytest.mark.parametrize("gain", [0.3, 0.8, 1.0, 1.2])
def test_mutualists_are_bounded_if_help_dies_away_around_their_cycles(gain):
    rng = np.random.default_rng(4)
    benefit = rng.random((8, 8)) * (1 - np.eye(8))
    benefit *= gain / np.abs(np.linalg.eigvals(benefit)).max()
    upper = build_lcp(Community(np.eye(8) - benefit)).upper
    if gain < 1:
        together = np.linalg.solve(np.eye(8) - benefit, np.ones(8))
        assert (together <= upper).all()
        assert (upper < 1.5 * together).all()
    else:
        assert np.isinf(upper).all()


def test_obligate_mutualists_are_not_bounded_below_their_fixed_point():
    # Neither can live alone, and together they rest at an abundance of one.
    obligate = Community.from_glv([[-1, 2], [2, -1]], [-1, -1])
    assert (build_lcp(obligate).upper >= 1).all()


@both_symmetries
def test_weak_interactions_decide_every_species_at_once(symmetric):
    alpha = np.eye(8) + np.random.default_rng(3).normal(0.1, 0.12, (8, 8))
    community = Community(mirrored(alpha) if symmetric else alpha, capacity=np.arange(1, 9) ** 2)
    present, absent = monotone.decide_species(build_lcp(community))
    (state,), _ = plain_search(community)
    assert absent.any()
    np.testing.assert_array_equal([present, absent], [state > 0, state == 0])


@pytest.mark.parametrize("kind", KINDS)
def test_a_search_in_parts_misses_nothing(monkeypatch, kind):
    monkeypatch.setattr(states, "LARGEST_UNSPLIT", 0)
    monkeypatch.setattr(strategy, "propose_at_once", lambda _: None)
    monkeypatch.setattr(components, "SLICE_MOVES", 40)
    monkeypatch.setattr(components, "LONGEST_CHAIN", 3)
    for seed in range(6):
        whole = random_community(kind, seed, 9, symmetric=seed == 0, decades=12 * (seed % 2))
        group = np.random.default_rng(seed).integers(0, 4, 9)
        community = Community.from_glv(whole.interactions * (group[:, None] >= group), whole.growth)
        assert len(components.split(community.interactions)) > 1
        assert_nothing_is_missed(community, invadable=seed > 3)


@pytest.mark.parametrize("kind", KINDS)
def test_only_infeasible_or_unstable_supports_are_dropped_before_the_certificate(kind):
    for seed in range(4):
        community = random_community(kind, seed, 7, symmetric=False, decades=6 * (seed % 2))
        rates = 10 ** np.random.default_rng(seed).uniform(-seed, seed, 7)
        community = Community.from_glv(
            rates[:, None] * community.interactions, rates * community.growth
        )
        dropped = examine(build_lcp(community), all_supports(7)).is_dropped
        verdicts = certify(community, all_supports(7)).verdicts
        assert set(verdicts[dropped]) <= {Verdict.UNSTABLE, Verdict.INFEASIBLE}


def test_nearly_all_unstable_supports_are_dropped_before_the_certificate():
    community = Community(gamma(np.random.default_rng(0), 12, 1))
    dropped = examine(build_lcp(community), all_supports(12)).is_dropped
    is_unstable = certify(community, all_supports(12)).verdicts == Verdict.UNSTABLE
    assert dropped[is_unstable].mean() > 0.95


@pytest.mark.parametrize("size", [1, 9, 64, 70])
def test_cliques_are_the_states_that_the_certificate_passes(size):
    rng = np.random.default_rng(size)
    strengths = rng.uniform(1.001, 5, (size, size)) * (rng.random((size, size)) < 0.7)
    growth, units = 10 ** rng.uniform(-9, 9, (2, size))
    community = Community(self_limited(mirrored(strengths)) * units, growth)
    assert cliques.suits(build_lcp(community))
    certified = states.search_states(community)
    np.testing.assert_array_equal(stable_states(community).abundances, certified.abundances)


@pytest.mark.parametrize(
    ("alpha", "capacity"),
    [
        ([[1, 1], [1, 1]], 1),
        ([[1, 2], [2, 1]], [1, 3]),
        ([[1, 2], [0, 1]], 1),
        ([[1, -2], [-2, 1]], 1),
    ],
)
def test_cliques_are_not_used_unless_every_linked_pair_is_bistable(alpha, capacity):
    assert not cliques.suits(build_lcp(Community(alpha, capacity=capacity)))


@pytest.mark.parametrize("seed", range(4))
def test_a_web_has_the_same_states_with_a_second_try_at_diagonal_stability(monkeypatch, seed):
    # A predator that gains exactly what its prey loses makes the web diagonally stable.
    web = food_web(11, np.random.default_rng(seed))
    losses = np.triu(web.interactions, 1)
    conservative = np.diag(web.interactions.diagonal()) + losses - losses.T
    monkeypatch.setattr(strategy, "SLICE_WORK", 500)
    for interactions in (web.interactions, conservative):
        assert_nothing_is_missed(Community.from_glv(interactions, web.growth))
