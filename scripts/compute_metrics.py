"""Reduce earlier tables, or evaluate a formula, to the table of a figure or a claim."""

from lvstates.workflow.runner import main, make_table

main(make_table)
