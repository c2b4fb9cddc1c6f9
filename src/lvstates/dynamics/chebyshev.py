"""A compiled integrator for communities whose Jacobian has a real spectrum.

The scheme is the damped second-order Runge-Kutta-Chebyshev method of Sommeijer, Shampine and
Verwer (1998). A step of s stages is stable up to a length of about 0.65 s^2 over the spectral
radius, so a slow invasion is crossed in long steps with nothing but sparse products. A species too
rare to affect any other within a step grows exponentially instead, and does not limit the step.
"""

import math
from collections.abc import Iterator

import numpy as np

from lvstates.arrays import Floats
from lvstates.dynamics.chebyshev_system import System
from lvstates.dynamics.workers import check_cancelled
from lvstates.jit import kernel
from lvstates.jit.linking import OwnCallees

DAMPING = 2 / 13
# The longest stable step is this factor times (stages^2 - 1) / spectral radius.
STABLE_LENGTH = 0.65
MAX_STAGES = 400  # Rounding errors grow with the square of the stages.
STEPS_PER_RADIUS = 8
# A species is rare if it changes the others by less than this share in a step.
RARE = 0.02
LARGEST_EXPONENT = 32.0
# Without migration, abundances stop here, above the subnormal floats, while their logs go on.
SMALLEST_LOG = -600.0
# Which state is reached is decided early, so the tolerance is tightest then. It grows by its first
# value every LOOSENING_TIME time scales, up to LOOSEST times that value.
LOOSENING_TIME, LOOSEST = 10.0, 20.0
# A trajectory is tested for convergence once all its scaled rates of change are below this.
STEADY = 1e-5
# A trajectory this far above its scales may be blowing up, which the scheme cannot follow.
RUNAWAY = 1e6
# A trajectory that needs more stages than this is too stiff for an explicit scheme.
STAGE_BUDGET = 1_000_000
# One compiled call visits about this many matrix entries, so that Ctrl-C is prompt.
ENTRIES_PER_CALL = 100_000_000

# The flags "nnan" and "ninf" are left out, because a step that overflows must be seen to fail.
_FAST = {"contract", "reassoc", "nsz", "arcp"}
# Counting references to a system's arrays would cost more than a whole stage.
_inner = kernel(fastmath=_FAST, allocates=False, from_python=False)


def checkpoints(
    system: System, start: Floats, horizon: float, tolerance: float
) -> Iterator[tuple[float, Floats]]:
    """The times and abundances at which a trajectory is nearly steady, and at `horizon`.

    A trajectory that the scheme cannot follow ends before the horizon.
    """
    x, time, next_check, length = start.copy(), 0.0, 0.0, 0.01 / system.rate_scale.max()
    with np.errstate(divide="ignore"):
        logs = np.log(x)
    stage_limit = 1 + ENTRIES_PER_CALL // (len(system.weights) + 1000)
    spent = 0
    while time < horizon and spent < STAGE_BUDGET and (x < RUNAWAY * system.abundance_scale).all():
        time, length, stages = advance(
            system, x, logs, time, horizon, length, tolerance, stage_limit, next_check
        )
        spent += stages
        check_cancelled()
        if time < horizon and not time + length > time:
            return
        if stages < stage_limit or time == horizon:
            yield time, x
            next_check = 1.5 * time


@kernel(fastmath=_FAST, nogil=True, pipeline_class=OwnCallees)
def advance(
    system: System,
    x: Floats,
    logs: Floats,
    time: float,
    until: float,
    length: float,
    tolerance: float,
    stage_limit: int,
    next_check: float,
) -> tuple[float, float, int]:
    """Move `x` in place to the time `until`, or through `stage_limit` stages.

    It stops early at a nearly steady point after the time `next_check`.
    Returns the time reached, the length proposed for the next step, and the stages spent.
    """
    work = np.empty((7, len(x)))
    new, exact = work[0], work[1]
    rates, slope, new_rates, new_slope = work[3], work[4], work[5], work[6]
    _derivative(system, x, rates, slope)
    slowest = np.inf
    for rate_scale in system.rate_scale:
        slowest = min(slowest, rate_scale)
    spent, radius, radius_steps_left = 0, 0.0, 0
    while time < until and spent < stage_limit and time + length > time:
        if radius_steps_left == 0:
            radius, radius_steps_left = (
                1.05 * _spectral_radius(system, x, rates, work),
                STEPS_PER_RADIUS,
            )
        step = min(length, until - time, STABLE_LENGTH * (MAX_STAGES**2 - 1) / radius)
        stages = max(2, math.ceil(math.sqrt(1 + step * radius / STABLE_LENGTH)))
        spent += stages
        chebyshev_step(system, x, slope, step, stages, work)
        _derivative(system, new, new_rates, new_slope)
        _grow_exponentially(system.migration, x, logs, rates, new_rates, step, exact)
        error = _blend(system, x, rates, slope, new, new_rates, new_slope, exact, step)
        error /= tolerance * min(LOOSEST, 1 + time * slowest / LOOSENING_TIME)
        if not error <= 1:
            length, radius_steps_left = step * (0.8 / np.cbrt(error) if error < 500 else 0.1), 0
            continue
        _accept(system.migration, x, logs, rates, new, new_rates, exact, step)
        rates, slope, new_rates, new_slope = new_rates, new_slope, rates, slope
        time = until if step == until - time else time + step
        length, radius_steps_left = step * min(4.0, 0.85 / np.cbrt(error)), radius_steps_left - 1
        if time >= next_check and _is_steady(system, rates, slope):
            break
    return time, length, spent


@kernel(fastmath=_FAST, allocates=False)
def chebyshev_step(
    system: System, x: Floats, slope: Floats, length: float, stages: int, work: Floats
) -> None:
    """Put the abundances one step after `x` in the first of three rows of `work`."""
    growth, diagonal, migration = system.growth, system.diagonal, system.migration
    older, old, effect = work[stages % 2], work[1 - stages % 2], work[2]
    w0, w1 = _polynomial_shift(stages)
    # These hold T_j(w0), its two derivatives and the weights b_j, for the last two stages.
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
        mu, nu, mu_tilde = 2 * w0 * b_new / b[1], -b_new / b[0], 2 * w1 * length * b_new / b[1]
        b = (b[1], b_new)
        _product(system, old, effect)
        for i in range(len(x)):
            change = old[i] * (growth[i] + diagonal[i] * old[i] + effect[i]) + migration
            memory = mu * (old[i] - x[i]) + nu * (older[i] - x[i])
            older[i] = x[i] + memory + mu_tilde * (change - a * slope[i])
        older, old = old, older


@_inner
def _polynomial_shift(stages: int) -> tuple[float, float]:
    """w0 and w1 of the stability polynomial, a + b T_s(w0 + w1 z)."""
    w0 = 1 + DAMPING / stages**2
    square = w0 * w0 - 1
    root = math.sqrt(square)
    angle = stages * math.log(w0 + root)
    return w0, square / (stages * root / math.tanh(angle) - w0)


@_inner
def _product(system: System, x: Floats, effect: Floats) -> None:
    """The effect of the other species on each one's growth rate."""
    if len(system.background):
        total = 0.0
        for i in range(len(x)):
            total += x[i]
        for i in range(len(x)):
            effect[i] = system.background[i] * (total - x[i])
        return
    for i in range(len(x)):
        effect[i] = _triple(system, x, i)
    for k in range(len(system.owners)):
        effect[system.owners[k]] += _triple(system, x, len(x) + k)


@kernel(fastmath=_FAST, allocates=False, inline="always")
def _triple(system: System, x: Floats, triple: int) -> float:
    partners, weights = system.partners, system.weights
    one, two, three = np.uint64(3 * triple), np.uint64(3 * triple + 1), np.uint64(3 * triple + 2)
    return (
        weights[one] * x[partners[one]]
        + weights[two] * x[partners[two]]
        + weights[three] * x[partners[three]]
    )


@_inner
def _derivative(system: System, x: Floats, rates: Floats, slope: Floats) -> None:
    """Fill in the per-capita growth rates, and dx/dt."""
    growth, diagonal, migration = system.growth, system.diagonal, system.migration
    _product(system, x, rates)
    for i in range(len(x)):
        rates[i] += growth[i] + diagonal[i] * x[i]
        slope[i] = x[i] * rates[i] + migration


@_inner
def _spectral_radius(system: System, x: Floats, rates: Floats, work: Floats) -> float:
    """Gershgorin's bound on the Jacobian.

    In units of the abundances the bound is exact at an equilibrium of competitors. The floor on
    those units keeps the rows of rare species from spoiling it.
    """
    units, effect, total = work[0], work[1], 0.0
    for i in range(len(x)):
        units[i], effect[i] = max(x[i], 0.05 * system.rate_scale[i] / system.influence[i]), 0.0
        total += units[i]
    for i in range(len(system.background)):
        effect[i] = abs(system.background[i]) * (total - units[i])
    for triple in range(len(x) + len(system.owners)):
        owner = np.uint32(triple) if triple < len(x) else system.owners[triple - len(x)]
        for k in range(3):
            entry = np.uint64(3 * triple + k)
            effect[owner] += abs(system.weights[entry]) * units[system.partners[entry]]
    radius = 0.0
    for i in range(len(x)):
        radius = max(
            radius, abs(rates[i] + system.diagonal[i] * x[i]) + effect[i] * x[i] / units[i]
        )
    return radius


@_inner
def _grow_exponentially(
    migration: float,
    x: Floats,
    logs: Floats,
    rates: Floats,
    new_rates: Floats,
    length: float,
    exact: Floats,
) -> None:
    """The abundances after a step at the mean of the growth rates at its two ends."""
    if migration == 0:
        for i in range(len(x)):
            log_abundance = logs[i] + 0.5 * length * (rates[i] + new_rates[i])
            exact[i] = math.exp(max(log_abundance, SMALLEST_LOG)) if x[i] > 0 else 0.0
        return
    for i in range(len(x)):
        exponent = 0.5 * length * (rates[i] + new_rates[i])
        factor, mean_factor = _exponentials(exponent)
        grown = x[i] * factor + migration * length * mean_factor
        exact[i] = grown if exponent < LARGEST_EXPONENT else np.inf


@kernel(fastmath=_FAST, allocates=False, forceinline=True)
def _exponentials(z: float) -> tuple[float, float]:
    """exp(z) and (exp(z) - 1) / z by five doublings, which vectorise where `math.exp` does not."""
    y = min(max(z, -LARGEST_EXPONENT), LARGEST_EXPONENT) / 32
    mean = 1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120 + y * (1 / 720)))))
    factor = 1 + y * mean
    for _ in range(5):
        mean *= 0.5 * (factor + 1)
        factor *= factor
    return factor, mean * LARGEST_EXPONENT / max(-z, LARGEST_EXPONENT)


@_inner
def _blend(
    system: System,
    x: Floats,
    rates: Floats,
    slope: Floats,
    new: Floats,
    new_rates: Floats,
    new_slope: Floats,
    exact: Floats,
    length: float,
) -> float:
    """Give the rare species their `exact` abundances, and return the step's relative error."""
    influence, migration = system.influence, system.migration
    worst = np.int64(0)
    for i in range(len(x)):
        top, reach = max(x[i], new[i]), influence[i] * length / RARE
        rare = max(top, exact[i]) * reach < 1
        defect = abs(0.8 * (x[i] - new[i]) + 0.4 * length * (slope[i] + new_slope[i]))
        # A changing rate matters to the migrants of this step, unless they die at once.
        drift = abs(new_rates[i] - rates[i]) * length if new_rates[i] * length > -5 else 0.0
        value = exact[i] if rare else new[i]
        error = (0.05 * migration * length * drift if rare else defect) / (value if rare else top)
        error = max(error, abs(value - new[i]) * reach)
        if not value > 0:
            error = 0.0 if x[i] == migration == 0 else np.inf
        new[i], new_slope[i] = value, value * new_rates[i] + migration
        # Non-negative floats sort like their bit patterns, NaN last, and an integer maximum
        # vectorises.
        worst = max(worst, np.float64(abs(error)).view(np.int64))
    return np.int64(worst).view(np.float64)


@_inner
def _accept(
    migration: float,
    x: Floats,
    logs: Floats,
    rates: Floats,
    new: Floats,
    new_rates: Floats,
    exact: Floats,
    length: float,
) -> None:
    for i in range(len(x)):
        x[i] = new[i]
    if migration == 0:
        for i in range(len(x)):
            grown = logs[i] + 0.5 * length * (rates[i] + new_rates[i])
            logs[i] = grown if new[i] == exact[i] else math.log(new[i])


@_inner
def _is_steady(system: System, rates: Floats, slope: Floats) -> bool:
    rate_scale, influence = system.rate_scale, system.influence
    for i in range(len(rates)):
        grows = slope[i] > 0 and rates[i] > STEADY * rate_scale[i]
        if grows or abs(slope[i]) / rate_scale[i] * influence[i] > STEADY * rate_scale[i]:
            return False
    return True
