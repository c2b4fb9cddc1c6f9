"""From replicates to Monte Carlo curves."""

import pandas as pd


def summarise(replicates: pd.DataFrame, by: list[str], value: str) -> pd.DataFrame:
    """A row for each combination of `by`, with the `mean`, `sem` and `samples` of `value`.

    The rows of `replicates` must be independent: average over the starts on one graph first.
    """
    values = replicates.astype({value: float}).groupby(by)[value]
    return values.agg(mean="mean", sem="sem", samples="count").reset_index()
