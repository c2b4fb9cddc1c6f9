"""Compare a run with results/reference."""

from lvstates.reproduce.checks import check_run
from lvstates.reproduce.runner import main

main(check_run)
