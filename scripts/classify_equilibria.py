"""Find or describe the equilibria of a batch of communities."""

from lvstates.reproduce.runner import main, make_table

main(make_table)
