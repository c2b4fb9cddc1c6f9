"""Evolutionary histories as jobs: run them, store them, and sweep any parameter of `evolve`.

A stored history has a row for each species that ever lived. Its rows share the parameters and the
`replicate`, and carry the state of the community one interval after that species' birth.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, fields
from itertools import groupby, product
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from lvstates.evolution.genealogy import Genealogy
from lvstates.evolution.history import MAX_SPECIATIONS, History, run_history
from lvstates.evolution.speciation import Biota, Model
from lvstates.reproduce.config_types import Count, Counts, Fractions, Positives, Section
from lvstates.reproduce.jobs import Job, Stage
from lvstates.reproduce.monte_carlo.curves import summarise
from lvstates.seeds import stream

MODEL = [field.name for field in fields(Model)]
PARAMETERS = [*MODEL, "speciations"]
QUANTITIES = ["richness", "total_abundance", "mean_competition", "competition_spread"]

MAX_HISTORIES, LONGEST_HISTORY = 100_000, 1_000_000
# A job that simulates takes a minute or two at most, and one that reads holds some hundreds of MB.
SPECIATIONS_PER_JOB, HISTORIES_PER_JOB, SPECIATIONS_PER_READ = 300_000, 100, 750_000

Run = dict[str, Any]
"""One history to simulate: a value for each of `PARAMETERS`, and a `replicate`."""


class HistorySweep(Section):
    """Independent histories at every combination of the parameters of `evolve`.

    Each parameter is one number or a grid, and has the same default as in `evolve`.
    """

    histories: Count
    h: Fractions = Field(default=[0.95])
    growth: Positives = Field(default=[1.0])
    capacity: Positives = Field(default=[1.0])
    threshold: Positives = Field(default=[1e-3])
    interval: Positives = Field(default=[2000.0])
    mutation: Fractions = Field(default=[0.01])
    speciations: Counts = Field(default=[20_000])

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        count = self.histories * math.prod(len(getattr(self, name)) for name in PARAMETERS)
        if count > MAX_HISTORIES:
            raise ValueError(f"this makes {count:,} histories; the most is {MAX_HISTORIES:,}")
        if self.speciations[-1] > LONGEST_HISTORY:
            raise ValueError(
                f"speciations is {self.speciations[-1]:,}; a stored history has at most "
                f"{LONGEST_HISTORY:,}, and `evolve` in Python takes {MAX_SPECIATIONS:,}"
            )
        for point in self.points():
            model_of(point)
        return self

    def points(self) -> list[dict[str, Any]]:
        """Every combination of the parameters, in order of h."""
        grids = product(*(getattr(self, name) for name in PARAMETERS))
        return [dict(zip(PARAMETERS, values, strict=True)) for values in grids]

    def runs(self) -> list[Run]:
        """Every history, in order of h."""
        return [point | {"replicate": k} for point in self.points() for k in range(self.histories)]


class Outcome(NamedTuple):
    """The end of a stored history."""

    run: Run
    model: Model
    biota: Biota
    genealogy: Genealogy


def plan_sweep(name: str, sweep: HistorySweep, seed: int) -> Job:
    """The job of the table metrics/`name`, which `saturation_curves` describes."""
    saturated = plan_saturation(name, plan_histories(name, sweep, seed))
    return Job(Stage.METRICS, name, saturation_curves, saturated=saturated)


def plan_histories(name: str, sweep: HistorySweep, seed: int) -> list[Job]:
    """The jobs that simulate `sweep`. Each h has its own, so that a new h leaves the rest alone."""
    per_job = min(HISTORIES_PER_JOB, max(1, SPECIATIONS_PER_JOB // sweep.speciations[-1]))
    return [
        Job(Stage.DYNAMICS, f"{name}/h{h}_{k}", evolve_histories, runs=runs, seed=seed)
        for h, group in groupby(sweep.runs(), key=lambda run: run["h"])
        for k, runs in enumerate(_pieces(list(group), per_job))
    ]


def plan_saturation(name: str, histories: list[Job]) -> list[Job]:
    """The jobs that reduce each of `histories` to one row."""
    return [
        Job(Stage.EQUILIBRIA, f"{name}/saturated_{k}", saturated_states, histories=jobs)
        for k, jobs in enumerate(readable_groups(histories))
    ]


def readable_groups(histories: list[Job]) -> list[list[Job]]:
    """`histories` in groups that one job can hold in memory."""
    rows = max(sum(run["speciations"] for run in job.arguments["runs"]) for job in histories)
    return _pieces(histories, max(1, SPECIATIONS_PER_READ // rows))


def model_of(parameters: Mapping[str, Any]) -> Model:
    """The model of a run, or of anything else that names its parameters."""
    return Model(**{name: parameters[name] for name in MODEL})


def stream_of(run: Run, seed: int, purpose: str = "history") -> np.random.Generator:
    """A run's random stream. It ignores the length, so a longer history continues a shorter one."""
    return stream(seed, f"{purpose} {asdict(model_of(run))}", run["replicate"])


def evolve_histories(runs: list[Run], seed: int) -> pd.DataFrame:
    """Simulate `runs`, and lay them end to end in their stored form."""
    tables = [
        _stored(run, run_history(model_of(run), run["speciations"], stream_of(run, seed)))
        for run in runs
    ]
    return pd.concat(tables, ignore_index=True)


def each_history(histories: pd.DataFrame) -> Iterator[tuple[Run, pd.DataFrame]]:
    """The run and the rows of each stored history."""
    for first in np.flatnonzero(histories["species"] == 0):
        run = {name: histories[name].iloc[first].item() for name in [*PARAMETERS, "replicate"]}
        yield run, histories.iloc[first : first + run["speciations"] + 1]


def outcome(run: Run, rows: pd.DataFrame) -> Outcome:
    """The final community and the genealogy of one stored history."""
    model, living = model_of(run), rows[rows["abundance"] > 0]
    competition = np.stack(living["competition"].tolist())
    biota = model.biota(living["species"].to_numpy(), competition, living["abundance"].to_numpy())
    genealogy = Genealogy(rows["mother"].to_numpy(), rows["birth_time"].to_numpy())
    return Outcome(run, model, biota, genealogy)


def stretch_means(rows: pd.DataFrame, after: float, until: float) -> dict[str, float]:
    """The means of `QUANTITIES` over the speciations numbered above `after` and up to `until`."""
    inside = (rows["species"] > after) & (rows["species"] <= until)
    return rows.loc[inside, QUANTITIES].mean().to_dict()


def saturated_states(histories: pd.DataFrame) -> pd.DataFrame:
    """A row for each history: its run, and the means of `QUANTITIES` over its second half."""
    return pd.DataFrame(
        run | stretch_means(rows, run["speciations"] / 2, run["speciations"])
        for run, rows in each_history(histories)
    )


def saturation_curves(saturated: pd.DataFrame) -> pd.DataFrame:
    """Columns `PARAMETERS`, `quantity`, and its `mean`, `sem` and `samples` over histories."""
    long = saturated.melt(PARAMETERS, QUANTITIES, var_name="quantity")
    return summarise(long, [*PARAMETERS, "quantity"], "value")


def _stored(run: Run, history: History) -> pd.DataFrame:
    count = len(history.genealogy.mothers)
    abundances, competition = np.zeros(count), np.full(count, None)
    abundances[history.species] = history.abundances
    for species, row in zip(history.species, history.competition, strict=True):
        competition[species] = row
    # The founder's row holds the community before the first speciation.
    alone = (1, run["capacity"], np.nan, np.nan)
    series = {
        name: np.insert(getattr(history, name), 0, first)
        for name, first in zip(QUANTITIES, alone, strict=True)
    }
    return pd.DataFrame(
        {
            **run,
            "species": np.arange(count),
            "mother": history.genealogy.mothers,
            "birth_time": history.genealogy.birth_times,
            **series,
            "abundance": abundances,
            "competition": competition,
        }
    )


def _pieces(items: list[Any], most: int) -> list[list[Any]]:
    """`items` in the fewest lists of at most `most`, as equal in length as can be."""
    count = math.ceil(len(items) / most)
    return [items[k * len(items) // count : (k + 1) * len(items) // count] for k in range(count)]
