"""Reduce earlier tables, or evaluate a formula, to the table of a figure or a claim."""

from lvstates.reproduce.runner import main, make_table

main(make_table)
