"""Grow one batch of communities by speciation."""

from lvstates.reproduce.monte_carlo.histories import evolve_histories
from lvstates.reproduce.scripting import logged, save_table

with logged(snakemake) as params:
    histories = evolve_histories(runs=params["runs"], seed=params["seed"])
    save_table(snakemake, histories)
