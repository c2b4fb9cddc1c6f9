"""Claims about chains, trees and neighbourhoods, which need no dynamics."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from lvstates.reproduce.claims import Claim, exactly_within, mean_within, without_exception

ROUNDING = 1e-9
FEWEST_TREES, FEWEST_GRAPHS = 1000, 50


def triangle_claim(triangles: pd.DataFrame) -> Claim:
    return Claim(
        "triangles",
        "Section I C",
        None,
        "A large random 3-regular graph has 4/3 triangles on average.",
        "4/3, read as within 5% at a finite size",
        "mean number of triangles",
        mean_within(triangles["triangles"], low=0.95 * 4 / 3, high=1.05 * 4 / 3),
    )


def exact_claims(checks: pd.DataFrame) -> Iterator[Claim]:
    def rows(check: str) -> pd.DataFrame:
        found = checks[checks["check"] == check]
        return found.assign(error=(found["found"] - found["stated"]).abs())

    limits, abundances = rows("chain_limit"), rows("chain_abundance")
    yield Claim(
        "chain-limits",
        "Eq. 2",
        1,
        "A chain of n species is allowed below 1/(2 cos(π/(n + 1))) if n is even, and 1/2 if odd.",
        "exact",
        f"largest error in the critical strength, for n from 2 to {limits['case'].max():.0f}",
        exactly_within(limits["error"].max(), high=ROUNDING),
        "The case n = 1 is apart: a lone species is allowed at every strength.",
    )
    yield Claim(
        "chain-abundances",
        "Eq. A5",
        2,
        "Chebyshev polynomials give the abundances along a chain.",
        "exact",
        "largest difference from a direct solution",
        exactly_within(abundances["error"].max(), high=ROUNDING),
    )
    yield Claim(
        "unstable-subtrees",
        "Appendix A 3",
        8,
        "The trees of Fig. 8B and C turn unstable at exactly 1/2.",
        "1/2",
        "larger distance of their stability limits from 1/2",
        exactly_within(rows("stability_limit")["error"].max(), high=ROUNDING),
    )
    signs, sets = rows("sign_changes"), rows("independent_sets")
    counts = ", ".join(f"{row.found:.0f} of {row.case:.0f}" for row in signs.itertuples())
    yield Claim(
        "sign-changes",
        "Appendix B 1",
        9,
        "Few growth rates of extinct species change sign while the longest chain is 2, 4, 6 or 8.",
        "0, 0, 1 of 120 and 5 of 364",
        "ranges of strength with another count",
        without_exception((signs["error"] > 0).sum(), len(signs), fewest=4),
        f"The counts are {counts}." if counts else "",
    )
    yield Claim(
        "independent-sets",
        "Section I C",
        None,
        "Above strength 1 the stable states are the maximal independent sets of the graph.",
        "one for one",
        "small graphs, with every state listed, in which the two differ",
        without_exception((sets["error"] > 0).sum(), len(sets), fewest=FEWEST_GRAPHS),
    )


def tree_claims(trees: pd.DataFrame) -> Iterator[Claim]:
    branched = trees.loc[trees["degree"] >= 3, "critical_alpha"]
    yield Claim(
        "trees-below-half",
        "Section I C and Appendix A 3",
        7,
        "No tree other than a chain is allowed above strength 1/2.",
        "at most 1/2",
        "branched trees with a higher critical strength",
        without_exception((branched > 0.5 + ROUNDING).sum(), len(branched), fewest=FEWEST_TREES),
    )
    for degree, size, percent in ((3, 20, 0.03), (5, 15, 0.01)):
        fitting = trees[(trees["degree"] <= degree) & (trees["size"] <= size)]
        regained = fitting["windows"] > 1
        decision = exactly_within(100 * regained.mean(), low=percent - 0.005, high=percent + 0.005)
        note = f"That is {regained.sum():,} of {len(fitting):,} trees."
        if not ((fitting["degree"] == degree) & (fitting["size"] == size)).any():
            decision = replace(decision, verdict="inconclusive")
            note += f" This census stops short of {size} species."
        yield Claim(
            f"regained-c{degree}",
            "Appendix A",
            7,
            f"Few trees of up to {size} species at C = {degree} lose feasibility and regain it.",
            f"{percent}%",
            "percentage of trees that are allowed in more than one range of strength",
            decision,
            note,
        )


def emergence_claims(breakups: pd.DataFrame) -> Iterator[Claim]:
    split = breakups[breakups["vanishing"] >= 0]
    yield Claim(
        "feasibility-first",
        "Lemma 3",
        5,
        "As its unequal strengths rise together, a tree loses feasibility before stability.",
        "with probability one",
        "trees that turn unstable first",
        without_exception(len(breakups) - len(split), len(breakups), fewest=FEWEST_TREES),
    )
    off_junction = split["neighbours"] < 3
    weak = split["strongest_link"] < 0.5
    yield Claim(
        "vanishes-at-junction",
        "Section III and Appendix E",
        5,
        "The species that vanishes is a junction, provided that its links are weaker than 1/2.",
        "three or more pieces remain",
        "such trees in which it has fewer than three neighbours",
        without_exception((off_junction & weak).sum(), weak.sum(), fewest=FEWEST_TREES),
        f"Without the proviso, that happens in {off_junction.sum():,} of {len(split):,} trees.",
    )
