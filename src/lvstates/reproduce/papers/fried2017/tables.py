"""Exactly what each figure draws."""

import itertools
import math

import numpy as np
import pandas as pd

from lvstates.reproduce.monte_carlo.curves import summarise
from lvstates.theory import clique_limits as limits
from lvstates.theory.cliques import commonest_size, log_expected_states

_CURVE_POINTS = 400


def fig1(alphas: list[float]) -> pd.DataFrame:
    """beta_0 of the symmetric model, and its forms at small and large alpha."""
    rows = [(a, limits.commonest_fraction(a), 1 - a, limits.rough_fraction(a)) for a in alphas]
    return pd.DataFrame(rows, columns=["alpha", "beta0", "small_alpha", "large_alpha"])


def fig2(alphas: list[float]) -> pd.DataFrame:
    """F(beta_0) of the symmetric model."""
    return pd.DataFrame({"alpha": alphas, "exponent": map(limits.peak_exponent, alphas)})


def fig3(sizes: list[int]) -> pd.DataFrame:
    """The symmetric sum, on a grid that closes in on p = 1."""
    log_ps = -np.geomspace(4, 1e-5, _CURVE_POINTS)
    rows = [(n, x, log_expected_states(n, math.exp(x))) for n in sizes for x in log_ps]
    return pd.DataFrame(rows, columns=["size", "log_p", "log_states"])


def gamma_curve(counts: pd.DataFrame) -> pd.DataFrame:
    """The mean number of states against sigma, beside the Binomial model of equal variance."""
    by = ["size", "eta", "sigma"]
    curve = summarise(counts, by, "states")
    empty = summarise(counts.assign(empty=counts["states"] == 0), by, "empty")
    binomial = [
        math.exp(log_expected_states(size, limits.matching_p(sigma), eta))
        for size, eta, sigma in curve[by].itertuples(index=False)
    ]
    return curve.assign(share_without_state=empty["mean"], binomial=binomial)


def fig5(size: int, marked_sizes: list[int]) -> pd.DataFrame:
    """The asymmetric sum. Rows with a `marked_size` are where that richness dominates."""
    marks = {limits.p_of_commonest_size(size, richness): richness for richness in marked_sizes}
    # The oscillations crowd towards p = 0.
    ps = sorted({*np.linspace(0, 1, 2 * _CURVE_POINTS + 1) ** 2, *marks})
    rows = [(p, log_expected_states(size, p, 1.0), marks.get(p, math.nan)) for p in ps]
    return pd.DataFrame(rows, columns=["p", "log_states", "marked_size"])


def fig7(eta: float, alphas: list[float]) -> pd.DataFrame:
    """beta_0 at one asymmetry, and Eq. 39."""
    rows = [(a, limits.commonest_fraction(a, eta), limits.lambert_fraction(a, eta)) for a in alphas]
    return pd.DataFrame(rows, columns=["alpha", "beta0", "eq39"])


def fig8(size: int, alphas: list[float], etas: list[float]) -> pd.DataFrame:
    """The sum against asymmetry, and Eq. 40."""
    rows = [
        {
            "alpha": alpha,
            "eta": eta,
            "log_states": log_expected_states(size, 1 - alpha / size, eta),
            "eq40": size * (1 - eta) * limits.slope_in_symmetry(alpha),
        }
        for alpha, eta in itertools.product(alphas, etas)
    ]
    return pd.DataFrame(rows)


def fig9(eta: float, sizes: list[int], ps: list[float]) -> pd.DataFrame:
    """The commonest richness, and Eq. A.6 and A.7."""
    rows = [
        {
            "size": size,
            "p": p,
            "commonest": commonest_size(size, p, eta),
            "eq_a6": limits.lambert_size(size, p, eta),
            "eq_a7": limits.logarithmic_size(size, p),
        }
        for size, p in itertools.product(sizes, ps)
    ]
    return pd.DataFrame(rows)
