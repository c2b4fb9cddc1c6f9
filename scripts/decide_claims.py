"""Decide a paper's claims from computed tables."""

from lvstates.reproduce.runner import main, make_table

main(make_table)
