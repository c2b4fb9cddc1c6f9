"""Each claim is confirmed by data that agree with it, flips on others, and waits on too few."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from lvstates.reproduce.papers.marcus2022.claims import collective, jumps, subgraphs

CHAIN_LIMITS = (0.5, 0.555, 0.618, 1.0)
CHAIN_GRID = [0.498, 0.502, 0.553, 0.557, 0.616, 0.62, 0.996, 1.004]


def verdicts(*claims):
    return {claim.decision.verdict for claim in claims}


def summaries(alphas, graphs, **columns):
    """Graphs that differ far more from each other than from one strength to the next."""
    table = pd.DataFrame(product(range(graphs), alphas), columns=["replicate", "alpha"])
    table = table.assign(size=400, sigma=0.1, **columns)
    if "diversity" in table and "unique" not in table:
        noise = np.random.default_rng(0).normal(0, 1e-4, len(table))
        table["diversity"] += 0.01 * table["replicate"] + noise
    return table


def stairs(steps, height, slope=0.0):
    return lambda t: 0.6 - slope * t["alpha"] - sum(height * (t["alpha"] > at) for at in steps)


def cases(agreeing, wrong, enough, few):
    """The three verdicts, each with a `value` for the data and a `count` of samples."""
    rows = [(agreeing, enough, "confirmed"), (wrong, enough, "contradicted")]
    rows.append((agreeing, few, "inconclusive"))
    return pytest.mark.parametrize(("value", "count", "verdict"), rows)


@cases(0.02, 0.0, 10, 2)
def test_chain_jumps(value, count, verdict):
    table = summaries(CHAIN_GRID, count, diversity=stairs(CHAIN_LIMITS, value))
    assert verdicts(*jumps.chain_claims(table)) == {verdict}


@cases(0.0, 0.5, 10, 2)
def test_plateaus(value, count, verdict):
    table = summaries(CHAIN_GRID, count, diversity=stairs(CHAIN_LIMITS, 0.02, slope=value))
    assert verdicts(*jumps.plateau_claims(table)) == {verdict}


@cases(0.003, -0.003, 10, 2)
def test_a_steep_slope_is_not_taken_for_the_jump_of_a_tree(value, count, verdict):
    alphas = [0.474, 0.475, 0.477, 0.478, 0.479, 0.48]
    table = summaries(alphas, count, diversity=stairs([0.4773], value, slope=2))
    assert verdicts(jumps.tree_claim(table)) == {verdict}


@cases(0.0, 0.005, 10, 2)
def test_no_jumps(value, count, verdict):
    alphas = np.arange(534, 550) / 1000
    table = summaries(alphas, count, diversity=stairs([0.5374, 0.5457], value, slope=1))
    assert verdicts(*jumps.no_jump_claims(table)) == {verdict}


def test_jumps_are_open_on_a_grid_that_misses_them():
    table = summaries([0.3, 1.2], 10, diversity=stairs(CHAIN_LIMITS, 0.02))
    claims = [*jumps.chain_claims(table), *jumps.plateau_claims(table)]
    assert verdicts(*claims, *jumps.no_jump_claims(table)) == {"inconclusive"}


@cases(0.995, 0.98, 10, 2)
def test_singles_and_pairs(value, count, verdict):
    table = summaries([0.7], count, singles_and_pairs=value)
    assert verdicts(jumps.pairs_claim(table)) == {verdict}


@cases(0.0, 0.05, 30, 2)
def test_percolation(value, count, verdict):
    table = pd.DataFrame(
        {
            "model": ["regular", "regular", "broad", "sites"],
            "control": ["alpha", "diversity", "diversity", "occupation"],
            "mean": np.array([0.41, 0.64, 0.636, 0.5]) + value,
        }
    )
    claims = collective.percolation_claims(table.assign(sem=0.001, samples=count))
    assert verdicts(*claims) == {verdict}


@cases(0.0, 0.01, [200, 400, 1200], [200])
def test_the_uniqueness_threshold_is_extrapolated_to_a_large_pool(value, count, verdict):
    table = pd.DataFrame(product([3, 4], count, range(5)), columns=["degree", "size", "replicate"])
    infinite = table["degree"].map({3: 0.35355, 4: 0.28868})
    table["limit"] = infinite + value + 0.3 * table["size"] ** (-2 / 3)
    assert verdicts(*collective.threshold_claims(table)) == {verdict}


@cases(0.355, 0.4, 100, 10)
def test_starts_agree_exactly_while_the_full_community_is_stable(value, count, verdict):
    one = summaries([0.35, 0.36], count, runs=30, unsettled=0, unique=lambda t: t["alpha"] < value)
    table = pd.concat([one.assign(degree=3.0), one.assign(degree=4.0)])
    limits = table[["degree", "size", "replicate"]].drop_duplicates().astype(int)
    claims = collective.uniqueness_claims(table, limits.assign(limit=0.355))
    assert verdicts(*claims) == {verdict}


@cases(0.15, 0.25, 10, 2)
def test_extinctions_come_before_alternative_states(value, count, verdict):
    table = summaries([0.1, 0.2, 0.3], count, unique=lambda t: t["alpha"] < 0.25)
    table["diversity"] = np.where(table["alpha"] < value, 1, 0.9)
    assert verdicts(*collective.feasibility_claims(table, table)) == {verdict}


@cases([1, 1, 2], [1, 2, 2], 1000, 1)
def test_triangles(value, count, verdict):
    assert verdicts(subgraphs.triangle_claim(pd.DataFrame({"triangles": value * count}))) == {
        verdict
    }


@cases(0.0, 1e-6, 50, 0)
def test_exact_statements(value, count, verdict):
    checks = ["chain_limit", "chain_abundance", "stability_limit", "sign_changes"]
    rows = product([*checks, "independent_sets"], range(count))
    table = pd.DataFrame(rows, columns=["check", "case"]).assign(stated=0.5, found=0.5 + value)
    assert verdicts(*subgraphs.exact_claims(table)) == {verdict}


@cases((0.5, 1), (0.51, 3), 10_000, 0)
def test_the_census_of_trees(value, count, verdict):
    def trees(degree, size, regained):
        windows = 1 + (np.arange(count) < regained * value[1])
        return pd.DataFrame({"windows": windows}).assign(degree=degree, size=size)

    table = pd.concat([trees(3, 20, 3), trees(5, 15, 1)]).assign(critical_alpha=value[0])
    assert verdicts(*subgraphs.tree_claims(table)) == {verdict}


def test_a_census_of_smaller_trees_does_not_decide_the_share_that_regains_feasibility():
    table = pd.DataFrame({"windows": [1] * 100}).assign(degree=3, size=12, critical_alpha=0.4)
    assert verdicts(*subgraphs.tree_claims(table)) == {"inconclusive"}


@cases(([0, 0], [3, 3]), ([-1, 0], [3, 2]), 500, 5)
def test_emergence(value, count, verdict):
    table = pd.DataFrame({"vanishing": value[0] * count, "neighbours": value[1] * count})
    assert verdicts(*subgraphs.emergence_claims(table.assign(strongest_link=0.4))) == {verdict}
