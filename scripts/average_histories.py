"""Average each history over its second half."""

from lvstates.reproduce.monte_carlo.histories import saturated_states
from lvstates.reproduce.scripting import logged, read_tables, save_table

with logged(snakemake):
    histories = read_tables(snakemake.input.histories)
    means = saturated_states(histories)
    save_table(snakemake, means)
