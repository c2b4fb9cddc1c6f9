"""Copy a run at paper scale to results/reference."""

from lvstates.reproduce.reference import publish_reference
from lvstates.reproduce.runner import main

main(publish_reference)
