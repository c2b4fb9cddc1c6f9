"""All of the claims, theme by theme."""

import pandas as pd

from lvstates.reproduce.claims import claims_table
from lvstates.reproduce.papers.marcus2022.claims import collective, jumps, subgraphs


def decide(
    *,
    checks: pd.DataFrame,
    trees: pd.DataFrame,
    breakups: pd.DataFrame,
    triangles: pd.DataFrame,
    limits: pd.DataFrame,
    thresholds: pd.DataFrame,
    regular: pd.DataFrame,
    erdos_renyi: pd.DataFrame,
    broad: pd.DataFrame,
    tree_jump: pd.DataFrame,
    uniqueness: pd.DataFrame,
    size: int,
) -> pd.DataFrame:
    """The paper's rows of the ledger."""
    at_one_size = regular[regular["size"] == size]
    claims = [
        subgraphs.triangle_claim(triangles),
        *subgraphs.exact_claims(checks),
        *subgraphs.tree_claims(trees),
        *jumps.chain_claims(at_one_size),
        *jumps.plateau_claims(at_one_size),
        jumps.tree_claim(tree_jump),
        *jumps.no_jump_claims(regular),
        *collective.percolation_claims(thresholds),
        *collective.threshold_claims(limits),
        *collective.uniqueness_claims(uniqueness, limits),
        jumps.pairs_claim(broad),
        *collective.feasibility_claims(erdos_renyi, broad),
        *subgraphs.emergence_claims(breakups),
    ]
    return claims_table("marcus2022", claims)
