"""Counting the stable states of dense random matrices.

A point is the keyword arguments of `gamma_matrix` or, if it has a `p`, of `binomial_matrix`.
"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from lvstates.arrays import Floats
from lvstates.ensembles.dense import binomial_matrix, gamma_matrix
from lvstates.reproduce.jobs import Job, Stage, batches
from lvstates.seeds import stream

Point = dict[str, Any]


def plan_counts(name: str, points: list[Point], count: int, per_job: int, seed: int) -> list[Job]:
    """Jobs that count the states of `count` matrices at each point, `per_job` of them a job."""
    jobs = []
    for batch, replicates in enumerate(batches(count, per_job)):
        matrices = Job(
            Stage.MATRICES,
            f"{name}/{batch}",
            draw_matrices,
            points=points,
            replicates=replicates,
            seed=seed,
        )
        jobs.append(Job(Stage.EQUILIBRIA, f"{name}/{batch}", count_states, matrices=matrices))
    return jobs


def draw_matrices(points: list[Point], replicates: list[int], seed: int) -> pd.DataFrame:
    """A row for each point and replicate, with its `matrix` row by row."""
    rows = []
    for point in points:
        ensemble = binomial_matrix if "p" in point else gamma_matrix
        experiment = " ".join(f"{name}={float(point[name])}" for name in sorted(point))
        for replicate in replicates:
            matrix = ensemble(**point, rng=stream(seed, experiment, replicate))
            rows.append(point | {"replicate": replicate, "matrix": matrix.ravel()})
    return pd.DataFrame(rows)


def count_states(matrices: pd.DataFrame) -> pd.DataFrame:
    """The number of stable `states` of each matrix, and of `marginal` ones."""
    from lvstates.community import Community
    from lvstates.equilibria.states import stable_states

    rows = []
    for matrix in square_matrices(matrices):
        states = stable_states(Community(matrix))
        rows.append({"states": len(states), "marginal": len(states.marginal)})
    return matrices.drop(columns="matrix").join(pd.DataFrame(rows, index=matrices.index))


def square_matrices(matrices: pd.DataFrame) -> Iterator[Floats]:
    """The matrices of a table from `draw_matrices`."""
    for size, entries in zip(matrices["size"], matrices["matrix"], strict=True):
        yield entries.reshape(size, size)
