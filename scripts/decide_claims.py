"""Decide a paper's claims from computed tables."""

from lvstates.workflow.runner import main, make_table

main(make_table)
