"""Run the dynamics on a batch of communities."""

from lvstates.reproduce.runner import main, make_table

main(make_table)
