"""Draw one figure from its tables."""

from lvstates.workflow.drawing import make_figure
from lvstates.workflow.runner import main

main(make_figure)
