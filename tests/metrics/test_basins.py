"""Shares of starts, and their intervals."""

import pandas as pd
import pytest
from scipy import stats

from lvstates.metrics.basins import basin_shares, wilson_interval


@pytest.mark.parametrize(("successes", "trials"), [(0, 1), (1, 1), (0, 200), (37, 200), (200, 200)])
def test_wilson_interval_is_scipys(successes, trials):
    expected = stats.binomtest(successes, trials).proportion_ci(method="wilson")
    assert wilson_interval(successes, trials) == pytest.approx(tuple(expected))


def test_unreached_states_and_unsettled_starts_both_have_rows():
    outcomes = pd.DataFrame(
        {"status": ["settled", "cycling", "settled", "settled"], "state": pd.array([3, None, 3, 1])}
    )
    shares = basin_shares(outcomes, stable=3)
    assert shares["status"].tolist() == ["settled"] * 3 + ["cycling"]
    assert shares["share"].tolist() == [0.25, 0, 0.5, 0.25]
