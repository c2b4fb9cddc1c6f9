"""Find the stable states of one batch of the draws of a user's community."""

from lvstates.reproduce.draws import search_batch
from lvstates.reproduce.scripting import logged, save_table

with logged(snakemake) as params:
    batch = int(snakemake.wildcards.batch)
    save_table(snakemake, search_batch(params["settings"], params["seed"], batch))
