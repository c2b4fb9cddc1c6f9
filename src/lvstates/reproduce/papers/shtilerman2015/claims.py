"""What the paper states, decided over independent histories."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from lvstates.reproduce.claims import Claim, claims_table, mean_within, share_within

RICHNESS_RANGES = {1.0: (5, 10), 0.95: (20, 50), 0.9: (40, 80)}
FIG2_H, FIG4_H, FIG6_H = 0.95, (1.0, 0.9, 0.8), 0.9

# A steady trend would make a third of its change between the last two quarters. Half of that
# divides a quantity that has levelled off from one that has not.
LEVEL = 1 / 6
ONE_DIGIT = 0.05  # The precision of a value such as "about 0.6".
VISIBLE = 0.05  # The share of an axis at which a reversal can be seen in a plot.


def decide(
    measures: pd.DataFrame, shuffles: pd.DataFrame, relaxations: pd.DataFrame
) -> pd.DataFrame:
    """The paper's rows of the ledger."""
    claims = [
        *richness_claims(measures),
        *trend_claims(measures[measures["h"] == FIG2_H]),
        *structure_claims(shuffles[shuffles["h"] == FIG2_H]),
        *overlap_claims(measures),
        *relatedness_claims(measures[measures["h"].isin(FIG4_H)]),
        stability_claim(measures[measures["h"] == FIG6_H]),
        relaxation_claim(relaxations),
    ]
    return claims_table("shtilerman2015", claims)


def richness_claims(measures: pd.DataFrame) -> Iterator[Claim]:
    for h, (low, high) in RICHNESS_RANGES.items():
        yield Claim(
            f"richness-{low}-{high}",
            "Section 3",
            1,
            f"At h = {h:g} richness saturates between {low} and {high} species.",
            f"{low} to {high}",
            "mean richness in the second half of a history",
            mean_within(measures.loc[measures["h"] == h, "late_richness"], low=low, high=high),
            "The threshold n₀ is calibrated on this range, so agreement is no independent test.",
        )
    yield Claim(
        "hundred-species",
        "highlights",
        None,
        "Evolution builds stable communities of more than 100 species.",
        "more than 100",
        "species in the stable state that a history at h = 0.8 relaxes to",
        mean_within(measures.loc[measures["h"] == 0.8, "stable_richness"], low=100),
        "The paper names no h for this; 0.8 is the lowest that it shows.",
    )


def trend_claims(measures: pd.DataFrame) -> Iterator[Claim]:
    trends = (
        ("mean", "mean_competition", "The mean of competition", "falls", {"high": 0}),
        ("spread", "competition_spread", "The spread of competition", "grows", {"low": 0}),
        ("abundance", "total_abundance", "Total abundance", "grows", {"low": 0}),
    )
    for name, column, subject, trend, side in trends:
        change = measures[f"late_{column}"] - measures[f"early_{column}"]
        drift = measures[f"last_quarter_{column}"] - measures[f"third_quarter_{column}"]
        yield Claim(
            f"{name}-{trend}",
            "Section 3",
            2,
            f"{subject} {trend} as the community evolves.",
            trend,
            "change from the first 100 speciations to the second half of a history",
            mean_within(change, **side),
        )
        yield Claim(
            f"{name}-saturates",
            "Section 3",
            2,
            f"{subject} then saturates.",
            "saturates, read as under half the pace of a steady trend",
            "change between the last two quarters, over the mean change since the start",
            mean_within(drift / change.mean(), low=-LEVEL, high=LEVEL),
        )


def structure_claims(shuffles: pd.DataFrame) -> Iterator[Claim]:
    loss = 1 - shuffles["shuffled_survivors"] / shuffles["survivors"]
    yield Claim(
        "shuffle-loss",
        "Section 3",
        2,
        "Shuffling the entries of the evolved matrix loses about two thirds of the species.",
        "about 2/3, read as within 0.1",
        "share of the species lost, against the matrix as it evolved",
        mean_within(loss, low=2 / 3 - 0.1, high=2 / 3 + 0.1),
    )
    yield Claim(
        "modular",
        "Section 3",
        2,
        "The evolved matrix is modular.",
        "significantly",
        "Louvain modularity less that of shuffled matrices",
        mean_within(shuffles["modularity"] - shuffles["shuffled_modularity"], low=0),
    )
    yield Claim(
        "modules-are-clades",
        "Section 3",
        5,
        "Modules follow the phylogeny.",
        "a strong relationship",
        "share by which distances are shorter within modules, less that for shuffled matrices",
        mean_within(shuffles["kinship"] - shuffles["shuffled_kinship"], low=0),
    )


def overlap_claims(measures: pd.DataFrame) -> Iterator[Claim]:
    mean, spread = (
        _log_slopes(measures, f"late_{column}")
        for column in ("mean_competition", "competition_spread")
    )
    for name, slopes in (("mean", mean), ("spread", spread)):
        yield Claim(
            f"{name}-falls-with-h",
            "Section 3",
            3,
            f"The saturated {name} of competition falls as h is lowered.",
            "falls",
            f"slope of ln({name}) against h",
            mean_within(slopes, low=0),
        )
    yield Claim(
        "spread-falls-more",
        "Section 3",
        3,
        "The spread falls relatively more than the mean as h is lowered.",
        "more pronounced",
        "slope of ln(spread) less slope of ln(mean)",
        mean_within(spread - mean, low=0),
    )


def relatedness_claims(measures: pd.DataFrame) -> Iterator[Claim]:
    # The values of h are no random sample, so they are averaged within each replicate first.
    replicates = measures["replicate"]
    excess = (measures["close_mean"] - measures["h"]).groupby(replicates).mean()
    widening = (measures["distant_spread"] - measures["close_spread"]).groupby(replicates).mean()
    yield Claim(
        "close-relatives",
        "Section 3",
        4,
        "Close relatives compete at about h.",
        "h",
        "mean competition less h, at most two links apart, for h = 1, 0.9 and 0.8",
        mean_within(excess, low=-ONE_DIGIT, high=ONE_DIGIT),
    )
    for h in FIG4_H:
        distant = measures.loc[measures["h"] == h, "distant_mean"]
        yield Claim(
            f"distant-relatives-h{100 * h:.0f}",
            "Section 3",
            4,
            f"At h = {h:g} distant relatives compete at about 0.6.",
            "about 0.6",
            "mean competition beyond half of the largest distance",
            mean_within(distant, low=0.6 - ONE_DIGIT, high=0.6 + ONE_DIGIT),
        )
    yield Claim(
        "distant-more-varied",
        "Section 3",
        4,
        "Competition varies more among distant relatives than among close ones.",
        "much more diverse",
        "standard deviation among distant pairs less that among close ones",
        mean_within(widening, low=0),
    )


def stability_claim(measures: pd.DataFrame) -> Claim:
    reversals = measures["stability_reversal"].dropna()
    return Claim(
        "stability-not-monotonic",
        "Section 3.1",
        6,
        "In a typical community the stability of a pair is not monotonic in distance.",
        "clearly, in one community; read as a reversal of 5% or more",
        "share of histories with such a reversal along the centres of their clusters",
        share_within(reversals >= VISIBLE, low=0.5),
        f"The paper shows one community. Such a reversal is in {(reversals >= VISIBLE).sum()} of "
        f"the {len(reversals)} here that have three clusters or more. It arises between distant "
        "clusters, so histories shorter than the paper's rarely show one.",
    )


def relaxation_claim(relaxations: pd.DataFrame) -> Claim:
    # Ranks need no value for a relaxation that outlasted the horizon.
    correlations = [
        rows[["time", "relaxation_time"]].rank().corr().iloc[0, 1]
        for _, rows in relaxations.groupby("replicate")
    ]
    return Claim(
        "relaxation-grows",
        "Section 3.2",
        7,
        "The relaxation time grows as the community evolves.",
        "longer and longer",
        "rank correlation of relaxation time with time",
        mean_within(correlations, low=0),
    )


def _log_slopes(measures: pd.DataFrame, column: str) -> pd.Series:
    """The slope of ln(`column`) against h in each replicate, which are independent."""
    slopes = {
        replicate: np.polyfit(rows["h"], np.log(rows[column]), 1)[0] if len(rows) > 1 else math.nan
        for replicate, rows in measures[measures[column] > 0].groupby("replicate")
    }
    return pd.Series(slopes, dtype=float)
