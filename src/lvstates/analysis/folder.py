"""The folder of an analysis: tidy parquet tables, and the page that shows them."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from lvstates.analysis.analysis import Analysis
from lvstates.analysis.page import MARK, page_values
from lvstates.analysis.summary import TABLES, states_table
from lvstates.arrays import Booleans, Floats
from lvstates.community import dense
from lvstates.dynamics.starts import abundance_scales
from lvstates.errors import InputError
from lvstates.io.atomic import write_failure
from lvstates.io.inputs import refuse_to_overwrite
from lvstates.io.pages import write_page
from lvstates.io.store import read_provenance, write_table
from lvstates.metrics.invasion import invasion_rates, monocultures

PAGE = "index.html"


def claim_folder(folder: Path, sources: Iterable[object]) -> None:
    """Make `folder`, or refuse it before any work if an analysis could not go there harmlessly."""
    paths = [folder / PAGE, *(folder / f"{name}.parquet" for name in TABLES)]
    refuse_to_overwrite(paths, sources)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_failure(folder, error) from None
    for path in paths:
        if os.path.lexists(path) and not _is_from_an_analysis(path):
            raise InputError(
                f"{path} is not from an earlier analysis, and would be replaced. "
                "Move it, or choose another folder."
            )
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write in {folder}. Make the folder writable or choose another.")


def _is_from_an_analysis(path: Path) -> bool:
    if not path.is_file():
        return False
    if path.name == PAGE:
        with path.open("rb") as page:
            return MARK.encode() in page.read(2**14)
    try:
        return "analysis_of" in read_provenance(path).parameters
    except InputError:
        return False


def write_analysis(folder: Path, analysis: Analysis, *, title: str, notes: Sequence[str]) -> Path:
    """Write into a folder that `claim_folder` has passed. Returns the path of the page."""
    values = page_values(analysis, title=title, notes=notes)
    parameters = {
        "analysis_of": title,
        "form": analysis.points.community.form,
        "complete": analysis.points.complete,
        "starts": len(analysis.starts),
        "migration": analysis.migration,
    }
    # The page goes first and returns last, so that it never stands beside another run's tables.
    (folder / PAGE).unlink(missing_ok=True)
    for name, table in tables(analysis).items():
        write_table(folder / f"{name}.parquet", table, parameters=parameters, seed=analysis.seed)
    write_page(folder / PAGE, "community.html", **values)
    return folder / PAGE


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
