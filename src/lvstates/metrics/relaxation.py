"""What becomes of an evolved community once speciation stops."""

import math

import numpy as np

from lvstates.arrays import Floats
from lvstates.dynamics.speciation import Biota, Model
from lvstates.equilibria.certificate import Verdict, certify


def relaxation_time(model: Model, biota: Biota, *, tolerance: float, horizon: float) -> float:
    """The time until equilibrium, in whole intervals, or inf if that takes longer than `horizon`.

    Species below the threshold go on being removed. Equilibrium is reached when those that are left
    have a certified stable state above the threshold, and each is within `tolerance` of its own
    abundance there.
    """
    richness, goal = 0, None
    for checks in range(int(horizon / model.interval) + 1):
        if not len(biota.species):
            break
        if len(biota.species) != richness:
            richness, goal = len(biota.species), _lasting_equilibrium(model, biota)
        if goal is not None and np.abs(biota.densities / goal - 1).max() <= tolerance:
            return checks * model.interval
        biota = model.compete(biota)
    return math.inf


def survivors(model: Model, biota: Biota, intervals: int) -> int:
    """How many species are left after `intervals` intervals without speciation."""
    for _ in range(intervals):
        if len(biota.species):
            biota = model.compete(biota)
    return len(biota.species)


def _lasting_equilibrium(model: Model, biota: Biota) -> Floats | None:
    """The densities at which all these species would stay for good, if there are any."""
    certificate = certify(model.community(biota), np.ones((1, len(biota.species)), dtype=bool))
    abundances = certificate.abundances[0]
    if certificate.verdicts[0] != Verdict.STABLE or abundances.min() < model.threshold:
        return None
    return abundances / model.capacity
