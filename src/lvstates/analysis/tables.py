"""The tidy tables of an analysis."""

import numpy as np
import pandas as pd

from lvstates.analysis.results import Analysis
from lvstates.analysis.summary import states_table
from lvstates.arrays import Booleans, Floats
from lvstates.community import dense
from lvstates.dynamics.starts import abundance_scales
from lvstates.metrics.invasion import invasion_rates, monocultures


def tables(analysis: Analysis) -> dict[str, pd.DataFrame]:
    """A table for each name in `TABLES`. Species are values, so their names clash with nothing."""
    points, community = analysis.points, analysis.points.community
    names, matrix, alone = (
        np.array(community.names, object),
        dense(community.matrix),
        monocultures(community),
    )
    states, present = np.arange(1, len(points) + 1), points.abundances > 0
    capacity = np.nan if community.capacity is None else community.capacity
    species = {"species": names, "growth": community.growth, "capacity": capacity}

    def tidy(columns: str, rows: np.ndarray, values: Floats, kept: Booleans) -> pd.DataFrame:
        row, column = np.nonzero(kept)
        table = dict(zip(columns.split(), (rows[row], names[column], values[kept]), strict=True))
        text = [key for key, cells in table.items() if cells.dtype == object]
        return pd.DataFrame(table).astype(dict.fromkeys(text, "string"))

    everywhere = np.ones(analysis.starts.shape, bool)
    numbers = analysis.outcomes["start"].to_numpy()
    starts = tidy("start species initial", numbers, analysis.starts, everywhere)
    residents = names[np.nonzero(alone)[1]]
    runs = [
        tidy(
            "time species abundance", run.index.to_numpy(), run.to_numpy(), np.ones(run.shape, bool)
        )
        for run in analysis.samples.values()
    ]
    return {
        "species": pd.DataFrame(species).assign(start_scale=abundance_scales(community)),
        "matrix": tidy("affected acting strength", names, matrix, matrix != 0),
        "states": states_table(points),
        "abundances": tidy("state species abundance", states, points.abundances, present),
        "invasions": tidy("state invader rate", states, points.rates, ~present),
        "pairs": tidy(
            "resident invader rate", residents, invasion_rates(community, alone), alone == 0
        ),
        "starts": starts.assign(final=analysis.ends.ravel()),
        "outcomes": analysis.outcomes,
        "basins": analysis.basins,
        "trajectories": pd.concat(runs, keys=analysis.samples, names=["start"]).reset_index(
            "start"
        ),
    }
