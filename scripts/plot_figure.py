"""Draw one figure from its tables."""

from lvstates.reproduce.drawing import make_figure
from lvstates.reproduce.runner import main

main(make_figure)
