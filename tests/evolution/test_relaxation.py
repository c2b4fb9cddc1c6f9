import math

import numpy as np
import pytest

from lvstates.evolution.relaxation import relax
from lvstates.evolution.speciation import Model
from tests.evolution.slow_evolution import follow

MODEL = Model(h=0.9, growth=1, capacity=10, threshold=0.01, interval=0.5, mutation=0)
ONE_SIDED = [[0, 0], [1.1, 0]]  # Species 0 feels no one and drives species 1 out.


def biota(competition, abundances):
    return MODEL.biota(np.arange(len(abundances)), np.array(competition), np.array(abundances))


def time_to_relax(competition, abundances, horizon=500):
    return relax(MODEL, biota(competition, abundances), tolerance=0.01, horizon=horizon).time


def test_lone_species_relaxes_when_the_logistic_curve_says():
    # From a tenth of the capacity, 99% of it is reached at t = ln(9 * 99) = 6.79.
    assert time_to_relax([[0]], [1.0]) == 7.0


def test_community_at_equilibrium_needs_no_time():
    assert time_to_relax([[0, 0.25], [0.25, 0]], [8.0, 8.0]) == 0


def test_relaxation_waits_for_the_loser_to_cross_the_threshold():
    time = time_to_relax(ONE_SIDED, [10.0, 1.0])
    before, after = (follow(np.array(ONE_SIDED), [10, 1], t, 1, 10)[1] for t in (time - 0.5, time))
    assert before > 0.01 > after


def test_resting_on_an_unstable_fixed_point_is_not_equilibrium():
    assert time_to_relax([[0, 1.5], [1.5, 0]], [4.0, 4.0], horizon=20) == math.inf


@pytest.mark.parametrize(("horizon", "left"), [(2.5, 2), (100, 1)])
def test_species_are_counted_at_equilibrium_or_else_at_the_horizon(horizon, left):
    start = biota(ONE_SIDED, [10.0, 1.0])
    assert relax(MODEL, start, tolerance=0.01, horizon=horizon).richness == left
