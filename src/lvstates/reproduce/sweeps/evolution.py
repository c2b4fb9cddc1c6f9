"""Sweeps of `kind: evolution`: the saturated state of communities that evolve by speciation."""

from typing import Literal

from lvstates.reproduce.config_types import Count
from lvstates.reproduce.jobs import Job
from lvstates.reproduce.monte_carlo.histories import HistorySweep, plan_sweep

CAPTION = """
Each quantity is averaged over the second half of a history. Points are means over
{{ table.samples.max() | count }} independent histories, with bars of one standard error.
"""


class EvolutionSweep(HistorySweep):
    """Histories at every combination of the parameters of `evolve`."""

    kind: Literal["evolution"]
    histories: Count = 3

    def table(self, name: str, seed: int) -> Job:
        """The job of the table metrics/`name`."""
        return plan_sweep(name, self, seed)
