"""How much does saturation depend on the values that Shtilerman et al. do not state?"""

import pandas as pd

from lvstates.reproduce.monte_carlo.curves import summarise
from lvstates.reproduce.monte_carlo.histories import (
    PARAMETERS,
    each_history,
    saturated_states,
    saturation_curves,
    stretch_means,
)

DRIFTS = {f"{name}_drift": name for name in ("richness", "mean_competition", "competition_spread")}


def saturation_with_drift(histories: pd.DataFrame) -> pd.DataFrame:
    """`saturated_states`, and `DRIFTS`: relative changes from the third quarter to the last."""
    drifts = []
    for run, rows in each_history(histories):
        end = run["speciations"]
        third = pd.Series(stretch_means(rows, end / 2, 3 * end / 4))
        change = pd.Series(stretch_means(rows, 3 * end / 4, end)) / third - 1
        drifts.append({drift: change[name] for drift, name in DRIFTS.items()})
    return saturated_states(histories).join(pd.DataFrame(drifts))


def sensitivity_curves(
    saturated: pd.DataFrame, base_threshold: float, base_interval: float
) -> pd.DataFrame:
    """The curves of each quantity. `varied` is the parameter that leaves its base value."""
    long = saturated.melt(PARAMETERS, list(DRIFTS), var_name="quantity")
    drift = summarise(long, [*PARAMETERS, "quantity"], "value")
    curves = pd.concat([saturation_curves(saturated), drift])
    curves.insert(0, "growth_interval", curves["growth"] * curves["interval"])
    arms = {
        "threshold": curves[curves["interval"] == base_interval],
        "growth_interval": curves[curves["threshold"] == base_threshold],
    }
    return pd.concat(arms, names=["varied"]).reset_index("varied")
