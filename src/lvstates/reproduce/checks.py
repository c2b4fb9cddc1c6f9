"""Hold a run against the reference: its pictures, its verdicts and its Monte Carlo curves."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.image import imread

from lvstates.errors import InputError
from lvstates.io.store import read_provenance, read_table
from lvstates.reproduce.orders import Order
from lvstates.reproduce.reference import REFERENCE

# Empty axes with their ticks and labels cover about 1% of a picture, nearly all near its edges.
LEAST_INK = 0.004
# Some thousand points are compared, and their distributions are not quite normal.
STANDARD_ERRORS = 5.0
# Parameters that change how precise a mean is, but not what it estimates.
SAMPLING = {"graphs", "replicate", "replicates", "starts"}

_CURVE = ["mean", "sem", "samples"]


def check_run(order: Order) -> None:
    """Fail with every fault in the order's files, which are keyed as in the reference."""
    faults, points, pictures = [], 0, 0
    for name, file in order.files.items():
        path, recorded = Path(file), Path(REFERENCE, name)
        if path.suffix == ".png":
            pictures += 1
            faults += [f"{path} is blank"] * is_blank(path)
        elif name == "claims.parquet":
            faults += flipped_claims(read_table(path), read_table(recorded))
        elif path.suffix == ".parquet":
            scores = deviations(path, recorded)
            points += len(scores)
            faults += [
                f"{path} is {score:.1f} standard errors from the reference at {place}"
                for place, score in scores[scores > STANDARD_ERRORS].items()
            ]
    if not points:
        faults.append("no Monte Carlo point has the parameters of one in the reference")
    if faults:
        raise InputError("\n  ".join(["the run does not match the reference.", *faults]))
    print(f"{pictures} figures drawn, no verdict reversed, {points:,} points within their errors.")


def is_blank(png: Path) -> bool:
    """Whether the middle of a picture, where its axes' frames and labels are not, is empty."""
    pixels = imread(png)[..., :3].mean(axis=2)
    height, width = pixels.shape
    middle = pixels[height // 20 : height * 3 // 4, width // 5 : width * 19 // 20]
    return bool((np.abs(middle - np.median(middle)) > 0.1).mean() < LEAST_INK)


def flipped_claims(claims: pd.DataFrame, recorded: pd.DataFrame) -> list[str]:
    """The claims with the opposite of their recorded verdict, and those on one side only."""
    recorded = recorded[recorded["paper"].isin(claims["paper"])]
    both = claims.merge(recorded, "outer", on=["paper", "id"], suffixes=("", "_recorded"))
    both = both.fillna({"verdict": "absent", "verdict_recorded": "absent"})
    return [
        f"claim {row.paper} {row.id} is {row.verdict}, but {row.verdict_recorded} in the reference"
        for row in both.itertuples()
        if "absent" in (verdicts := {row.verdict, row.verdict_recorded})
        or verdicts == {"confirmed", "contradicted"}
    ]


def deviations(path: Path, recorded: Path) -> pd.Series:
    """The distance in standard errors of each point that both tables have, if they are curves.

    A point is named by the columns before `mean` and by those that hold text.
    """
    ours, theirs = read_table(path), read_table(recorded)
    if not set(_CURVE) <= set(ours.columns):
        return pd.Series(dtype=float)
    before_mean = ours.columns[: ours.columns.get_loc("mean")]
    keys = list(before_mean.union(ours.select_dtypes(exclude=["number", "bool"]).columns))
    differing = _differing_parameters(path, recorded) - {*keys, *(f"{key}s" for key in keys)}
    if differing - SAMPLING:
        return pd.Series(dtype=float)
    if "starts" in differing and "quantity" in keys:
        # The chance that all starts agree is a different quantity for each number of starts.
        ours = ours[ours["quantity"] != "unique"]
    points = [table[keys + _CURVE].drop_duplicates(keys, keep=False) for table in (ours, theirs)]
    both = points[0].merge(points[1], on=keys, suffixes=("", "_recorded"))
    # A few samples estimate their own spread poorly, so the larger of the two spreads serves.
    spread = np.fmax(
        both["sem"] * np.sqrt(both["samples"]),
        both["sem_recorded"] * np.sqrt(both["samples_recorded"]),
    )
    error = spread * np.sqrt(1 / both["samples"] + 1 / both["samples_recorded"])
    gap = (both["mean"] - both["mean_recorded"]).abs()
    scores = gap / (error + 1e-9 * (1 + both["mean_recorded"].abs()))
    return scores.set_axis(list(map(str, both[keys].to_dict("records")))).dropna()


def _differing_parameters(path: Path, recorded: Path) -> set[str]:
    """The parameters that have one value in each table, and not the same one. Lists are grids."""
    ours, theirs = (read_provenance(table).parameters for table in (path, recorded))
    pairs = {name: (ours[name], theirs[name]) for name in ours.keys() & theirs.keys()}
    return {
        name
        for name, (one, other) in pairs.items()
        if one != other and (name in SAMPLING or list not in (type(one), type(other)))
    }
