"""Copy a run at paper scale to results/reference."""

from lvstates.workflow.reference import publish_reference
from lvstates.workflow.runner import main

main(publish_reference)
