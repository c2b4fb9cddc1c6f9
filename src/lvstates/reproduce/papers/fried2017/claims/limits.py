"""What the paper states about its asymptotic forms."""

import math
from collections.abc import Iterator

import pandas as pd

from lvstates.reproduce.claims import Claim, exactly_within

# An identity must hold to rounding, and a limit to the first order that it leaves out.
ROUNDING = 1e-10


def limit_claims(limits: pd.DataFrame) -> Iterator[Claim]:
    """The claims that the table of `check_limits` decides."""
    limits = limits.assign(gap=(limits["formula"] - limits["exact"]).abs())
    limits = limits.assign(percent=100 * limits["gap"] / limits["exact"])
    yield from _symmetric_claims(limits)
    yield from _asymmetric_claims(limits)
    yield from _slope_claims(limits)


def _symmetric_claims(limits: pd.DataFrame) -> Iterator[Claim]:
    top = _largest(limits, "peak exponent", "exact")
    yield Claim(
        "exponent-bound",
        "caption of Fig. 2",
        2,
        "The exponent F(β₀) of the number of states stays under 0.25.",
        "between 0 and 0.25",
        f"largest F(β₀), at α = {top['alpha']:.3g}",
        exactly_within(top["exact"], low=0, high=0.25),
    )
    yield Claim(
        "eq15-exponent",
        "Eq. 15",
        2,
        "The symmetric model has exponentially many states, with the exponent N F(β₀).",
        "ln(SU) / N tends to F(β₀)",
        "largest difference from the exact sum at N = 10⁶, for α = 0.1, 1 and 10",
        exactly_within(_largest(limits, "Eq. 15 exponent", "gap")["gap"], high=1e-4),
    )
    count = _largest(limits, "Eq. 15", "gap")
    yield Claim(
        "eq15-prefactor",
        "Eq. 15",
        2,
        "Eq. 15, with its prefactor of order 1/N, gives the number of states to leading order.",
        "a ratio near 1",
        "exact sum over Eq. 15, at N = 1,000 and α = 1",
        exactly_within(math.exp(count["exact"] - count["formula"]), low=0.5, high=2),
        "The prefactor tends to a constant: the factor 1/N should not be there. The exponent, on "
        "which the paper's conclusions rest, is not affected.",
    )
    worst = _largest(limits, "Eq. 18", "percent")
    yield Claim(
        "eq18",
        "Eq. 18",
        1,
        "ln(α)/α gives β₀ to better than 6% for α above 10.",
        "better than 6%",
        f"largest error in percent, at α = {worst['alpha']:.3g}",
        exactly_within(worst["percent"], high=6),
        "The printed bound is taken as it stands; the measured error is the bound that holds.",
    )


def _asymmetric_claims(limits: pd.DataFrame) -> Iterator[Claim]:
    yield Claim(
        "eq25",
        "Eq. 25",
        5,
        "In the asymmetric model β₀ is exactly W(α)/α.",
        "exact",
        "largest difference from the root of Eq. 24, for α from 0.01 to 10⁴",
        exactly_within(_largest(limits, "Eq. 25", "gap")["gap"], high=ROUNDING),
    )
    yield Claim(
        "asymmetric-exponent",
        "after Eq. 25",
        5,
        "In the asymmetric model the exponent F(β₀) vanishes at every α.",
        "0",
        "largest size of F(β₀), for α from 0.01 to 10⁴",
        exactly_within(_largest(limits, "asymmetric exponent", "gap")["gap"], high=ROUNDING),
    )
    yield Claim(
        "eq31",
        "Eq. 31",
        5,
        "The asymmetric model has α / (W + W²) states on average, however many species there are.",
        "the limit of large N",
        "largest error in percent at N = 10⁴, for α = 0.1, 1 and 10",
        exactly_within(_largest(limits, "Eq. 31", "percent")["percent"], high=1),
    )


def _slope_claims(limits: pd.DataFrame) -> Iterator[Claim]:
    steepest = _largest(limits, "Eq. 40 slope", "formula")
    yield Claim(
        "eq40-peak-place",
        "after Eq. 40",
        8,
        "The number of states depends most steeply on asymmetry near α = 2.7.",
        "about 2.7",
        "α at the largest slope of Eq. 40",
        exactly_within(steepest["alpha"], low=2.65, high=2.75),
    )
    yield Claim(
        "eq40-peak-height",
        "after Eq. 40",
        8,
        "The slope in Eq. 40 reaches 0.37 N.",
        "0.37",
        "largest slope over N",
        exactly_within(steepest["formula"], low=0.365, high=0.375),
        "Eq. 40 peaks at N / (2e). The printed value is 1 / e, which lacks that equation's 1/2.",
    )


def _largest(limits: pd.DataFrame, check: str, column: str) -> pd.Series:
    """The row of `check` in which `column` is largest, or NaNs if there is none."""
    rows = limits[limits["check"] == check].dropna(subset=column)
    return rows.loc[rows[column].idxmax()] if len(rows) else pd.Series(math.nan, limits.columns)
