import math

import pytest

from lvstates import log_expected_states
from lvstates.theory import clique_limits as limits
from lvstates.theory.cliques import commonest_size


def test_symmetric_exponent_peaks_at_its_closed_form():
    alpha = 5 * math.log(2)
    assert limits.commonest_fraction(alpha) == pytest.approx(2 / 5, abs=1e-13)
    assert limits.peak_exponent(alpha) == pytest.approx(math.log(5 / 4), abs=1e-13)


@pytest.mark.parametrize("eta", [0, 0.5, 1])
@pytest.mark.parametrize("alpha", [0.01, 1, 30])
def test_limits_are_those_of_the_exact_sum(alpha, eta):
    n = 200_000
    p = 1 - alpha / n
    beta = limits.commonest_fraction(alpha, eta)
    assert commonest_size(n, p, eta) / n == pytest.approx(beta, abs=2e-5)
    exponent = limits.peak_exponent(alpha, eta)
    assert log_expected_states(n, p, eta) / n == pytest.approx(exponent, abs=2e-5)


def test_fraction_is_resolved_at_both_extremes():
    assert 1 - limits.commonest_fraction(1e-9) == pytest.approx(1e-9, rel=1e-5)
    assert limits.commonest_fraction(1e12, 1) == pytest.approx(limits.lambert_fraction(1e12, 1))


def test_curvature_is_the_second_difference():
    values = [limits.exponent(0.4 + step, 2.0, 0.3) for step in (-1e-4, 0, 1e-4)]
    expected = (values[0] - 2 * values[1] + values[2]) / 1e-8
    assert limits.curvature(0.4, 2.0, 0.3) == pytest.approx(expected, rel=1e-6)


def test_asymmetric_count_is_the_limit_of_the_sum():
    exact = math.exp(log_expected_states(10**5, 1 - 1e-5, 1))
    assert limits.asymmetric_count(1) == pytest.approx(exact, rel=1e-5)


def test_eq40_is_the_slope_of_the_exponent_at_full_asymmetry():
    slope = limits.peak_exponent(2.0, 1 - 1e-6) / 1e-6
    assert limits.slope_in_symmetry(2.0) == pytest.approx(slope, rel=1e-5)


@pytest.mark.parametrize("size", [2, 3, 4, 5, 6])
def test_marked_p_has_that_commonest_size(size):
    p = limits.p_of_commonest_size(1000, size)
    assert commonest_size(1000, p, 1) == size
    assert limits.lambert_size(1000, p, 1) == pytest.approx(size)


@pytest.mark.parametrize("alpha", [0.1, 1, 10])
def test_laplaces_method_with_every_term_of_order_one_gives_the_count(alpha):
    n = 100_000
    exact = log_expected_states(n, 1 - alpha / n)
    assert limits.log_laplace_count(n, alpha) == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize("r", [2, 5, 40])
def test_the_implicit_form_inverts_its_definition(r):
    alpha = r**r * math.log(r)
    assert limits.implicit_fraction(alpha) == pytest.approx(r ** (1 - r), rel=1e-12, abs=0)


def test_the_asymmetric_identities_hold_at_the_largest_alpha():
    alpha = 1e150
    beta = limits.commonest_fraction(alpha, 1)
    assert beta == pytest.approx(limits.lambert_fraction(alpha, 1), rel=1e-12, abs=0)
    # The terms of F that cancel here are each as large as beta, or larger.
    assert abs(limits.peak_exponent(alpha, 1)) < 1e-9 * beta
