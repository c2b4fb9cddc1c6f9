"""Community assembly: random graphs, settled from random starts."""

import numpy as np
import pandas as pd

from lvstates.dynamics.settling import settle
from lvstates.reproduce.monte_carlo.graphs import GRAPH, graph_stream, webs


def settle_graphs(
    graphs: pd.DataFrame,
    replicates: list[int],
    alphas: list[float],
    starts: int,
    migration: float,
    seed: int,
) -> pd.DataFrame:
    """A row for each run, with its `status`, its `time` and a bit for each species `present`.

    The species of a settled run fix its abundances, so these are not stored.
    """
    rows = []
    for key, web in webs(graphs[graphs["replicate"].isin(replicates)]).items():
        graph, degree, _, size, replicate = key
        points = 1 - graph_stream(seed, "starts", graph, size, degree, replicate).random(
            (starts, size)
        )
        for alpha in alphas:
            ends = settle(web.community(alpha), points, migration, workers=1)
            bits = map(bytes, np.packbits(ends.abundances > 0, axis=1))
            outcomes = zip(range(starts), ends.status.tolist(), ends.time, bits, strict=True)
            rows += [(*key, float(alpha), *outcome) for outcome in outcomes]
    return pd.DataFrame(rows, columns=[*GRAPH, "alpha", "start", "status", "time", "present"])
