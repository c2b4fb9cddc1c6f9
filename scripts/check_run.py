"""Compare a run with results/reference."""

from lvstates.workflow.checks import check_run
from lvstates.workflow.runner import main

main(check_run)
