"""Sweeps of `kind: evolution`: the saturated state of communities that evolve by speciation."""

from typing import Literal

from lvstates.reproduce.config_types import Count
from lvstates.reproduce.monte_carlo.designs import Experiment, HistorySweep


class EvolutionSweep(HistorySweep):
    """Histories at every combination of the parameters of `evolve`."""

    kind: Literal["evolution"]
    histories: Count = 3

    def experiments(self, name: str) -> dict[str, Experiment]:
        """The one experiment, which is this sweep."""
        return {name: self}
