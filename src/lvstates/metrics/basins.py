"""The share of random starts that reaches each stable state."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lvstates.arrays import Floats

# The 97.5th percentile of the standard normal distribution.
Z_95 = 1.959963984540054


def wilson_interval(successes: ArrayLike, trials: int) -> tuple[Floats, Floats]:
    """Wilson's 95% interval for a share. Unlike the normal one, it is not empty at 0 and 1."""
    count = np.asarray(successes, dtype=float)
    centre = (count + Z_95**2 / 2) / (trials + Z_95**2)
    reach = Z_95 * np.sqrt(count * (trials - count) / trials + Z_95**2 / 4) / (trials + Z_95**2)
    return np.where(count == 0, 0.0, centre - reach), np.where(count == trials, 1.0, centre + reach)


def basin_shares(outcomes: pd.DataFrame, stable: int) -> pd.DataFrame:
    """A row for each of the states 1 to `stable`, then one for each way of not settling.

    `outcomes` has the `status` of each start, and its `state` if it settled.
    """
    states = np.arange(1, stable + 1)
    reached = outcomes["state"].value_counts().reindex(states, fill_value=0)
    unsettled = outcomes.loc[outcomes["state"].isna(), "status"].value_counts().sort_index()
    starts = np.array([*reached, *unsettled], dtype=np.int64)
    low, high = wilson_interval(starts, len(outcomes))
    return pd.DataFrame(
        {
            "status": ["settled"] * stable + list(unsettled.index),
            "state": pd.array([*states, *[None] * len(unsettled)], dtype="Int64"),
            "starts": starts,
            "share": starts / len(outcomes),
            "low": low,
            "high": high,
        }
    )
