"""Do the dynamics pick equilibria evenly? Every state of a graph, against those that runs reach."""

import numpy as np
import pandas as pd

from lvstates.arrays import Booleans
from lvstates.community import Community
from lvstates.reproduce.monte_carlo.assembly import GRAPH, settled_states
from lvstates.reproduce.monte_carlo.curves import summarise

CASE = [*GRAPH, "alpha"]


def count_by_richness(
    graphs: pd.DataFrame, runs: pd.DataFrame, replicates: list[int]
) -> pd.DataFrame:
    """For each graph, strength and `richness`: its `states`, and the runs that `reached` them.

    `runs` and `marginal` are the graph's totals at that strength. The job fails if a run settled
    in a state that the search did not list.
    """
    rows = []
    own = runs[runs["replicate"].isin(replicates)]
    for case, web, count, reached in settled_states(graphs, own):
        listed, marginal = _all_supports(web.community(case["alpha"]))
        if missed := unlisted(reached, listed):
            raise RuntimeError(
                f"the engines disagree at {case}: the dynamics reached species {missed[0]}, "
                "which the exact search does not list."
            )
        held, hits = (np.bincount(s.sum(axis=1), minlength=web.size + 1) for s in (listed, reached))
        totals = case | {"runs": count, "marginal": marginal}
        # A graph with no stable state keeps a row, so that its runs are counted.
        for richness in np.flatnonzero(held) if len(listed) else [0]:
            counts = {"richness": richness, "states": held[richness], "reached": hits[richness]}
            rows.append(totals | counts)
    return pd.DataFrame(rows)


def unlisted(reached: Booleans, listed: Booleans) -> list[list[int]]:
    """The species of each row of `reached` that is not a row of `listed`."""
    known = set(map(bytes, np.packbits(listed, axis=1)))
    return [np.flatnonzero(row).tolist() for row in reached if bytes(np.packbits(row)) not in known]


def diversity_curves(census: pd.DataFrame) -> pd.DataFrame:
    """Diversity over `all_states`, as `reached` from random starts, and their `difference`.

    Means and errors are over graphs. The last columns are totals over them.
    """
    cases = _cases(census).reset_index()
    cases["all_states"] = cases["listed_richness"] / cases["size"]
    cases["reached"] = cases["reached_richness"] / cases["size"]
    cases["difference"] = cases["reached"] - cases["all_states"]
    by = ["size", "alpha"]
    long = cases.melt(by, ["all_states", "reached", "difference"], var_name="quantity")
    totals = cases.groupby(by)[["listed", "marginal", "runs", "unsettled"]].sum()
    return summarise(long, [*by, "quantity"], "value").join(totals, on=by)


def basin_curves(census: pd.DataFrame, size: int, alphas: list[float]) -> pd.DataFrame:
    """A state's share of the settled runs, times the number of states: 1 if all are equal.

    Richness is counted from the mean over the graph's own states, rounded, since graphs differ in
    it. A point is kept if at least half of the graphs have such a state.
    """
    chosen = census[(census["size"] == size) & census["alpha"].isin(alphas)]
    cases = _cases(chosen)[["listed", "settled", "listed_richness"]]
    rows = chosen[chosen["states"] > 0].join(cases, on=CASE)
    rows["excess_richness"] = rows["richness"] - rows["listed_richness"].round().astype(int)
    rows["basin"] = rows["reached"] / rows["settled"] * rows["listed"] / rows["states"]
    curves = summarise(rows, ["size", "alpha", "excess_richness"], "basin")
    return curves[2 * curves["samples"] >= chosen["replicate"].nunique()]


def _all_supports(community: Community) -> tuple[Booleans, int]:
    """The species of each state, and the number of marginal ones. Abundances take far more room."""
    from lvstates.equilibria.states import stable_states

    states = stable_states(community)
    return states.abundances > 0, len(states.marginal)


def _cases(census: pd.DataFrame) -> pd.DataFrame:
    """The totals and mean richnesses of each graph at each strength."""
    weighted = census.assign(
        in_states=census["richness"] * census["states"],
        in_runs=census["richness"] * census["reached"],
    ).groupby(CASE)
    sums = weighted[["states", "reached", "in_states", "in_runs"]].sum()
    totals = weighted[["runs", "marginal"]].first()
    return totals.assign(
        listed=sums["states"],
        settled=sums["reached"],
        unsettled=totals["runs"] - sums["reached"],
        listed_richness=sums["in_states"] / sums["states"],
        reached_richness=sums["in_runs"] / sums["reached"],
    )
