"""Draw a batch of random matrices or graphs."""

from lvstates.workflow.runner import main, make_table

main(make_table)
