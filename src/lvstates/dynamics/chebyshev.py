"""A compiled integrator for communities whose Jacobian has a real spectrum.

The scheme is the damped second-order Runge-Kutta-Chebyshev method of Sommeijer, Shampine and
Verwer (1998). A step of s stages is stable up to a length of about 0.65 s^2 over the spectral
radius, so a slow invasion is crossed in long steps with nothing but sparse products.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lvstates.arrays import Floats, Integers
from lvstates.dynamics.scales import Scales
from lvstates.jit import kernel

DAMPING = 2 / 13
RARE = 1e-2
MAX_STAGES = 400  # Rounding errors grow with the square of the stages.
STABLE_LENGTH = 0.65  # Times stages^2 - 1, over the spectral radius.

# No "nnan" or "ninf": a step that overflows must be seen to fail.
_FAST = {"contract", "reassoc", "nsz", "arcp"}


class System(NamedTuple):
    """dx/dt = x (growth + A x) + migration, laid out for the kernels.

    The entries off the diagonal are held in triples, padded with zeros, so that the product has
    no inner loop. Triple i belongs to species i, and the later triples to the species `owners`.
    """

    growth: Floats
    diagonal: Floats
    owners: Integers
    partners: Integers
    weights: Floats
    scale: Floats
    pace: Floats
    migration: float


def pack(
    matrix: sparse.csr_array, growth: Floats, scales: Scales, migration: float
) -> System | None:
    """The kernels' form of a community, or None if the scheme does not suit it."""
    stiff = scales.pace.max() > 1e3 * scales.pace.min()
    if stiff or migration == 0 or (matrix.diagonal() >= 0).any() or (matrix != matrix.T).nnz:
        return None
    size = len(growth)
    rows = np.repeat(np.arange(size), np.diff(matrix.indptr))
    linked = rows != matrix.indices
    rows = rows[linked]
    links = np.bincount(rows, minlength=size)
    place = np.arange(len(rows)) - (np.cumsum(links) - links)[rows]
    extra = np.maximum(links - 1, 0) // 3
    first_extra = size + np.cumsum(extra) - extra
    slots = np.where(place < 3, 3 * rows + place, 3 * first_extra[rows] + place - 3)
    # Unsigned indices spare numba the test for negative ones.
    owners = np.repeat(np.arange(size, dtype=np.uint32), extra)
    partners = np.repeat(np.concatenate([np.arange(size, dtype=np.uint32), owners]), 3)
    weights = np.zeros(len(partners))
    partners[slots] = matrix.indices[linked]
    weights[slots] = matrix.data[linked]
    return System(
        growth.copy(),
        matrix.diagonal(),
        owners,
        partners,
        weights,
        scales.abundance,
        scales.pace,
        migration,
    )


@kernel(fastmath=_FAST, inline="always", _nrt=False)
def _triple(partners: Integers, weights: Floats, x: Floats, triple: int) -> float:
    one, two, three = np.uint64(3 * triple), np.uint64(3 * triple + 1), np.uint64(3 * triple + 2)
    return (
        weights[one] * x[partners[one]]
        + weights[two] * x[partners[two]]
        + weights[three] * x[partners[three]]
    )


@kernel(fastmath=_FAST, _nrt=False)
def _product(owners: Integers, partners: Integers, weights: Floats, x: Floats, out: Floats) -> None:
    """The effect of the other species on each one's growth rate."""
    for i in range(len(x)):
        out[i] = _triple(partners, weights, x, i)
    for k in range(len(owners)):
        out[owners[k]] += _triple(partners, weights, x, len(x) + k)


@kernel(fastmath=_FAST, _nrt=False)
def _derivative(system: System, x: Floats, rates: Floats, slope: Floats) -> None:
    """Fill in the growth rates per head, and dx/dt."""
    growth, diagonal, migration = system.growth, system.diagonal, system.migration
    _product(system.owners, system.partners, system.weights, x, rates)
    for i in range(len(x)):
        rates[i] += growth[i] + diagonal[i] * x[i]
        slope[i] = x[i] * rates[i] + migration


@kernel(fastmath=_FAST, _nrt=False)
def _spectral_radius(
    system: System, sizes: Floats, x: Floats, rates: Floats, work: Floats
) -> float:
    """Gershgorin's bound on the Jacobian, given the `sizes` of the weights.

    In units of the abundances the bound is exact at an equilibrium of competitors. The floor on
    those units keeps the rows of rare species from spoiling it.
    """
    units, effect = work[0], work[1]
    for i in range(len(x)):
        units[i] = max(x[i], 0.02 * system.scale[i])
    _product(system.owners, system.partners, sizes, units, effect)
    radius = 0.0
    for i in range(len(x)):
        own = abs(rates[i] + system.diagonal[i] * x[i])
        radius = max(radius, own + effect[i] * x[i] / units[i])
    return radius


@kernel(fastmath=_FAST, _nrt=False)
def _argument(stages: int) -> tuple[float, float]:
    """w0 and w1 of the stability polynomial, a + b T_s(w0 + w1 z)."""
    w0 = 1 + DAMPING / stages**2
    square = w0 * w0 - 1
    root = math.sqrt(square)
    angle = stages * math.log(w0 + root)
    return w0, square / (stages * root / math.tanh(angle) - w0)


@kernel(fastmath=_FAST, _nrt=False)
def chebyshev_step(
    system: System, x: Floats, slope: Floats, length: float, stages: int, work: Floats
) -> Floats:
    """The abundances one step after `x`, in the first or second of the three rows of `work`."""
    growth, diagonal, migration = system.growth, system.diagonal, system.migration
    older, old, effect = work[stages % 2], work[1 - stages % 2], work[2]
    w0, w1 = _argument(stages)
    # T_j(w0) with its two derivatives, and the weights b_j, for the last two stages.
    value, first, second = (1.0, w0), (0.0, 1.0), (0.0, 0.0)
    b = (0.25 / w0**2, 0.25 / w0**2)
    for i in range(len(x)):
        older[i] = x[i]
        old[i] = x[i] + length * w1 * b[1] * slope[i]
    for _ in range(stages - 1):
        a = 1 - b[1] * value[1]
        second = (second[1], 2 * w0 * second[1] - second[0] + 4 * first[1])
        first = (first[1], 2 * w0 * first[1] - first[0] + 2 * value[1])
        value = (value[1], 2 * w0 * value[1] - value[0])
        b_new = second[1] / first[1] ** 2
        mu, nu, push = 2 * w0 * b_new / b[1], -b_new / b[0], 2 * w1 * length * b_new / b[1]
        b = (b[1], b_new)
        _product(system.owners, system.partners, system.weights, old, effect)
        for i in range(len(x)):
            change = old[i] * (growth[i] + diagonal[i] * old[i] + effect[i]) + migration
            older[i] = (
                x[i]
                + mu * (old[i] - x[i])
                + nu * (older[i] - x[i])
                + push * (change - a * slope[i])
            )
        older, old = old, older


@kernel(fastmath=_FAST, _nrt=False, forceinline=True)
def _exponentials(z):
    y = min(max(z, -32.0), 32.0) / 32
    phi = 1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120 + y / 720))))
    e = 1 + y * phi
    for _ in range(5):
        phi *= 0.5 * (e + 1)
        e *= e
    return e, phi * 32 / max(-z, 32.0)


@kernel(fastmath=_FAST, _nrt=False)
def _error(system, x, rates, slope, new, new_rates, new_slope, length):
    worst = 0
    diagonal, migration = system.diagonal, system.migration
    for i in range(len(x)):
        z = 0.5 * length * (rates[i] + new_rates[i])
        e, phi = _exponentials(z)
        arrivals = migration * length * phi
        exact = x[i] * e + arrivals
        crowd = abs(diagonal[i]) * length / RARE
        top = max(x[i], new[i])
        rare = max(top, exact) * crowd < 1
        defect = abs(0.8 * (x[i] - new[i]) + 0.4 * length * (slope[i] + new_slope[i]))
        bend = (
            0.1 * arrivals * length * abs(new_rates[i] - rates[i])
            if new_rates[i] * length > -5
            else 0.0
        )
        error = (bend if rare else defect) / (exact if rare else top)
        error = max(error, abs(exact - new[i]) * crowd if rare else 0.0)
        value = exact if rare else new[i]
        error = error if value > 0 else np.inf
        new[i] = value
        new_slope[i] = value * new_rates[i] + migration
        worst = max(worst, np.float64(error).view(np.int64))
    return np.int64(worst).view(np.float64)


@kernel(fastmath=_FAST, nogil=True)
def advance(
    system: System,
    x: Floats,
    time: float,
    until: float,
    length: float,
    tolerance: float,
    allowance: int,
    wake: float,
) -> tuple[float, float, int]:
    """Move `x` in place from `time` to `until`, or as far as `allowance` stages take it.

    Returns the time reached, the length proposed for the next step, and the stages spent.
    """
    work = np.empty((7, len(x)))
    rates, slope, new_slope = work[3], work[4], work[5]
    new_rates = work[6]
    sizes = np.abs(system.weights)
    _derivative(system, x, rates, slope)
    spent, radius, fresh_for = 0, 0.0, 0
    while time < until and spent < allowance:
        if fresh_for == 0:
            radius, fresh_for = 1.05 * _spectral_radius(system, sizes, x, rates, work), 8
        step = min(length, until - time, STABLE_LENGTH * (MAX_STAGES**2 - 1) / radius)
        stages = max(2, math.ceil(math.sqrt(1 + step * radius / STABLE_LENGTH)))
        chebyshev_step(system, x, slope, step, stages, work)
        new = work[0]
        _derivative(system, new, new_rates, new_slope)
        error = _error(system, x, rates, slope, new, new_rates, new_slope, step) / tolerance
        spent += stages
        if error <= 1:
            for i in range(len(x)):
                x[i] = new[i]
            slope, new_slope = new_slope, slope
            rates, new_rates = new_rates, rates
            time = until if step == until - time else time + step
            length = max(length if step < length else 0, step * min(4.0, 0.85 / np.cbrt(error)))
            fresh_for -= 1
            if time >= wake and _is_quiet(system, rates, slope):
                break
        else:
            length = step * (0.8 / np.cbrt(error) if error < 500 else 0.1)
            fresh_for = 0
    return time, length, spent


@kernel(fastmath=_FAST, _nrt=False)
def _is_quiet(system: System, rates: Floats, slope: Floats) -> bool:
    pace, scale = system.pace, system.scale
    for i in range(len(rates)):
        if rates[i] > 1e-5 * pace[i] or abs(slope[i]) > 1e-6 * pace[i] * scale[i]:
            return False
    return True


def pauses(
    system: System, start: Floats, horizon: float, tolerance: float
) -> Iterator[tuple[float, Floats]]:
    """The times and abundances at which a trajectory is quiet, and its end at `horizon`."""
    x, time, wake, length = start.copy(), 0.0, 0.0, 0.01 / system.pace.max()
    allowance = 1 + 100_000_000 // (len(system.weights) + 100)
    while time < horizon:
        before = time
        time, length, spent = advance(system, x, time, horizon, length, tolerance, allowance, wake)
        if time == before or not (x < 1e6 * system.scale).all():
            return
        if spent < allowance or time == horizon:
            yield time, x
            wake = 1.5 * time
