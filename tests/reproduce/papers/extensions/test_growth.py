import math

import numpy as np
import pandas as pd
import pytest

from lvstates.reproduce.papers.extensions.settings import matching_sigma
from lvstates.reproduce.papers.extensions.tables import derivative, log_counts, slopes


def counts_of(states_by_size, eta=0.0):
    return pd.DataFrame(
        {"eta": eta, "size": n, "sigma": matching_sigma(n, 2), "states": count, "marginal": 0}
        for n, states in states_by_size.items()
        for count in states
    )


def test_sigma_gives_the_variance_of_the_binomial_model():
    p = 1 - 3 / 30
    assert matching_sigma(30, 3) ** 2 == pytest.approx(p / (1 - p))  # Eq. 5


def test_a_matrix_with_no_state_counts_in_the_mean_but_not_in_the_mean_of_the_log():
    table = log_counts(counts_of({10: [0, 2, 8, 2]})).set_index("statistic")
    assert table.loc["log_of_mean", "mean"] == pytest.approx(math.log(3))
    assert table.loc["log_of_mean", "sem"] == pytest.approx(math.sqrt(3) / 3)
    assert table.loc["mean_of_log", "mean"] == pytest.approx(math.log(32) / 3)
    assert table["samples"].tolist() == [4, 3]
    assert table["without_state"].tolist() == [1, 1]


def test_a_point_with_no_state_at_all_has_no_logarithm():
    assert log_counts(counts_of({10: [0, 0]}))["mean"].isna().all()


def test_the_binomial_sum_beside_the_counts_is_at_the_same_alpha():
    # Four species with p = 1/2: Eq. 7 gives 1/2 + 27/16 + 7/16 + 1/64.
    table = log_counts(counts_of({4: [1, 2]}))
    assert np.exp(table["binomial"]).tolist() == pytest.approx([169 / 64] * 2)


def test_doubling_with_each_species_has_slope_ln_2_whatever_the_small_sizes_do():
    counts = counts_of({3: [99, 99]} | {n: [2**n, 3 * 2**n] for n in (4, 6, 9)})
    fits = slopes(log_counts(counts), alpha=2, fit_from=4)
    assert fits["slope"].tolist() == pytest.approx([math.log(2)] * 2)
    assert fits["intercept"].tolist() == pytest.approx([math.log(2), math.log(3) / 2])
    assert fits["curvature"].tolist() == pytest.approx([0, 0], abs=1e-12)


@pytest.mark.parametrize("order", [1, 2])
def test_the_error_of_a_fit_is_the_scatter_of_repeated_fits(order):
    x, errors = np.array([10.0, 20, 25, 50]), np.array([0.1, 0.4, 0.2, 0.3])
    samples = 0.01 * x**2 + errors * np.random.default_rng(1).standard_normal((20_000, 4))
    fits = math.factorial(order) * np.polyfit(x, samples.T, order)[0]
    assert derivative(order, x, samples[0], errors) == pytest.approx((fits[0], fits.std()), 0.02)
