"""The certificate against its definition, in floating point and in exact fractions."""

from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from lvstates import Community, InputError
from lvstates.equilibria import certificate
from lvstates.equilibria.certificate import Verdict, certify, definiteness, large_blocks
from tests.equilibria.random_communities import (
    GENERIC,
    all_supports,
    mirrored,
    on_graph,
    random_community,
    self_limited,
)

both_symmetries = pytest.mark.parametrize("symmetric", [True, False])


@pytest.fixture(params=["dense", "sparse", "large groups"])
def stored(request, monkeypatch):
    """Puts a community on one of the certificate's paths."""
    if request.param == "large groups":
        monkeypatch.setattr(certificate, "LARGEST_SPARSE_GROUP", 1)
    store = np.asarray if request.param == "dense" else sparse.csr_array
    return lambda community: Community.from_glv(store(community.interactions), community.growth)


def plain_certificate(community, support):
    interactions, growth = community.interactions, community.growth
    block = interactions[np.ix_(support, support)]
    point = np.zeros(len(growth))
    point[support] = np.linalg.solve(block, -growth[support])
    if (point[support] <= 0).any():
        return Verdict.INFEASIBLE, point
    if (np.linalg.eigvals(point[support, None] * block).real > 0).any():
        return Verdict.UNSTABLE, point
    invaded = ((growth + interactions @ point)[~support] > 0).any()
    return Verdict.INVADABLE if invaded else Verdict.STABLE, point


def exact_solution(block, right):
    """Gauss-Jordan elimination in fractions: the solution and the determinant, or None and 0."""
    table, determinant = np.column_stack([block, right]), Fraction(1)
    for k in range(len(block)):
        candidates = k + np.flatnonzero(table[k:, k])
        if len(candidates) == 0:
            return None, 0
        table[[k, candidates[0]]] = table[[candidates[0], k]]
        determinant *= table[k, k] if candidates[0] == k else -table[k, k]
        row = table[k] / table[k, k]
        table -= np.outer(table[:, k], row)
        table[k] = row
    return table[:, -1], determinant


def exact_verdict(alpha, support):
    """For a symmetric matrix of fractions, whose stability is Sylvester's criterion."""
    block, ones = alpha[np.ix_(support, support)], np.full(support.sum(), Fraction(1))
    point, _ = exact_solution(block, ones)
    if point is None:
        return Verdict.SINGULAR
    if (point <= 0).any():
        return Verdict.INFEASIBLE
    if any(exact_solution(block[:k, :k], ones[:k])[1] <= 0 for k in range(1, len(block) + 1)):
        return Verdict.UNSTABLE
    fastest = max((1 - alpha[:, support] @ point)[~support], default=-1)
    return {-1: Verdict.STABLE, 0: Verdict.MARGINAL, 1: Verdict.INVADABLE}[np.sign(fastest)]


def verdict_on_all(community):
    return certify(community, np.ones((1, len(community)), bool)).verdicts[0]


def assert_as_defined(community, variant, supports):
    verdicts, points = zip(*(plain_certificate(community, row) for row in supports), strict=True)
    found = certify(variant, supports)
    np.testing.assert_array_equal(found.verdicts, verdicts)
    np.testing.assert_allclose(found.abundances, points, rtol=1e-7)


@both_symmetries
@pytest.mark.parametrize("kind", GENERIC)
def test_verdicts_and_abundances_are_those_of_the_definition(kind, symmetric, stored):
    for seed in range(2):
        community = random_community(kind, seed, 6, symmetric=symmetric)
        assert_as_defined(community, stored(community), all_supports(6))


@both_symmetries
@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
def test_groups_of_150_species_are_judged_as_defined(symmetric, store):
    rng, seen = np.random.default_rng(0), set()
    for spread in [0.01, 0.035, 0.07, 0.12]:
        alpha = self_limited(rng.normal(0, spread, (150, 150)))
        alpha = mirrored(alpha) if symmetric else alpha
        growth = alpha @ rng.uniform(0.5, 2, 150)  # All species together are feasible.
        supports = rng.random((3, 150)) < [[1], [0.97], [0.5]]
        community = Community.from_glv(-alpha, growth)
        assert_as_defined(community, Community.from_glv(store(-alpha), growth), supports)
        seen.add(verdict_on_all(community))
    assert seen == {Verdict.STABLE, Verdict.UNSTABLE}


@pytest.mark.parametrize("denominator", [1, 2, 3])
def test_ties_are_those_of_exact_arithmetic_in_any_units(denominator, stored):
    rng, supports, seen = np.random.default_rng(denominator), all_supports(6), set()
    for _ in range(4):
        numerators = mirrored(rng.integers(0, denominator + 2, (6, 6)))
        np.fill_diagonal(numerators, denominator)
        alpha = numerators.astype(object) * Fraction(1, denominator)
        expected = [exact_verdict(alpha, support) for support in supports]
        seen.update(expected)
        for rates, units in [np.ones((2, 6)), 10 ** rng.uniform(-12, 12, (2, 6))]:
            community = Community(alpha.astype(float) * units, rates)
            np.testing.assert_array_equal(certify(stored(community), supports).verdicts, expected)
    assert seen >= {Verdict.MARGINAL, Verdict.SINGULAR}


@both_symmetries
@pytest.mark.parametrize("kind", GENERIC)
def test_units_of_species_and_of_time_change_no_verdict(kind, symmetric, stored):
    community = random_community(kind, 5, 6, symmetric=symmetric)
    expected = certify(community, all_supports(6))
    units = 10.0 ** np.array([-12, 12, 0, 7, -12, 12])
    for clock in [1e-12, 1e12]:
        rescaled = Community.from_glv(
            clock * community.interactions * units, clock * community.growth
        )
        found = certify(stored(rescaled), all_supports(6))
        np.testing.assert_array_equal(found.verdicts, expected.verdicts)
        np.testing.assert_allclose(found.abundances * units, expected.abundances, rtol=1e-7)


def test_fast_and_slow_species_together_obey_routh_and_hurwitz():
    rng, seen = np.random.default_rng(0), set()
    for _ in range(300):
        block = rng.normal(0.3, 1, (3, 3)) + np.eye(3)
        block *= 10 ** rng.uniform(-12, 12, (3, 1))
        exact = np.frompyfunc(Fraction, 1, 1)(block)
        trace, determinant = exact.trace(), exact_solution(exact, exact[0])[1]
        minors = (trace**2 - (exact @ exact).trace()) / 2
        stable = trace > 0 and 0 < determinant < trace * minors
        seen.add(stable)
        verdict = verdict_on_all(Community.from_glv(-block, block.sum(axis=1)))
        assert verdict == (Verdict.STABLE if stable else Verdict.UNSTABLE)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("excess", "verdict"),
    [(-1e-9, Verdict.STABLE), (0, Verdict.MARGINAL), (1e-9, Verdict.UNSTABLE)],
)
def test_may_and_leonard_cycle_is_marginal_where_the_two_strengths_sum_to_two(
    excess, verdict, stored
):
    row = [1, 0.8, 1.2 + excess]
    assert verdict_on_all(stored(Community([np.roll(row, k) for k in range(3)]))) == verdict


def test_all_ones_matrix_is_marginal_alone_and_singular_together(stored):
    supports = all_supports(4)
    by_richness = [Verdict.INVADABLE, Verdict.MARGINAL, *[Verdict.SINGULAR] * 3]
    found = certify(stored(Community(np.ones((4, 4)))), supports)
    np.testing.assert_array_equal(found.verdicts, np.take(by_richness, supports.sum(axis=1)))
    np.testing.assert_array_equal(
        np.isnan(found.abundances), supports & (supports.sum(axis=1) > 1)[:, None]
    )


def test_a_species_of_all_zeros_is_a_tie(stored):
    community = stored(Community.from_glv([[-1, 0], [0, 0]], [1, 0]))
    verdicts = certify(community, [[True, False], [True, True]]).verdicts
    assert list(verdicts) == [Verdict.MARGINAL, Verdict.SINGULAR]


def test_no_strength_falls_between_coexistence_and_a_tie():
    for harm, steps in product([0.1, 0.7], range(3400, 3800)):
        community = Community([[1, harm], [1 - steps * 2.0**-53, 1]])
        assert certify(community, [[True, True], [True, False]]).verdicts.min() <= Verdict.MARGINAL


@pytest.mark.parametrize(("harm", "verdict"), [(2, Verdict.STABLE), (0, Verdict.INVADABLE)])
def test_species_that_differ_in_the_eighth_digit_are_not_tied(harm, verdict, stored):
    # The pair holds the third species' growth rate at (1 - 2 harm) / 2 times 1e-8.
    alpha = 1 + 1e-8 * np.array([[1, 0, harm], [0, 1, harm], [harm, harm, 1]])
    assert certify(stored(Community(alpha)), [[True, True, False]]).verdicts[0] == verdict


def test_a_nearly_singular_pair_coexists_in_any_units(stored):
    alpha = 1 - np.array([[0, 2e-12], [1e-11, 0]])
    for rates, units in 10 ** np.random.default_rng(0).uniform(-12, 12, (50, 2, 2)):
        found = certify(stored(Community(alpha * units, rates)), [[True, True]])
        assert found.verdicts[0] == Verdict.STABLE
        np.testing.assert_allclose(found.abundances[0] * units, [1 / 6, 5 / 6], rtol=1e-2)


def test_two_specialists_on_one_prey_are_singular_whatever_the_rounding(stored):
    rng, pattern = np.random.default_rng(0), np.array([[-1, -1, -1], [1, 0, 0], [1, 0, 0]])
    for _ in range(100):
        community = Community.from_glv(pattern * rng.lognormal(0, 1, (3, 3)), [1, -0.1, -0.2])
        assert verdict_on_all(stored(community)) == Verdict.SINGULAR


def test_no_supports_give_no_verdicts_and_a_wrong_shape_is_refused():
    assert certify(Community(np.eye(3)), np.empty((0, 3), bool)).abundances.shape == (0, 3)
    with pytest.raises(ValueError, match="3 species"):
        certify(Community(np.eye(3)), np.ones((1, 4), bool))


def ring_with_chords(size, strength, *, jitter=0.0):
    """A sparse community in which nearly every species has three competitors."""
    rng = np.random.default_rng(0)
    ring, (left, right) = np.arange(size), rng.permutation(size).reshape(2, -1)
    links = sparse.coo_array(
        (np.ones(size * 3 // 2), (np.r_[ring, left], np.r_[np.roll(ring, 1), right])), (size, size)
    )
    links = sparse.csr_array((links + links.T) > 0).astype(float)
    links.data *= strength * rng.uniform(1 - jitter, 1 + jitter, links.nnz)
    return sparse.eye_array(size, format="csr") + links


def test_100_000_species_in_small_groups_are_certified():
    alpha = ring_with_chords(100_000, 1.1)
    present, blocked = np.zeros((2, 100_000), bool)
    for species in range(100_000):  # A maximal independent set.
        if not blocked[species]:
            present[species] = True
            blocked[alpha.indices[alpha.indptr[species] : alpha.indptr[species + 1]]] = True
    found = certify(Community(alpha), [present, present & (np.arange(100_000) > 0)])
    assert list(found.verdicts) == [Verdict.STABLE, Verdict.INVADABLE]
    np.testing.assert_array_equal(found.abundances[0], present)


@pytest.mark.parametrize("jitter", [0, 0.1])
def test_100_000_species_in_one_web_are_certified(jitter):
    alpha = ring_with_chords(100_000, 0.2, jitter=jitter)
    found = certify(Community(alpha), np.ones((1, 100_000), bool))
    assert found.verdicts[0] == Verdict.STABLE
    np.testing.assert_allclose(alpha @ found.abundances[0], 1, rtol=1e-12)


@pytest.mark.parametrize("largest_core", [10, 10_000])
@pytest.mark.parametrize(
    ("factor", "verdict"), [(0.999, Verdict.STABLE), (1.001, Verdict.UNSTABLE)]
)
def test_a_regular_web_loses_stability_at_its_lowest_eigenvalue(
    monkeypatch, largest_core, factor, verdict
):
    monkeypatch.setattr(definiteness, "LARGEST_CORE", largest_core)
    graph = nx.random_regular_graph(3, 500, seed=1)
    alpha = on_graph(graph, -factor / np.linalg.eigvalsh(nx.to_numpy_array(graph))[0]).matrix
    rates, units = 10 ** np.random.default_rng(0).uniform(-12, 12, (2, 500))
    assert verdict_on_all(Community(sparse.csr_array(alpha * units), rates)) == verdict


def test_a_web_too_large_for_eigenvalues_is_refused(monkeypatch):
    monkeypatch.setattr(large_blocks, "LARGEST_SPECTRUM", 100)
    alpha = ring_with_chords(200, 0.6, jitter=0.5)
    with pytest.raises(InputError, match=r"200 coexisting species.*at most 100"):
        verdict_on_all(Community.from_glv(-alpha, alpha.sum(axis=1)))
