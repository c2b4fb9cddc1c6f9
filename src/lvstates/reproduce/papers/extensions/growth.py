"""Does the number of states grow exponentially with N in the Gamma model?"""

import math

import numpy as np
import pandas as pd

from lvstates.arrays import Floats
from lvstates.reproduce.monte_carlo.curves import summarise
from lvstates.theory.clique_limits import matching_p, peak_exponent
from lvstates.theory.cliques import log_expected_states

POINT = ["eta", "size", "sigma"]


def matching_sigma(size: int, alpha: float) -> float:
    """The sigma at which alpha = N / (1 + sigma^2), as in the Binomial model of equal variance."""
    return math.sqrt(size / alpha - 1)


def log_counts(counts: pd.DataFrame) -> pd.DataFrame:
    """The `statistic`s log_of_mean and mean_of_log of the number of states, at each point.

    A matrix with no stable state is a zero in the mean, and is left out of the mean of the log.
    """
    states = counts["states"]
    plain = summarise(counts, POINT, "states")
    positive = plain["mean"].where(plain["mean"] > 0)
    statistics = {
        "log_of_mean": plain.assign(mean=np.log(positive), sem=plain["sem"] / positive),
        "mean_of_log": summarise(counts.assign(log=np.log(states.where(states > 0))), POINT, "log"),
    }
    flagged = counts.assign(without_state=states == 0, with_marginal=counts["marginal"] > 0)
    beside = flagged.groupby(POINT)[["without_state", "with_marginal"]].sum()
    beside["binomial"] = [
        log_expected_states(size, matching_p(sigma), eta) for eta, size, sigma in beside.index
    ]
    table = pd.concat(statistics, names=["statistic"]).reset_index("statistic")
    return table.join(beside, on=POINT)


def slopes(curves: pd.DataFrame, alpha: float, fit_from: int) -> pd.DataFrame:
    """The line through each curve of `log_counts`, over the sizes from `fit_from` up.

    `curvature` is the second derivative of the best parabola, which is zero for exponential growth.
    `binomial_slope` is fitted over the same sizes, and `binomial_limit` is F(beta_0).
    """
    fits = []
    for (eta, statistic), rows in curves[curves["size"] >= fit_from].groupby(["eta", "statistic"]):
        sizes, means, errors, exact = rows[["size", "mean", "sem", "binomial"]].to_numpy(float).T
        slope, slope_error = derivative(1, sizes, means, errors)
        curvature, curvature_error = derivative(2, sizes, means, errors)
        fits.append(
            {
                "eta": eta,
                "statistic": statistic,
                "first_size": int(sizes.min()),
                "last_size": int(sizes.max()),
                "intercept": means.mean() - slope * sizes.mean(),
                "slope": slope,
                "slope_error": slope_error,
                "curvature": curvature,
                "curvature_error": curvature_error,
                "binomial_slope": derivative(1, sizes, exact, 0 * exact)[0],
                "binomial_limit": peak_exponent(alpha, eta),
            }
        )
    return pd.DataFrame(fits)


def derivative(order: int, x: Floats, y: Floats, errors: Floats) -> tuple[float, float]:
    """The highest derivative of the least-squares polynomial of `order`, and its standard error.

    The points weigh equally. Weights from their own errors would favour the samples that missed
    the rare matrices with very many states, whose means are too low.
    """
    if len(x) <= order:
        return math.nan, math.nan
    weights = math.factorial(order) * np.linalg.pinv(np.vander(x - x.mean(), order + 1))[0]
    return float(weights @ y), float(np.linalg.norm(weights * errors))
