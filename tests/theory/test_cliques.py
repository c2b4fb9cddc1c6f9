import itertools
import math
from decimal import Decimal, localcontext
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import lvstates as lv
from lvstates.ensembles.dense import are_cliques, binomial_matrix
from lvstates.theory.cliques import commonest_size, log_states_in_vast_pool


def eq33(n, p, eta, sizes=None):
    """The terms of the sum, in whatever exact kind of number p and eta are."""
    p00 = p - eta * p + eta * p * p
    return [
        math.comb(n, s) * p00 ** (s * (s - 1) // 2) * ((1 - p**s) ** (n - s) if s < n else 1)
        for s in sizes or range(1, n + 1)
    ]


@pytest.mark.parametrize("n", [1, 2, 7, 20])
@pytest.mark.parametrize("p", [0, 1e-30, 0.1, 0.5, 0.99, 1])
@pytest.mark.parametrize("eta", [0, 0.5, 1])
def test_sum_equals_the_sum_in_fractions(n, p, eta):
    exact = math.log(float(sum(eq33(n, Fraction(p), Fraction(eta)))))
    assert lv.log_expected_states(n, p, eta) == pytest.approx(exact, abs=1e-13)


@pytest.mark.parametrize("eta", [0, 0.5, 1])
@pytest.mark.parametrize("gap", [1e-12, 2e-11, 1e-15])
def test_sum_keeps_its_digits_for_a_million_species_that_hardly_compete(gap, eta):
    n, p = 10**6, 1 - gap
    with localcontext(prec=60):
        # The terms fall as (n^2 gap)^k / k!, where k species are absent.
        exact = sum(eq33(n, Decimal(p), Decimal(eta), range(n - 150, n + 1))).ln()
    assert lv.log_expected_states(n, p, eta) == pytest.approx(float(exact), abs=1e-12)


@pytest.mark.parametrize(("p", "size"), [(0.5, 5), (0.7, 8)])
def test_commonest_size_is_the_largest_term(p, size):
    terms = eq33(100, Fraction(p), Fraction(1, 2), range(1, 20))
    assert commonest_size(100, p, 0.5) == 1 + terms.index(max(terms)) == size


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ((0, 0.5), "n"),
        ((2.5, 0.5), "n"),
        ((10**9, 0.5), "n"),
        ((5, 1.1), "p"),
        ((5, "a"), "p"),
        ((5, math.nan), "p"),
        ((5, 0.5, -1), "eta"),
    ],
)
def test_impossible_values_are_refused_by_name(arguments, named):
    with pytest.raises(lv.InputError, match=f"^{named} is"):
        lv.log_expected_states(*arguments)


def supports(matrix):
    return lv.stable_states(lv.Community(matrix)).abundances > 0


@pytest.mark.parametrize("seed", range(20))
def test_states_of_a_strong_symmetric_matrix_are_its_maximal_cliques(seed):
    matrix = binomial_matrix(25, 0.3 + seed / 30, 0, np.random.default_rng(seed), strength=100)
    cliques = nx.find_cliques(nx.from_numpy_array(matrix == 0))
    assert sorted(np.flatnonzero(row).tolist() for row in supports(matrix)) == sorted(
        map(sorted, cliques)
    )


@pytest.mark.parametrize("eta", [0.5, 1])
def test_states_of_a_strong_asymmetric_matrix_are_its_cliques(eta):
    subsets = np.array(list(itertools.product([True, False], repeat=9)))
    for seed in range(50):
        matrix = binomial_matrix(9, 0.6, eta, np.random.default_rng(seed), strength=100)
        assert np.array_equal(supports(matrix), subsets[are_cliques(matrix, subsets)])


def test_mean_over_every_matrix_of_four_species_is_eq33():
    p, pairs = 0.6, np.triu_indices(4, 1)
    counts = {}
    for corners in itertools.product([(0, 0), (0, 1), (1, 0), (1, 1)], repeat=6):
        matrix = np.eye(4)
        matrix[pairs], matrix.T[pairs] = 100 * np.transpose(corners)
        counts[corners] = len(supports(matrix))
    for eta in (0, 0.5, 1):
        mixed = eta * p * (1 - p)
        chance = {(0, 0): p - mixed, (0, 1): mixed, (1, 0): mixed, (1, 1): 1 - p - mixed}
        mean = sum(n * math.prod(map(chance.get, corners)) for corners, n in counts.items())
        assert math.log(mean) == pytest.approx(lv.log_expected_states(4, p, eta), abs=1e-12)


@pytest.mark.parametrize("n", [1, 5, 1000, 100_000])
@pytest.mark.parametrize("p", [0.01, 0.5, 0.95])
@pytest.mark.parametrize("eta", [0, 0.5, 1])
def test_the_sum_for_vast_pools_leaves_out_no_term_that_matters(n, p, eta):
    whole = lv.log_expected_states(n, p, eta)
    assert log_states_in_vast_pool(n, p, eta) == pytest.approx(whole, rel=1e-12, abs=1e-12)


@pytest.mark.parametrize("eta", ["0", "0.5", "1"])
def test_the_sum_for_a_vast_pool_equals_the_sum_in_long_decimals(eta):
    with localcontext(prec=150, Emin=-(10**9)):
        terms = eq33(10**60, Decimal("0.25"), Decimal(eta), range(80, 160))
        exact = float(sum(terms).ln())
    assert log_states_in_vast_pool(1e60, 0.25, float(eta)) == pytest.approx(exact, rel=1e-12)
