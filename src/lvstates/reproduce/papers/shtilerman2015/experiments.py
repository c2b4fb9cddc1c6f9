"""Experiments on histories. Each gives rows for one history at a time, for errors over them."""

import math
from typing import Any

import numpy as np
import pandas as pd

from lvstates.evolution.history import run_history
from lvstates.evolution.relaxation import relax
from lvstates.evolution.speciation import Biota
from lvstates.metrics.clusters import distance_clusters
from lvstates.metrics.pairs import pair_stability
from lvstates.metrics.shuffling import shuffled
from lvstates.reproduce.monte_carlo.histories import (
    Outcome,
    Run,
    each_history,
    model_of,
    outcome,
    stream_of,
    stretch_means,
)

EARLY_SPECIATIONS = 100
CLOSE_LINKS = 2  # A mother and her daughter, or two sisters.
FEWEST_PAIRS = 20  # The centre of a smaller cluster is too noisy to show a reversal.


def species_pairs(end: Outcome, cluster_gap: float) -> pd.DataFrame:
    """A row for each ordered pair of a history's final species, with its cluster of distances."""
    species, competition = end.biota.species, end.biota.competition
    first, second = np.nonzero(~np.eye(len(species), dtype=bool))
    distances = end.genealogy.distances(species)[first, second]
    stability = pair_stability(competition, end.model.growth, end.model.capacity)
    return pd.DataFrame(
        {
            "species": species[first],
            "competitor": species[second],
            "distance": distances,
            "cluster": distance_clusters(distances, cluster_gap),
            "competition": competition[first, second],
            "stability": stability[first, second],
        }
    )


def measure_histories(
    histories: pd.DataFrame, cluster_gap: float, tolerance: float, horizon: float
) -> pd.DataFrame:
    """A row for each history: how it changed, what lasts of it, and how its relatives compete."""
    measures = []
    for run, rows in each_history(histories):
        end = outcome(run, rows)
        rest = relax(end.model, end.biota, tolerance=tolerance, horizon=horizon)
        lasting = {"stable_richness": rest.richness if math.isfinite(rest.time) else math.nan}
        pairs = species_pairs(end, cluster_gap)
        measures.append(run | _stretches(rows) | lasting | _relatives(pairs) | _centres(pairs))
    return pd.DataFrame(measures)


def shuffle_histories(
    histories: pd.DataFrame, shuffles: int, tolerance: float, horizon: float, seed: int
) -> pd.DataFrame:
    """A row for each history: its final matrix beside the mean of `shuffles` shuffled ones."""
    from lvstates.metrics.modules import kinship, louvain_modules, shuffled_modules

    measures = []
    for run, rows in each_history(histories):
        _, model, biota, genealogy = outcome(run, rows)
        rng, distances = stream_of(run, seed, "shuffles"), genealogy.distances(biota.species)
        dealt = [biota._replace(matrix=shuffled(biota.matrix, rng)) for _ in range(shuffles)]
        survivors = [
            relax(model, start, tolerance=tolerance, horizon=horizon).richness
            for start in (biota, *dealt)
        ]
        modules = [
            louvain_modules(biota.competition, stream_of(run, seed, "modules")),
            *shuffled_modules(biota.competition, shuffles, rng),
        ]
        found: dict[str, list[Any]] = {
            "survivors": survivors,
            "modularity": [each.modularity for each in modules],
            "kinship": [kinship(each.labels, distances) for each in modules],
        }
        measures.append(
            run
            | {name: values[0] for name, values in found.items()}
            | {f"shuffled_{name}": np.mean(values[1:]) for name, values in found.items()}
        )
    return pd.DataFrame(measures)


def time_relaxations(
    runs: list[Run], measurements: int, tolerance: float, horizon: float, seed: int
) -> pd.DataFrame:
    """The relaxation time just after `measurements` evenly spaced speciations of each run."""
    rows = []
    for run in runs:
        model = model_of(run)
        for daughter, biota in _snapshots(run, measurements, seed).items():
            wait = relax(model, biota, tolerance=tolerance, horizon=horizon).time
            rows.append(run | {"time": (daughter - 1) * model.interval, "relaxation_time": wait})
    return pd.DataFrame(rows)


def _snapshots(run: Run, count: int, seed: int) -> dict[int, Biota]:
    chosen = set(np.linspace(1, run["speciations"], count).round().astype(int).tolist())
    snapshots = {}

    def keep(daughter: int, biota: Biota) -> None:
        if daughter in chosen:
            snapshots[daughter] = biota

    run_history(model_of(run), run["speciations"], stream_of(run, seed), watch=keep)
    return snapshots


def _stretches(rows: pd.DataFrame) -> dict[str, float]:
    quarter = rows["species"].max() / 4
    stretches = {
        "early": (0, min(EARLY_SPECIATIONS, quarter)),
        "late": (2 * quarter, 4 * quarter),
        "third_quarter": (2 * quarter, 3 * quarter),
        "last_quarter": (3 * quarter, 4 * quarter),
    }
    return {
        f"{name}_{quantity}": mean
        for name, ends in stretches.items()
        for quantity, mean in stretch_means(rows, *ends).items()
    }


def _relatives(pairs: pd.DataFrame) -> dict[str, float]:
    distance = pairs["distance"]
    close = pairs.loc[distance <= CLOSE_LINKS, "competition"]
    distant = pairs.loc[(distance > CLOSE_LINKS) & (distance >= distance.max() / 2), "competition"]
    return {
        "close_mean": close.mean(),
        "close_spread": close.std(),
        "distant_mean": distant.mean(),
        "distant_spread": distant.std(),
    }


def _centres(pairs: pd.DataFrame) -> dict[str, float]:
    """The lesser of the deepest fall and the highest rise of stability along the clusters."""
    # Stability is symmetric, so each pair counts once.
    clusters = pairs[pairs["species"] < pairs["competitor"]].groupby("cluster")["stability"]
    centres = clusters.mean()[clusters.size() >= FEWEST_PAIRS]
    if len(centres) < 3:
        return {"stability_reversal": math.nan}
    fall, rise = centres.cummax() - centres, centres - centres.cummin()
    return {"stability_reversal": min(fall.max(), rise.max()) / centres.max()}
