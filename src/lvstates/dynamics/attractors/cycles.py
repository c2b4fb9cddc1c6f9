"""Closed orbits: a return to the same point, and the Floquet multipliers of the way round."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.optimize import brentq

from lvstates.arrays import Booleans, Floats
from lvstates.dynamics.attractors.model import Model
from lvstates.dynamics.attractors.result import Attractor
from lvstates.dynamics.attractors.stretches import Stretch
from lvstates.dynamics.attractors.tangents import carry
from lvstates.dynamics.trajectories import simulate

# Distances between log abundances, as shares of the widest swing of a species. A return within
# `NEAR` is located exactly, and one within `CLOSED` has its multipliers computed.
NEAR = 0.05
CLOSED = 1e-4
ON_THE_CYCLE = 1e-6
# A swing below this could be the integrator's error at a fixed point.
SMALLEST_SWING = 1e-6
# A multiplier whose modulus is this close to 1 neither attracts nor repels.
NEUTRAL = 1e-4
MOST_NEAR_RETURNS = 64
MOST_CLOSED_RETURNS = 4
# One period is sampled a multiple of this many times.
POINTS = 1000


def closed_orbit(model: Model, stretch: Stretch) -> Attractor | None:
    """The cycle on which the stretch ends, if there is one that no rare species can invade."""
    residents = model.residents(stretch.peaks)
    if not residents.any() or not stretch.troughs[residents].all():
        return None
    end = np.where(residents, stretch.abundances[-1], 0)
    velocity = model.rates(end)[residents] + model.migration / end[residents]
    returns = _returns(np.log(stretch.late[:, residents]), velocity)
    for samples, gap in islice(returns, MOST_CLOSED_RETURNS):
        period, stride = samples * stretch.step, 1 + int(4 * samples / POINTS)
        times = np.linspace(0, period, stride * POINTS + 1)
        lap = simulate(model.community, end, times, migration=model.migration).to_numpy()
        means = lap[1:].mean(axis=0)
        if model.growing(means)[~residents].any():
            return None
        multipliers = _multipliers(model, lap, times[1], residents, velocity)
        largest = np.abs(multipliers).max()
        path = model.frame(times[::stride], lap[::stride])
        if abs(largest - 1) <= NEUTRAL:
            reason = (
                f"The orbit closes after a time of {period:.6g}, but neither attracts nor repels "
                "its neighbours: it is a neutral cycle, whose size depends on the start, or too "
                "slow a spiral to tell from one."
            )
            neutral = Attractor("undecided", reason, means, path, 0.0, NEUTRAL / period, period)
            return neutral if gap < ON_THE_CYCLE else None
        if largest < 1:
            reason = (
                f"The community repeats itself with a period of {period:.6g}, and each lap leaves "
                f"{largest:.2g} of a small disturbance of the cycle."
            )
            # The gap of one lap understates the way still to go, if the approach is slow.
            arrived = gap < 10 * ON_THE_CYCLE * np.abs(1 - multipliers).min()
            return Attractor("periodic", reason, means, path, 0.0, 0.0, period) if arrived else None
    return None


def _returns(logs: Floats, velocity: Floats) -> Iterator[tuple[float, float]]:
    """How many samples ago the path passed through its last point, and by how much it missed.

    Passes are through the plane across the path at that point, and the latest comes first.
    """
    swing = np.ptp(logs, axis=0).max()
    if swing < SMALLEST_SWING:
        return
    offsets = (logs - logs[-1]) / swing
    side = offsets @ velocity
    before = np.flatnonzero((side[:-6] < 0) & (side[1:-5] >= 0))
    before = before[before >= 3][::-1]
    share = (side[before] / (side[before] - side[before + 1]))[:, None]
    rough = np.abs((1 - share) * offsets[before] + share * offsets[before + 1]).max(axis=1)
    for sample in before[rough < NEAR][:MOST_NEAR_RETURNS]:
        delay, gap = _crossing(offsets[sample - 3 : sample + 5], velocity)
        if gap < CLOSED:
            yield len(logs) - 1 - sample - delay, gap


def _crossing(offsets: Floats, velocity: Floats) -> tuple[float, float]:
    """Where the path crosses the plane between the middle two of eight samples, and how far out."""
    path = make_interp_spline(np.arange(-3, 5), offsets, k=7)
    if path(-0.01) @ velocity * (path(1.01) @ velocity) > 0:
        return 0.0, np.inf
    delay = brentq(lambda delay: path(delay) @ velocity, -0.01, 1.01)
    return delay, float(np.abs(path(delay)).max())


def _multipliers(
    model: Model, lap: Floats, step: float, residents: Booleans, velocity: Floats
) -> np.ndarray:
    """The Floquet multipliers, with zero in place of the 1 that belongs to a shift in phase."""
    matrix, lap = model.matrix[residents][:, residents], lap[:, residents]
    images = np.eye(len(velocity))
    for vector in images:
        vector *= np.exp(min(carry(matrix, model.migration, lap, step, vector), 300))
    along = velocity / np.linalg.norm(velocity)
    return np.linalg.eigvals(images - np.outer(images @ along, along))
