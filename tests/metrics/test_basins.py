"""Shares of starts, and their intervals."""

import pandas as pd
import pytest

from lvstates.metrics.basins import basin_shares
from lvstates.metrics.intervals import binomial_interval


@pytest.mark.parametrize("trials", [1, 200])
def test_intervals_of_no_success_have_their_closed_forms(trials):
    z_squared = 1.959963984540054**2
    wilson, exact = z_squared / (trials + z_squared), 1 - 0.025 ** (1 / trials)
    assert binomial_interval(0, trials, "wilson") == pytest.approx((0, wilson))
    assert binomial_interval(0, trials, "exact") == pytest.approx((0, exact))


def test_unreached_states_and_unsettled_starts_both_have_rows():
    outcomes = pd.DataFrame(
        {"status": ["settled", "cycling", "settled", "settled"], "state": pd.array([3, None, 3, 1])}
    )
    shares = basin_shares(outcomes, stable=3)
    assert shares["status"].tolist() == ["settled"] * 3 + ["cycling"]
    assert shares["share"].tolist() == [0.25, 0, 0.5, 0.25]
