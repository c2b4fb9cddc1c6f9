"""Claims about the jumps and plateaus of diversity.

A change is measured on each graph, whose starts are the same at every strength, and then averaged.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lvstates.arrays import Floats
from lvstates.reproduce.claims import Claim, mean_within
from lvstates.reproduce.papers.marcus2022 import motifs
from lvstates.reproduce.papers.marcus2022.settings import PAIRS_ALPHA, PUBLISHED_SIGMA
from lvstates.theory.chains import chain_critical_alpha
from lvstates.theory.neighbourhoods import sign_changes
from lvstates.theory.trees import tree_links

# A change in phi counts as a jump above this, which is under half a species in a pool of 400.
RESOLUTION = 0.001
# The paper calls its plateaus approximately constant.
FLATNESS = 0.01
# A jump is measured between strengths at most this far from it.
NEAR = 0.011
# The step beside a slope is fitted within this distance, which excludes the chains of 6 and 8.
WINDOW = 0.004


def chain_claims(summaries: pd.DataFrame) -> Iterator[Claim]:
    for length, name in ((2, "chain-2"), (4, "chain-4"), (6, "chain-6"), (3, "half")):
        at = chain_critical_alpha(length)
        below, above = _between(summaries, at - NEAR, at), _between(summaries, at, at + NEAR)
        drops = below.iloc[:, -1] - above.iloc[:, 0] if below.size and above.size else []
        chains = "odd and infinite chains" if length % 2 else f"chains of {length}"
        yield Claim(
            f"jump-{name}",
            "Section I C",
            2 if length in (2, 4) else 1,
            f"Diversity jumps at {at:.4g}, where {chains} stop being allowed.",
            "a jump",
            "drop in φ between the nearest strengths on either side",
            mean_within(drops, low=RESOLUTION),
        )


def plateau_claims(summaries: pd.DataFrame) -> Iterator[Claim]:
    for longest in (2, 4):
        low, high = chain_critical_alpha(longest + 2), chain_critical_alpha(longest)
        phi = _between(summaries, low, high)
        means = phi.mean().dropna()
        ranges = phi[means.idxmax()] - phi[means.idxmin()] if len(means) > 1 else []
        yield Claim(
            f"plateau-chain-{longest}",
            "Section I C",
            1,
            f"Diversity is nearly constant between the jumps at {low:.4g} and {high:.4g}.",
            f"approximately constant, read as within {FLATNESS}",
            "highest φ on the plateau minus the lowest",
            mean_within(ranges, high=FLATNESS),
        )


def tree_claim(summaries: pd.DataFrame) -> Claim:
    at = motifs.critical_alpha_of(tree_links(motifs.JUMPING_TREE))
    return Claim(
        "jump-tree",
        "Appendix A",
        7,
        "Branched trees also make diversity jump, at their critical strengths below 1/2.",
        "a jump",
        f"step in φ, beyond a straight slope, at {at:.4f}, the limit of the tree in Fig. 7B",
        mean_within(_steps(summaries, at), low=0),
    )


def no_jump_claims(summaries: pd.DataFrame) -> Iterator[Claim]:
    size = summaries["size"].max()
    (turning,) = sign_changes(motifs.TURNING_NEIGHBOURHOOD, motifs.TURNING_PLATEAU)
    allowed = motifs.critical_alpha_of(motifs.TAILED_TRIANGLE)
    for name, part, at, event in (
        ("cycle", 2, allowed, "a subgraph with a cycle becomes allowed"),
        ("invasion", 1, turning, "an extinct species' growth rate changes sign"),
    ):
        steps = _steps(summaries[summaries["size"] == size], at)
        yield Claim(
            f"no-jump-{name}",
            f"Appendix B {part}",
            9,
            f"Diversity does not jump at {at:.4f}, where {event}.",
            f"no jump, read as under {RESOLUTION}",
            f"step in φ, beyond a straight slope, at S = {size}",
            mean_within(steps, low=-RESOLUTION, high=RESOLUTION),
        )


def pairs_claim(summaries: pd.DataFrame) -> Claim:
    size = summaries["size"].max()
    rows = summaries[(summaries["size"] == size) & (summaries["alpha"] == PAIRS_ALPHA)]
    shares = rows.loc[rows["sigma"] == PUBLISHED_SIGMA, "singles_and_pairs"]
    return Claim(
        "singles-and-pairs",
        "Section II",
        4,
        "At mean strength 0.7 and σ = 0.1, nearly all components are singles and pairs.",
        "99.5%, read as to the nearest half per cent",
        f"percentage of components at S = {size}",
        mean_within(100 * shares, low=99.25, high=99.75),
    )


def _between(summaries: pd.DataFrame, low: float, high: float) -> pd.DataFrame:
    """phi with a row for each graph and a column for each strength strictly inside a range."""
    inside = summaries[summaries["alpha"].between(low, high, inclusive="neither")]
    return inside.pivot(index="replicate", columns="alpha", values="diversity")


def _steps(summaries: pd.DataFrame, at: float) -> Floats:
    """For each graph, the drop at `at` in a fit of two parallel lines."""
    phi = _between(summaries, at - WINDOW, at + WINDOW).dropna()
    offsets = phi.columns.to_numpy(float) - at
    if min((offsets < 0).sum(), (offsets > 0).sum()) < 2:
        return np.array([])
    design = np.column_stack([offsets < 0, offsets, np.ones(len(offsets))])
    return phi.to_numpy() @ np.linalg.pinv(design)[0]
