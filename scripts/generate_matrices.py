"""Draw a batch of random matrices or graphs."""

from lvstates.reproduce.runner import main, make_table

main(make_table)
