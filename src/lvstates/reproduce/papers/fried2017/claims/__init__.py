"""What the paper states, decided from the tables."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from lvstates.reproduce.claims import (
    Claim,
    claims_table,
    estimate_within,
    exactly_within,
    mean_within,
    without_exception,
)
from lvstates.reproduce.papers.fried2017.claims.limits import limit_claims
from lvstates.theory.cliques import log_expected_states

FEWEST_MATRICES = 500


def decide(
    cliques: pd.DataFrame,
    limits: pd.DataFrame,
    symmetric: pd.DataFrame,
    asymmetric: pd.DataFrame,
    sizes: pd.DataFrame,
) -> pd.DataFrame:
    """The paper's rows of the ledger."""
    claims = [
        *clique_claims(cliques),
        *limit_claims(limits),
        richness_claim(sizes),
        peak_claim(symmetric),
        *bound_claims(symmetric),
        order_one_claim(asymmetric),
    ]
    return claims_table("fried2017", claims)


def clique_claims(cliques: pd.DataFrame) -> Iterator[Claim]:
    strong = cliques[cliques["strength"] == cliques["strength"].max()]
    moderate = cliques[cliques["strength"] == cliques["strength"].min()]
    yield Claim(
        "states-are-cliques",
        "Sections II and IV",
        None,
        "Under strong yes/no competition, the stable states are the maximal cliques.",
        "one for one",
        f"matrices at strength {strong['strength'].max():g} whose states and cliques differ",
        without_exception((~strong["matched"]).sum(), len(strong), fewest=FEWEST_MATRICES),
    )
    for eta, equation in ((0.0, 7), (1.0, 21), (0.5, 33)):
        rows = strong[strong["eta"] == eta]
        size, p = strong["size"].max(), strong["p"].max()
        expected = math.exp(log_expected_states(size, p, eta))
        yield Claim(
            f"mean-eq{equation}",
            f"Eq. {equation}",
            None,
            f"At asymmetry η = {eta:g} the mean number of states is the sum of Eq. {equation}.",
            f"{expected:.4g} at N = {size}, p = {p:g}",
            "mean number of states",
            # Close enough to tell the three formulas apart many times over.
            mean_within(rows["states"], low=0.95 * expected, high=1.05 * expected),
        )
    misses = (~moderate["matched"]).groupby(moderate["eta"]).sum()
    yield Claim(
        "clique-threshold",
        "end of Section II",
        None,
        "The clique picture is valid once C exceeds 1 − p, that is, at any strength above 1.",
        "C above 1 − p",
        f"matrices at strength {moderate['strength'].min():g} whose states and cliques differ",
        without_exception(misses.sum(), len(moderate), fewest=FEWEST_MATRICES),
        f"Of these, {misses.get(0.0, 0):,} are symmetric. With asymmetry, species that suppress "
        "each other in a cycle can coexist stably, so the picture needs stronger competition.",
    )


def richness_claim(sizes: pd.DataFrame) -> Claim:
    rows = sizes[(sizes["size"] == 100) & sizes["p"].between(0.1, 0.8)]
    a7, a6 = ((rows[form] - rows["commonest"]).abs().mean() for form in ("eq_a7", "eq_a6"))
    return Claim(
        "eq-a7",
        "Eq. A.7",
        9,
        "Eq. A.7 gives the commonest richness very well already at N = 100, except near p = 1.",
        "very good, read as within one species",
        "mean absolute error in species, for p from 0.1 to 0.8",
        exactly_within(a7, high=1),
        f"Eq. A.6, which it simplifies, errs by {a6:.2g} species.",
    )


def peak_claim(symmetric: pd.DataFrame) -> Claim:
    return Claim(
        "gamma-peak",
        "caption of Fig. 4",
        4,
        "The symmetric Gamma model has the most states at a standard deviation of about 4 to 5.",
        "around 4 to 5",
        "σ at the peak of a parabola in ln σ, fitted within a factor of two of the highest point",
        estimate_within(*_peak(symmetric), symmetric["samples"].min(), low=3.5, high=5.5),
    )


def bound_claims(symmetric: pd.DataFrame) -> Iterator[Claim]:
    top, binomial_top = symmetric.loc[symmetric["mean"].idxmax()], symmetric["binomial"].max()
    yield Claim(
        "gamma-peak-lower",
        "caption of Fig. 4",
        4,
        "The Gamma model's peak is lower than the Binomial model's.",
        "smaller",
        "ratio of the two peaks",
        estimate_within(
            top["mean"] / binomial_top, top["sem"] / binomial_top, top["samples"], high=1
        ),
    )
    ratio, error = (symmetric[column] / symmetric["binomial"] for column in ("mean", "sem"))
    worst = symmetric.assign(ratio=ratio, error=error).loc[ratio.idxmax()]
    above = symmetric.loc[ratio > 1, "sigma"]
    yield Claim(
        "binomial-upper-bound",
        "caption of Fig. 4",
        4,
        "The Gamma model has fewer states than the Binomial model of the same mean and variance.",
        "smaller; suggested as an upper bound",
        f"largest ratio of Gamma to Binomial, at σ = {worst['sigma']:g}",
        estimate_within(worst["ratio"], worst["error"], worst["samples"], high=1),
        f"It holds for σ below {above.min():g}. At large σ a Gamma entry exceeds 1 more often than "
        "a Binomial one of the same variance, so more pairs exclude each other."
        if len(above)
        else "",
    )


def order_one_claim(asymmetric: pd.DataFrame) -> Claim:
    # alpha = N / (1 + sigma^2) is of order one here, and the symmetric model is at its peak.
    row = asymmetric.loc[(asymmetric["sigma"] - np.sqrt(asymmetric["size"])).abs().idxmin()]
    return Claim(
        "asymmetric-order-one",
        "abstract and Fig. 6",
        6,
        "The asymmetric Gamma model has a number of states of order one.",
        "of order one, read as within half a decade of 1",
        f"mean number of states at σ = {row['sigma']:g}, the value nearest √N",
        estimate_within(row["mean"], row["sem"], row["samples"], low=10**-0.5, high=10**0.5),
        f"Up to {asymmetric['share_without_state'].max():.0%} of matrices have no stable state.",
    )


def _peak(curve: pd.DataFrame) -> tuple[float, float]:
    """Where `mean` is highest, with the standard error that the points' errors imply."""
    highest = curve.loc[curve["mean"].idxmax(), "sigma"]
    near = curve[curve["sigma"].between(highest / 2, highest * 2) & (curve["sem"] > 0)]
    if len(near) < 4:
        return highest, math.nan
    (a, b, _), covariance = np.polyfit(
        np.log(near["sigma"]), near["mean"], 2, w=1 / near["sem"], cov="unscaled"
    )
    peak = -b / (2 * a)
    if a >= 0 or not near["sigma"].min() <= np.exp(min(peak, 700)) <= near["sigma"].max():
        return highest, math.nan
    gradient = np.array([b / (2 * a**2), -1 / (2 * a), 0])
    return math.exp(peak), math.exp(peak) * math.sqrt(gradient @ covariance @ gradient)
