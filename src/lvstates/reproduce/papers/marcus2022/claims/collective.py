"""Claims about percolation and the loss of a unique equilibrium."""

import math
from collections.abc import Iterator

import pandas as pd
from scipy import stats

from lvstates.metrics.uniqueness import uniqueness_threshold
from lvstates.reproduce.claims import Claim, estimate_within, mean_within, without_exception
from lvstates.reproduce.papers.marcus2022.tables import threshold

# Section I E tries this many graphs at each size and strength, and this many starts on each.
PUBLISHED_GRAPHS, PUBLISHED_STARTS = 100, 30
# The edge of a random regular graph's spectrum nears its limit as this power of the size.
EDGE_EXPONENT = -2 / 3


def percolation_claims(thresholds: pd.DataFrame) -> Iterator[Claim]:
    # The paper gives no error for the last two, so they take that of the second.
    for name, model, control, figure, value, error, subject in (
        ("alpha", "regular", "alpha", 3, 0.41, 0.01, "With equal strengths, the survivors"),
        ("phi", "regular", "diversity", 11, 0.64, 0.02, "With equal strengths, the survivors"),
        ("phi-spread", "broad", "diversity", 11, 0.636, 0.02, "With σ = 0.1, the survivors"),
        ("sites", "sites", "occupation", 11, 0.5, 0.02, "Species that are present by chance"),
    ):
        found = threshold(thresholds, model, control)
        symbol = "α" if control == "alpha" else "φ"
        yield Claim(
            f"percolation-{name}",
            "Section I D and Appendix D",
            figure,
            f"{subject} percolate at {symbol} = {value}.",
            f"{value} ± {error}" if model == "regular" else f"{value}, read as ± {error}",
            f"{symbol} at which the largest component's share falls as S^(−1/3)",
            estimate_within(
                *found[["mean", "sem", "samples"]], low=value - error, high=value + error
            ),
        )


def threshold_claims(limits: pd.DataFrame) -> Iterator[Claim]:
    for degree in (3, 4):
        graphs, stated = limits[limits["degree"] == degree], uniqueness_threshold(degree)
        value = error = math.nan
        if graphs["size"].nunique() > 1:
            line = stats.linregress(graphs["size"] ** EDGE_EXPONENT, graphs["limit"])
            value, error = line.intercept, line.intercept_stderr
        yield Claim(
            f"eq3-c{degree}",
            "Eq. 3",
            3,
            f"At C = {degree} a large pool loses its unique equilibrium at 1/(2√(C − 1)).",
            f"{stated:.4f}, read as within 0.5%",
            "strength at which the full community turns unstable, extrapolated in S^(−2/3)",
            estimate_within(value, error, len(graphs) - 1, low=0.995 * stated, high=1.005 * stated),
        )


def uniqueness_claims(summaries: pd.DataFrame, limits: pd.DataFrame) -> Iterator[Claim]:
    cases = summaries.astype({"degree": int}).merge(limits, on=["degree", "size", "replicate"])
    cases = cases[cases["runs"] - cases["unsettled"] >= PUBLISHED_STARTS]
    for degree in (3, 4):
        rows = cases[cases["degree"] == degree]
        stable, unique = rows["alpha"] < rows["limit"], rows["unique"] == 1
        # A side of the transition with no cases is not tested.
        tried = min(stable.sum(), (~stable).sum())
        yield Claim(
            f"unique-while-stable-c{degree}",
            "Section I E",
            3,
            f"At C = {degree}, all starts agree exactly when the full community is stable.",
            "in all runs",
            "cases, each a graph at one strength, in which only one of the two holds",
            without_exception((stable != unique).sum(), tried, fewest=PUBLISHED_GRAPHS),
            f"Starts disagree in {(stable & ~unique).sum():,} of {stable.sum():,} stable cases, "
            f"and agree in {(~stable & unique).sum():,} of {(~stable).sum():,} unstable ones. "
            "The rule counts the rarer kind of case.",
        )


def feasibility_claims(erdos_renyi: pd.DataFrame, broad: pd.DataFrame) -> Iterator[Claim]:
    for name, kind, summaries in (
        ("degree", "degrees", erdos_renyi),
        ("strength", "strengths", broad),
    ):
        size = summaries["size"].max()
        rows = summaries[summaries["size"] == size]
        extinction, disagreement = (
            rows[rows[column] < 1].groupby("replicate")["alpha"].min()
            for column in ("diversity", "unique")
        )
        yield Claim(
            f"extinct-while-unique-{name}",
            "Section II and Appendix C",
            10,
            f"With unequal {kind}, species die out while the equilibrium is still unique.",
            "φ falls below 1 first",
            f"α of the first disagreement of starts minus α of the first extinction, at S = {size}",
            # Any gap on a grid is a whole step, so a gap of zero must not confirm.
            mean_within(disagreement - extinction, low=0.001),
        )
