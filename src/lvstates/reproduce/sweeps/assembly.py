"""Sweeps of `kind: assembly`: communities on random graphs, settled from random starts."""

from itertools import product
from typing import Annotated, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from lvstates.reproduce.config_types import GRID, Count, NonNegative, NonNegatives, Section
from lvstates.reproduce.jobs import Job, Stage
from lvstates.reproduce.monte_carlo import assembly

MAX_ENSEMBLES, MAX_ALPHAS, MAX_SIZES, MAX_GRAPHS = 100, 1000, 100, 10_000

CAPTION = """
{% set points = table[table.quantity == "diversity"] %}
{% set troubled = points[points.unsettled > 0] %}
Each point is a mean over {{ parameters.graphs | count }} {{ parameters.graph }} graphs, settled
from {{ parameters.starts | count }} random starts each, with bars of one standard error over
graphs. Diversity and the largest component of survivors are shares of the pool.
{% if troubled.empty %}
All {{ points.runs.sum() | count }} runs settled.
{% else %}
{{ points.unsettled.sum() | count }} of {{ points.runs.sum() | count }} runs reached no stable state
and are left out:
{% for alpha, runs in troubled.groupby("alpha").unsettled.sum().items() %}
{{ runs | count }} at alpha = {{ "%g" % alpha }}{{ "." if loop.last else "," }}
{% endfor %}
{% endif %}
"""

Strengths = Annotated[list[Annotated[NonNegative, Field(le=1000)]], *GRID]


class AssemblySweep(Section):
    """Random graphs at every combination of `degree`, `sigma`, `size` and mean strength `alpha`."""

    kind: Literal["assembly"]
    graph: assembly.GraphKind = "regular"
    # Off 1/2 and 1, where states are marginal.
    alpha: Strengths = Field(default=[k / 100 for k in range(15, 120, 10)])
    degree: NonNegatives = Field(default=[3.0])
    sigma: Strengths = Field(default=[0.0])
    size: assembly.Sizes = Field(default=[200])
    graphs: Annotated[Count, Field(le=MAX_GRAPHS)] = 10
    starts: Count = 5
    migration: Annotated[NonNegative, Field(le=1)] = 1e-10

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        if self.graph == "complete" and "degree" in self.model_fields_set:
            raise ValueError("a complete graph links every pair, so it takes no degree")
        for what, count, most in (
            ("values of alpha", len(self.alpha), MAX_ALPHAS),
            ("values of size", len(self.size), MAX_SIZES),
            ("pairs of degree and sigma", len(self.degree) * len(self.sigma), MAX_ENSEMBLES),
        ):
            if count > most:
                raise ValueError(f"there are {count:,} {what}; the most is {most:,}")
        self.ensembles()
        return self

    def ensembles(self) -> list[assembly.AssemblySweep]:
        """A sweep over size and strength for each degree and sigma."""
        shared = self.model_dump(include={"graph", "graphs", "starts", "migration"})
        return [
            assembly.AssemblySweep(
                degree=degree, sigma=sigma, sizes=self.size, alphas=self.alpha, **shared
            )
            for degree, sigma in product(self.degree, self.sigma)
        ]

    def table(self, name: str, seed: int) -> Job:
        """The job of the table metrics/`name`."""
        summaries = []
        for each in self.ensembles():
            part = f"{name}/degree{each.degree}_sigma{each.sigma}"
            summaries += assembly.plan_assembly(part, each, seed).summaries
        return Job(Stage.METRICS, name, graph_curves, summaries=summaries)


def graph_curves(summaries: pd.DataFrame) -> pd.DataFrame:
    """`assembly_curves`, with just the sweep's keys and `quantity` before `mean`."""
    keys = ["graph", "alpha", "degree", "sigma", "size", "quantity"]
    if (summaries["graph"] == "complete").all():
        keys.remove("degree")
    return assembly.assembly_curves(summaries)[
        [*keys, "mean", "sem", "samples", "runs", "unsettled"]
    ]
